"""Awkward tables, from the file to the result."""

import math
import subprocess
import sys

import h5py
import numpy as np
import pytest

SQUARE = "00,1\n01,3\n10,1.5\n11,2\n"


@pytest.fixture
def run(tmp_path):
    def run(rows, paths, *, header="genotype,fitness", table="", more=""):
        (tmp_path / "t.csv").write_text(f"{header}\n{rows}")
        (tmp_path / "t.yaml").write_text(f"landscape: {{model: table, file: t.csv{table}}}\npaths: {{{paths}}}\n{more}")
        command = [sys.executable, "-m", "pathens", "run", "t.yaml", "--jobs", "1"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        if done.returncode:
            assert done.returncode == 2, done.stderr
            return None, done.stderr
        with h5py.File(tmp_path / "t.h5") as result:
            return {name: result[name][()].squeeze() for name in result}, done.stderr

    return run


def test_a_dead_end_takes_half_of_the_paths(run):
    result, messages = run(SQUARE + "12,NA\n", "start: 00, end: 11")
    assert (result["partition_function"], result["mean_length"]) == (0.5, 2)
    assert "1 row has no fitness" in messages


def test_disconnected_groups_leave_averages_undefined(run):
    asked = "analysis: {statistics: [partition_function, mean_length, maxima_count, gamma]}"
    result, _ = run("0A00,1\n0A01,2\n1A10,3\n", "start: 0A00, end: 1A10", more=asked)
    assert (result["partition_function"], result["maxima_count"]) == (0, 2)
    assert np.isnan([result["mean_length"], result["gamma"]]).all()


def test_errors_become_a_distribution(run):
    result, _ = run(
        "0,1,0.3\n1,1.5,0.4\n",
        "start: 0, end: 1",
        header="genotype,fitness,se",
        table=", error: se",
        more="realizations: 400",
    )
    uphill = (1 + math.erf(1 / math.sqrt(2))) / 2  # The step is one standard error high.
    assert result["partition_function"].mean() == pytest.approx(uphill, abs=4 * math.sqrt(uphill * (1 - uphill) / 400))


def test_a_start_without_a_row(run):
    result, messages = run(SQUARE.removeprefix("00,1\n"), "start: 00")
    assert result is None
    assert '"00" has no row in' in messages


def test_negative_fitness_points_to_scale(run):
    result, messages = run(SQUARE.replace("1.5", "-1.5"), "start: 00", more="dynamics: {model: linear}")
    assert result is None
    assert "t.csv:4" in messages
    assert "scale" in messages
