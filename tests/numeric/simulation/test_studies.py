import os
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import numeric
from numeric.models import Burr, Pareto
from numeric.simulation import sums

MODEL = Burr(0.5, -1)
run = partial(numeric.study, MODEL, 500, 100, replications=30_001, rng=1)


def same(first, second):
    return np.array_equal([first.mean, first.standard_error], [second.mean, second.standard_error])


@pytest.mark.parametrize(("k", "per_block"), [(1, None), (47, None), (59, None), (6, 3)])
def test_against_drawing_everything_and_sorting(k, per_block):
    blocks, kept = (k, per_block) if per_block else (1, k)
    uniforms = np.random.default_rng(2).random((20_000, blocks, 60 // blocks))
    top = np.log(np.sort(np.sqrt(1 / uniforms - 1))[..., -kept - 1 :])
    estimates = (top[..., 1:].mean(axis=2) - top[..., 0]).mean(axis=1)
    law = numeric.SimulatedLaw(MODEL, 60, k, per_block=per_block, replications=20_000, rng=1)
    assert stats.ks_2samp(law.values, np.sqrt(blocks * kept) * (estimates / 0.5 - 1)).pvalue > 0.001


@given(st.integers(2, 130), st.integers(1, 5))
def test_running_sums(rows, columns):
    values = np.random.default_rng(rows).random((sums.padded(rows), columns))
    counts = np.arange(1, len(values) + 1)[:, None]
    assert sums.running_means(values) == pytest.approx(values.cumsum(axis=0) / counts)
    expected = (values / counts)[::-1].cumsum(axis=0)[::-1]
    assert sums.negated_tail_sums(values) == pytest.approx(-expected)


def test_the_path_has_the_pareto_mean_and_standard_error():
    found, k = numeric.study(Pareto(2), 10**9, 100, replications=40_000, rng=1), np.arange(1, 101)
    assert np.all(np.abs(found.mean - 2) < 4 * found.standard_error)
    # A sample variance of exponentials has the relative standard error sqrt(8/N).
    assert found.standard_error == pytest.approx(
        2 / np.sqrt(k * 40_000), rel=2 * np.sqrt(8 / 40_000)
    )


def test_any_statistic():
    found = run(lambda s: np.c_[s.spacings.mean(axis=1) - s.estimate, s.path[:, -1] - s.estimate])
    assert np.abs(found.mean).max() < 1e-14
    offset = run(lambda s: s.estimate + 1e8)
    assert offset.standard_error == pytest.approx(
        run(lambda s: s.estimate).standard_error, rel=1e-5
    )
    with pytest.raises(ValueError, match="one row for each"):
        run(lambda s: s.estimate.mean())


def test_a_seed_gives_the_same_numbers_on_any_workers():
    expected = run(workers=1)
    assert same(run(workers=5), expected)
    assert not same(run(rng=2), expected)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert same(run(executor=pool), expected)


def test_memory_stays_flat():
    peaks = []
    for replications in (20_000, 200_000):
        tracemalloc.start()
        run(replications=replications, workers=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.05 * peaks[0]


def test_dask_gives_the_same_numbers_even_if_a_worker_dies(tmp_path, hillworth):
    distributed = pytest.importorskip("distributed")
    marker = str(tmp_path / "died")

    def die_once(samples):
        if samples.estimate[0] > 0.6 and not Path(marker).exists():
            Path(marker).touch()
            os._exit(1)
        return samples.path

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        cluster.get_client() as client,
    ):
        assert same(run(die_once, executor=client), run())
        assert Path(marker).exists()
        command = ("coverage", "--model", "frechet:gamma=1", "-n", 500, "-k", 30, "--format", "csv")
        remote = hillworth(*command, "--scheduler", cluster.scheduler_address)
    assert (remote.status, remote.out) == (0, hillworth(*command).out)
