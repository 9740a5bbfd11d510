"""Tables of genotypes, as people save them."""

import math

import numpy as np
import pytest

from pathens.errors import InputError
from pathens.inputs import words
from pathens.inputs.table import read_table
from pathens.inputs.text import Source

CLEAN = "genotype,fitness\n00,1\n01,3.25\n10,1.5\n11,-2\n"
VALUES = {"00": 1, "01": 3.25, "10": 1.5, "11": -2}


def read(text, name="t.csv", **options):
    return read_table(Source(name, text if isinstance(text, bytes) else text.encode()), **options)


def contents(table):
    return dict(zip(table.space.labels(np.arange(table.space.size)), table.values.tolist(), strict=True))


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": ("Résumé à 37 °C\n" + CLEAN).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "aligned with spaces": CLEAN.replace(",", "    "),
    "title": "Growth rates, plate 3; second run\n\n" + CLEAN,
    "settings above": "temperature,37\nYear,2024\n,\n" + CLEAN,
    "comments": "# by hand, 2\n" + CLEAN.replace("10,", "# checked\n10,") + "# end",
    "header as a comment": "# " + CLEAN,
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n,\n\n"),
    "stray spaces": CLEAN.replace(",", " ,\N{NO-BREAK SPACE}").replace("\n", " \n "),
    "capitals": CLEAN.upper(),
    "separator at each end": "".join(f",{line},\n" for line in CLEAN.split()),
    "R": '"","genotype","fitness"\n"1","00",1\n"2","01",3.25\n"3","10",1.5\n"4","11",-2\n',
    "remarks": 'note,Fitness,Genotype\n"a, b",-2,11\n"two\nlines",1.5,10\n,3.25,01\n5" dish,1,00',
    "protected zeros": 'genotype,fitness\n="00",1\n"=""01""",3.25\n\'10,1.5\n\'11\',-2\n',
    "other names": "strain,growth,sd\n00,1,.1\n01,3.25,.1\n10,1.5,.1\n11,-2,.1\n",
    "a column for each site": "a,b,w\n0,0,1\n0,1,3.25\n1,0,1.5\n1,1,-2\n",
    "word and sites": "sequences,p1,p2,fitness\n00,0,0,1\n01,0,1,3.25\n10,1,0,1.5\n11,1,1,-2\n",
    "MAGELLAN": "2 2\n0 0 1\n0 1 3.25\n1 0 1.5\n1 1 -2\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_table(form):
    assert contents(read(SAVED[form], "t.txt")) == VALUES


@pytest.mark.parametrize("header", ["genotype,fitness", "strain,growth"])
@pytest.mark.parametrize("genotypes", [["0011", "0010"], ["NA", "NC"], ["NAN", "INF", "AC*"], ["1E10", "0E10", "TRUE"]])
def test_genotypes_are_text_as_typed(header, genotypes):
    expected = {genotype: index + 0.5 for index, genotype in enumerate(genotypes)}
    text = header + "".join(f"\n{genotype},{value}" for genotype, value in expected.items())
    assert contents(read(text, fitness=header.split(",")[1])) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,1\n1,2\n10,3\n11,4\n100,5", r':2: genotype "0" has 1 site, the others have 3 .*leading zeros'),
        ("0.0,1\n1.0,2\n10.0,3\n11.0,4", ":4: .*read as numbers"),
        ("1.01E+11,1\n1.10E+11,2", ":2: .*rounded by a spreadsheet"),
        ("MKA,1\nMKC*,2\nMRA,3", r':3: genotype "MKC\*" has 4 sites, the others have 3 .*stop codon'),
        ("MKA,1\nMK,2\nMRA,3", ":3: .*deletion"),
        ("00,1\n01,2\n\n00,3", ':5: genotype "00" is also on line 2; .*duplicates'),
        ("00,1\n01,inf", ":3: .*infinite"),
        ("00,1\n01,2,5\n10,3", ":3: the row has 3 fields, the header names 2"),
        ("00,1\n01,,2\n10,3", ":3: the row has 3 fields"),
        ("1,00,1\n2,01,2", ":2: the row has 3 fields"),
        ("00,1\n01\n10,3", ":3: .*1 of the header's 2 fields"),
        ("00,1\n,2", ":3: the genotype is empty"),
        ('00,1\n"01,2\n10,3', ":3: a quoted field does not end"),
        ("AAAAA,1\nAAAAC,2\nTOTAL,3", ":4: .*summary"),
        ("A4G,1\nE5K,2", ":2: .*set landscape.wild_type"),
        ("A#,1\n#A,2\nAA,3", ":3: this may be a comment or a row"),
        ("00,1\ngenotype,fitness\n01,2", ':3: fitness "fitness" is not a number'),
        ("00,NA\n01,", ":2: no row has a fitness"),
        ("", ":1: there are no rows below the header"),
    ],
)
def test_faulty_rows_are_named(rows, message):
    with pytest.raises(InputError, match="^t.csv" + message):
        read("genotype,fitness\n" + rows)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("00,1\n01,2\n", {}, ":1: expected a header"),
        ("AA,1\nAV,2\ngenotype,fitness\nVA,3\nVV,4\n", {}, ":1: this looks like a row, but the header is on line 3"),
        ("genotype,day1_w,day2_w\n00,1.5,2.5\n", {}, ":1: the fitness could be in any of day1_w, day2_w"),
        ("variant,sequence,fitness\nx,00,1\n", {}, ":1: the genotype could be in any of variant, sequence"),
        ("a,b,fitness,missing\n0,0,1.5,0\n0,1,2.5,1\n", {}, r":1: cannot tell .* such as \[a, b\]"),
        ("genotype,fitness,fitness\n00,1,2\n", {}, ":1: 2 columns are called"),
        (CLEAN, {"fitness": "fitnes"}, ":1: .*columns are genotype, fitness; did you mean fitness"),
        (CLEAN, {"fitness": "fitness", "error": "fitness"}, ":1: the config names the column fitness twice"),
        ("a,b,fitness\n0,0,1\n0,-1,2\n", {"genotype": ("a", "b")}, ':3: site b has "-1"'),
        ("genotype,fitness,se\n00,1,.1\n01,2,\n", {"error": "se"}, ":3: .*no standard error"),
        ("genotype,fitness,se\n00,1,-.1\n", {"error": "se"}, ":2: .*negative"),
    ],
)
def test_doubtful_columns_are_refused(text, options, message):
    with pytest.raises(InputError, match="^t.csv" + message):
        read(text, **options)


