"""Deadlines against the matrix exponential, against listing the paths, and against simulation."""

import math

import numpy as np
import pytest
from helpers import assert_close, compute
from oracles import Problem, assert_within_errors
from scipy.linalg import expm
from scipy.sparse import diags_array
from scipy.special import gammainc

import pathens


def in_time(waits, deadline, phases):
    """The chance that waits of `phases` exponential parts each are over by the deadline."""
    rates = np.repeat(phases / np.array(waits), phases)
    return expm(deadline * (np.diag(np.r_[-rates, 0]) + np.diag(rates, 1)))[0, -1]


@pytest.mark.parametrize("phases", [1, 3])
@pytest.mark.parametrize("seed", range(8))
def test_against_every_path(seed, phases):
    problem, deadline = Problem.random(seed, cycles=False), [0.5, 2, 8][seed % 3]
    paths, weights = zip(*problem.every_path(), strict=True)
    wait = problem.in_fractions()[2].astype(float)
    weights = np.array(weights) * [in_time(wait[path[:-1]], deadline, phases) for path in paths]
    chances, lengths = weights / weights.sum(), np.array([len(path) - 1 for path in paths])
    visits = chances @ [np.bincount(path, minlength=problem.size) for path in paths]
    expected = {
        "partition_function": weights.sum(),
        "path_energy": -chances @ np.log(weights),
        "entropy": -chances @ np.log(chances),
        "entropy_se": 0,
        "mean_length": chances @ lengths,
        "length_sd": math.sqrt(chances @ (lengths - chances @ lengths) ** 2),
        "length_distribution": np.bincount(lengths, chances, 10),
        "mean_time": visits @ wait,
        "commitment": visits * problem.is_end,
        "hit_probability": visits,
        "time_fraction": visits * wait / (visits @ wait),
        "pair_probability": [chances @ [1 in path and 3 in path for path in paths]],
    }
    options = {"lengths": 9, "pairs": [(1, 3)], "dynamics": {"waiting": {"shape": phases}}}
    found = problem.analyze(expected, deadline=deadline, **options)
    for name, value in expected.items():
        assert_close(found[name], value, 1e-7, name)


@pytest.mark.parametrize("deadline", [1e-3, 0.3, 10, 1e4])
@pytest.mark.parametrize("seed", range(6))
def test_cycles_against_the_matrix_exponential(seed, deadline):
    problem = Problem.random(seed, cycles=True)
    rates = problem.rates * (problem.can_finish & ~problem.is_end)[:, None]
    start = problem.in_fractions()[0].astype(float)
    arrived = start @ expm(deadline * (rates - np.diag(rates.sum(axis=1)))) * problem.is_end
    found = problem.analyze(["partition_function", "commitment"], deadline=deadline)
    np.testing.assert_allclose(found["partition_function"], arrived.sum(), rtol=1e-7)
    assert_close(found["commitment"], arrived / arrived.sum(), 1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_cycles_against_simulation(seed):
    problem, shape = Problem.random(seed, cycles=True), [1, 0.6, 2.5][seed % 3]
    visits, time = problem.simulate(30_000, shape)
    deadline = np.median(time[time > 0])
    visits, time = visits[time <= deadline], time[time <= deadline]
    samples = {"visits": visits, "hit_probability": visits > 0, "mean_duration": time}
    found = problem.analyze(samples, deadline=deadline, dynamics={"waiting": {"shape": shape}})
    for name, values in samples.items():
        assert_within_errors(found[name], values, name)


@pytest.mark.parametrize(
    ("steps", "shape", "deadline"),
    [(30, 1, 0.01), (30, 1, 30), (5, 400, 4.8), (4, 1e4, 3.93), (4, 1e5, 3.99), (3, 0.05, 1e-6)],
)
def test_a_chain_of_equal_waits_is_a_gamma_function(steps, shape, deadline):
    rates, options = diags_array([np.ones(steps)], offsets=[1]), {"dynamics": {"waiting": {"shape": shape}}}
    found = pathens.analyze(rates, start=0, end=steps, deadline=deadline, **options)
    np.testing.assert_allclose(found["partition_function"], gammainc(steps * shape, deadline * shape), rtol=1e-7)


def test_sampled_entropy_is_seeded_and_within_its_error():
    # Back and forth between 0 and 1, at a total rate of 1 in each: a path is known by its length.
    problem = Problem(np.array([[0, 1, 0], [0.7, 0, 0.3], [0, 0, 0]]), {0: 1}, [2], [])
    rounds = np.arange(40)
    weights = 0.3 * 0.7**rounds * gammainc(2 * rounds + 2, 6)
    chances = weights / weights.sum()
    found, again, other = (problem.analyze(["entropy"], deadline=6, seed=seed) for seed in (1, 1, 2))
    assert found == again != other
    assert 0 < found["entropy_se"] < 0.02
    assert abs(found["entropy"] + chances @ np.log(chances)) < 4 * found["entropy_se"]


def test_a_deadline_of_zero_leaves_the_paths_of_no_steps():
    problem = Problem(np.array([[0, 1.0], [0, 0]]), {0: 3, 1: 1}, [1], [])
    found = problem.analyze(["partition_function", "mean_length"], deadline=0)
    assert found == {"partition_function": 0.25, "mean_length": 0}


def test_a_wait_that_overflows_is_a_trap():
    fitness = [[[1, 1.1], [1.2, 1.25]], [[1.3, 1], [1, 1.5]]]
    options = {"start": "000", "end": "global_maximum", "deadline": 100, "statistics": "partition_function,mean_time"}
    within, beyond = (
        pathens.analyze(fitness, dynamics={"model": "kimura", "population": size}, **options) for size in (1000, 2000)
    )
    assert_close(beyond["partition_function"], 0.530890043695286, 1e-7)
    assert_close(beyond["mean_time"], within["mean_time"], 1e-7)


def test_a_small_spread_of_length_when_the_shortest_path_is_rare():
    problem = Problem(np.array([[0, 1, 1e-6], [0, 0, 1], [0, 0, 0]]), {0: 1}, [2], [])
    assert_close(problem.analyze(["length_sd"], deadline=50)["length_sd"], 1e-3 / (1 + 1e-6), 1e-7)


def test_require_does_not_ask_for_a_step_in_no_time():
    landscape, paths = {"model": "additive", "sites": 1}, {"start": "A", "deadline": 0}
    values = compute({"require": "path", "realizations": 20, "landscape": landscape, "paths": paths}).values
    assert (values["partition_function"] == 0).all()
    assert values["draws"].max() > 1
