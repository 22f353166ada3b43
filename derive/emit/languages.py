"""The languages of `hillworth generate`."""

from collections.abc import Callable
from dataclasses import replace

from derive.catalogue.results import Sheet
from derive.catalogue.selection import Selection
from derive.emit import c, json, latex, python, r
from derive.emit.accuracy import InaccurateError
from derive.emit.forms import numeric_tables
from derive.emit.header import header, whose_error
from derive.emit.layout import sheet_of
from derive.emit.parametric import constants
from numeric.support import cautions
from numeric.support.arguments import one_of
from numeric.support.cautions import TruncationWarning

_EXACT = "Error: none, every coefficient is exact."


def _python(selection: Selection, command: str) -> str:
    tables = numeric_tables(selection.tables())
    pieces = [
        *python.parts(tables, selection.order).values(),
        *map(python.constant_part, constants(selection)),
    ]
    return python.render(pieces, tables, header(command, tables))


def _r(selection: Selection, command: str) -> str:
    tables = numeric_tables(selection.tables())
    return r.render(tables, [*header(command, tables), whose_error("R")], constants(selection))


def _c(selection: Selection, command: str) -> str:
    tables = numeric_tables(selection.tables())
    return c.render(tables, [*header(command, tables), whose_error("C")], constants(selection))


def _first_order(selection: Selection) -> list[Sheet]:
    return [results.sheet() for results in selection.first_orders()]


def _latex(selection: Selection, command: str) -> str:
    sheets = [*_first_order(selection), *map(sheet_of, selection.tables())]
    return latex.render(sheets, [*header(command), _EXACT])


def _json(selection: Selection, command: str) -> str:
    return json.render(selection.tables(), [*header(command), _EXACT], _first_order(selection))


LANGUAGES: dict[str, tuple[str, Callable[[Selection, str], str]]] = {
    "python": ("py", _python),
    "r": ("R", _r),
    "c": ("h", _c),
    "latex": ("tex", _latex),
    "json": ("json", _json),
}


def usual_export(selection: Selection, language: str) -> str:
    """For a user who names no order. Terms with parameters go as far as they stay accurate."""
    lower = replace(selection, order=selection.order - 1)
    try:
        return export(selection, language)
    except InaccurateError as error:
        if not selection.may_stop_early or lower.order < 2:
            raise
        text = usual_export(lower, language)
        cautions.warn(TruncationWarning(f"order {selection.order} is left out: {error.finding}"))
        return text


def export(selection: Selection, language: str) -> str:
    """The text of one file. Its header names a fixed path, so it reads the same anywhere."""
    suffix, write = LANGUAGES[one_of("language", language, LANGUAGES)]
    command = f"hillworth generate --language {language} {selection.options()}"
    return write(selection, f"{command} --output expansions.{suffix}")
