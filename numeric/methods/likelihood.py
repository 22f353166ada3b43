"""Qi's intervals from the empirical likelihood of the scaled spacings."""

import math

from numeric.methods import calibration, empirical
from numeric.methods.base import (
    HypothesisTest,
    IntervalMethod,
    Intervals,
    Options,
    completed,
    normal_pvalue,
    normal_quantile,
    sided,
)
from numeric.methods.evidence import Evidence
from numeric.support.arguments import Alternative


class EmpiricalLikelihood(IntervalMethod):
    """Theorem 2: -2 log(likelihood ratio) is compared with the chi-squared law."""

    def critical_root(self, size: int, level: float, alternative: Alternative) -> float:
        return normal_quantile(level, alternative)

    def pvalue(self, size: int, root: float, alternative: Alternative) -> float:
        return normal_pvalue(root, alternative)

    def intervals(self, evidence: Evidence, level: float, options: Options) -> Intervals:
        root = self.critical_root(evidence.count, level, options.alternative)
        if root == math.inf:
            return completed(evidence, None, None)
        spacings = evidence.spacings
        low, high = (empirical.endpoint(spacings, end) for end in (root, -root))
        return sided(evidence, low, high, options.alternative)

    def test(self, evidence: Evidence, value: float, options: Options) -> HypothesisTest:
        root = float(empirical.signed_root(evidence.spacings, value)[0])
        return HypothesisTest(root**2, self.pvalue(evidence.count, root, options.alternative))


class BartlettLikelihood(EmpiricalLikelihood):
    """The statistic is divided by its mean for exponential spacings, to first order."""

    def critical_root(self, size: int, level: float, alternative: Alternative) -> float:
        return normal_quantile(level, alternative) * self._stretch(size)

    def pvalue(self, size: int, root: float, alternative: Alternative) -> float:
        return normal_pvalue(root / self._stretch(size), alternative)

    @staticmethod
    def _stretch(size: int) -> float:
        # Imported late, because the generator takes its list of methods from here.
        from numeric.generated.estimators import empirical_bartlett_factor

        return math.sqrt(1 + empirical_bartlett_factor() / size)


class CalibratedLikelihood(EmpiricalLikelihood):
    """The same statistic, compared with its own law for exponential spacings."""

    def critical_root(self, size: int, level: float, alternative: Alternative) -> float:
        nominal = normal_quantile(level, alternative)
        # One spacing has no likelihood ratio, which `empirical` then says.
        return nominal if size == 1 else calibration.critical_root(size, level, alternative)

    def pvalue(self, size: int, root: float, alternative: Alternative) -> float:
        return calibration.calibrated_pvalue(size, root, alternative)
