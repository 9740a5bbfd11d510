"""Ruggedness against a plain twin, closed forms, reference values and MAGELLAN."""

import itertools
import json
import math
import random
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from pathens.errors import Unreliable
from pathens.inputs.table import read_table
from pathens.inputs.text import Source, read_source
from pathens.landscapes.landscape import Landscape
from pathens.landscapes.order import heights_of
from pathens.landscapes.ruggedness import additive_fit, squares
from pathens.landscapes.space import AllGenotypes

REFERENCE = Path(__file__).parents[1] / "reference"
SHARED = Path(__file__).parents[3] / "shared"
KINDS = "epistasis_none", "epistasis_magnitude", "epistasis_sign", "epistasis_reciprocal"
NAMES = "roughness", "roughness_to_slope", *KINDS, "gamma"

needs_data = pytest.mark.skipif(
    not (SHARED / "data").is_dir(), reason="the measurements belong to others and lie in ../shared/data"
)


def ruggedness(space, values):
    return dict(zip(NAMES, (*additive_fit(space, values), *squares(space, values, heights_of(values))), strict=True))


def of_source(source):
    table = read_table(source)
    return ruggedness(table.space, table.values)


def of_words(fitness):
    rows = "".join(f"{word},{value!r}\n" for word, value in fitness.items())
    return of_source(Source("t.csv", f"genotype,fitness\n{rows}".encode()))


def close_to(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12, nan_ok=True)


def plain_fit(fitness):
    alphabets = [sorted(set(letters)) for letters in zip(*fitness, strict=True)]
    terms = [(site, letter) for site, letters in enumerate(alphabets) for letter in letters[1:]]
    design = np.array([[1.0] + [word[site] == letter for site, letter in terms] for word in fitness])
    values = np.array(list(fitness.values()))
    solution, _, rank, _ = np.linalg.lstsq(design, values, rcond=1e-10)
    roughness = np.sum((values - design @ solution) ** 2)
    by_site = {}
    for (site, _), coefficient in zip(terms, solution[1:], strict=True):
        by_site.setdefault(site, []).append(abs(coefficient))
    slope = np.mean([np.mean(sizes) for sizes in by_site.values()])
    defined = rank == len(solution) and slope > 1e-12
    return roughness, math.sqrt(roughness / len(values)) / slope if defined else math.nan


def plain_squares(fitness):
    """Meets every square once from each of its corners, which changes no share."""
    tolerance = 1e-9 * (max(fitness.values()) - min(fitness.values()))
    kinds, products, powers = Counter(), 0.0, 0.0
    for word, opposite in itertools.permutations(fitness, 2):
        sites = [site for site in range(len(word)) if word[site] != opposite[site]]
        between = [word[:site] + opposite[site] + word[site + 1 :] for site in sites]
        if len(sites) != 2 or not all(corner in fitness for corner in between):
            continue
        neither, first, second, both = (fitness[corner] for corner in (word, *between, opposite))
        edges = (first - neither, both - second), (second - neither, both - first)
        additive = abs(both - first - second + neither) <= tolerance
        kinds[0 if additive else 1 + sum(alone * after < 0 for alone, after in edges)] += 1
        products += sum(alone * after for alone, after in edges)
        powers += sum(alone**2 for alone, _ in edges)
    shares = [kinds[kind] / kinds.total() if kinds else math.nan for kind in range(4)]
    return *shares, products / powers if powers else math.nan


def plain(fitness):
    return dict(zip(NAMES, (*plain_fit(fitness), *plain_squares(fitness)), strict=True))


@pytest.mark.parametrize("share", [1, 0.8, 0.4, 0.1])
@pytest.mark.parametrize("seed", range(12))
def test_tables_agree_with_the_plain_twin(seed, share):
    rng = random.Random(seed)
    alphabets = [rng.sample("ACGT", count) for count in (3, *rng.choices([1, 2, 3, 4], k=3))]
    every = list(map("".join, itertools.product(*alphabets)))
    words = rng.sample(every, max(2, round(share * len(every))))
    # Few levels make many ties and many additive squares.
    fitness = {word: rng.randrange(4) if seed % 2 else rng.gauss(0, 1) for word in words}
    assert of_words(fitness) == close_to(plain(fitness))


@pytest.mark.parametrize(("sites", "alphabet"), [(1, "ABC"), (2, "ABCDE"), (3, "ACGT"), (6, "01")])
def test_complete_spaces_agree_with_the_plain_twin(sites, alphabet):
    space = AllGenotypes(sites, alphabet)
    values = np.random.default_rng(sites).normal(size=space.size).round(1)
    fitness = dict(zip(space.labels(np.arange(space.size)), values.tolist(), strict=True))
    assert ruggedness(space, values) == close_to(plain(fitness))


def test_a_mutational_scan_agrees_with_the_plain_twin():
    rng = random.Random(0)
    changes = [{site: letter} for site in range(25) for letter in "CG"]
    changes += [one | other for one, other in rng.sample(list(itertools.combinations(changes, 2)), 150)]
    fitness = {"".join(change.get(site, "T") for site in range(25)): rng.random() for change in [{}, *changes]}
    assert of_words(fitness) == close_to(plain(fitness))


