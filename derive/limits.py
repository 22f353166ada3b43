"""The highest orders derived. Each is far above real use and takes at most about a minute."""

MAX_HERMITE_DEGREE = 300
MAX_EDGEWORTH_ORDER = 100
# Everything that reverts a series. Expansions in 1/k go half as far.
MAX_ORDER = 60
# Terms in symbolic cumulants have one monomial for each partition of the order.
MAX_SYMBOLIC_ORDER = 16
