"""Printed formulas as data, and their verdicts."""
