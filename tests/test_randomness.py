import numpy as np
import pytest
from scipy import stats

from pathens.randomness import EXPONENTIAL, NORMAL, UNIFORM, Draw, Law, fill, philox, uniform


def variates(law, count, draw=(7, 3, 0), stream=0):
    out = np.empty(count)
    fill(out, law, Draw(*draw), stream, 0)
    return out


def test_the_generator_is_numpys_philox():
    # NumPy adds 1 to the counter before it is used.
    theirs = np.random.Philox(key=[2**62 + 5, 11], counter=[40, 3, 2, 0]).random_raw(4)
    assert list(philox(Draw(2**62 + 5, 11, 3), 2, 41)) == theirs.tolist()


def test_seeded_results_rest_on_these_numbers():
    words = np.random.Philox(key=[7, 3], counter=[0, 0, 0, 0]).random_raw(4)
    a, b, c, d = ((words >> np.uint64(12)) + 0.5) / 2**52
    assert variates(Law(UNIFORM, 0.0, 1.0), 8)[4:].tolist() == [a, b, c, d]
    assert uniform(Draw(7, 3, 0), 0, 6) == c
    np.testing.assert_allclose(variates(Law(EXPONENTIAL, 1.0, 2.0), 5)[4], 1 - 2 * np.log(a), rtol=1e-15)
    normal = np.sqrt(-2 * np.log(a)) * np.cos(2 * np.pi * b)
    np.testing.assert_allclose(variates(Law(NORMAL, 0.0, 1.0), 5)[4], normal, rtol=1e-14)


@pytest.mark.parametrize(("kind", "name"), [(UNIFORM, "uniform"), (NORMAL, "norm"), (EXPONENTIAL, "expon")])
def test_laws(kind, name):
    assert stats.kstest(variates(Law(kind, 1.5, 2.0), 50_001), name, (1.5, 2)).pvalue > 1e-3


def test_every_part_of_the_key_gives_other_numbers():
    keys = [((7, 0, 0), 0), ((0, 7, 0), 0), ((0, 0, 7), 0), ((0, 0, 0), 7)]
    assert len({value for key in keys for value in variates(Law(UNIFORM, 0.0, 1.0), 50, *key)}) == 200
