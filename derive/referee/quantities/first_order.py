"""An estimator's limit law, or one of its moments. A left side says which, and of what."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import sympy

from derive.estimators.reading import resolved
from derive.formula.conditions import Remark
from derive.formula.reading import Remainder
from derive.referee.combination import Witnessed, combined
from derive.referee.delta_method import Estimates
from derive.referee.estimate_side import (
    SCALE,
    EstimateSide,
    at_either_scale,
    of_kind,
    read_estimate_side,
)
from derive.referee.estimator_frame import Frame
from derive.referee.evaluation import evaluate
from derive.referee.inequalities import is_infinite, phrases_of
from derive.referee.law_side import STAND_INS, LawSide, holds_normal_law, read_law_side
from derive.referee.rate_conditions import limit_of_bias
from derive.referee.subject import SUBJECTS, Expansion, Request, Subject, little_o
from derive.symbolic.symbols import BETA, GAMMA, LAMBDA, RHO, A, K, N

_HOW = "a calculation from the estimator's definition"
_ROOT_K, _ZERO, _ONE = sympy.sqrt(K), sympy.S.Zero, sympy.S.One
_NO_NOISE = (
    "the formula has no random term, which is right only if the bias is the larger; if that is "
    "meant, add the condition sqrt(k) A(n/k) -> inf"
)


@dataclass(frozen=True)
class _Bias:
    """How a statement spells A(n/k), and what to say about that."""

    spelling: sympy.Expr
    note: str = ""
    is_per_unit: bool = False


_IN_LAMBDA = _Bias(LAMBDA / _ROOT_K, "Here lambda is the limit of sqrt(k) A(n/k).")
_IN_A = _Bias(A, "Here A is A(n/k).")
_PER_UNIT = _Bias(1 / _ROOT_K, "It is taken per unit of lambda.", is_per_unit=True)
_NEGLIGIBLE = _Bias(_ZERO, "It has no bias, so it is taken as the case sqrt(k) A(n/k) -> 0.")


class _Statement:
    """One assertion about an estimator. Without a left side, it is about what is `asked`."""

    def __init__(self, asked: str, request: Request) -> None:
        estimators = [resolved(request.optional("estimator") or "hill")]
        if asked == "covariance":
            estimators.append(resolved(request.required("against")))
        self._asked, self._request, self._assertion = asked, request, request.assertion
        self._frame = Frame(request, estimators)
        self._estimates = Estimates(estimators, self._frame.points[0])

    def subjects(self) -> Sequence[Subject]:
        left, frame = self._assertion.left, self._frame
        is_law = holds_normal_law(self._assertion.right)
        is_random = is_law or (self._asked == "law" and (left is None or self._law.is_random))
        asked = "variance" if self._asked == "law" else self._asked
        side = None
        if left is not None:
            side = read_estimate_side(left, asked, is_random, self._estimates, frame.lexicon)
        if side and side.formula.has(*self._estimates.symbols):
            return self._of_law(side)
        if side is None and is_random:
            return self._of_unnamed_law()
        if side is None:
            formula = at_either_scale(asked, of_kind(asked, self._estimates))
            side = EstimateSide(formula, kinds=frozenset([asked]))
        return [self._of_moment(side)]

    @cached_property
    def _law(self) -> LawSide:
        return read_law_side(self._assertion.branch, self._assertion.conditions, self._frame.index)

    @cached_property
    def _on_the_left(self) -> set[sympy.Symbol]:
        left = self._assertion.left
        return self._frame.mentioned(left.text) if left else set()

    @cached_property
    def _mentioned(self) -> set[sympy.Symbol]:
        given = {symbol for symbol in self._frame.points[0] if symbol.name in self._request.values}
        right, *others = self._request.texts
        is_law = holds_normal_law(self._assertion.right)
        texts = [self._law.mean.text, self._law.variance.text] if is_law else [right]
        return self._frame.mentioned(*texts, *others) | self._on_the_left | given

    def _of_moment(self, side: EstimateSide) -> Subject:
        """Where the scale is open, the formula's growth with k says which is meant."""
        bias = self._spelling(self._mentioned, side) if side.formula.has(A) else _Bias(A)
        is_error = not side.kinds.isdisjoint(("mean squared error", "root mean squared error"))
        if not side.formula.has(SCALE) or (is_error and bias != _IN_LAMBDA):
            scales = [_ONE]
        elif bias.is_per_unit:
            scales = [_ROOT_K]
        else:
            is_scaled = bias == _IN_LAMBDA or not side.formula.has(A)
            usual, other = (_ROOT_K, _ONE) if is_scaled else (_ONE, _ROOT_K)
            scales = [usual, other] if K in self._mentioned else [usual]
        candidates = []
        for scale in scales:
            formula = side.formula.xreplace({SCALE: scale})
            of = "the estimate itself" if scale == 1 else "sqrt(k) times the estimate"
            is_open = side.formula.has(SCALE) and not bias.is_per_unit
            notes = [f"It is taken as the {min(side.kinds)} of {of}."] if is_open else []
            subject = self._subject(formula, side, bias, self._sizes(formula, bias), notes=notes)
            candidates.append(
                replace(subject, rivals={**subject.rivals, **self._slips(side, subject)})
            )
        return min(candidates, key=self._misfit) if candidates[1:] else candidates[0]

    def _of_unnamed_law(self) -> Sequence[Subject]:
        """That of the scaled error, of the error or of the estimate: whichever it is most like."""
        if not self._law.is_random or self._asked == "covariance":
            raise ValueError(
                "give a law with its left side, as in sqrt(k) (gamma_hat - gamma) -> N(...)"
            )
        estimate = self._estimates.symbols[0]
        error = estimate - self._frame.index
        notes = ("It is taken as the law of sqrt(k) (estimate - gamma).",)
        scaled = self._of_law(EstimateSide(_ROOT_K * error, notes), may_be_per_unit=True)
        unscaled = self._of_law(
            EstimateSide(error, ("It is taken as the law of estimate - gamma.",))
        )
        if K not in self._mentioned or self._misfit(scaled[1]) <= self._misfit(unscaled[1]):
            return scaled
        with contextlib.suppress(ValueError):
            printed = self._request.preview(unscaled[0]).reading.expression
            if printed.xreplace(dict.fromkeys((A, BETA, LAMBDA), _ZERO)) != 0:
                return self._of_law(EstimateSide(estimate, ("It is taken as the estimate's law.",)))
        return unscaled

    def _of_law(self, side: EstimateSide, may_be_per_unit: bool = False) -> Sequence[Subject]:
        if self._assertion.relation == "proportional":
            raise ValueError("a law cannot be stated up to a constant")
        law, estimates = self._law, self._estimates
        in_mean = self._frame.mentioned(law.mean.text) | self._on_the_left
        in_mean |= self._mentioned & {LAMBDA, A}
        bias = self._spelling(in_mean, side)
        bias = _PER_UNIT if may_be_per_unit and RHO in in_mean and bias.note == "" else bias
        mean, variance = estimates.mean(side.formula), estimates.variance(side.formula)
        slope = next(slope for slope in estimates.gradient(side.formula) if slope != 0)
        limit = limit_of_bias(self._assertion.conditions)
        is_bias_larger = not law.is_random and limit and is_infinite(limit.target)
        # The bias is known to its own order, and the normal variable absorbs all below its own.
        known_to = slope * (A if bias.spelling.has(A, BETA) else 1 / _ROOT_K)
        of_mean = self._sizes(known_to, bias, slope * (A if is_bias_larger else 1 / _ROOT_K))
        # Nothing here tends to a normal variable in probability.
        is_in_law = law.is_random and self._assertion.relation == "limit"
        understood = [*law.understood, *([] if is_in_law else [Remark("in probability")])]
        common: dict[str, Any] = {"side": side, "bias": bias, "understood": understood}
        subjects = [
            self._subject(
                formula, sizes=sizes, formula=m.text, extract=m.extract, aspect=name, **common
            )
            for name, formula, m, sizes in (
                ("mean", mean, law.mean, of_mean),
                ("variance", variance, law.variance, self._sizes(variance, bias, variance)),
            )
        ]
        if is_bias_larger:
            return [_with_larger_bias(subjects[0])]
        if not law.is_random and subjects[1].expansion:
            # It says no more of the variance than how small that is.
            subjects[1] = replace(
                subjects[1], expansion=replace(subjects[1].expansion, remainders=())
            )
            if bias.spelling.has(A, BETA) and limit is None:
                subjects[1] = replace(subjects[1], doubt=_NO_NOISE)
        return subjects

    def _spelling(self, mentioned: set[sympy.Symbol], side: EstimateSide) -> _Bias:
        """By the symbols that are printed, and without any, by what the statement must mean."""
        conditions, index = self._assertion.conditions, self._frame.index
        in_beta = _Bias(index * BETA * (N / K) ** RHO)
        if LAMBDA in mentioned:
            return _IN_LAMBDA
        if A in mentioned:
            return _IN_A
        if BETA in mentioned:
            is_coefficient = side.kinds == {"bias"} and mentioned.isdisjoint((K, N))
            return _Bias(index * BETA) if is_coefficient else in_beta
        if side.kinds & {"bias", "mean"} and side.formula.has(SCALE):
            return _PER_UNIT
        qualified = self._frame.mentioned(*(p.text for p in phrases_of(conditions)))
        if LAMBDA in qualified or limit_of_bias(conditions):
            return _IN_LAMBDA
        if side.kinds & {"mean squared error", "root mean squared error"}:
            return in_beta
        if RHO not in mentioned and "bias" not in side.kinds:
            return _NEGLIGIBLE
        is_scaled = self._assertion.relation == "limit" or (side.formula.has(K) and not side.kinds)
        return _Bias(LAMBDA / _ROOT_K if is_scaled else A)

    def _sizes(
        self, known_to: sympy.Expr, bias: _Bias, negligible: sympy.Expr | None = None
    ) -> Expansion:
        """As k and n/k grow, and sqrt(k) A stays bounded. All below `known_to` is beyond us."""

        def below(gauge: sympy.Expr) -> Remainder:
            derived = combined(gauge, self._estimates.parts(gauge)).derived
            return little_o(derived.xreplace({A: bias.spelling or 1 / _ROOT_K}))

        scales, vanishing, bounded = {K: -2}, [1 / K], []
        if bias.spelling.has(N) or N in self._mentioned:
            scales[N], vanishing = -4, [*vanishing, K / N]
        if bias.spelling.has(A, N):
            scales[A], vanishing, bounded = 1, [*vanishing, A], [_ROOT_K * A]
        # Of a sum such as gamma + bias A, it is the last term that says how far we know it.
        last = known_to.diff(A) * A if known_to.has(*self._estimates.limits) else known_to
        return Expansion(
            scales,
            vanishing,
            [below(last)],
            bounded,
            [] if negligible is None else [below(negligible)],
            {A: bias.spelling} if bias.spelling.has(N) else {},
        )

    def _subject(
        self,
        value: sympy.Expr,
        side: EstimateSide,
        bias: _Bias,
        sizes: Expansion,
        notes: Sequence[str] = (),
        **others: Any,
    ) -> Subject:
        frame, estimates = self._frame, self._estimates
        # Where a statement spells the bias in two ways, one is put in terms of the other.
        spelled = {A: bias.spelling, BETA: bias.spelling / (frame.index * (N / K) ** RHO)}
        spelled[LAMBDA] = _ROOT_K * bias.spelling
        others_spelled = {s: v for s, v in spelled.items() if bias.spelling.has(A, LAMBDA, BETA)}
        spelled = {s: v for s, v in others_spelled.items() if not bias.spelling.has(s)}
        formula = value.xreplace({**spelled, A: bias.spelling})
        if bias.is_per_unit:
            formula *= frame.unit_of_bias
        held = (self._mentioned - set(spelled)) | formula.free_symbols
        shorthands = {s.name: v for s, v in spelled.items() if s in self._mentioned}
        held |= {symbol for meaning in shorthands.values() for symbol in meaning.free_symbols}

        def of_other(other: Any) -> sympy.Expr:
            return combined(formula, estimates.parts(formula, other)).derived

        subject = frame.subject(
            _with_roots_taken(combined(formula, estimates.parts(formula))),
            _HOW,
            held,
            needs_variance=formula.has(*estimates.covariances.values()),
            is_per_unit=bias.is_per_unit,
            expansion=sizes,
            conventions=[*side.notes, *notes, *filter(None, [bias.note])],
            rivals=frame.of_others(of_other),
            shorthands={
                **shorthands,
                **STAND_INS,
                **dict.fromkeys(filter(None, [side.parameter]), frame.index),
            },
            doubt=side.doubt,
            has_read_left_side=True,
            **others,
        )
        return subject

    def _slips(self, side: EstimateSide, subject: Subject) -> dict[str, Any]:
        derived, index = subject.derived, self._frame.index
        if side.kinds == {"variance"}:
            return {
                "the standard deviation": lambda: sympy.sqrt(derived),
                "the variance of the estimate of alpha = 1/gamma": lambda: derived / index**4,
                "k times this variance": lambda: K * derived,
            }
        is_root = side.kinds in ({"deviation"}, {"standard error"})
        return {"a variance, and not its root": lambda: derived**2} if is_root else {}

    def _misfit(self, subject: Subject) -> float:
        """How much the printed formula's growth with k differs from the subject's."""
        try:
            reading, derived, point = self._request.preview(subject)
            later = {**point, **{size: point[size] * 4 for size in (K, N) if size in point}}
            growths = [
                float(evaluate(formula, later) / evaluate(formula, point))
                for formula in (reading.expression, derived)
            ]
            return abs(math.log(abs(growths[0] / growths[1])))
        except (ValueError, ZeroDivisionError):
            return math.inf


