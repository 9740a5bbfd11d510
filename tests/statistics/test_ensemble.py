"""Random small chains against exact fractions, against listing the paths, and against simulation."""

import itertools
import math

import numpy as np
import pytest
from helpers import SHARED, assert_close, needs_shared, single
from oracles import Problem, assert_within_errors
from scipy.sparse import csr_array, diags_array

import pathens


@pytest.mark.parametrize("decades", [1, 30])
@pytest.mark.parametrize("cycles", [False, True])
def test_against_fractions(cycles, decades):
    for seed in range(40):
        problem = Problem.random(seed, cycles=cycles, decades=decades)
        exact = problem.exact()
        found = problem.analyze(exact)
        for name in exact:
            floor = 1e-11 * exact["mean_length"] if name == "length_sd" else 0
            np.testing.assert_allclose(found[name], exact[name], rtol=1e-10, atol=floor, err_msg=f"{name}, {seed}")


@pytest.mark.parametrize("seed", range(25))
def test_against_every_path(seed):
    problem = Problem.random(seed, cycles=False)
    paths, weights = zip(*problem.every_path(), strict=True)
    start, _, wait = (part.astype(float) for part in problem.in_fractions())
    chances, lengths = np.array(weights) / sum(weights), np.array([len(path) - 1 for path in paths])
    times = np.array([wait[path].sum() for path in paths])
    actions = -np.log(np.array(weights) / start[[path[0] for path in paths]])
    pairs, orders = list(itertools.combinations_with_replacement(range(4), 2)), np.arange(1, 4)[:, None]
    at_ends = np.bincount([path[-1] for path in paths], chances)
    expected = {
        "path_count": len(paths),
        "min_length": lengths.min(),
        "max_length": lengths.max(),
        "entropy": -chances @ np.log(chances),
        "end_entropy": -sum(chance * math.log(chance) for chance in at_ends if chance),
        "length_distribution": np.bincount(lengths, chances, 11),
        "time_by_length": np.bincount(lengths, chances * times, 11),
        "length_moments": lengths**orders @ chances,
        "action_moments": actions**orders @ chances,
        "time_moments": times**orders @ chances,
        "time_sd": math.sqrt(chances @ (times - chances @ times) ** 2),
        "laplace_transform": [weights @ np.exp(-s * times) / s for s in (0.1, 2)],
        "pair_probability": [chances @ [a in path and b in path for path in paths] for a, b in pairs],
    }
    options = {"lengths": 10, "moments": 3, "laplace": [0.1, 2], "pairs": pairs, "dynamics": {"waiting": "fixed"}}
    found = problem.analyze(expected, **options)
    for name, value in expected.items():
        assert_close(found[name], value, name=name)


@pytest.mark.parametrize("seed", range(8))
def test_against_simulation(seed):
    problem, shape = Problem.random(seed, cycles=True), [1, 0.5, 3][seed % 3]
    visits, time = problem.simulate(20_000, shape)
    lengths = visits.sum(axis=1) - 1
    samples = {
        "visits": visits,
        "hit_probability": visits > 0,
        "pair_probability": visits[:, [1, 2]] * visits[:, [2, 3]] > 0,
        "length_distribution": lengths[:, None] == np.arange(7),
        "length_moments": lengths[:, None] ** [1, 2],
        "time_moments": time[:, None] ** [1, 2],
    }
    options = {"lengths": 6, "moments": 2, "pairs": [(1, 2), (2, 3)], "dynamics": {"waiting": {"shape": shape}}}
    found = problem.analyze(samples, **options)
    for name, values in samples.items():
        assert_within_errors(found[name], values, name)


def drift(size, back):
    return diags_array([np.ones(size - 1), np.full(size - 1, back)], offsets=[1, -1])