@pytest.mark.parametrize(
    ("corners", "kind"),
    [
        ((0.1, 0.2, 0.3, 0.4), "none"),
        ((1, 2, 3, 4 + 2e-9), "none"),
        ((1, 2, 3, 4 + 4e-9), "magnitude"),
        ((1, 1, 2, 3), "magnitude"),
        ((1, 3, 1.5, 2), "sign"),
        ((2, 1, 1, 3), "reciprocal"),
    ],
)
def test_the_kinds_of_epistasis(corners, kind):
    assert ruggedness(AllGenotypes(2, "01"), np.array(corners, float))[f"epistasis_{kind}"] == 1


def test_signs_follow_heights_where_values_have_rounded():
    found = squares(AllGenotypes(2, "01"), np.array([1.0, 1.0, 0.0, 0.5]), np.array([3, 2, 0, 1]))
    assert found.sign == 1


NAN = math.nan


@pytest.mark.parametrize(
    ("fitness", "expected"),
    [
        pytest.param({"00": 0, "01": 1, "10": 2, "11": 3}, [0, 0, 1, 0, 0, 0, 1], id="additive"),
        pytest.param({"0A0": 0, "0A1": 1, "1A0": 1, "1A1": 0}, [1, NAN, 0, 0, 0, 1, -1], id="no slope"),
        pytest.param({"00": 2, "01": 2, "10": 2, "11": 2}, [0, NAN, 1, 0, 0, 0, NAN], id="flat"),
        pytest.param({"00": 0, "01": 1, "11": 3}, [0, 0, *[NAN] * 5], id="no square"),
        pytest.param({"000": 0, "001": 1, "110": 2, "111": 5}, [1, *[NAN] * 6], id="two groups"),
        pytest.param({"AC": 1}, [0, *[NAN] * 6], id="one genotype"),
    ],
)
def test_what_is_undefined_is_nan(fitness, expected):
    assert list(of_words(fitness).values()) == close_to(expected)


@pytest.mark.parametrize("size", [27, 22])
@pytest.mark.parametrize(("unit", "offset"), [(2.0**-600, 0), (2.0**400, 0), (1, 2.0**45)])
def test_units_and_offsets_cost_no_digits(size, unit, offset):
    rng = random.Random(1)
    fitness = {"".join(word): rng.randrange(50) for word in list(itertools.product("ABC", repeat=3))[:size]}
    expected = plain(fitness)
    expected["roughness"] *= unit * unit
    assert of_words({word: value * unit + offset for word, value in fitness.items()}) == close_to(expected)


def test_a_roughness_beyond_the_floats_is_not_passed_off():
    with pytest.raises(Unreliable):
        of_words({"00": 0, "01": 1e200, "10": 1e200, "11": 0})


@pytest.mark.parametrize(
    ("table", "answers"),
    [
        (REFERENCE / "rough.csv", REFERENCE / "rough_adaptive.json"),
        (REFERENCE / "three_letters.csv", REFERENCE / "ties.json"),
        pytest.param(SHARED / "data/Chou2011.csv", SHARED / "reference/measured/chou.json", marks=needs_data),
        pytest.param(
            SHARED / "data/Lunzer2005_fitness.csv", SHARED / "reference/measured/lunzer.json", marks=needs_data
        ),
    ],
    ids=lambda path: path.stem,
)
def test_reference_values(table, answers):
    expected = {name: value for name, value in json.loads(answers.read_text()).items() if name in NAMES}
    found = of_source(read_source(table))
    assert len(expected) >= 6
    assert {name: found[name] for name in expected} == close_to(expected)


@needs_data
@pytest.mark.parametrize(
    ("name", "peaks", "ratio", "gamma"), [("NK_L6_K2", 2, 1.609633, 0.656624), ("HoC_L3_A3", 3, 2.424176, 0.114433)]
)
def test_magellans_figures(name, peaks, ratio, gamma):
    table = read_table(read_source(SHARED / "data" / f"generated_{name}.fl"))
    found = ruggedness(table.space, table.values)
    assert (found["roughness_to_slope"], found["gamma"]) == pytest.approx((ratio, gamma), abs=1e-6)
    assert len(Landscape(table.space, table.values).local_maxima) == peaks


@needs_data
def test_gb1_agrees_with_dense_arrays():
    """The twin at full size: a 20^4 array with NaN for what was not measured, and the normal equations."""
    table = read_table(read_source(SHARED / "data/Wu2016_GB1.csv"))
    assert (table.space.size, table.space.letter_counts) == (149_361, (20,) * 4)
    codes = table.space.codes(np.arange(table.space.size))
    cube = np.full((20,) * 4, np.nan)
    cube[tuple(codes.T)] = table.values
    products = powers = 0.0
    for site in range(4):
        slices = np.moveaxis(cube, site, 0)
        for low, high in itertools.combinations(slices, 2):
            present, effects = ~np.isnan(high - low), np.nan_to_num(high - low)
            for other in range(3):
                squared = (effects**2).sum(other)
                products += (effects.sum(other) ** 2 - squared).sum()
                powers += ((present.sum(other) - 1) * squared).sum()
    design = np.column_stack([np.ones(len(codes)), (codes[:, :, None] == np.arange(1, 20)).reshape(len(codes), -1)])
    solution = np.linalg.solve(design.T @ design, design.T @ table.values)
    roughness = np.sum((table.values - design @ solution) ** 2)
    ratio = math.sqrt(roughness / len(codes)) / np.abs(solution[1:]).mean()

    found = ruggedness(table.space, table.values)
    assert [found[name] for name in NAMES if name not in KINDS] == close_to([roughness, ratio, products / powers])
