"""Whether two formulas are equal on a whole domain."""
