import numpy as np
import pytest
from helpers import assert_close
from scipy.sparse import coo_matrix, csr_array

import pathens


def test_a_trap_halves_the_weight():
    found = pathens.analyze([[1, 3], [1.5, 2]], start=(0, 0), end=(1, 1), statistics=["default", "visits"])
    assert (found["partition_function"], found["mean_length"]) == (0.5, 2)
    assert found["visits"].tolist() == [[1, 0], [1, 1]]


def test_missing_genotypes_and_unequal_alphabets():
    found = pathens.analyze([[1, np.nan, 2], [4, 0, 3]], start=[(0, 0), (1, 1)], statistics="commitment,maxima_count")
    assert_close(found["commitment"], [[0, np.nan, 0], [1, 0, 0]])
    assert found["maxima_count"] == 1


def test_many_letters_keep_their_order():
    fitness = np.arange(200.0)[:, None]
    found = pathens.analyze(fitness, start=(197, 0), statistics="hit_probability")["hit_probability"]
    assert found[196:, 0].tolist() == [0, 1, 0.5, 1]


def test_a_generator_matrix():
    generator = coo_matrix([[-2.0, 2, 0], [1, -4, 3], [0, 0, 0]])
    assert_close(pathens.analyze(generator, start=0, end=2)["mean_time"], 1)


def test_every_form_of_start():
    fitness = np.array([[0, 1], [2, 5]])
    starts = ["global_minimum", "antipode", "uniform", {(0, 0): 1, (0, 1): 3}]
    assert [pathens.analyze(fitness, start=start)["mean_length"] for start in starts] == [2, 2, 1, 1.25]
    assert {pathens.analyze(fitness, start="random", seed=seed)["mean_length"] for seed in range(20)} == {0, 1, 2}


def test_tied_maxima_are_all_global():
    found = pathens.analyze([[0, 2, 1], [2, 0, 0], [0, 0, 1.5]], start=(0, 0))
    assert (found["maxima_count"], found["global_maximum_wins"]) == (3, 1)
    assert_close(found["global_maximum_commitment"], 5 / 6)


@pytest.mark.parametrize(
    ("landscape", "options", "message"),
    [
        (np.ones(8), {"start": 0}, "reshape"),
        (np.ones((3, 3)), {"start": 0, "end": 2}, "rates must come as a SciPy sparse matrix"),
        (np.ones((2, 2)), {"start": (0, 2)}, "not a state"),
        (np.ones((2, 2)), {}, "paths.start: missing"),
        ([[1, np.inf]], {"start": (0, 0)}, "finite fitness"),
        ([["a", "b"]], {"start": (0, 0)}, "real numbers"),
        (np.ones((2, 2)), {"start": (0, 0), "lenghts": 5}, "did you mean lengths"),
        (csr_array([[0, -1], [1, 0]]), {"start": 0, "end": 1}, "the rate from 0 to 1 is -1"),
        (csr_array(np.ones((2, 3))), {"start": 0, "end": 1}, "square"),
        (csr_array(np.ones((2, 2))), {"start": 0, "end": 2}, 'no state "2"'),
    ],
)
def test_bad_input(landscape, options, message):
    with pytest.raises(pathens.InputError, match=message):
        pathens.analyze(landscape, **options)
