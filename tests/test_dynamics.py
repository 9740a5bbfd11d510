"""Rates against their formulas in 400-digit arithmetic. With one way forward, the mean time is one over the rate."""

from decimal import Decimal, localcontext

import numpy as np
import pytest

import pathens


def rate(before, after, dynamics, scale="linear"):
    found = pathens.analyze([[before, after]], start="00", end="01", dynamics=dynamics, scale=scale)
    return 1 / found["mean_time"] if found["partition_function"] else 0


def formula(model, ratio, population):
    if ratio == 1:
        return 1 / population
    if model == "kimura":
        return (1 - (2 - 2 * ratio).exp()) / (1 - (population * (2 - 2 * ratio)).exp())
    return (1 - 1 / ratio) / (1 - ratio**-population)


@pytest.mark.parametrize("model", ["kimura", "moran"])
@pytest.mark.parametrize(
    ("after", "population"),
    [(3, 7), (3 + 1e-15, 10), (3 - 1e-13, 10**6), (3.3, 10), (2.7, 1000), (3e4, 10), (6, 10**5), (1e-9, 2), (1, 1)],
)
def test_fixation(model, after, population):
    with localcontext(prec=400):
        expected = float(formula(model, Decimal(after) / 3, Decimal(population)))
    np.testing.assert_allclose(rate(3, after, {"model": model, "population": population}), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("before", "after", "dynamics", "scale", "expected"),
    [
        (1, 2, {"rate": 0.25}, "linear", 0.25),
        (2, 2, "sswm", "linear", 0),
        (-2, -1, "sswm", "linear", 1),
        (4, 4 + 2**-48, "linear", "linear", 2**-50),
        (-400, -398, "linear", "log10", 99),
        (1, 3, "linear", "log2", 3),
        (0, 1e-30, "linear", "ln", 1e-30),
        (0, 1, {"model": "kimura", "population": 9}, "linear", 1),
        (0, 1, {"model": "moran", "population": 9}, "linear", 1),
        (1, 0, {"model": "kimura", "population": 9}, "linear", 0),
        (5, 1e-9, "neutral", "linear", 1),
        (0, 1, "neutral", "linear", 0),
        (2, -1, {"model": "metropolis", "beta": 2}, "linear", np.exp(-6)),
        (2, 1, {"model": "metropolis", "beta": 2}, "log2", np.exp(-4)),
    ],
)
def test_rate(before, after, dynamics, scale, expected):
    np.testing.assert_allclose(rate(before, after, dynamics, scale), expected, rtol=1e-13)


def test_jump_probabilities_survive_where_rates_underflow():
    options = {"dynamics": {"model": "moran", "population": 10_001}, "statistics": "commitment", "scale": "ln"}
    found = pathens.analyze([[0, -1, -1.0001]], start="00", end=["01", "02"], **options)["commitment"][0]
    np.testing.assert_allclose(found[2] / found[1], np.expm1(-1.0001) / np.expm1(-1) / np.e, rtol=1e-9)


def test_linear_from_zero_fitness_is_an_error():
    with pytest.raises(pathens.InputError, match='genotype "00" has fitness 0'):
        rate(0, 1, "linear")


def test_negative_fitness_points_to_scale():
    with pytest.raises(pathens.InputError, match=r'genotype "01" has the negative fitness -1.*landscape\.scale'):
        rate(1, -1, {"model": "moran", "population": 5})