def test_named_columns_are_taken_in_the_order_given():
    table = read("X,Y,Growth Rate,fitness\nA,C,1,9\nA,G,2,9\n", genotype=("y", "x"), fitness="growth_rate")
    assert contents(table) == {"CA": 1, "GA": 2}
    assert table.notes == ()


def test_a_genotype_without_fitness_does_not_exist():
    table = read("genotype,fitness\n11,4\n01,NA\n00,1\n10,2\n12,\n")
    assert contents(table) == {"00": 1, "10": 2, "11": 4}
    assert table.lines.tolist() == [4, 5, 2]
    assert table.space.alphabets == ("01", "01")
    assert table.notes == ("t.csv: 2 rows have no fitness, so those genotypes do not exist",)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (SAVED["other names"], "took the fitness from the column growth"),
        (SAVED["a column for each site"], "took the genotype from the columns a, b"),
        (CLEAN.replace("10,", "#10,"), "skipped 1 row starting with #, the first on line 4"),
        (CLEAN + "22,5\n", "1 genotype with no measured neighbour, the first on line 6"),
        ("genotype,fitness\nAA,1\nAC,2\nCa,3\nCC,4\n", "1 genotype with lower-case letters, the first on line 4"),
    ],
)
def test_choices_and_oddities_are_reported(text, note):
    assert any(note in given for given in read(text).notes)


def test_alleles_may_differ_by_case():
    table = read("genotype,fitness\nab,1\naB,2\nAb,3\nAB,4\n")
    assert (table.space.size, table.notes) == (4, ())


def test_duplicates():
    text = "genotype,fitness,se\n1,1,3\n0,0.1,3\n1,8,4\n0,0.2,4\n1,3,12\n1,NA,\n2,0.15,1\n"
    mean, median = (read(text, duplicates=rule, error="se") for rule in ("mean", "median"))
    assert contents(mean) == {"0": 0.15, "1": 4, "2": 0.15}  # The tie survives the averaging.
    assert contents(median) == {"0": 0.15, "1": 3, "2": 0.15}
    assert mean.errors == pytest.approx([5 / 2, 13 / 3, 1])
    assert median.errors == pytest.approx([5 / 2, 13 / 3 * math.sqrt(math.pi / 2), 1])


@pytest.mark.parametrize("none", ["WT", "wt", "", "MKAE"])
@pytest.mark.parametrize("both", ["K2R:E4*", "E4*+K2R", '"K2R, E4*"', "K2R;E4*"])
def test_mutations(none, both):
    table = read(f"mutant,fitness\n{none},1\nK2R,2\nE4*,3\n{both},4\n", wild_type="MKAE")
    assert contents(table) == {"MKAE": 1, "MRAE": 2, "MKA*": 3, "MRA*": 4}


@pytest.mark.parametrize(
    ("mutation", "message"),
    [
        ("A2G", "starts from A, but wild_type has K at site 2"),
        ("E5G", "outside wild_type"),
        ("M0G", "outside wild_type"),
        ("K2R:K2G", "mutates site 2 twice"),
        ("K2del", "not a list of substitutions"),
        ("K2K", "also on line 2"),
    ],
)
def test_faulty_mutations(mutation, message):
    with pytest.raises(InputError, match=f"^t.csv:4: .*{message}"):
        read(f"mutant,fitness\nWT,1\nK2R,2\n{mutation},3\n", wild_type="MKAE")


def test_a_long_sequence_costs_only_its_varying_sites():
    wild_type = "ACGT" * 25_000
    table = read("mutant,fitness\nWT,1\nA1G,2\nT100000A,3\nA1G:T100000A,4\n", wild_type=wild_type)
    assert table.space.grid.codes.shape == (4, 2)
    assert contents(table)["G" + wild_type[1:-1] + "A"] == 4
    spelled = "genotype,fitness\n" + "".join(f"{word},{value}\n" for word, value in contents(table).items())
    assert read(spelled).space == table.space


def test_the_limit_on_letters(monkeypatch):
    monkeypatch.setattr(words, "LETTER_LIMIT", 7)
    with pytest.raises(InputError, match="4 rows with 2 varying sites are over the limit"):
        read(CLEAN)


def test_magellan_alleles_beyond_nine_keep_their_order():
    table = read("A title\n12 2\n11 0 1.5 # best\n2 0 NA\n9 0 0.5\n", "t.fl")
    assert list(contents(table).items()) == [("90", 0.5), ("B0", 1.5)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 0 1.5\n0 1 2.5\n", ":1: expected the number of alleles"),
        ("2 2\n0 0 1\n0 2 1\n", ':3: site 2 has the allele "2"; line 1 allows 0 to 1'),
        ("2 2\n0 0 1\n0 1\n", ":3: the row has 2 fields"),
        ("2 2\n0 0 1\n0 0 2\n", ":3: .*also on line 2"),
    ],
)
def test_faulty_magellan_files(text, message):
    with pytest.raises(InputError, match="^t.fl" + message):
        read(text, "t.fl")
