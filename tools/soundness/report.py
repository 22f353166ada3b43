"""The counts of a run, and the trials that need a look."""

from collections import Counter

from tools.soundness.trial import VERDICTS, Trial
from tools.soundness.truth import Truth

TRUTHS = {Truth.TRUE: "true", Truth.FALSE: "false", Truth.UNCLEAR: "no clear meaning"}


def share(trials: list[Trial], truth: Truth, verdict: str) -> float:
    """Of the statements with that truth, the share that got that verdict."""
    verdicts = [trial.verdict for trial in trials if trial.truth == truth]
    return verdicts.count(verdict) / max(len(verdicts), 1)


def summary(trials: list[Trial]) -> str:
    counts = Counter((trial.is_mutant, trial.truth, trial.verdict) for trial in trials)
    lines = [" " * 28 + "".join(f"{verdict:>14}" for verdict in VERDICTS)]
    for is_mutant, origin in ((False, "originals"), (True, "mutants")):
        for truth, name in TRUTHS.items():
            row = [counts[is_mutant, truth, verdict] for verdict in VERDICTS]
            if any(row):
                lines.append(f"{origin:11}{name:17}" + "".join(f"{count:14}" for count in row))
    lines += [
        "",
        f"True statements confirmed: {share(trials, Truth.TRUE, 'confirmed'):.1%}",
        f"False statements refuted: {share(trials, Truth.FALSE, 'refuted'):.1%}",
        f"Wrong verdicts and crashes: {sum(trial.is_wrong for trial in trials)} of {len(trials)}",
    ]
    return "\n".join(lines)


def entry(trial: Trial) -> str:
    """A comment and a command, ready for a shell."""
    reason = f": {trial.message.splitlines()[0]}" if trial.message else ""
    return f"# {TRUTHS[trial.truth]}, {trial.verdict}{reason}\n{trial.command}"
