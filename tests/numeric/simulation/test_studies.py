import os
import tracemalloc
import warnings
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
from numeric import models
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
    assert sums.running_sums(values) == pytest.approx(values.cumsum(axis=0))


@pytest.mark.parametrize(
    "model",
    [
        *(Burr(0.7, rho) for rho in (-0.5, -0.7, -1, -2, -30)),
        *(Pareto(2), models.Frechet(3), models.ExponentiatedPareto(0.5, 3), models.Hall(1)),
    ],
    ids=repr,
)
def test_a_tail_probability_gives_the_same_quantile(model):
    tail = np.geomspace(1e-30, 0.999, 50)
    expected = model.log_quantile(-np.log(tail))
    model.overwrite_with_log_quantile(tail)
    assert tail == pytest.approx(expected, abs=1e-11)


def test_ordered_draws_have_the_means_of_exponential_order_statistics():
    found = numeric.study(Pareto(1), 50, 49, lambda s: s.log_top, replications=40_000, rng=1)
    expected = np.cumsum(1 / np.arange(50, 0, -1))[::-1]
    assert np.all(np.abs(found.mean - expected) < 4 * found.standard_error)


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


@pytest.fixture
def client():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=0, **options) as cluster,
        cluster.get_client() as client,
    ):
        yield client


def test_an_interrupted_study_does_not_cancel_its_twin(client):
    client.cluster.scale(1)
    client.wait_for_workers(1)

    def interrupt(done, total):
        raise KeyboardInterrupt

    def interrupt_a_twin(done, total):
        if done < total / 4:
            with pytest.raises(KeyboardInterrupt):
                run(executor=client, progress=interrupt)

    assert same(run(executor=client, progress=interrupt_a_twin), run())


def test_it_says_that_it_is_waiting_for_workers(client):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(UserWarning, match="waiting for workers"):
            run(executor=client)


@given(st.integers(2, 40), st.integers(1, 7))
def test_every_replication_is_drawn_once(replications, chunk_size):
    counts, steps = [], []

    def count(samples):
        counts.append(len(samples))
        return samples.estimate

    run(
        count, replications=replications, chunk_size=chunk_size, progress=lambda *p: steps.append(p)
    )
    assert sum(counts) == replications
    assert steps[-1] == (replications, replications)
    assert len(steps) == -(-replications // chunk_size)


def test_the_simulated_law_has_the_gamma_laws_density_quantiles_and_moments():
    law, true = numeric.SimulatedLaw(Pareto(2), 100, 9, rng=1), stats.gamma(9, loc=-3, scale=1 / 3)
    x, p, count = np.array([-1, 0, 1.5]), np.array([0.1, 0.5, 0.9]), law.replications
    # The window is 0.37 wide, which also flattens the density by 0.003 at most.
    assert law.pdf(x) == pytest.approx(true.pdf(x), abs=4 * np.sqrt(0.4 / (0.37 * count)) + 0.003)
    assert true.cdf(law.icdf(p)) == pytest.approx(p, abs=4 * 0.5 / count**0.5)
    assert law.variance() == pytest.approx(1, abs=4 * np.sqrt((2 + 6 / 9) / count))
    assert law.cdf_uncertainty(x) == pytest.approx(
        np.sqrt(true.cdf(x) * true.sf(x) / count), rel=0.03
    )
