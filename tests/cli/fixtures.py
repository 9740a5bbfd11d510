"""Fixtures for the tests of commands, runs and results."""

import pytest
from cli.driving import bits, write_experiment

import pathens
from pathens.statistics.point import Point


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working directory that holds config.yaml and its table."""
    write_experiment(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def expected(tmp_path_factory):
    """The bits of config.yaml's result, from one undisturbed run."""
    folder = tmp_path_factory.mktemp("undisturbed")
    write_experiment(folder)
    with pathens.run(folder / "config.yaml", output=folder / "out.h5", jobs=1) as result:
        assert 0 < result.unreliable["mean_time"].astype(bool).sum() < result["mean_time"].shape[-1]
    return bits(folder / "out.h5")


@pytest.fixture
def computed(monkeypatch):
    """The index of each realization that this process computes from now on, at whichever sweep point."""
    indices, compute = [], Point.compute

    def noting(point, first, stop):
        indices.extend(range(first, stop))
        return compute(point, first, stop)

    monkeypatch.setattr(Point, "compute", noting)
    return indices
