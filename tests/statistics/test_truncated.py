"""The paper's recursion beside the exact solvers."""

import numpy as np
import pytest
from helpers import ROOT, assert_close, compute
from oracles import Problem

from pathens.errors import Reason

NAMES = ["partition_function", "mean_length", "length_sd", "mean_time", "time_sd", "entropy", "commitment"]
NEUTRAL = ROOT / "configs" / "neutral.yaml", "landscape.p=0.9", "realizations=3"


@pytest.mark.parametrize(("cycles", "tolerance"), [(False, 1e-9), (True, 1e-5)])
@pytest.mark.parametrize("seed", range(12))
def test_the_recursion_is_the_twin_of_the_solvers(seed, cycles, tolerance):
    problem, names = Problem.random(seed, cycles=cycles), [*NAMES, "length_distribution", "time_by_length"]
    exact, stepped = problem.analyze(names), problem.analyze(names, method="recursion")
    for name in names:
        np.testing.assert_allclose(stepped[name], exact[name], rtol=tolerance, atol=1e-7 * cycles + 1e-12, err_msg=name)


def test_the_papers_cutoff_is_within_a_thousandth():
    exact = compute(*NEUTRAL).values
    stepped = compute(*NEUTRAL, "analysis.method=recursion", "analysis.cutoff=200").values
    for name in "mean_length", "mean_time", "entropy":
        assert_close(stepped[name], exact[name], 1e-3, name)


def test_a_cutoff_before_any_arrival_gives_nan_and_the_reason():
    values, reasons = compute(*NEUTRAL, "analysis.method=recursion", "analysis.cutoff=6")
    assert np.isnan(values["mean_length"]).all()
    assert (reasons["mean_length"] == Reason.NO_TAIL_FIT).all()


def test_a_rare_slow_trap_does_not_pass_for_a_settled_tail():
    rates = np.zeros((5, 5))
    rates[[0, 1, 1, 1, 2, 3, 3], [1, 0, 4, 2, 3, 2, 4]] = 1, 0.3, 0.7, 0.7e-9, 1, 1, 1e-9
    found = Problem(rates, {0: 1}, [4], []).analyze(["mean_length"], method="recursion")
    assert_close(found["mean_length"], 2 / 0.7 + 2, 1e-6)
