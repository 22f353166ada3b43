"""Two ways to measure peak memory."""

import functools
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from multiprocessing import get_context

import psutil

from benchmarks.comparison import Prepare


def traced_peak(work: Callable[[], object]) -> float:
    """The peak allocation in MB, from a run of its own."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _resident_growth(prepare: Prepare, scale: int) -> float:
    work, process = prepare(scale), psutil.Process()
    before = peak = process.memory_info().rss
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(work)
        while wait([running], timeout=0.01).not_done:
            peak = max(peak, process.memory_info().rss)
    return (peak - before) / 1e6


@functools.cache
def resident_peak(prepare: Prepare, scale: int) -> float:
    """The growth in MB of a fresh process, for work that tracing would slow twentyfold."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_resident_growth, prepare, scale).result()
