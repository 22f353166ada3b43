import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import derive
import hillworth
import numeric


def module(*arguments, **options):
    command = [sys.executable, "-m", "hillworth", *arguments]
    return subprocess.run(command, capture_output=True, text=True, **options)


def test_the_package_leads_to_the_library():
    assert (hillworth.derive, hillworth.numeric) == (derive, numeric)
    assert hillworth.__version__ == version("hillworth")
    assert not hasattr(hillworth, "edgeworth")


def test_the_citation_names_this_version():
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {hillworth.__version__}\n" in citation


def test_it_runs_as_a_module(tmp_path):
    assert module("--version", cwd=tmp_path).stdout == f"hillworth {version('hillworth')}\n"
    assert module("derive", "nothing", cwd=tmp_path).returncode == 2


@pytest.mark.parametrize(
    ("folder", "advice"),
    [("site-packages", "pip uninstall derive"), ("scripts", "work in another folder")],
)
def test_another_derive_is_named_and_never_run(tmp_path, folder, advice):
    foreign = tmp_path / folder / "derive"
    foreign.mkdir(parents=True)
    (foreign / "__init__.py").write_text("raise SystemExit('this ran')")
    done = module("verify", cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(foreign.parent)})
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert advice in done.stderr
    assert "--force-reinstall" in done.stderr
