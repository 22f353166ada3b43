"""Derived terms as checked text, one module for each language."""
