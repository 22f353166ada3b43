"""The names that a right side may hold: the subject's own, those that it defines, and synonyms."""

import contextlib
from collections.abc import Collection, Iterable, Mapping, Sequence

import sympy

from derive.formula.conditions import Condition, Equation
from derive.formula.names import Name, lone_name, names_in, rewritten
from derive.formula.phrases import Phrase
from derive.referee.language import synonyms
from derive.referee.language.assertion import Assertion
from derive.referee.language.lexicon import Lexicon
from derive.referee.language.rate_conditions import limit_of_bias
from derive.referee.subject import Subject
from derive.symbolic.symbols import GAMMA

_KURTOSIS = sympy.Symbol("k4")


def symbols_of(subject: Subject) -> dict[str, sympy.Symbol]:
    """By their names and their aliases."""
    own = {name: sympy.Symbol(name) for name in subject.points[0]}
    return own | {alias: own[name] for alias, name in subject.aliases.items() if alias not in own}


def lexicon_of(
    subject: Subject, values: Mapping[str, sympy.Expr], notation: Mapping[str, str]
) -> Lexicon:
    """A value for a name that is no symbol of the subject's is that name's meaning."""
    symbols, shorthands = symbols_of(subject), dict(subject.shorthands)
    if GAMMA in symbols.values():
        # The tail exponent, and the negative part of a positive index.
        shorthands = {"alpha": 1 / GAMMA, "gamma-": sympy.S.Zero, "xi-": sympy.S.Zero} | shorthands
    others = {name: v for name, v in (shorthands | dict(values)).items() if name not in symbols}
    return Lexicon(symbols | others, notation, subject.variable, subject.functions)


def printed_in(phrases: Iterable[Phrase], lexicon: Lexicon) -> set[str]:
    names = (name for phrase in phrases for name in names_in(phrase))
    return {spelled for name in names for spelled in lexicon.mentioned(name.base)}


def possible_definitions(
    conditions: Sequence[Condition], sides: Sequence[Phrase]
) -> list[tuple[Condition, Name, str]]:
    """Each condition that equates a name on one of the sides, or its square, with a formula.

    The limit of sqrt(k) A(n/k) likewise gives lambda a name.
    """
    equated: list[tuple[Condition, Phrase, str]] = [
        (c, c.left, c.right.written) for c in conditions if isinstance(c, Equation)
    ]
    if limit := limit_of_bias(conditions):
        equated.append((limit, limit.target, "lambda"))
    printed = {name.stem for side in sides for name in names_in(side)}
    found = []
    for condition, phrase, formula in equated:
        name = lone_name(phrase)
        if name and name.stem in printed and name.power in ("", "2"):
            is_square = name.power and not name.arguments
            found.append((condition, name, f"sqrt({formula})" if is_square else formula))
    return found


def with_synonyms(
    texts: Sequence[str], subject: Subject, lexicon: Lexicon, taken: Collection[str]
) -> tuple[Lexicon, synonyms.Meanings]:
    """With a meaning for each name in the texts. None is guessed to be a symbol that is `taken`."""
    names, tokens = lexicon.names, [token for text in texts for token in lexicon.tokens(text)]
    # Until the order of a series is known, its formula may need any of the cumulants.
    needed = (s for s in subject.points[0] if subject.orders == 0 or subject.derived.has(names[s]))
    free = [name for name in needed if name not in taken]
    meanings = synonyms.meanings(tokens, names, subject.variable, free)
    found, sentences = {**names, **meanings.names}, list(meanings.sentences)
    for token in {token.text: token for token in tokens}.values():
        if found[token.text] == _KURTOSIS and synonyms.is_raw_kurtosis(token, texts[0]):
            found[token.text] = _KURTOSIS + 3
            sentences.append(f"Here {token.text} is the raw kurtosis, k4 + 3.")
    meant = [synonyms.usual_meaning(token, names) or "" for token in tokens]
    shorthands = {name: v for name, v in names.items() if name not in symbols_of(subject)}
    sentences += synonyms.explained(shorthands, meant)
    return lexicon.having(found), meanings._replace(sentences=sentences)


def with_variable_of(left: Phrase, right: str, lexicon: Lexicon) -> Lexicon:
    """If the right side holds no variable, as in a_1(t) = 0, any letter on the left may be it."""
    variable = lexicon.names.get(lexicon.variable or "")
    if variable is None or variable in map(lexicon.names.get, lexicon.mentioned(right)):
        return lexicon
    arguments = [name.arguments.only_phrase for name in names_in(left) if name.arguments]
    letters = [name for phrase in arguments if phrase and (name := lone_name(phrase))]
    return lexicon.having({name.stem: variable for name in letters[:1] if not lexicon.knows(name)})


def without_free_constant(assertion: Assertion, subject: Subject, lexicon: Lexicon) -> str | None:
    """The right side with 1 for a constant that it leaves open, as in k ~ c n^(2/3)."""
    stems = {"const", "constant", *subject.free_constants}
    if assertion.relation == "proportional":
        stems |= {"c", "C"}
    stems -= set(subject.points[0])

    def text_with(word: str) -> str:
        def replacement(name: Name) -> str | None:
            return word if name.stem in stems and name.has_plain_arguments else None

        return rewritten(assertion.right, replacement)

    constant, marked = sympy.Dummy(), text_with("constant0")
    if "constant0" in marked and not subject.formula:
        with contextlib.suppress(ValueError):
            whole = lexicon.having({"constant0": constant}).expression(marked)
            if not (whole / constant).has(constant):
                return text_with("(1)")
    return None
