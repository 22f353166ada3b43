"""A statement as text. Where a spelling could be read in two ways, it gets brackets or a sign."""

from enum import IntEnum
from random import Random
from typing import NamedTuple

from tools.soundness.spelling import Spelling, choose_spelling
from tools.soundness.tree import BRANCHES, INEQUALITIES, Node, Statement

SUPERSCRIPTS = {"2": "²", "3": "³", "4": "⁴", "5": "⁵"}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
FRACTION_OPENINGS = (r"\frac", r"\dfrac", r"\tfrac", "{")
INDICES = ("estimate", "gamma")
NAMED_LABELS = ("Var", "sd", "se", "Cov", "AMSE", "bias")


class Binding(IntEnum):
    SUM = 0
    QUOTIENT = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


class Piece(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM


def render(statement: Statement, rng: Random) -> str:
    spelling = choose_spelling(statement, rng)
    writer = Writer(spelling, rng)
    text = writer.text(statement.right)
    if statement.relation:
        text = f"{writer.text(statement.left)} {spelling.word(statement.relation)} {text}"
    if statement.conditions:
        conditions = spelling.word("and").join(map(writer.condition, statement.conditions))
        text = spelling.filled("conditions", text, conditions)
    return spelling.filled("whole", text)


class Writer:
    def __init__(self, spelling: Spelling, rng: Random) -> None:
        self.spelling = spelling
        self.rng = rng
        self.is_latex = spelling.language == "latex"
        self.is_unicode = spelling.language == "unicode"
        self.minus = spelling.word("minus")

    def text(self, node: Node) -> str:
        return self._piece(node).text

    def condition(self, node: Node) -> str:
        if node.kind in INEQUALITIES and self.rng.random() < 0.15:
            return self.text(Node(MIRRORED[node.kind], node.args[::-1]))
        return self.text(node)

    def _piece(self, node: Node) -> Piece:
        kind, args = node.kind, node.args
        if not args:
            return Piece(self._leaf(node))
        if kind in ("+", "-"):
            return self._sum(node)
        if kind == "neg":
            return Piece(self.minus + self._unsigned(args[0], Binding.QUOTIENT), Binding.QUOTIENT)
        if kind == "*":
            return self._product(*args)
        if kind == "/":
            return self._quotient(*args)
        if kind == "^":
            return self._power(*args)
        if kind in (*INEQUALITIES, "=="):
            return Piece(f"{self.text(args[0])} {self.spelling.word(kind)} {self.text(args[1])}")
        if kind in BRANCHES:
            return Piece(self._branches(node))
        return self._call(node)

    def _leaf(self, node: Node) -> str:
        if node.kind == "label" and node.text in NAMED_LABELS:
            return self.spelling.filled("name", node.text) if self.is_latex else node.text
        return self.spelling.word(node.text or node.kind)

    def _operand(self, node: Node, binding: Binding) -> str:
        piece = self._piece(node)
        return piece.text if piece.binding >= binding else self._bracketed(piece.text)

    def _unsigned(self, node: Node, binding: Binding) -> str:
        """An operand that may follow a sign."""
        text = self._operand(node, binding)
        return self._bracketed(text) if text.startswith(self.minus) else text

    def _bracketed(self, text: str) -> str:
        return self.spelling.filled("brackets", text).removeprefix(r"\!")

    def _sum(self, node: Node) -> Piece:
        sign = "+" if node.kind == "+" else self.minus
        first, second = node.args
        if self.is_latex and first.kind == second.kind == "log" and first.args[0].text in INDICES:
            return Piece(rf"\log{self.text(first.args[0])} {sign} {self.text(second)}", Binding.SUM)
        return Piece(
            f"{self.text(first)} {sign} {self._unsigned(second, Binding.QUOTIENT)}", Binding.SUM
        )

    def _product(self, first: Node, second: Node) -> Piece:
        is_print = self.is_latex or self.is_unicode
        # In print, a/b c may be read as a/(b c).
        binding = Binding.PRODUCT if is_print else Binding.QUOTIENT
        if first.kind == "neg":
            left = self.minus + self._unsigned(first.args[0], binding)
        else:
            left = self._operand(first, binding)
        right = self._unsigned(second, Binding.PRODUCT)
        return Piece(left + self._times(left, right) + right, Binding.PRODUCT)

    def _times(self, left: str, right: str) -> str:
        starts_with_bracket = right.startswith(("(", r"\left(", r"\bigl("))
        may_be_a_mixed_number = left[-1].isdigit() and right.startswith(FRACTION_OPENINGS)
        may_be_a_call = starts_with_bracket and left.endswith(("A", "Z", "c"))
        touches_a_bar = left.endswith("|") or right.startswith("|")
        if right[0].isdigit() or may_be_a_mixed_number or may_be_a_call or touches_a_bar:
            return self.spelling.word("times")
        if self.is_latex:
            return self.spelling.word("space")
        if self.is_unicode and (left.isdecimal() or starts_with_bracket):
            return ""
        return self.spelling.word("times")

    def _quotient(self, numerator: Node, denominator: Node) -> Piece:
        if self.is_latex and self.rng.random() < 0.75:
            text = self.spelling.filled("fraction", self.text(numerator), self.text(denominator))
            return Piece(text, Binding.POWER)
        above = self._operand(numerator, Binding.QUOTIENT)
        return Piece(f"{above}/{self._unsigned(denominator, Binding.POWER)}", Binding.QUOTIENT)

    def _power(self, base: Node, exponent: Node) -> Piece:
        below = self._operand(base, Binding.ATOM)
        if self.is_latex:
            above = self.text(exponent)
            is_bare = len(above) == 1 and above.isdigit() and self.rng.random() < 0.7
            return Piece(f"{below}^{above}" if is_bare else f"{below}^{{{above}}}", Binding.POWER)
        if self.is_unicode and exponent.text in SUPERSCRIPTS:
            return Piece(below + SUPERSCRIPTS[exponent.text], Binding.POWER)
        above = self._operand(exponent, Binding.ATOM)
        if self.is_unicode and not above.startswith("("):
            above = self._bracketed(above)
        return Piece(below + self.spelling.word("power") + above, Binding.POWER)

    def _branches(self, node: Node) -> str:
        texts = [
            self.condition(arg) if arg.kind in INEQUALITIES else self.text(arg) for arg in node.args
        ]
        test_comes_first = self.spelling.word(node.kind).endswith("(@, @, @)")
        if test_comes_first:
            texts[0], texts[1] = texts[1], texts[0]
        return self.spelling.filled(node.kind, *texts)

    def _call(self, node: Node) -> Piece:
        first = node.args[0]
        texts = [self.text(arg) for arg in node.args]
        if node.kind == "abs" and first.find("abs") and self.spelling.word("abs") == "|@|":
            return Piece(rf"\left|{texts[0]}\right|" if self.is_latex else f"abs({texts[0]})")
        if node.kind == "sqrt" and self.is_unicode:
            is_bare = first.text in ("k", "n")
            text = f"√{texts[0]}" if is_bare else self.spelling.filled("sqrt", *texts)
            return Piece(text, Binding.POWER)
        return Piece(self.spelling.filled(node.kind, *texts))
