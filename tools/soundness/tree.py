"""Statements as small trees, and a shorthand in which to write them."""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "=="}
INEQUALITIES = ("<", "<=", ">", ">=")
REMAINDERS = ("O", "o", "O_p", "o_p")
BRANCHES = ("cases", "otherwise")
RELATION = re.compile(r" (->|~|~=|=d|=|propto) ")


@dataclass(frozen=True)
class Node:
    """A number, symbol or label with its `text`, or an operator or function with its `args`.

    The arguments of "cases" are (value, test, value, test), and "otherwise" lacks the last.
    """

    kind: str
    args: tuple["Node", ...] = ()
    text: str = ""

    def walk(self) -> Iterator["Node"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def symbols(self) -> set[str]:
        return {node.text for node in self.walk() if node.kind == "symbol"}

    def find(self, *kinds: str) -> "Node | None":
        return next((node for node in self.walk() if node.kind in kinds), None)

    def replaced(self, old: "Node", new: "Node") -> "Node":
        if self == old:
            return new
        return Node(self.kind, tuple(arg.replaced(old, new) for arg in self.args), self.text)


NOTHING = Node("nothing")


@dataclass(frozen=True)
class Statement:
    """What is asked, and the printed answer. A condition has its symbol on the left."""

    question: str
    options: Mapping[str, str | int]
    left: Node
    relation: str
    right: Node
    conditions: tuple[Node, ...]

    @property
    def estimator(self) -> str:
        return str(self.options.get("estimator", "hill"))

    def symbols(self) -> set[str]:
        return self.left.symbols() | self.right.symbols()


def number(value: int | str) -> Node:
    return Node("number", text=str(value))


def symbol(name: str) -> Node:
    return Node("symbol", text=name)


def subject(condition: Node) -> str:
    """The symbol that a condition bounds."""
    return condition.args[0].text


def expression(text: str) -> Node:
    """The tree of Python syntax, with ^ for a power and a label in quotes."""
    return _converted(ast.parse(text.strip().replace("^", "**"), mode="eval").body)


def statement(question: str, text: str, **options: str | int) -> Statement:
    """The statement "left relation right; condition; ...", of which only `right` is needed."""
    claim, *conditions = text.split(";")
    *head, right = RELATION.split(claim)
    left, relation = (expression(head[0]), head[1]) if head else (NOTHING, "")
    bounds = tuple(expression(condition) for condition in conditions)
    return Statement(question, options, left, relation, expression(right), bounds)


def _converted(node: ast.expr) -> Node:
    match node:
        case ast.Constant(str(name)):
            return Node("label", text=name)
        case ast.Constant(value):
            return number(str(value))
        case ast.Name("T"):
            return Node("statistic")
        case ast.Name(name):
            return symbol(name)
        case ast.UnaryOp(ast.USub(), operand):
            kind, args = "neg", [operand]
        case ast.BinOp(left, operator, right):
            kind, args = OPERATORS[type(operator)], [left, right]
        case ast.Compare(left, [comparison], [right]):
            kind, args = COMPARISONS[type(comparison)], [left, right]
        case ast.IfExp(test, first, second):
            kind, args = "otherwise", [first, test, second]
        case ast.Call(ast.Name(name), arguments):
            kind, args = name, arguments
        case _:
            raise ValueError(f"the shorthand has no {ast.unparse(node)}")
    return Node(kind, tuple(_converted(arg) for arg in args))
