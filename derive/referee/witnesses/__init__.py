"""Numerical tools for witnesses. None of them takes a number from a derivation."""
