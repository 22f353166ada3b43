"""Names as papers dress them: with an accent, a font, indices and arguments."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from sympy.core.alphabets import greeks

from derive.formula.lexemes import Lexeme
from derive.formula.phrases import Clause, Group, Item, Phrase, laid_out, leaves, written
from derive.formula.words import plain_name

# Words that are arithmetic, and never a name.
_OPERATIONS = re.compile(r"\\(?:[tdc]?frac|sqrt|cdot|times|over|div|[lr]?vert)")
_COMBINING = {"\u0302": "hat", "\u0303": "hat", "\u0304": "bar", "\u0305": "bar"}
_FONTS = re.compile(r"\\(?:math[a-z]+|text[a-z]*|operatorname|rm)|[{}\s]")
_MARKS = re.compile(r"\(.*\)|\*+|\\(?:ast|star|prime|circ|dagger)")
_CODE_HAT = re.compile(r"[._]?(?:hat|tilde|est)(?![a-z])|^hat[._]?")


@dataclass(frozen=True)
class Name:
    """`stem` is the letter or word itself. A `label` is a superscript that is no `power`."""

    stem: str
    written: str
    accent: str = ""
    subscript: str = ""
    label: str = ""
    power: str = ""
    arguments: Group | None = None

    @property
    def base(self) -> str:
        """A spelling of it without a superscript or arguments."""
        if not (self.power or self.label or self.arguments):
            return self.written
        return f"{self.stem}_{{{self.subscript}}}" if self.subscript else self.stem

    @property
    def without_arguments(self) -> "Name":
        return replace(self, written=self.base, arguments=None) if self.arguments else self

    @property
    def has_plain_arguments(self) -> bool:
        """Whether it has none, or only names, as k_0(n) has; then they are no factor."""
        listed = self.arguments.listed if self.arguments else []
        names = [lone_name(phrase) for phrase in listed or ()]
        return listed is not None and all(name and not name.power for name in names)


def lone_name(phrase: Phrase) -> Name | None:
    """The name, if the phrase is just one."""
    items = phrase.unbracketed().items
    return next((name for name, end in _names_at(items, 0) if end == len(items)), None)


def rewritten(phrase: Phrase, replacement: Callable[[Name], str | None]) -> str:
    """The phrase's text, with other words for each name that `replacement` gives some for.

    A name is offered with the bracket that follows it, and then without: that may be a factor.
    """
    return laid_out(_rewritten(phrase.items, replacement))


def names_in(phrase: Phrase) -> list[Name]:
    """Each name with its bracket and without, and those within brackets too."""
    found: list[Name] = []
    rewritten(phrase, found.append)
    return found


def _rewritten(items: Sequence[Item], replacement: Callable[[Name], str | None]) -> list[Lexeme]:
    found: list[Lexeme] = []
    index = 0
    while index < len(items):
        item, first = items[index], next(leaves(items[index : index + 1]))
        names = _names_at(items, index)
        for name, end in names:
            if (words := replacement(name)) is not None:
                power = f"^{{{name.power}}}" if name.power else ""
                found.append(replace(first, text=f" {words}{power} "))
                index = end
                break
        else:
            # The indices of a name that stays hold no names of their own.
            end = names[-1][1] if names and not names[-1][0].power else index + 1
            if isinstance(item, Group) and end == index + 1:
                found += _rewritten_group(item, replacement)
            else:
                found += leaves(items[index:end])
            index = end
    return found


def _rewritten_group(group: Group, replacement: Callable[[Name], str | None]) -> list[Lexeme]:
    found = [group.opening]
    for part in group.contents:
        is_phrase = isinstance(part, Clause) and not part.relations
        if isinstance(part, Clause) and is_phrase:
            found += _rewritten(part.phrases[0].items, replacement)
        else:
            found += leaves([part])
    return [*found, group.closing]


def _names_at(items: Sequence[Item], start: int) -> list[tuple[Name, int]]:
    """The name that starts here and where it ends: with its arguments, if any, and without."""
    base = _base(items, start)
    if base is None:
        return []
    name, end = _with_indices(*base, items)
    only = items[start] if end == start + 1 else None
    name = replace(
        name, written=written(only.contents if isinstance(only, Group) else items[start:end])
    )
    following = items[end] if end < len(items) else None
    if not isinstance(following, Group) or following.opening.kind == "cases":
        return [(name, end)]
    if following.opening.text == "{" and name.stem not in ("P", "Pr", "E"):
        return [(name, end)]
    called = replace(name, arguments=following, written=written(items[start : end + 1]))
    if name.power == "-1" and name.stem in ("F", "G"):
        called = replace(called, label="-1", power="")
    return [(called, end + 1), (name, end)]


def _base(items: Sequence[Item], start: int) -> tuple[Name, int] | None:
    accent, index = "", start
    while index < len(items) and _kind(items[index]) in ("accent", "font"):
        spelled = written(items[index : index + 1])
        if _kind(items[index]) == "accent":
            accent = "bar" if spelled in (r"\bar", r"\overline") else "hat"
        index += 1
    item = items[index] if index < len(items) else None
    if isinstance(item, Lexeme) and item.kind == "word" and not _OPERATIONS.fullmatch(item.text):
        name, index = _of_word(item.text), index + 1
        # R's plots write an accent as a function.
        bracket = items[index] if index < len(items) and item.text in ("hat", "tilde") else None
        if isinstance(bracket, Group) and (inner := lone_name(Phrase((bracket,)))):
            return replace(inner, accent="hat"), index + 1
        # As in "asymptotic variance".
        while index < len(items) and _is_prose(item) and _is_prose(following := items[index]):
            name, index = replace(name, stem=f"{name.stem} {written([following])}"), index + 1
    elif isinstance(item, Group) and (braced := _braced(item, items, index, index > start)):
        name, index = braced, index + 1
    else:
        return None
    return replace(name, accent=accent or name.accent), index


def _braced(group: Group, items: Sequence[Item], index: int, is_dressed: bool) -> Name | None:
    """Braces belong to a name after a font or an accent, before a subscript, or round a font."""
    inside = group.only_phrase
    if group.opening.text != "{" or inside is None:
        return None
    has_subscript = index + 1 < len(items) and _kind(items[index + 1]) == "sub"
    if not (is_dressed or has_subscript or _kind(inside.items[0]) in ("font", "accent")):
        return None
    is_text = is_dressed and re.fullmatch(r"[A-Za-z]{2}[A-Za-z. -]*", inside.written)
    name = Name(inside.written, inside.written) if is_text else lone_name(inside)
    # What is raised or called within the braces is complete there.
    return name if name and (is_dressed or not (name.power or name.arguments)) else None


def _is_prose(item: Item) -> bool:
    spelled = item.text if isinstance(item, Lexeme) and item.kind == "word" else ""
    is_ours = spelled.lower() in (*greeks, "sqrt", "log", "exp", "abs")
    return bool(re.fullmatch("[A-Za-z]{3,}", spelled)) and not is_ours


def _of_word(spelled: str) -> Name:
    letters = spelled.rstrip("₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜ")
    subscript = unicodedata.normalize("NFKC", spelled[len(letters) :])
    accent = _COMBINING.get(letters[-1], "")
    letters = letters[:-1] if accent else letters
    if not letters.startswith("\\") and _CODE_HAT.sub("", letters) not in ("", letters):
        accent, letters = "hat", _CODE_HAT.sub("", letters)
    return Name(unicodedata.normalize("NFKC", plain_name(letters)), spelled, accent, subscript)


def _with_indices(name: Name, index: int, items: Sequence[Item]) -> tuple[Name, int]:
    while index < len(items):
        kind = _kind(items[index])
        if kind == "prime":
            name, index = replace(name, label=name.label + "'"), index + 1
        elif kind == "superscript" and not name.power:
            power = unicodedata.normalize("NFKC", written(items[index : index + 1]))
            name, index = replace(name, power=power), index + 1
        elif kind in ("sub", "power") and (script := _script(items, index + 1)):
            text, is_label = script[0], _is_label(script[0], items[index + 1])
            if kind == "sub":
                name = replace(name, subscript=name.subscript + _FONTS.sub("", text))
            elif is_label:
                name = replace(name, label=name.label + _FONTS.sub("", text))
            elif name.power:
                break
            else:
                name = replace(name, power=text)
            index = script[1]
        else:
            break
    return name, index


def _script(items: Sequence[Item], index: int) -> tuple[str, int] | None:
    """The text of a subscript or a superscript, and where it ends."""
    end = index + 1
    if end < len(items) and written(items[index:end]) in ("-", "−"):
        end += _kind(items[end]) == "number"
    elif end < len(items) and _kind(items[index]) == "font":
        end += 1
    if end > len(items):
        return None
    only = items[index]
    is_braced = isinstance(only, Group) and only.opening.text == "{"
    return written(
        only.contents if isinstance(only, Group) and is_braced else items[index:end]
    ), end


def _is_label(superscript: str, first: Item) -> bool:
    """As ^{(2)}, ^* and ^{H} are. But ^(2) is a power in plain text, and ^p is one anywhere."""
    if isinstance(first, Group) and first.opening.text == "(":
        return bool(re.fullmatch(r"\([A-Z]+\)", superscript))
    letters = _FONTS.sub("", superscript)
    is_word = re.match("[A-Z]|[a-z]{2}", letters) and letters not in greeks
    return bool(is_word or _MARKS.fullmatch(letters))


def _kind(item: Item) -> str:
    return item.kind if isinstance(item, Lexeme) else "group"
