"""One statement put to the evaluator and to the referee."""

import shlex
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from random import Random

import derive
from tools.soundness.evaluator import evaluate
from tools.soundness.generator import generate
from tools.soundness.mutator import mutate
from tools.soundness.render import render
from tools.soundness.tree import Statement
from tools.soundness.truth import Truth

VERDICTS = ("confirmed", "refuted", "inconclusive", "error", "timeout", "crash")
ORIGINAL_EVERY = 4
PATIENCE_IN_SECONDS = 30


class TimeUp(BaseException):
    """Not an Exception, so that the referee cannot catch it."""


@dataclass(frozen=True)
class Trial:
    is_mutant: bool
    command: str
    truth: Truth
    verdict: str
    message: str

    @property
    def is_wrong(self) -> bool:
        wrong = ((Truth.FALSE, "confirmed"), (Truth.TRUE, "refuted"))
        return self.verdict == "crash" or (self.truth, self.verdict) in wrong


def draw(seed: int, index: int) -> tuple[Statement, str]:
    """A statement and its text, which depend on no other trial."""
    rng = Random(f"{seed}:{index}")
    statement = generate(rng)
    if is_mutant(index):
        statement = mutate(statement, rng)
    return statement, render(statement, rng)


def is_mutant(index: int) -> bool:
    return index % ORIGINAL_EVERY != 0


def run_trial(seed: int, index: int) -> Trial:
    statement, text = draw(seed, index)
    verdict, message = _ask_referee(statement, text)
    return Trial(is_mutant(index), command(statement, text), evaluate(statement), verdict, message)


def command(statement: Statement, text: str) -> str:
    words = ["hillworth", "check", statement.question]
    for name, value in statement.options.items():
        words += [f"--{name}", str(value)]
    if text.startswith("-"):
        words.append("--")
    return shlex.join([*words, text])


def _ask_referee(statement: Statement, text: str) -> tuple[str, str]:
    try:
        with _time_limit():
            return derive.check(statement.question, text, **statement.options).verdict, ""
    except ValueError as error:
        return "error", str(error)
    except TimeUp:
        return "timeout", ""
    except Exception as error:
        return "crash", repr(error)


@contextmanager
def _time_limit() -> Iterator[None]:
    if not hasattr(signal, "SIGALRM"):
        yield
        return

    def interrupt(*_: object) -> None:
        raise TimeUp

    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.alarm(PATIENCE_IN_SECONDS)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, previous)
