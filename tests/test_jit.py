"""The cache of compiled kernels, in real processes, on a toy install that has nothing else to compile."""

import contextlib
import os
import shutil
from pathlib import Path

import pytest
from cli.driving import process
from helpers import ROOT

from pathens import jit

INNER = """
from pathens.jit import kernel

@kernel
def scaled(x):
    return 2 * x
"""
OUTER = """
from pathens.inner import scaled
from pathens.jit import kernel

@kernel
def answer(x):
    return scaled(x) + 2
"""
SCRIPT = """
import pathlib, sys
from pathens import jit, outer

compiled = []
jit.on_compile.append(lambda: compiled.append(True))
if sys.argv[1:]:
    pathlib.Path("pathens/inner.py").write_text(sys.argv[1])
print(outer.answer(20), "compiled" if compiled else "loaded")
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """The cache folder of a toy install in the working directory."""
    package = tmp_path / "install" / "pathens"
    package.mkdir(parents=True)
    shutil.copy(ROOT / "pathens" / "jit.py", package)
    for name, text in {"__init__": "", "inner": INNER, "outer": OUTER}.items():
        (package / f"{name}.py").write_text(text)
    monkeypatch.chdir(package.parent)
    monkeypatch.setenv("PATHENS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)
    return tmp_path / "cache"


def starts(count=1, *arguments):
    with contextlib.ExitStack() as stack:
        running = [stack.enter_context(process(["-B", "-c", SCRIPT, *arguments])) for _ in range(count)]
        outputs = [each.communicate() for each in running]
    assert {said for _, said in outputs} == {""}
    return {shown.strip() for shown, _ in outputs}


def test_many_cold_starts_leave_a_sound_cache_and_the_install_untouched(cache):
    installed = sorted(Path().rglob("*"))
    assert {"42 compiled"} <= starts(5) <= {"42 compiled", "42 loaded"}
    assert starts() == {"42 loaded"}
    assert sorted(path.name.partition("-")[0] for path in cache.iterdir()) == ["answer", "scaled"]
    assert sorted(Path().rglob("*")) == installed


def test_damaged_entries_are_compiled_again(cache):
    starts()
    first, second = cache.iterdir()
    os.truncate(first, first.stat().st_size // 2)
    second.write_bytes(second.read_bytes()[:-500] + bytes(500))
    assert starts() == {"42 compiled"}
    assert starts() == {"42 loaded"}


def test_a_change_in_a_called_kernel_is_seen_even_if_made_during_a_run(cache):
    assert starts(1, INNER.replace("2 * x", "3 * x")) == {"42 compiled"}
    assert starts() == {"62 compiled"}


def test_without_any_writable_folder_kernels_still_run(cache, monkeypatch):
    cache.touch()
    (cache.parent / f"pathens-{os.getuid()}").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
    monkeypatch.setenv("TMPDIR", str(cache.parent))
    assert starts() == {"42 compiled"}


def test_the_first_usable_folder_is_taken(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    Path("file").touch()

    def chosen(own, home):
        monkeypatch.setenv("PATHENS_CACHE_DIR", str(own))
        monkeypatch.setenv("XDG_CACHE_HOME", str(home))
        return jit.cache_folder.__wrapped__().relative_to(tmp_path)

    assert chosen(tmp_path / "own", tmp_path / "home") == Path("own")
    assert chosen(tmp_path / "file" / "own", tmp_path / "home") == Path("home/pathens")
    assert chosen("", tmp_path / "file") == chosen("", "~") == Path(f"pathens-{os.getuid()}")
    assert not Path("~").exists()