@pytest.mark.parametrize("size", [21, 101, 301])
def test_time_against_a_drift_keeps_its_digits(size):
    exact = sum((9 ** (step + 1) - 1) // 8 for step in range(size - 1))
    found = pathens.analyze(drift(size, 9.0), start=0, end=size - 1)
    assert_close([found["mean_time"], found["time_sd"]], [float(exact)] * 2, 1e-12)


def test_a_time_beyond_floats_is_nan_with_a_warning():
    with pytest.warns(RuntimeWarning, match="mean_time is NaN: .*range of a float"):
        found = pathens.analyze(drift(400, 9.0), start=0, end=399, statistics=["mean_time", "min_length"])
    assert math.isnan(found["mean_time"])
    assert found["min_length"] == 399


def test_a_weight_beyond_floats_is_not_zero():
    with pytest.warns(RuntimeWarning, match="partition_function is NaN"):
        found = pathens.analyze(drift(400, 9.0), start=1, end=399, avoid=[0], statistics="partition_function")
    assert math.isnan(found["partition_function"])


def test_a_tiny_spread_does_not_cancel():
    rare = 1e-14
    rates = csr_array([[0, 1, rare], [0, 0, 1], [0, 0, 0]])
    found = pathens.analyze(rates, start=0, end=2)
    np.testing.assert_allclose(found["length_sd"], math.sqrt(rare), rtol=1e-8)
    np.testing.assert_allclose(found["entropy"], rare * (1 - math.log(rare)), rtol=1e-10)


@needs_shared
@pytest.mark.parametrize("name", ["1Dlattice", "2D_ran_barr_lattice"])
def test_pathman_examples(name, tmp_path):
    stem = SHARED / "data" / "pathman" / name
    by_end = np.genfromtxt(f"{stem}.moments", str, ndmin=2)[:, 1:].astype(float)
    spatial = np.genfromtxt(f"{stem}.spatial", str)
    config = {
        "landscape": {"model": "network", "file": f"{stem}.network"},
        "paths": {"file": f"{stem}.bc"},
        "analysis": {"statistics": ["default", "time_moments", "visits", "time_fraction"]},
    }
    config["analysis"]["moments"] = by_end.shape[1] - 1
    with pathens.run(config, output=tmp_path / "result.h5", jobs=1) as result:
        order = [result.coords["state"].tolist().index(state) for state in spatial[:, 0]]
        assert_close(result["time_moments"][0], by_end.sum(axis=0)[1:], 1e-6)
        assert_close(result["visits"][0, order], spatial[:, 1].astype(float), 1e-6)
        assert_close(result["time_fraction"][0, order], spatial[:, 2].astype(float), 1e-6)
        assert ("time_sd" in result) == (by_end.shape[1] > 2)


@pytest.mark.parametrize("sites", [3, 9, 13])
def test_hypercube_has_the_closed_form_length(sites):
    config = {"landscape": {"model": "neutral", "sites": sites, "p": 1}, "paths": {"start": "A" * sites}}
    found = single(config, f"paths.end={'B' * sites}")
    below = [sum(math.comb(sites, i) for i in range(k + 1)) for k in range(sites)]
    assert_close(found["mean_length"], sum(total / math.comb(sites - 1, k) for k, total in enumerate(below)))


def test_the_entropy_of_a_nearly_certain_path_is_zero_not_nan():
    options = {"dynamics": {"model": "kimura", "population": 1e4}, "statistics": "entropy,action_moments"}
    found = pathens.analyze([[1, 1.1], [0.5, 1.2]], start=(0, 0), **options)
    assert_close([found["entropy"], *found["action_moments"]], 0)


def test_a_single_end_needs_no_solve():
    fitness = np.array([1.3, 1.1, 0.8, 1, 1.5])[np.indices((2,) * 4).sum(axis=0)]
    options = {"dynamics": {"model": "kimura", "population": 1e4}, "start": "0000", "end": "global_maximum"}
    found = pathens.analyze(fitness, statistics="end_entropy,end_distance,path_free_energy", **options)
    assert list(found.values()) == [0, 4, 0]


@pytest.mark.parametrize("name", ["mean_time", "time_sd", "time_moments", "time_fraction"])
def test_a_time_that_underflows_is_not_zero(name):
    with pytest.warns(RuntimeWarning, match="range of a float"):
        found = pathens.analyze([[0, 800], [800, 1600]], scale="ln", dynamics="linear", start="00", statistics=name)
    assert np.isnan(found[name]).all()


def test_forward_moves_refuse_a_tied_start():
    with pytest.raises(pathens.InputError, match="2 genotypes tie for global_minimum, such as 00 and 11"):
        pathens.analyze([[0, 1], [2, 0]], start="global_minimum", dynamics={"moves": "forward"})
