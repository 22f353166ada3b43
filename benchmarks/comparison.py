"""What a benchmark module declares: a list of these, named COMPARISONS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

# Takes the scale (1 is the usual size), does the untimed setup, and returns the work to time.
Prepare: TypeAlias = Callable[[int], Callable[[], object]]


@dataclass(frozen=True)
class Comparison:
    """Our work beside a baseline. The target is on baseline time / our time, at the usual size."""

    name: str
    ours: Prepare
    baseline_name: str
    baseline: Prepare
    at_least: float | None
    scales: tuple[int, ...] = (1, 10)
    # Whether our peak memory must be no higher at ten times the size.
    flat_memory: bool = False
    # False for work that makes many small Python objects, which is too slow to trace.
    traced: bool = True
