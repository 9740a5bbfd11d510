"""Both divergences against their definitions, summed pair by pair."""

import itertools

import numpy as np
import pytest
from helpers import assert_close
from oracles import Problem

import pathens
from pathens.statistics import ensemble

SHAPE = 3, 2, 2
WORDS = np.array(list(np.ndindex(SHAPE)))
DISTANCE = (WORDS[:, None] != WORDS).sum(axis=2)
ENDS = {"start": (0, 0, 0), "end": (2, 1, 1)}


def landscape(seed):
    fitness = np.random.default_rng(seed).random(SHAPE) + WORDS.sum(axis=1).reshape(SHAPE) / 2
    return fitness, fitness.ravel() - fitness.ravel()[:, None]


@pytest.mark.parametrize("beta", [0, 2, 40])
@pytest.mark.parametrize("seed", range(4))
def test_divergence_with_cycles(seed, beta):
    fitness, gain = landscape(seed)
    problem = Problem((DISTANCE == 1) * np.exp(np.minimum(beta * gain, 0)), {0: 1}, [11], [5])
    start, jumps, _ = (part.astype(float) for part in problem.in_fractions())
    arrival = np.linalg.solve(np.eye(12) - jumps, problem.is_end)
    # The sum over steps of P(s) P(s') is the visits of two independent walks.
    together = np.linalg.solve(np.eye(144) - np.kron(jumps, jumps).T, np.kron(start, start))
    expected = together * np.kron(arrival, arrival) @ DISTANCE.ravel() / (start @ arrival) ** 2
    dynamics = {"model": "metropolis", "beta": beta}
    found = pathens.analyze(fitness, **ENDS, avoid=[(1, 0, 1)], dynamics=dynamics, statistics="divergence")
    assert_close(found["divergence"], expected, 1e-7)


def test_divergence_of_walks_too_long_to_step_through():
    # A walk between two genotypes that leaves once in 1e12 steps: apart from parity, two replays never differ.
    fitness, dynamics = [[0, 0], [np.nan, -12 * np.log(10)]], {"model": "metropolis", "beta": 1}
    found = pathens.analyze(fitness, start={"00": 1, "01": 1}, end="11", dynamics=dynamics, statistics="divergence")
    assert_close(found["divergence"], 0.5 * 1e12, 1e-7)


@pytest.mark.parametrize("seed", range(1, 5))
def test_pairwise_divergence(seed, monkeypatch):
    fitness, gain = landscape(seed)
    paths = list(Problem((DISTANCE == 1) * (gain > 0) * 1.0, {0: 1}, [11], []).every_path())
    expected = 0
    for (one, weight), (other, other_weight) in itertools.product(paths, repeat=2):
        apart = DISTANCE[np.ix_(one, other)]
        expected += weight * other_weight * (apart.min(0).sum() + apart.min(1).sum()) / (len(one) + len(other) - 2)
    expected /= sum(weight for _, weight in paths) ** 2
    listed = pathens.analyze(fitness, **ENDS, statistics="pairwise_divergence")
    assert_close([listed["pairwise_divergence"], listed["pairwise_divergence_se"]], [expected, 0])

    monkeypatch.setattr(ensemble, "MOST_LISTED", 0)
    sampled = pathens.analyze(fitness, **ENDS, statistics="pairwise_divergence")
    assert abs(sampled["pairwise_divergence"] - expected) < 4 * sampled["pairwise_divergence_se"] < 0.05


def test_samples_that_all_agree_do_not_pass_for_exact():
    options = {"dynamics": {"model": "kimura", "population": 100}, "statistics": "pairwise_divergence", "samples": 100}
    found = pathens.analyze([[1, 1.1], [0.94, 1.2]], start="00", **options)
    assert list(found.values()) == [0, 0.01]
