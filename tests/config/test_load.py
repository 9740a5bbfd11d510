"""Configs mean what their writers meant, and the resolved one runs again."""

import shutil

import numpy as np
import pytest
from helpers import ROOT, assert_close, compute

from pathens.config.dump import to_yaml
from pathens.config.load import load_experiment

NK = "landscape: {model: nk, sites: 4, partners: 1}\npaths: {start: AAAA}\n"
SWEEPS = [
    "[landscape.values.max: {first: 1, last: 100, count: 3, spacing: log}]",
    "[landscape.values: [normal, uniform], paths.end: [local_maxima, BBBB]]",
    "[landscape.values.distribution: [normal, exponential]]",
    "[dynamics.waiting.shape: [1, 2.5], paths.deadline: [1, inf]]",
    "[{landscape.alphabet: [2, ABC], dynamics.waiting: [fixed, exponential]}]",
    "[{landscape.model: [nk, rough_mount_fuji], landscape.slope: [0, 1]}]",
    "[dynamics.model: [sswm, moran], dynamics.population: [2, 1e3]]",
    "[paths.avoid: [AAAB, AABA]]",
]


@pytest.fixture
def load(tmp_path):
    def load(text, *overrides, encoding="utf-8"):
        (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
        return load_experiment(tmp_path / "c.yaml", overrides)

    return load


@pytest.mark.parametrize(
    ("alphabet", "word"), [("01", "0011"), ("NO", "NO"), ("01E", "1E10"), ("AN", "NAN"), ("LNU", "NULL")]
)
def test_scalars_mean_what_was_typed(load, alphabet, word):
    landscape = f"landscape: {{model: neutral, sites: {len(word)}, alphabet: {alphabet}, p: 1e-1}}\n"
    experiment = load(f"realizations: 1e4\n{landscape}paths: {{start: {word}, end: [{word}]}}\n")
    assert experiment.realizations == 10_000
    assert experiment.settings["landscape"]["p"] == 0.1
    assert experiment.settings["paths"] == {"start": word, "end": [word]}
    assert load(to_yaml(experiment.settings)).settings == experiment.settings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_people_save_them(load, encoding):
    saved = "```yaml\n# Größe\n---\n\n" + NK.replace(": {m", ":\xa0{m").replace("\n", " \t\r\n")
    assert load(saved + "```", encoding=encoding).fingerprint == load(NK).fingerprint


def test_aliases_and_merges(load):
    text = "landscape:\n  <<: {model: protein, fold_offset: 0}\n  fold_offset: &e -9\n  bind_offset: *e\n"
    assert [load(text).settings["landscape"][key] for key in ("fold_offset", "bind_offset")] == [-9, -9]


def test_axes_cross_and_keys_within_one_move_together(load):
    sweep = "sweep:\n- landscape.partners: [0, 3]\n  paths.start: [ABAB, BBBB]\n"
    experiment = load(NK + sweep + "- dynamics.rate: {first: 0.1, last: 0.4, count: 4}\n")
    assert [axis.coordinates for axis in experiment.axes] == [
        {"landscape_partners": [0, 3], "paths_start": ["ABAB", "BBBB"]},
        {"dynamics_rate": [0.1, 0.2, 0.3, 0.4]},
    ]
    scenario = experiment.points[6].scenario
    assert (scenario.model.partners, scenario.boundary.start.labels, scenario.dynamics.rate) == (3, ("BBBB",), 0.3)


@pytest.mark.parametrize("sweep", SWEEPS)
def test_the_resolved_sweep_is_the_same_experiment(load, sweep):
    experiment = load(f"{NK}sweep: {sweep}\n")
    again = load(to_yaml(experiment.settings))
    assert (again.settings, again.fingerprint) == (experiment.settings, experiment.fingerprint)
    for one, other in zip(experiment.points, again.points, strict=True):
        assert (one.scenario.model, one.scenario.dynamics) == (other.scenario.model, other.scenario.dynamics)
        assert one.scenario.boundary.as_plain() == other.scenario.boundary.as_plain()


@pytest.mark.parametrize(
    "config", sorted([*ROOT.glob("configs/*.yaml"), *ROOT.glob("tests/reference/*.yaml")]), ids=lambda path: path.stem
)
def test_every_example_resolves_to_itself(load, config):
    experiment = load_experiment(config)
    again = load(to_yaml(experiment.settings))
    assert (again.settings, again.fingerprint) == (experiment.settings, experiment.fingerprint)


def test_a_default_that_follows_the_sweep(load):
    text = "landscape: {model: neutral, sites: 2, p: 0.5}\npaths: {start: AA}\nsweep: [paths.end: [AB, BB]]\n"
    again = load(to_yaml(load(text).settings))
    assert [point.scenario.model.viable for point in again.points] == [("AA", "AB"), ("AA", "BB")]


def test_set_pins_or_replaces_a_swept_key(load):
    text = NK + "sweep: [landscape.partners: [0, 3], dynamics.rate: [1, 2]]\n"
    experiment = load(text, "landscape.partners=2", "dynamics.rate=[5, 6, 7]", "seed=1", "seed=4")
    assert [axis.coordinates for axis in experiment.axes] == [{"dynamics_rate": [5, 6, 7]}]
    assert (experiment.settings["landscape"]["partners"], experiment.settings["seed"]) == (2, 4)
    assert load(text, "sweep=").shape == ()


def test_an_experiment_is_its_settings_and_the_contents_of_its_files(load, tmp_path):
    for name in "a.csv", "b.csv":
        shutil.copy(ROOT / "tests" / "reference" / "rough.csv", tmp_path / name)
    text = "landscape: {model: table, file: a.csv}\npaths: {start: 0000}\n"
    same = load(text).fingerprint
    assert load(text, "landscape.file=b.csv", "realizations=5", "output=x.h5", "dynamics.rate=1").fingerprint == same
    assert load(text, "seed=1").fingerprint != same
    (tmp_path / "a.csv").write_text("genotype,fitness\n0000,1\n0001,2\n")
    assert load(text).fingerprint != same


def test_default_statistics_are_those_that_apply(load):
    def names(*overrides):
        return {dataset.name for dataset in load(NK, *overrides).datasets}

    about_maxima = {"maxima_count", "accessible_maxima_fraction", "global_maximum_commitment", "global_maximum_wins"}
    assert len(names()) == 15
    assert names() - names("paths.end=BBBB") == about_maxima
    assert names() - names("paths.start=uniform") == {"end_distance"}
    assert names("require=path") - names() == {"draws"}
    timed = {"partition_function", "mean_length", "length_sd", "mean_time", "entropy", "entropy_se", "maxima_count"}
    assert names("paths.deadline=1") == timed


def test_every_sweep_point_draws_the_same_numbers():
    config = {"realizations": 20, "landscape": {"model": "nk", "sites": 5, "partners": 2}, "paths": {"start": "random"}}
    slow, fast = (compute(config, "sweep=[dynamics.rate: [1, 4]]", point=point).values for point in (0, 1))
    assert_close(slow["mean_time"], 4 * fast["mean_time"])
    assert not np.array_equal(compute(config, "seed=1").values["mean_time"], slow["mean_time"])
