"""Statements about an estimator's first-order law."""
