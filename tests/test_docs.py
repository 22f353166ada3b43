"""The manual's shell examples. Its Python examples run as doctests."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import derive
import numeric

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if "```console" in text_of(page)])
def test_shell_examples(page, tmp_path):
    for name, content in re.findall(r"(?s)<!-- file: (\S+) -->\n```\w+\n(.*?)```", text_of(page)):
        (tmp_path / name).write_text(content)
    blocks = "".join(re.findall(r"(?s)```console\n(.*?)```", text_of(page)))
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", blocks):
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env={**os.environ, "PATH": path, "COLUMNS": "80"},
            capture_output=True,
            text=True,
        )
        assert done.returncode == shown.startswith("refuted"), done.stderr
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, done.stdout, flags), done.stdout


@pytest.mark.parametrize("module", [derive, numeric, numeric.models, numeric.generated])
def test_every_public_name_is_in_the_manual(module):
    assert not [n for n in module.__all__ if not re.search(rf"[`.]{n}[`(]", text_of("api.md"))]


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(
        r"\]\(([\w./]*)#?([\w-]*)\)", re.sub("`[^`]*`", "", text_of(page))
    ):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
