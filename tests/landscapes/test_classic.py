"""The classic models against what is known of them in closed form."""

import itertools
import math

import numpy as np
import pytest
from helpers import assert_close, compute
from oracles import assert_within_errors

from pathens.config.load import load_experiment
from pathens.randomness import Draw

DIRECT = {"dynamics": {"moves": "forward"}, "paths": {"start": "antipode", "end": "global_maximum"}}


def values(realization=0, **landscape):
    model = load_experiment({"landscape": landscape, "paths": {"start": "random"}}).points[0].scenario.model
    return model.draw(Draw(0, realization, 0)).values.reshape(model.space.letter_counts)


@pytest.mark.parametrize("model", [{"model": "house_of_cards"}, {"model": "nk", "partners": 3}])
@pytest.mark.parametrize("letters", [2, 3, 5])
def test_house_of_cards_maxima(model, letters):
    config = {"landscape": model | {"sites": 4, "alphabet": letters}, "paths": {"start": "random"}}
    counts = compute(config, "realizations=4000").values["maxima_count"]
    assert_within_errors(letters**4 / (4 * (letters - 1) + 1), counts)


def test_house_of_cards_has_one_direct_path_on_average():
    config = DIRECT | {"landscape": {"model": "house_of_cards", "sites": 4}, "analysis": {"statistics": "path_count"}}
    assert_within_errors(1, compute(config, "realizations=2000").values["path_count"])


@pytest.mark.parametrize("sites", [1, 4, 7])
def test_an_additive_landscape_is_open_along_every_direct_path(sites):
    config = DIRECT | {"realizations": 5, "landscape": {"model": "additive", "sites": sites}}
    found = compute(config, "analysis.statistics=path_count,maxima_count,entropy,roughness").values
    assert (found["path_count"] == math.factorial(sites)).all()
    assert (found["maxima_count"] == 1).all()
    assert_close(found["entropy"], math.log(math.factorial(sites)))
    assert_close(found["roughness"], 0)


@pytest.mark.parametrize("partners", [0, 1, 2, 3])
def test_nk_couples_a_site_with_just_its_partners(partners):
    fitness = values(model="nk", sites=5, alphabet=3, partners=partners)

    def interacts(sites):
        difference = fitness
        for site in sites:
            difference = np.diff(difference, axis=site)
        return abs(difference).max() > 1e-9

    assert 1 <= sum(map(interacts, itertools.combinations(range(5), partners + 1))) <= 5
    assert not any(map(interacts, itertools.combinations(range(5), partners + 2)))


def test_nk_neighbours_share_the_expected_part_of_their_sum():
    drawn = np.array([values(index, model="nk", sites=6, partners=2).ravel() for index in range(300)]) - 3
    assert_within_errors((6 - 3) / 12, (drawn[:, ::2] * drawn[:, 1::2]).mean(axis=1))


def test_rough_mount_fuji_falls_away_from_its_peak():
    keys = {"model": "rough_mount_fuji", "sites": 3, "alphabet": "ACG", "peak": "CAG"}
    distance = (np.indices((3, 3, 3)).T != [1, 0, 2]).sum(axis=-1).T
    assert_close(values(**keys, slope=0) - values(**keys, slope=0.5), 0.5 * distance)


def test_measurement_error_spreads_each_statistic(tmp_path):
    (tmp_path / "t.csv").write_text("genotype,fitness,error\n0,1,0.3\n1,1.5,0.4\n")
    landscape = {"model": "table", "file": tmp_path / "t.csv", "error": "error"}
    found = compute({"realizations": 600, "landscape": landscape, "paths": {"start": "0", "end": "1"}}).values
    assert_within_errors((1 + math.erf(0.5**0.5)) / 2, found["partition_function"])
