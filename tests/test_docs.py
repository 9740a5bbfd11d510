"""The examples in the docs run. A block with a title is a file; `sh` and `python` blocks are run, in order."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(kind in INTERPRETERS for kind, *_ in blocks(page))], ids=lambda p: p.name
)
def test_examples(page, tmp_path):
    """An `output` block must be what the block before it printed."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"PATH": path, "COLUMNS": "120"},
        "capture_output": True,
        "encoding": "utf-8",
    }
    for _, title, text in blocks(page):
        if title:
            (tmp_path / title).write_text(text, encoding="utf-8")
    for kind, title, text in blocks(page):
        if kind in INTERPRETERS and not title:
            done = subprocess.run([*INTERPRETERS[kind], text], **options)
            assert done.returncode == 0, f"{text}\n{done.stderr}"
        elif kind == "output":
            assert done.stdout == text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_table_of_statistics_is_current():
    script = runpy.run_path(str(ROOT / "docs" / "tabulate_statistics.py"))
    assert script["page"]() == script["PAGE"].read_text(encoding="utf-8"), "run make docs"