def _with_roots_taken(quantity: Witnessed) -> Witnessed:
    """sqrt(gamma^2/k) as gamma/sqrt(k)."""
    positive = {symbol: sympy.Dummy(positive=True) for symbol in (GAMMA, K)}
    plain = {dummy: symbol for symbol, dummy in positive.items()}
    roots = [p for p in quantity.derived.atoms(sympy.Pow) if p.exp.is_Rational and p.base.is_Mul]
    taken = {root: root.xreplace(positive).xreplace(plain) for root in roots}
    return quantity._replace(derived=quantity.derived.xreplace(taken))


def _with_larger_bias(mean: Subject) -> Subject:
    """Where sqrt(k) A grows, the estimate's error is its bias."""
    assert mean.expansion is not None
    scales = {
        symbol: 2 * power if symbol != A else 1 for symbol, power in mean.expansion.scales.items()
    }
    vanishing = [*mean.expansion.vanishing, *(1 / product for product in mean.expansion.bounded)]
    expansion = replace(mean.expansion, scales=scales, vanishing=vanishing, bounded=())
    return replace(mean, expansion=expansion, aspect="formula", limits=[(_ROOT_K * A, sympy.oo)])


def _subjects(asked: str, request: Request) -> Sequence[Subject]:
    return _Statement(asked, request).subjects()


_QUESTIONS = {
    "limit-law": "law",
    "limit-bias": "bias",
    "limit-variance": "variance",
    "covariance": "covariance",
    "amse": "mean squared error",
}
SUBJECTS.update({name: partial(_subjects, asked) for name, asked in _QUESTIONS.items()})
