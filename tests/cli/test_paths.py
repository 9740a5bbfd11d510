import csv
from collections import Counter

import numpy as np
import pytest
from click.testing import CliRunner
from helpers import ROOT, assert_close, compute, single

from pathens.cli import main

REFERENCE = ROOT / "tests" / "reference"


def paths(config, *options):
    result = CliRunner().invoke(main, ["paths", str(config), "--format", "csv", "--verbatim", *options])
    assert result.exit_code == 0, result.output
    return list(csv.DictReader(result.stdout.splitlines()))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


@pytest.mark.parametrize("name", ["rough_adaptive", "rough_conditioned", "rough_deadline"])
def test_the_top_paths_are_all_the_paths_in_order(name):
    rows, exact = paths(REFERENCE / f"{name}.yaml", "--top", "1000"), single(REFERENCE / f"{name}.yaml")
    chances = column(rows, "probability")
    assert (np.diff(chances) <= 1e-15).all()
    assert_close([chances.sum(), -chances @ np.log(chances)], [1, exact["entropy"]], 1e-7)
    assert_close(chances @ column(rows, "time"), exact["mean_time"], 1e-7)
    assert_close(column(paths(REFERENCE / f"{name}.yaml", "--top", "3"), "probability"), chances[:3])


@pytest.mark.parametrize("name", ["web_traps", "web_deadline"])
def test_samples_come_as_often_as_the_top_paths_say(name):
    seen = Counter(row["states"] for row in paths(REFERENCE / f"{name}.yaml", "--sample", "4000"))
    top = paths(REFERENCE / f"{name}.yaml", "--top", "30")
    assert len({row["states"] for row in top}) == 30
    for row, expected in zip(top, 4000 * column(top, "probability"), strict=True):
        assert abs(seen.pop(row["states"], 0) - expected) < 5 * expected**0.5 + 2
    assert max(seen.values(), default=0) < 2 * expected + 15


def test_it_shows_the_realization_that_run_computes():
    config, point = ROOT / "configs" / "demo.yaml", ["landscape.fold_offset=0", "landscape.bind_offset=-20"]
    values = compute(config, *point, "realizations=20").values
    index = np.flatnonzero((values["draws"] > 1) & (values["entropy"] < 1))[0]
    rows = paths(config, "--top", "10000", "-r", str(index), "--set", point[0], "--set", point[1])
    assert_close(column(rows, "probability") @ column(rows, "length"), values["mean_length"][index])


def test_a_sweep_must_be_narrowed_to_a_point():
    result = CliRunner().invoke(main, ["paths", str(ROOT / "configs" / "neutral.yaml")])
    assert result.exit_code == 2
    assert "--set landscape.p=0.1" in result.stderr


def test_no_path():
    assert paths(REFERENCE / "no_path.yaml") == []
