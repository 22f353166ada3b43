"""The signs that join two sides, with whatever is written above or below them."""

import re
from typing import NamedTuple

_END = "(?![A-Za-z])"
_SIGNS = {
    "limit": r"-+>|==?>|[→⟶⇒⟹⇝↝]|\\(?:to|leadsto|implies|rightsquigarrow)"
    rf"{_END}|\\(?:[Ll]ong[r]|[Rr])ightarrow{_END}",
    "<=": rf"<=|[≤⩽]|\\le(?:qq?|qslant)?{_END}",
    ">=": rf">=|[≥⩾]|\\ge(?:qq?|qslant)?{_END}",
    "!=": rf"!=|≠|\\neq?{_END}|\\not\s*=",
    "<": rf"<|\\lt{_END}",
    ">": rf">|\\gt{_END}",
    "not in": rf"∉|\\notin{_END}|\\not\s*\\in{_END}",
    "in": rf"∈|\\in{_END}|(?<=\s)in(?=\s)",
    "named": rf"=:|\\eqqcolon{_END}",
    "approximate": rf"[≈≃≅]|~=|\\(?:approx|simeq|cong){_END}",
    "equal": rf"[:=]?=|[≔≡≐]|\\(?:equiv|doteq|coloneqq?|triangleq){_END}",
    "similar": rf"∼|\\dot\s*(?:\\sim|\{{\s*\\sim\s*\}})|\\sim{_END}",
    "proportional": rf"[∝≍]|\\(?:propto|asymp){_END}",
}
RELATIONS = tuple(_SIGNS)
ORDERINGS = ("<", "<=", ">", ">=", "!=")
COMPARISONS = (*ORDERINGS, "in", "not in")

_SIGN = re.compile("|".join(f"({spelling})" for spelling in _SIGNS.values()))
_STACKED = re.compile(r"\\(?:overset|underset|stackrel)\s*")
_LONG_ARROW = re.compile(r"\\x(?:long)?[Rr]ightarrow\s*(?:\[([^\]]*)\])?\s*")
_OPERATOR = re.compile(r"\\math(?:op|rel)\s*")
_SCRIPT = re.compile(r"(?:\s*\\limits)?\s*[_^]\s*")
_LETTER_IN_ARROW = re.compile(r"-+([dDpP])-+>|(?:->|→)([dDpP])(?=\s)")
_ATOM = re.compile(r"\\(?:math[a-z]+|text)\s*\{[^{}]*\}|\\[A-Za-z]+|\S")
_MOST_STACKED = 4


class Sign(NamedTuple):
    """`notes` stand above or below it, as d and n -> infinity do on an arrow."""

    kind: str
    notes: tuple[str, ...]
    end: int


def sign_at(text: str, position: int, depth: int = 0) -> Sign | None:
    """The relation that starts here, if one does."""
    found = _undecorated(text, position, depth) if depth <= _MOST_STACKED else None
    while found and (script := _SCRIPT.match(text, found.end)):
        note, end = _argument(text, script.end())
        found = Sign(found.kind, (*found.notes, note), end)
    return found


def _undecorated(text: str, position: int, depth: int) -> Sign | None:
    if lettered := _LETTER_IN_ARROW.match(text, position):
        return Sign("limit", (lettered[1] or lettered[2],), lettered.end())
    if plain := _SIGN.match(text, position):
        return Sign(RELATIONS[(plain.lastindex or 1) - 1], (), plain.end())
    if arrow := _LONG_ARROW.match(text, position):
        above, end = _argument(text, arrow.end())
        return Sign("limit", (above, arrow[1] or ""), end)
    if stacked := _STACKED.match(text, position):
        note, end = _argument(text, stacked.end())
        inner = _sign_as_argument(text, end, depth)
        return inner and inner._replace(notes=(note, *inner.notes))
    if operator := _OPERATOR.match(text, position):
        return _sign_as_argument(text, operator.end(), depth)
    return None


def _sign_as_argument(text: str, position: int, depth: int) -> Sign | None:
    argument, end = _argument(text, position)
    inner = sign_at(argument, 0, depth + 1)
    return inner._replace(end=end) if inner and inner.end == len(argument) else None


def _argument(text: str, position: int) -> tuple[str, int]:
    """A LaTeX command's next argument, and where it ends."""
    first = _ATOM.search(text, position)
    if first is None:
        return "", len(text)
    if first[0] != "{":
        return first[0], first.end()
    depth = 0
    for brace in re.compile("[{}]").finditer(text, first.start()):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return text[first.end() : brace.start()].strip(), brace.end()
    return first[0], first.end()
