"""Keeps an estimator working that was written for release 0.1, whose members had underscores."""

from typing import Any

_RENAMED = ("design", "deviation", "bias", "term", "from_mean", "label", "in_blocks")


def accept_released_names(kind: Any) -> None:
    """Give each of a class's members both names, so that either may override or call it."""
    own = vars(kind)
    for name in _RENAMED:
        if f"_{name}" in own:
            setattr(kind, name, own[f"_{name}"])
        elif name in own:
            setattr(kind, f"_{name}", own[name])
    if from_log_excesses := own.get("_from_log_excesses"):
        kind.estimate = lambda self, top: from_log_excesses(self, top.log_excesses, top.design)
