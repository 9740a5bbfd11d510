"""A built wheel works away from the checkout."""

import os
import subprocess
import sys
import zipfile

from helpers import ROOT


def test_init_then_run_from_a_wheel(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")

    def python(*arguments):
        options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
        return subprocess.run(
            [sys.executable, *arguments], capture_output=True, text=True, check=True, **options
        ).stdout

    assert python("-c", "import pathens; print(pathens.__file__)").startswith(str(tmp_path))
    (tmp_path / "demo.yaml").write_text(python("-m", "pathens", "init", "demo"))
    assert "mean_length" in python("-m", "pathens", "run", "demo.yaml", "--set", "realizations=5")
