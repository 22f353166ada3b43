"""Estimators, intervals and tests on data."""
