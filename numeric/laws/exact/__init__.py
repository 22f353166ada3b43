"""The finite-sample law, by inverting a characteristic function. It uses no expansion.

Given the threshold, the log-excesses are independent (section 5 of the core paper). They are
measured here in units of gamma, so that each is standard exponential in the Pareto case.
"""

from numeric.laws.exact.law import ExactLaw

__all__ = ["ExactLaw"]
