"""Keeps an estimator working that was written for release 0.1, whose members had underscores."""

from typing import Any

_NEW_NAMES = {
    "_design": "design",
    "_deviation": "deviation",
    "_bias": "bias",
    "_term": "term",
    "_from_mean": "from_mean",
    "_label": "label",
    "_in_blocks": "in_blocks",
    "_needs_ranks": "needs_order",
}


def accept_released_names(kind: Any) -> None:
    """Give each of a class's members both names, so that either may override or call it."""
    own = vars(kind)
    for old, new in _NEW_NAMES.items():
        if old in own and new not in own:
            setattr(kind, new, own[old])
        elif new in own and old not in own:
            setattr(kind, old, own[new])
    if from_log_excesses := own.get("_from_log_excesses"):
        kind.estimate = lambda self, top: from_log_excesses(self, top.log_excesses, top.design)
