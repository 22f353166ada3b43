"""Lexemes as a tree: clauses between separators, phrases between relations, and brackets."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Any, TypeAlias

import lark

from derive.formula.lexemes import SEPARATORS, Lexeme, lexemes
from derive.formula.relations import RELATIONS

_TERMINALS = {
    **dict.fromkeys(SEPARATORS, "SEPARATOR"),
    **dict.fromkeys(RELATIONS, "RELATION"),
    **{"open": "OPEN", "cases": "OPEN", "close": "CLOSE"},
}


@dataclass(frozen=True)
class Phrase:
    """All that stands on one side of a relation."""

    items: tuple["Item", ...]

    @cached_property
    def text(self) -> str:
        """With each character where it was pasted, so that an error can point at it."""
        return laid_out(leaves(self.items))

    @property
    def written(self) -> str:
        return written(self.items)

    @property
    def only_group(self) -> "Group | None":
        first = self.items[0] if len(self.items) == 1 else None
        return first if isinstance(first, Group) else None

    def unbracketed(self) -> "Phrase":
        inner = self.only_group and self.only_group.only_phrase
        # The braces of {a \over b} are part of the fraction.
        if not isinstance(inner, Phrase) or any(
            written([item]) == r"\over" for item in inner.items
        ):
            return self
        return inner.unbracketed()


@dataclass(frozen=True)
class Clause:
    """Phrases, with a relation between each two."""

    phrases: tuple[Phrase, ...]
    relations: tuple[Lexeme, ...] = ()


# Clauses, and the separators between them.
Contents: TypeAlias = tuple[Clause | Lexeme, ...]


@dataclass(frozen=True)
class Group:
    opening: Lexeme
    contents: Contents
    closing: Lexeme

    @property
    def clauses(self) -> list[Clause]:
        return [part for part in self.contents if isinstance(part, Clause)]

    @property
    def separators(self) -> set[str]:
        return {part.kind for part in self.contents if isinstance(part, Lexeme)}

    @property
    def only_phrase(self) -> Phrase | None:
        listed = self.listed
        return listed[0] if listed and len(self.contents) == 1 else None

    @property
    def listed(self) -> list[Phrase] | None:
        """Its phrases, if it is a plain list of them."""
        if self.separators - {"comma", "semicolon"} or any(c.relations for c in self.clauses):
            return None
        return [clause.phrases[0] for clause in self.clauses]


Item: TypeAlias = Lexeme | Group


def leaves(parts: Iterable[Item | Clause]) -> Iterator[Lexeme]:
    for part in parts:
        if isinstance(part, Lexeme):
            yield part
        elif isinstance(part, Group):
            yield from (part.opening, *leaves(part.contents), part.closing)
        else:
            yield from leaves(part.phrases[0].items)
            for relation, phrase in zip(part.relations, part.phrases[1:], strict=True):
                yield from (relation, *leaves(phrase.items))


def laid_out(found: Iterable[Lexeme]) -> str:
    pieces, length = [], 0
    for lexeme in found:
        pieces.append(lexeme.before.rjust(lexeme.position - length) + lexeme.text)
        length += len(pieces[-1])
    return "".join(pieces)


def written(parts: Iterable[Item | Clause]) -> str:
    """As a message quotes it."""
    first, *others = [*leaves(parts)] or [Lexeme("other", "", 0)]
    return " ".join("".join([first.text, *(x.before + x.text for x in others)]).split())


def parse(found: Sequence[Lexeme]) -> Contents:
    parser = _parser().parse_interactive("")
    for lexeme in found:
        parser.feed_token(lark.Token(_TERMINALS.get(lexeme.kind, "PIECE"), lexeme))
    contents: Contents = parser.feed_eof()  # type: ignore[no-untyped-call]
    return contents


def phrase_of(source: str | Sequence[Lexeme]) -> Phrase:
    contents = parse(lexemes(source) if isinstance(source, str) else source)
    only = contents[0] if len(contents) == 1 else None
    if not isinstance(only, Clause) or only.relations:
        raise ValueError(f"expected one formula, not {written(contents)!r}")
    return only.phrases[0]


@cache
def _parser() -> lark.Lark:
    grammar = (files("derive.formula") / "clauses.lark").read_text()
    return lark.Lark(grammar, parser="lalr", lexer="basic", transformer=_Tree())


def _plain(children: list[Any]) -> tuple[Any, ...]:
    return tuple(child.value if isinstance(child, lark.Token) else child for child in children)


class _Tree(lark.Transformer[lark.Token, Contents]):
    """One method for each rule of the grammar."""

    def start(self, children: list[Any]) -> Contents:
        empty = Clause((Phrase(()),))
        return tuple(part for part in _plain(children) if part != empty)

    def clause(self, children: list[Any]) -> Clause:
        return Clause(_plain(children[::2]), _plain(children[1::2]))

    def phrase(self, children: list[Any]) -> Phrase:
        return Phrase(_plain(children))

    def group(self, children: list[Any]) -> Group:
        return Group(*_plain(children))
