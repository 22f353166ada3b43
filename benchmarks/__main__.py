"""Run every comparison, or those of the modules named: `python -m benchmarks [MODULE ...]`."""

import functools
import importlib
import pkgutil
import sys
import time
import tracemalloc
from pathlib import Path

from benchmarks.comparison import Comparison, Prepare

REPEATS = 5
SECONDS_PER_MEASUREMENT = 3
# Peak memory wobbles with scheduling; growth with size would show as a factor of ten.
FLAT_MEMORY_SLACK = 1.05


@functools.cache
def measure(prepare: Prepare, scale: int) -> tuple[float, float]:
    """The best time in seconds, and the peak allocation in MB from a separate, traced run."""
    work = prepare(scale)
    times: list[float] = []
    while len(times) < REPEATS and sum(times) < SECONDS_PER_MEASUREMENT:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def report(comparison: Comparison) -> None:
    print(f"\n{comparison.name}\n  against {comparison.baseline_name}")
    for scale in comparison.scales:
        seconds, peak = measure(comparison.ours, scale)
        their_seconds, their_peak = measure(comparison.baseline, scale)
        ratio = their_seconds / seconds
        verdict = ""
        if scale == 1 and comparison.at_least is not None:
            verdict = f"{'meets' if ratio >= comparison.at_least else 'MISSES'} "
            verdict += f"{comparison.at_least:.3g}"
        if scale > 1 and comparison.flat_memory:
            flat = peak <= FLAT_MEMORY_SLACK * measure(comparison.ours, 1)[1]
            verdict = "memory flat" if flat else "memory GROWS"
        print(
            f"  x{scale:<3}{seconds:9.4f} s{peak:8.1f} MB{their_seconds:10.4f} s"
            f"{their_peak:8.1f} MB{ratio:10.2f}  {verdict}",
            flush=True,
        )


def main() -> None:
    found = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    available = [name for name in found if name not in ("__main__", "comparison")]
    if unknown := set(sys.argv[1:]) - set(available):
        sys.exit(f"no benchmark named {', '.join(unknown)}: choose from {', '.join(available)}")
    print(f"  size{'ours':>11}{'peak':>11}{'baseline':>12}{'peak':>11}{'speed-up':>10}  target")
    for name in sys.argv[1:] or available:
        for comparison in importlib.import_module(f"benchmarks.{name}").COMPARISONS:
            report(comparison)


if __name__ == "__main__":
    main()
