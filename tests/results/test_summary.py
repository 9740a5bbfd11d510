"""Summaries: their numbers, their columns and their look."""

import csv
import json
import statistics
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from cli.driving import TOTAL, checkpointed, command, held_back, wait_for
from helpers import assert_close

import pathens
from pathens.results import layout
from pathens.results.averages import Average, Moments
from pathens.results.summary import Summary
from pathens.results.tables import as_table

pytestmark = pytest.mark.usefixtures("folder")
NAN, INF = np.nan, np.inf


def records(arguments):
    return list(csv.DictReader(command(f"summary --format csv {arguments}").stdout.splitlines()))


@pytest.mark.parametrize("slab", [30, 2**19])
def test_means_errors_and_counts_are_those_of_the_values(slab, monkeypatch):
    monkeypatch.setattr(layout, "SLAB_VALUES", slab)
    result = pathens.run("config.yaml", jobs=1)
    found = json.loads(command("summary --format json out.h5").stdout)
    assert [(each["dynamics_population"], each["statistic"]) for each in found] == [
        (population, name) for population in (10, 1e6) for name in ("mean_length", "mean_time")
    ]
    for each, text in zip(found, records("out.h5"), strict=True):
        values = result[each["statistic"]][int(each["dynamics_population"] > 10)]
        kept = values[~np.isnan(values)].tolist()
        assert (each["count"], each["unreliable"]) == (len(kept), len(values) - len(kept))
        assert_close(each["mean"], statistics.mean(kept))
        assert_close(each["standard_error"], statistics.stdev(kept) / len(kept) ** 0.5)
        assert text == {name: str(value) for name, value in each.items()}


def average(*batches):
    moments = Moments(1)
    for batch in batches:
        moments.add(slice(0, 1), np.array([batch], float))
    found = moments.average(())
    return found.mean.item(), found.standard_error.item(), found.count.item()


@pytest.mark.parametrize("scale", [1e-300, 1.0, 1e307])
def test_averages_hold_over_the_whole_range_of_floats(scale):
    mean, error, count = average([NAN], [0.0, scale], [8 * scale, NAN, 15 * scale])
    assert_close([mean / scale, error / scale, count], [6, statistics.stdev([0, 1, 8, 15]) / 2, 4])


def test_averages_of_awkward_values():
    assert average([0.1] * 7, [0.1] * 3) == (0.1, 0, 10)
    assert_close(average([1, INF], [2]), (INF, NAN, 3))
    assert_close(average([NAN, NAN]), (NAN, NAN, 0))
    close = [1e9 + step / 1000 for step in range(9)]
    assert_close(average(close[:4], close[4:])[1], statistics.stdev(map(Fraction, close)) / 3, 1e-4)


def test_the_failure_probability_follows_from_the_draws():
    config = {"realizations": 30, "require": "path", "landscape": {"model": "house_of_cards", "sites": 3}}
    config |= {"paths": {"start": "AAA"}, "analysis": {"statistics": "min_length"}}
    draws = pathens.run(config, output="out.h5", jobs=1)["draws"]
    found = {each["statistic"]: float(each["mean"]) for each in records("out.h5")}
    assert 0 < found["failure_probability"] == pytest.approx(1 - 1 / draws.mean())


def test_settings_that_differ_between_files_become_columns():
    def run(name, *settings):
        command(f"run config.yaml -j 1 -o {name} --set realizations=2", *(f"--set={each}" for each in settings))

    def keys(files):
        found = records(files)
        return list(found[0])[:-5], [list(each.values())[:-5] for each in found[::2]]

    run("a.h5", "dynamics.population=5")
    run("b.h5", "dynamics.population=6", "dynamics.rate=2")
    run("swept.h5")
    run("other.h5", "dynamics.population=5", "paths.avoid=['001']")
    assert keys("a.h5 b.h5") == (
        ["file", "dynamics_rate", "dynamics_population"],
        [["a.h5", "1.0", "5.0"], ["b.h5", "2.0", "6.0"]],
    )
    assert keys("a.h5 swept.h5")[1] == [["a.h5", "5.0"], ["swept.h5", "10.0"], ["swept.h5", "1000000.0"]]
    assert keys("a.h5 other.h5")[0] == ["file", "paths_avoid"]
    assert "a.h5" not in command("summary a.h5 b.h5").stdout
    assert "a.h5" in command("summary a.h5 a.h5").stdout


def test_a_run_in_progress(expected):
    with held_back("run config.yaml -j 1") as run:
        before = wait_for(checkpointed, run)
        said = command("summary --format json out.h5")
        after = checkpointed()
    lengths = [each for each in json.loads(said.stdout) if each["statistic"] == "mean_length"]
    done = sum(each["count"] for each in lengths)
    assert before <= done <= after < TOTAL
    assert f"note: out.h5: unfinished: {done} of {TOTAL} realizations so far" in said.stderr
    whole = np.frombuffer(expected["mean_length"][1])
    assert_close(lengths[0]["mean"], whole[: lengths[0]["count"]].mean())


def table(points, count, monkeypatch, columns=100, **estimates):
    monkeypatch.setenv("COLUMNS", str(columns))
    averages = {name: Average(*map(np.array, zip(*rows, strict=True))) for name, rows in estimates.items()}
    units = {name: {"mean_length": "steps"}.get(name, "") for name in estimates}
    summary = Summary(Path("a.h5"), points, {}, averages, units, {}, np.full(len(points), count), [], [])
    return "".join(as_table([summary]))


def test_a_few_sweep_points_stand_side_by_side(monkeypatch):
    estimates = {
        "mean_length": [(117.94, 7.41, 30, 0), (8.13333, 0.0931, 28, 2)],
        "max_length": [(INF, NAN, 30, 0), (8.0, 1e-16, 30, 0)],
        "path_count": [(1.2345e52, 4.56e50, 30, 0), (NAN, NAN, 0, 0)],
    }
    assert table([{"landscape.p": 0.1}, {"landscape.p": 0.9}], 30, monkeypatch, **estimates) == (
        "Mean ± standard error over 30 realizations\n"
        "\n"
        "landscape.p            0.1                    0.9\n"
        "-----------   ---------------------   --------------------\n"
        "mean_length   117.9       ± 7.4       8.133 ± 0.093 (n=28)   steps\n"
        "max_length    inf                     8\n"
        "path_count      1.235e+52 ± 4.6e+50   undefined\n"
    )


def test_many_sweep_points_run_down_panels_that_fit(monkeypatch):
    points = [{"landscape.beta": beta} for beta in (0.5, 1.0, 20.0)]
    rows = [(9.27, 0.36, 20, 0), (12.5, 1.5, 20, 0), (NAN, NAN, 0, 20)]
    assert table(points, 20, monkeypatch, columns=30, mean_length=rows, entropy=rows).splitlines()[2:11] == [
        "landscape   mean_length",
        "     beta      steps",
        "---------   ------------",
        "      0.5    9.27 ± 0.36",
        "        1   12.5  ± 1.5",
        "       20   unreliable",
        "",
        "landscape     entropy",
        "     beta",
    ]


def test_one_exact_realization_is_a_plain_list(monkeypatch):
    found = table([{}], 1, monkeypatch, mean_length=[(14.123456789, NAN, 1, 0)], entropy=[(0.5, NAN, 1, 0)])
    assert found == "mean_length   14.1235   steps\nentropy        0.5\n"
