"""The protein model against its formulas in 150-digit arithmetic."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from helpers import assert_close, single

from pathens.config.load import load_experiment
from pathens.randomness import Draw

WORDS = np.array(list(np.ndindex(3, 3, 3)))
SOURCES, TARGETS = np.nonzero((WORDS[:, None] != WORDS).sum(axis=2) == 1)
TENTHS = {"fold_energies": [[0.1, 0.3, 0.2], [0.2, 0, 0.1], [0, 0, 0.3]], "bind_energies": [[0, 0.1, 0.3]] * 3}


def draw(realization=0, **keys):
    config = {"landscape": {"model": "protein", "sites": 3, "alphabet": 3, **keys}, "paths": {"start": "random"}}
    return load_experiment(config).points[0].scenario.model.draw(Draw(0, realization, 0))


def exact_fitness(landscape):
    def weight(energy, word):
        terms = [energy.offset, *energy.by_site[range(3), word].tolist()]
        return (Decimal(repr(model.beta)) * sum(Decimal(repr(term)) for term in terms)).exp()

    model, f0 = landscape.model, Decimal(repr(landscape.model.f0))
    x, y = (np.array([weight(energy, word) for word in WORDS]) for energy in (landscape.fold, landscape.bind))
    cost = {"fold_and_bind": x + y + x * y, "three_state": y + x * y, "fold": x}[model.fitness]
    return f0 + (1 - f0) / (1 + cost)


@pytest.mark.parametrize("extra", [{}, {"fold_only_sites": 1, "f0": 0.3}, TENTHS])
@pytest.mark.parametrize("fitness", ["fold_and_bind", "three_state", "fold"])
@pytest.mark.parametrize("offsets", [(-3, -3), (-45, -2), (-2, -45), (-50, -48), (30, 25)])
def test_order_and_ratios_are_those_of_exact_arithmetic(offsets, fitness, extra):
    landscape = draw(fold_offset=offsets[0], bind_offset=offsets[1], fitness=fitness, **extra)
    with localcontext(prec=150), np.errstate(all="ignore"):
        exact = exact_fitness(landscape)
        log_ratios = [float(ratio.ln()) for ratio in exact[TARGETS] / exact[SOURCES]]
        log_ratios = np.where(np.abs(log_ratios) < 1e-140, 0, log_ratios)
        assert (np.sign(landscape.heights[TARGETS] - landscape.heights[SOURCES]) == np.sign(log_ratios)).all()
        np.testing.assert_allclose(landscape.values, exact.astype(float), rtol=1e-12)
        scale = 1e-13 * abs(log_ratios).max() * (extra is TENTHS)  # where two energies may cancel exactly
        np.testing.assert_allclose(landscape.log_ratio(SOURCES, TARGETS), log_ratios, rtol=1e-10, atol=scale)


def test_costs_beyond_the_range_of_a_float_keep_their_order():
    near, far = (draw(fold_offset=offset, bind_offset=offset) for offset in (-40, -900))
    assert (np.argsort(near.heights) == np.argsort(far.heights)).all()


def test_each_site_has_one_best_binder_apart_from_hotspots():
    landscape = draw(fold_offset=0, bind_offset=0, fold_only_sites=1)
    for energies in landscape.bind.by_site, landscape.previous_bind.by_site:
        assert (energies == 0).sum(axis=1).tolist() == [1, 1, 3]
        assert (energies[energies != 0] > 1).all()


def test_the_threshold_is_strict_for_energies_as_typed():
    # As floats, 0.1 + 0.7 is below 0.8.
    energies = [[0.1, 5, 5], [0.7, 0.6, 5], [0, 5, 5]]
    landscape = draw(fold_offset=0, fitness="threshold", threshold=0.8, fold_energies=energies)
    assert landscape.space.labels(np.flatnonzero(landscape.values)) == ["ABA"]


def test_energies_from_a_file_go_by_its_header(tmp_path):
    (tmp_path / "fold.csv").write_text("c,a,b\n0.2,0.1,0.3\n0.1,0.2,0\n0.3,0,0\n")
    landscape = draw(fold_offset=0, bind_offset=0, fold_energies=tmp_path / "fold.csv")
    assert landscape.fold.by_site.tolist() == TENTHS["fold_energies"]


def test_tied_previous_optima_share_the_start():
    keys = {"fold_energies": [[0, 0], [0, 0]], "previous_bind_energies": [[0, 1], [0, 0]]}
    keys |= {"model": "protein", "sites": 2, "alphabet": 2, "fold_offset": -5, "bind_offset": -5}
    found = single({"landscape": keys | {"bind_energies": [[1, 0], [1, 0]]}})
    assert_close([found["mean_length"], found["end_distance"], found["entropy"]], [1.5, 1.5, 1.5 * np.log(2)])
