"""What iteration proves must be what elimination finds."""

import numpy as np
import pytest
from helpers import assert_close, compute

from pathens.errors import Reason
from pathens.solvers import choice

CONFIG = {
    "realizations": 3,
    "landscape": {"model": "nk", "sites": 7, "partners": 2},
    "dynamics": {"model": "kimura"},
    "paths": {"start": "global_minimum", "end": "global_maximum"},
    "analysis": {"statistics": ["default", "visits", "repeatability", "length_moments"]},
}


@pytest.fixture
def forbid_elimination(monkeypatch):
    return lambda: monkeypatch.setattr(choice, "MOST_ENTRIES", 0)


@pytest.mark.parametrize("extra", ["seed=1", "paths.avoid=[ABABABA, BBBBAAA]"])
@pytest.mark.parametrize("population", [1, 10, 40])
def test_iteration_agrees_with_elimination(population, extra, forbid_elimination):
    exact = compute(CONFIG, f"dynamics.population={population}", extra).values
    forbid_elimination()
    values, reasons = compute(CONFIG, f"dynamics.population={population}", extra)
    assert not reasons
    for name in exact:
        assert_close(values[name], exact[name], name=name)


def test_iteration_under_a_deadline(forbid_elimination):
    settings = "dynamics.population=5", "paths.deadline=20", "analysis.statistics=partition_function,mean_duration"
    exact = compute(CONFIG, *settings, "realizations=1").values
    forbid_elimination()
    for name, values in compute(CONFIG, *settings, "realizations=1").values.items():
        assert_close(values, exact[name], 1e-7, name)


@pytest.mark.parametrize("population", [100, 200, 1000])
def test_stiff_chains_are_right_or_nan(population, forbid_elimination):
    exact = compute(CONFIG, f"dynamics.population={population}").values
    forbid_elimination()
    values, reasons = compute(CONFIG, f"dynamics.population={population}")
    assert population < 1000 or (reasons["mean_time"] == Reason.NOT_VERIFIED).any()
    for name in exact:
        trusted = reasons.get(name, np.zeros(3)) == 0
        assert_close(values[name][trusted], exact[name][trusted], name=name)
        assert np.isnan(values[name][~trusted]).all()
