"""Exact power series and Gaussian calculus. No statistics here."""
