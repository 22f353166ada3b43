"""Optional dependencies, and the hint that says how to install them."""

from importlib.util import find_spec
from typing import Literal

_PACKAGES = {"plot": "matplotlib", "dask": "distributed"}


class MissingExtraError(ImportError):
    """A feature needs a package that is not installed."""


def require_extra(extra: Literal["plot", "dask"]) -> None:
    """Refuse, before any work is done, if the package behind `extra` is missing."""
    package = _PACKAGES[extra]
    if find_spec(package) is None:
        raise MissingExtraError(
            f"this needs {package}: run 'pip install {package}', "
            f"or 'pip install \".[{extra}]\"' in a Hillworth checkout"
        )
