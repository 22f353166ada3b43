"""Every quantity that a claim can name: the general questions, and the sources' special ones."""

import pkgutil
from importlib import import_module

from derive.referee import ledger, quantities
from derive.referee.subject import SUBJECTS, Builder


def everything() -> dict[str, Builder]:
    for package in (quantities, ledger):
        for module in pkgutil.iter_modules(package.__path__):
            import_module(f"{package.__name__}.{module.name}")
    return SUBJECTS


def find(name: str) -> Builder | None:
    """The commonest questions need not wait for the others to load."""
    for module in ("series", "first_order"):
        import_module(f"{quantities.__name__}.{module}")
        if name in SUBJECTS:
            return SUBJECTS[name]
    return everything().get(name)
