"""Qi's Tables 1 and 2: coverage and mean length of two intervals from the top two of each block."""

import math
import tomllib
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np

from derive.referee.claims import built_in
from derive.referee.ledger.qi import QI_REPLICATIONS
from hillworth.reproduce.outcome import Outcome
from numeric.estimators import Blocks
from numeric.inference.many_samples import confidence_intervals
from numeric.laws.exact import ExactLaw
from numeric.methods.calibration import calibrated_critical_value
from numeric.models import Burr, Frechet
from numeric.simulation.chunks import Progress
from numeric.simulation.samples import Samples
from numeric.simulation.studies import study
from numeric.support.arguments import Floats

_SIZE, _K = 1000, range(10, 101, 5)
_MODELS = {"Frechet(1)": Frechet(1), "Burr(0.5,1)": Burr(2, -1), "Burr(1,0.5)": Burr(2, -2)}
_INTERVALS = {"I_E*": "empirical-calibrated", "I_N": "score"}
_TABLES = {"coverage": "Table 1", "length": "Table 2"}


def _printed() -> dict[tuple[str, str, str], list[float]]:
    text = (files("hillworth.reproduce") / "qi.toml").read_text(encoding="utf-8")
    empirical, ledger = tomllib.loads(text), {c.location: c for c in built_in("qi-2008").claims}
    cells = {}
    for measure, table in _TABLES.items():
        for model in _MODELS:
            cells[measure, model, "I_E*"] = empirical[measure][model]
            cases = ledger[f"{table}, I_N, {model}"].cases
            cells[measure, model, "I_N"] = [float(case.printed) for case in cases]
    return cells


def _measures(gamma: float, samples: Samples) -> Floats:
    """Indexed by replication, measure and interval."""
    ends = [confidence_intervals(samples.log_top, 0.95, method) for method in _INTERVALS.values()]
    covered = [(low < gamma) & (gamma < high) for low, high in ends]
    return np.array([covered, [high - low for low, high in ends]]).transpose(2, 0, 1)


def compute(quick: bool, progress: Progress) -> Outcome:
    printed, ks, count = _printed(), (50,) if quick else _K, 1000 if quick else QI_REPLICATIONS
    tables: dict[str, list[dict[str, Any]]] = {measure: [] for measure in _TABLES}
    for done, k in enumerate(ks):
        progress(done, len(ks))
        # Once here, rather than once in each thread.
        calibrated_critical_value(k)
        for index, (name, model) in enumerate(_MODELS.items()):
            statistic = partial(_measures, model.gamma)
            found = study(
                model, _SIZE, k, statistic, estimator=Blocks(), replications=count, rng=k + index
            )
            law = ExactLaw(model, _SIZE, k, estimator=Blocks())
            exact = (law.coverage("score"), law.expected_length("score"))
            for (i, j), ours in np.ndenumerate(found.mean):
                measure, interval, error = (
                    list(_TABLES)[i],
                    list(_INTERVALS)[j],
                    found.standard_error[i, j],
                )
                theirs = error * math.sqrt(count / QI_REPLICATIONS)
                cell = printed[measure, name, interval][_K.index(k)]
                # Without an exact value, our own Monte Carlo error counts as well.
                score = (
                    (cell - exact[i]) / theirs
                    if interval == "I_N"
                    else (cell - ours) / math.hypot(theirs, error)
                )
                tables[measure].append(
                    {
                        "model": name,
                        "k": k,
                        "interval": interval,
                        "printed": cell,
                        "exact": exact[i] if interval == "I_N" else math.nan,
                        "simulated": float(ours),
                        "standard_error": float(error),
                        "source_standard_error": float(theirs),
                        "difference_in_errors": float(score),
                    }
                )
    summary = [_summary(_TABLES[m], i, rows) for m, rows in tables.items() for i in _INTERVALS]
    return Outcome(
        {f"qi-table-{n}": rows for n, rows in enumerate(tables.values(), 1)}, {}, summary
    )


def _summary(table: str, interval: str, rows: list[dict[str, Any]]) -> str:
    own = [row for row in rows if row["interval"] == interval]
    sizes = np.abs([row["difference_in_errors"] for row in own])
    worst = own[int(sizes.argmax())]
    return (
        f"{table}, {interval}: {np.count_nonzero(sizes <= 3)} of {len(own)} printed cells "
        f"are within 3 Monte Carlo errors of ours; the furthest is {sizes.max():.1f} off "
        f"({worst['model']}, k = {worst['k']})."
    )
