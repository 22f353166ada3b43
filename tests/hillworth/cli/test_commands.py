import csv
import io
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from numeric.models import Burr
from numeric.support import extras

PROGRAM = [sys.executable, "-c", "from hillworth.cli.app import main; main()"]
BURR = ("coverage", "--model", "burr:gamma=0.5,rho=-1", "-n", 500)
COMMANDS = ["derive", "generate", "verify", "check", "coverage", "reproduce", "estimate"]


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_an_example_and_fits(hillworth, command):
    result = hillworth(*command.split(), "--help")
    assert (result.status, result.out.isascii()) == (0, True)
    assert "Example:" in result.out
    assert max(map(len, result.out.splitlines())) <= 80


def test_derive_prints_exact_fractions(hillworth):
    terms = hillworth("derive", "inversion", "--order", 3, "--method", "lr", "--format", "json")
    assert [t["monomials"][0]["coefficient"] for t in terms.json()["terms"]] == [
        "1/3",
        "1/36",
        "-1/270",
    ]
    found = hillworth("derive", "tail", "--survival", "1 - exp(-1/x)", "--format", "json").json()
    assert {f["name"]: f["text"] for f in found["formulas"]}["c"] == "1/2"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("derive edgeworth --order -1", "from 1 to 100"),
        ("derive edgeworth --order 2.5", "--order"),
        ("derive nothing", "unknown quantity"),
        ("derive coverage --method foo", "unknown method"),
        ("derive edgeworth --order 3 --cumulants 1,2", "needs 3 cumulants"),
        ("derive edgeworth --rho -1", "takes no --rho"),
        ("derive bias --order 9", "from 1 to 8"),
        ("derive bias --rho 1", "negative"),
        ("verify nobody", "unknown source"),
        ("reproduce nothing", "choose from"),
        ("coverage -n 500 -k 5", "one of --model"),
        ("coverage -n 500 -k 5 --model gauss", "unknown model"),
        ("coverage -n 500 -k 5 --model burr:gamma=1", "needs rho"),
        ("coverage -n 500 -k 5 --model burr:gamma=1,rho=x", "must be a number"),
        ("coverage -n 500 -k 5 --model pareto:gamma=-1", "above 0"),
        ("coverage -n 500 -k 5:500 --model pareto:gamma=1", "from 1 to 499"),
        ("coverage -n 500 -k 9:5 --model pareto:gamma=1", "rising"),
        ("coverage -n 1e12 -k 1:1e11 --model pareto:gamma=1", "number of values of k"),
        ("coverage -n 500 -k 5 --model pareto:gamma=1 --level 95", "below 1"),
        ("coverage -n 500 -k 5 --model pareto:gamma=1 --plot a.gif", ".png"),
        ("coverage -n 500 -k 5 --quantile __import__('os')", "unexpected"),
        ("estimate a.csv -k 5 --weibull --per-block 2", "excludes"),
        ("estimate a.csv -k 5 --estimator dpr --corrected", "Hill estimator alone"),
        ("coverage -n 500 -k 5 --model pareto:gamma=1 --estimator dpr --method lr", "wald, score"),
        ("estimate missing.csv", "cannot read missing.csv"),
    ],
)
def test_bad_input(hillworth, arguments, cause):
    assert hillworth(*arguments.split()).refused(cause)


def test_coverage_as_csv_with_a_plot(hillworth):
    result = hillworth(
        *BURR, "-k", "20:50:30", "--level", 0.9, "--format", "csv", "--plot", "a.png"
    )
    rows = {(row["k"], row["method"]): row for row in csv.DictReader(io.StringIO(result.out))}
    assert len(rows) == 8
    row = rows["50", "lr"]
    assert float(row["exact"]) == pytest.approx(0.8833144781, abs=1e-10)
    assert float(row["predicted"]) == pytest.approx(0.8833144781, abs=1e-6)
    assert abs(float(row["simulated"]) - 0.8833144781) < 4 * float(row["standard_error"])
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_coverage_of_a_formula(hillworth):
    options = "-n 500 -k 50 --level 0.9 --method wald --order corollary-4.2 --replications 0"
    result = hillworth(
        "coverage", "--quantile", r"\sqrt{t-1}", *options.split(), "--format", "json"
    )
    [row] = result.json()["rows"]
    assert (row["exact"], row["predicted"]) == pytest.approx((0.9111029774, 0.91188), abs=5e-6)
    assert row["simulated"] is None


