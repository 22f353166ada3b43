"""Hillworth: exact expansions of tail estimators, verified against their true distributions.

This package is the application behind the `hillworth` command. The library is two others:

- `import derive` gives the expansions as exact SymPy expressions;
- `import numeric` gives the laws, the simulations and the estimates on data.

Both are also `hillworth.derive` and `hillworth.numeric`, which load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from hillworth.installation import require_own

if TYPE_CHECKING:
    import derive
    import numeric

__version__ = "0.2.0"
__all__ = ["__version__", "derive", "numeric"]


def __getattr__(name: str) -> object:
    if name not in ("derive", "numeric"):
        raise AttributeError(f"module 'hillworth' has no attribute {name!r}")
    require_own(name)
    return import_module(name)


def __dir__() -> list[str]:
    return list(__all__)
