"""The shipped tables, as the referee's checks of generated code import them."""

from derive.catalogue.polynomials import SHIPPED_ORDER
from derive.catalogue.selection import SHIPPED_METHODS, Selection
from derive.catalogue.table import Table

__all__ = ["SHIPPED_METHODS", "SHIPPED_ORDER", "Selection", "Table"]
