"""Each shortcut beside the general solvers and the paper's recursion, draw by draw."""

import numpy as np
import pytest
from helpers import assert_close, compute

from pathens.config.load import load_experiment
from pathens.errors import RunError
from pathens.landscapes.space import AllGenotypes
from pathens.shortcuts.digits import digits_of
from pathens.shortcuts.uphill.sorting import STATE, sort_by_height
from pathens.statistics import point as points

PROTEIN = {"model": "protein", "sites": 4, "alphabet": 6, "fold_offset": -6, "bind_offset": -9}
GAMMA = {"waiting": {"shape": 3}, "rate": 0.01}


def walk(landscape, start, end=None, **sections):
    return {"landscape": landscape, "paths": {"start": start, "end": end}, "realizations": 40, **sections}


def neutral(sites, p, start=None, end=None, letters=2, **sections):
    landscape = {"model": "neutral", "sites": sites, "alphabet": letters, "p": p}
    return walk(landscape, start or "A" * sites, end or "B" * sites, **sections)


COVERED = {
    "protein": walk(PROTEIN, "previous_optimum"),
    "rejections": walk(PROTEIN | {"fold_offset": 0, "bind_offset": -20}, "previous_optimum", require="path"),
    "no adaptation": walk(PROTEIN | {"fold_offset": 0, "bind_offset": -20}, "previous_optimum"),
    "hotspots": walk(PROTEIN | {"fold_offset": -40, "bind_offset": -2, "fold_only_sites": 2}, "random"),
    "three states": walk(PROTEIN | {"fitness": "three_state"}, "global_minimum", dynamics=GAMMA),
    "folding alone": walk(PROTEIN | {"fitness": "fold"}, "ABCD"),
    "twenty letters": walk(PROTEIN | {"sites": 3, "alphabet": 20}, "previous_optimum"),
    "most letters": walk(PROTEIN | {"sites": 2, "alphabet": 255}, "random", realizations=1),
    "beyond the cache": walk(PROTEIN | {"sites": 5, "alphabet": 9}, "global_minimum", realizations=1),
    "one site": walk(PROTEIN | {"sites": 1}, "random"),
    "nk": walk({"model": "nk", "sites": 9, "partners": 3}, "antipode", dynamics=GAMMA),
    "nk of five letters": walk({"model": "nk", "sites": 4, "partners": 1, "alphabet": 5, "values": "normal"}, "random"),
    "nk of three letters": walk({"model": "nk", "sites": 5, "partners": 1, "alphabet": 3}, "random", require="path"),
    "sparse": neutral(7, 0.2, require="path"),
    "unconnected": neutral(7, 0.3),
    "dense": neutral(8, 0.9, dynamics=GAMMA),
    "odd cycles": neutral(3, 0.4, letters=5, require="path"),
    "next door": neutral(3, 0.3, "AAB", "ABB", require="path"),
}
LEFT_TO_THE_SOLVERS = {
    "level neighbours": walk(PROTEIN | {"fitness": "fold", "fold_energies": {"sd": 0}}, "random"),
    "tied lines": walk(PROTEIN | {"fitness": "fold", "fold_energies": [[0, 1, 1, 2, 2, 3]] * 4}, "random"),
    "tied optima": walk(
        PROTEIN | {"fold_only_sites": 1, "fold_energies": [[0, 0, 1, 2, 3, 4]] * 4}, "previous_optimum"
    ),
    "overflow": walk(PROTEIN | {"fold_offset": -400, "bind_offset": -400}, "previous_optimum", require="path"),
    "no spread": walk({"model": "nk", "sites": 5, "partners": 0}, "antipode", dynamics={"waiting": "fixed"}),
    "plateaus": walk(
        {"model": "rough_mount_fuji", "sites": 4, "alphabet": 4, "slope": 1, "noise": {"sd": 1e-16}}, "AAAA"
    ),
    "large network": neutral(12, 0.6, require="path", realizations=1),
}


