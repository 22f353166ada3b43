"""The command. It exits with 1 if a verdict is wrong, or the referee crashes."""

import argparse
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tools.soundness.report import entry, summary
from tools.soundness.trial import Trial, run_trial
from tools.soundness.truth import Truth


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m tools.soundness",
        description="Look for false statements that are confirmed, and true ones that are refuted.",
    )
    parser.add_argument("--count", type=int, default=500, help="how many statements")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1, help="how many processes")
    parser.add_argument(
        "--unconfirmed", action="store_true", help="also list true statements left unconfirmed"
    )
    parser.add_argument(
        "--unrefuted", action="store_true", help="also list false statements left unrefuted"
    )
    arguments = parser.parse_args()

    trials = []
    for trial in _trials(arguments.seed, arguments.count, arguments.workers):
        trials.append(trial)
        unconfirmed = trial.truth == Truth.TRUE and trial.verdict != "confirmed"
        unrefuted = trial.truth == Truth.FALSE and trial.verdict != "refuted"
        asked_for = (arguments.unconfirmed and unconfirmed) or (arguments.unrefuted and unrefuted)
        if trial.is_wrong or trial.verdict == "timeout" or asked_for:
            print(entry(trial), flush=True)
    print(f"\n{summary(trials)}")
    return int(any(trial.is_wrong for trial in trials))


def _trials(seed: int, count: int, workers: int) -> Iterator[Trial]:
    run = partial(run_trial, seed)
    if workers == 1:
        yield from map(run, range(count))
        return
    with ProcessPoolExecutor(workers) as pool:
        yield from pool.map(run, range(count), chunksize=10)


if __name__ == "__main__":
    sys.exit(main())
