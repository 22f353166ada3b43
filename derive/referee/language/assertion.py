"""A statement taken apart into single assertions: one left side and one branch each."""

from collections.abc import Iterator
from dataclasses import dataclass

from derive.formula.conditions import Condition, Otherwise
from derive.formula.phrases import Phrase
from derive.formula.statement import Branch, Statement

# The relations that leave out whatever is of a smaller order.
ASYMPTOTIC = ("limit", "similar", "approximate")


@dataclass(frozen=True)
class Assertion:
    """That `left`, or without one the quantity that is asked about, is the branch's right side."""

    statement: Statement
    left: Phrase | None
    relation: str
    branch: Branch
    # What tells it from the statement's other assertions, in words.
    place: str = ""

    @property
    def right(self) -> Phrase:
        return self.branch.right

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return (*self.statement.conditions, *self.branch.conditions)


def assertions(statement: Statement, left: Phrase | None, relation: str) -> Iterator[Assertion]:
    """One for each branch."""
    for branch in statement.branches:
        named = [c.written for c in branch.conditions if not isinstance(c, Otherwise)]
        place = f"for {' and '.join(named)}" if named else "in the remaining case"
        yield Assertion(statement, left, relation, branch, place if branch.conditions else "")


def weakest(relations: list[str]) -> str:
    """What a chain of relations says of its two ends."""
    order = ("proportional", "limit", "similar", "approximate", "equal")
    return min(relations, key=order.index, default="equal")