def test_a_missing_extra_gives_the_hint(hillworth, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    assert hillworth(*BURR, "-k", 5, "--plot", "a.png").refused(".[plot]")
    assert hillworth(*BURR, "-k", 5, "--scheduler", "tcp://127.0.0.1:1").refused(".[dask]")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_ends_a_long_run_cleanly():
    ready = "import numeric.laws.coverage_curves, sys; print(file=sys.stderr, flush=True); "
    command = [
        *PROGRAM[:2],
        ready + PROGRAM[2],
        *map(str, BURR),
        "-k",
        "50",
        "--replications",
        "1e11",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            process.stderr.readline()
            time.sleep(3)
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, out, err.strip()) == (130, "", "error: interrupted")


@pytest.fixture
def losses(hillworth):
    values = Burr(0.5, -1).sample(1000, rng=1)
    Path("losses.csv").write_text("id,Loss\n" + "".join(f"{i},{v}\n" for i, v in enumerate(values)))
    return np.sort(values)[::-1]


def test_estimate(hillworth, losses):
    options = (
        "--column",
        "loss",
        "-k",
        3,
        "--method",
        "all",
        "--format",
        "json",
        "--plot",
        "a.svg",
    )
    found = hillworth("estimate", "losses.csv", *options).json()
    assert (found["n"], found["k"], found["threshold"]) == (1000, 3, losses[3])
    assert found["gamma"] == pytest.approx(np.log(losses[:3] / losses[3]).mean())
    assert len(found["intervals"]) == 12
    assert (found["intervals"]["score"]["high"], found["intervals"]["wald"]["low"]) == (None, 0)
    assert "<svg" in Path("a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", ["chosen for coverage", "rho =", "1/gamma"]),
        ("-k 30 --per-block 2", ["30 blocks", "last 10 values", "DPR"]),
        ("-k 10 --weibull", ["1/tau"]),
        ("-k 10 --estimator weibull", ["1/tau"]),
        ("-k 30 --estimator dpr --method all", ["30 blocks", "last 10 values", "score", "wald"]),
    ],
)
def test_estimate_says_what_it_did(hillworth, losses, options, words):
    out = hillworth("estimate", "losses.csv", *options.split()).out
    assert [word for word in words if word in out] == words


@pytest.mark.parametrize("k", ["2.5", "0", "1000"])
def test_estimate_gives_the_range_of_k(hillworth, losses, k):
    assert hillworth("estimate", "losses.csv", "-k", k).refused("from 1 to 999")


def test_a_pipe_on_an_ascii_console():
    done = subprocess.run(
        [*PROGRAM, "estimate", "-", "-k", "2", "--nan-policy", "omit"],
        input="Größe\n1\n2\nNA\n4\n8\n".encode("utf-16"),
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"n = 4, 1 missing left out" in done.stdout
    assert b"1.03972" in done.stdout


def test_reproduce_compares_cells_and_keeps_finished_parts(hillworth):
    record = hillworth("reproduce", "--quick", "--output", "out", "--format", "json").json()
    files = [Path("out", name) for part in record["parts"] for name in part["files"]]
    assert len(files) == 12
    rows = list(csv.DictReader(Path("out/qi-table-1.csv").read_text().splitlines()))
    exact = [float(row["exact"]) for row in rows if row["exact"]]
    assert exact == pytest.approx([0.9429, 0.9265, 0.9504], abs=5e-5)
    assert max(abs(float(row["difference_in_errors"])) for row in rows) < 4

    files[0].unlink()
    before = {path: path.stat().st_mtime_ns for path in files[2:]}
    assert hillworth("reproduce", "--quick", "--output", "out", "--format", "json").json() == record
    assert files[0].exists()
    assert {path: path.stat().st_mtime_ns for path in files[2:]} == before