def both_ways(config, monkeypatch):
    fast = compute(config, "analysis.statistics=default,mean_duration,path_energy")
    monkeypatch.setattr(points, "shortcut_for", lambda scenario: None)
    slow = compute(config, "analysis.statistics=default,mean_duration,path_energy")
    assert not fast.reasons
    for name, values in slow.values.items():
        assert_close(fast.values[name], values, 1e-11, name)


def share_done(config):
    point = load_experiment(config).points[0]
    return point.shortcut.compute(point.sampling, 0, config["realizations"]).done.mean() if point.shortcut else 0


@pytest.mark.parametrize("name", COVERED)
def test_shortcuts_agree_with_the_solvers(name, monkeypatch):
    assert share_done(COVERED[name]) == 1
    both_ways(COVERED[name], monkeypatch)


@pytest.mark.parametrize("name", LEFT_TO_THE_SOLVERS)
def test_shortcuts_hand_over_what_they_are_unsure_of(name, monkeypatch):
    assert share_done(LEFT_TO_THE_SOLVERS[name]) < 1
    both_ways(LEFT_TO_THE_SOLVERS[name], monkeypatch)


@pytest.mark.parametrize(("name", "tolerance"), [("protein", 1e-10), ("nk", 1e-10), ("odd cycles", 1e-6)])
def test_shortcuts_agree_with_the_recursion(name, tolerance):
    fast, stepped = (
        compute(COVERED[name], "realizations=8", f"analysis.method={how}") for how in ("auto", "recursion")
    )
    for statistic in "mean_length", "mean_time", "time_sd", "entropy", "end_entropy":
        assert_close(fast.values[statistic], stepped.values[statistic], tolerance, statistic)


@pytest.mark.parametrize("name", ["rejections", "sparse"])
def test_other_statistics_come_from_the_accepted_draw(name):
    values = compute(COVERED[name], "analysis.statistics=mean_length,visits", "realizations=10").values
    assert values["draws"].max() > 1
    assert_close(values["visits"].sum(axis=1), values["mean_length"] + 1)


@pytest.mark.parametrize("name", ["rejections", "nk", "sparse", "dense"])
def test_bits_do_not_depend_on_the_block(name):
    point = load_experiment(COVERED[name]).points[0]
    whole, parts = point.compute(0, 30).values, [point.compute(index, index + 1).values for index in range(30)]
    for statistic, values in whole.items():
        assert values.tobytes() == b"".join(part[statistic].tobytes() for part in parts)


@pytest.mark.parametrize("method", ["auto", "recursion"])
def test_max_draws_is_the_most_draws(method):
    settings = COVERED["sparse"], "realizations=1", f"analysis.method={method}"
    needed = int(compute(*settings).values["draws"][0])
    assert compute(*settings, f"max_draws={needed}").values["draws"] == needed
    with pytest.raises(RunError, match="max_draws: realization 0 found no path"):
        compute(*settings, f"max_draws={needed - 1}")


@pytest.mark.parametrize("count", [1, 2, 24, 25, 1000, 70_000])
def test_sorting(count):
    rng = np.random.default_rng(count)
    spread, clustered = rng.integers(-(2**63) + 1, 2**63 - 1, count), rng.integers(0, 3, count) << 60
    for heights in spread, spread >> rng.integers(0, 64, count), clustered + rng.permutation(count), clustered:
        entries = rng.permutation(count)
        tied = sort_by_height(heights, entries, np.empty(count, np.int64), count)
        assert (heights[entries & STATE] == np.sort(heights)).all()
        assert len(set(entries & STATE)) == count
        assert tied == (len(set(heights)) < count)


@pytest.mark.parametrize(("sites", "letters"), [(30, 2), (19, 3), (7, 20), (3, 255), (11, 7)])
def test_division_by_multiplication(sites, letters):
    for power, factor, shift in digits_of(AllGenotypes(sites, "".join(map(chr, range(letters))))).powers:
        last = (2**31 - 1) // power * power
        states = np.r_[0, power - 1, power, last - 1, last, 2**31 - 1]
        assert (states * factor >> shift == states // power).all()
