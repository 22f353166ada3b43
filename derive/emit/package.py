"""The files of numeric/generated/."""

from derive.catalogue.polynomials import SHIPPED_ORDER
from derive.catalogue.selection import Selection
from derive.emit import bias, estimators, python, source, tails
from derive.emit.forms import numeric_tables
from derive.emit.header import header

_COMMAND = "hillworth generate"


def render() -> dict[str, str]:
    """Each file's name and text. Every function has been compared with exact values."""
    tables = numeric_tables(Selection().tables())
    parts = python.parts(tables, SHIPPED_ORDER, "numeric.generated")
    # Joining the parts into one module tests them.
    python.render(parts.values(), tables, [])
    files = {
        "bias.py": bias.render(header(_COMMAND)),
        "estimators.py": estimators.render(header(_COMMAND)),
        "tails.py": tails.render(header(_COMMAND)),
    }
    for name, part in parts.items():
        own = [numeric for numeric in tables if numeric.table.quantity.identifier == name]
        siblings = {f"._{other}": parts[other].names for other in sorted(parts) if other != name}
        top = header(_COMMAND, own or None)
        files[f"_{name}.py"] = source.module(top, part.summary, part.body, siblings)
    public = {f"._{name}": parts[name].names for name in sorted(parts) if parts[name].public}
    names = sorted(name for names in public.values() for name in names)
    imports = [f"from {origin} import {', '.join(names)}" for origin, names in public.items()]
    files["__init__.py"] = "\n".join(
        [
            *(f"# {line}" for line in header(_COMMAND, tables)),
            f'"""The derived terms through order {SHIPPED_ORDER}, on floats and arrays."""\n',
            *imports,
            "\n__all__ = [",
            *(f'    "{name}",' for name in names),
            "]\n",
        ]
    )
    return files
