"""The evaluator's three answers, and how those of points and of readings combine."""

from collections.abc import Callable, Iterable
from enum import IntEnum

from mpmath import mpf

Point = dict[str, mpf]


class Truth(IntEnum):
    """In this order, `min` is "and", and `max` is "or"."""

    FALSE = 0
    UNCLEAR = 1
    TRUE = 2


class UndefinedError(ArithmeticError):
    """A formula is not real at a point, or what it describes does not exist there."""


class UnknownError(ArithmeticError):
    """The evaluator cannot tell what is true at a point."""


def everywhere(points: Iterable[Point], holds: Callable[[Point], bool]) -> Truth:
    """One failure decides, whatever is unknown at other points."""
    truths = set()
    for point in points:
        try:
            if not holds(point):
                return Truth.FALSE
            truths.add(Truth.TRUE)
        except (UndefinedError, ZeroDivisionError):
            return Truth.FALSE
        except UnknownError:
            truths.add(Truth.UNCLEAR)
    return min(truths, default=Truth.UNCLEAR)


def doubtful(truth: Truth) -> Truth:
    """The worth of a reading that only some readers would allow."""
    return min(truth, Truth.UNCLEAR)


def unanimous(first: Truth, second: Truth) -> Truth:
    """The truth of a statement that has two equally good readings."""
    return first if first == second else Truth.UNCLEAR
