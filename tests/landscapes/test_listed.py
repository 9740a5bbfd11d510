"""The genotypes of a table, against comparing every pair of words."""

import itertools
import pickle
import random

import numpy as np
import pytest

from pathens.errors import InputError
from pathens.inputs.table import read_table
from pathens.inputs.text import Source


def space_of(words, unmeasured=(), **options):
    rows = ["genotype,fitness", *(f"{word},1" for word in words), *(f"{word},NA" for word in unmeasured)]
    return read_table(Source("t.csv", "\n".join(rows).encode()), **options).space


@pytest.mark.parametrize("seed", range(30))
def test_states_and_lines(seed):
    rng = random.Random(seed)
    alphabets = [rng.sample("ACGT*-aé", rng.randint(1, 4)) for _ in range(rng.randint(1, 5))]
    every = list(map("".join, itertools.product(*alphabets)))
    words = rng.sample(every, rng.randint(1, min(len(every), 60)))
    space = space_of(words)
    words.sort()

    assert space.labels(np.arange(space.size)) == words
    assert [space.find(word) for word in words] == list(range(len(words)))
    assert space.alphabets == tuple("".join(sorted({word[at] for word in words})) for at in space.positions)
    grid = space.grid
    for (state, word), (site, at) in itertools.product(enumerate(words), enumerate(space.positions)):
        line = grid.line_of[state, site]
        members = grid.members[grid.line_starts[line] : grid.line_starts[line + 1]].tolist()
        alike = [i for i, other in enumerate(words) if (other[:at], other[at + 1 :]) == (word[:at], word[at + 1 :])]
        assert members == (alike if len(alike) > 1 else [])
        assert space.alphabets[site][grid.codes[state, site]] == word[at]


def test_more_sites_than_an_integer_could_number():
    space = space_of(["1" * ones + "0" * (200 - ones) for ones in range(201)])
    assert np.count_nonzero(space.grid.line_of, axis=1).tolist() == [1] + [2] * 199 + [1]


@pytest.mark.parametrize(
    ("label", "message"),
    [
        ("MCD", "has no row in t.csv, so it does not exist"),
        ("MGA", "has no fitness on line 5 of t.csv"),
        ("MAT", "at site 3 it has T, and the rows have AD"),
        ("KAA", "at site 1 it has K, and the rows have M"),
        ("MA", "has 2 sites, those of t.csv have 3"),
        ("WT", "set landscape.wild_type"),
    ],
)
def test_an_absent_genotype_is_explained(label, message):
    with pytest.raises(InputError, match=message):
        space_of(["MAA", "MCA", "MAD"], ["MGA"]).find(label)


def test_mutations_name_states_once_there_is_a_wild_type():
    space = space_of(["MAA", "MCA", "MCD"], wild_type="MCA")
    assert [space.find(label) for label in ("C2A", "WT", "A3D", "MCD")] == [0, 1, 2, 2]


def test_wt_can_be_a_dipeptide():
    assert space_of(["AT", "WT"], wild_type="AT").find("WT") == 1
    assert space_of(["AT", "CT"], wild_type="AT").find("WT") == 0


def test_spaces_are_equal_by_their_labels_and_survive_pickling():
    space = space_of(["00", "01", "11"])
    copy = pickle.loads(pickle.dumps(space))
    assert len({space, copy, space_of(["11", "01", "00"])}) == 1
    assert space != space_of(["00", "10", "11"])
    np.testing.assert_equal(tuple(copy.grid), tuple(space.grid))
