"""Energy matrices, with and without names for their rows and columns."""

import pytest

from pathens.errors import InputError
from pathens.inputs.matrix import read_matrix
from pathens.inputs.text import Source

ENERGIES = [[0.5, -1.25, 2.0], [1.5, 0.0, 0.125], [-0.75, 3.5, 1.0]]


def read(text):
    return read_matrix(Source("m.csv", text.encode()))


def written(header, row):
    """The energies under `header`, where `row` lays out each row's energies, its `site` from 1 and `index` from 0."""
    rows = (row.format(",".join(map(str, cells)), site=i + 1, index=i) for i, cells in enumerate(ENERGIES))
    return "\n".join([header, *rows])


@pytest.mark.parametrize("semicolons", [False, True])
@pytest.mark.parametrize(
    ("header", "row", "letters"),
    [
        ("", "{}", None),
        ("Folding energies", "{}", None),
        ("Folding energies in kcal/mol, as fitted in May", "{}", None),
        ("", "{site},{}", None),
        ("", "K{site},{}", None),
        ("0,1,2", "{}", None),
        (",0,1,2", "{index},{}", None),
        ('"","V1","V2","V3"', '"{site}",{}', None),
        ("G,A,C", "{}", "GAC"),
        ("# G,A,C", "{}", "GAC"),
        ("G,A,C", "{site},{}", "GAC"),
        ("Gly,Ala,CYS", "{}", "GAC"),
        ("A title\n\nSite,G,A,C", "4{site},{}", "GAC"),
        ("site,G,A,C\n-,kT,kT,kT", "{site}.0,{}", "GAC"),
        ("G,A,C,site", "{},{site}", "GAC"),
        ("pos,wt,G,A,C,note", "{site},A,{},checked", "GAC"),
        ("site,G,A,C,note", "{site},{},", "GAC"),
    ],
)
def test_layouts(header, row, letters, semicolons):
    text = written(header, row)
    matrix = read(text.replace(",", ";").replace(".", ",") if semicolons else text)
    assert (matrix.values.tolist(), matrix.letters) == (ENERGIES, letters)


@pytest.mark.parametrize("energies", [[[0, 1, 2], [1, 0, 2], [2, 1, 0]], [[0, 1], [0.5, 1.5]], [[0, 2.5], [1, 1.5]]])
def test_whole_energies_are_not_taken_for_a_numbering(energies):
    assert read("\n".join(",".join(map(str, row)) for row in energies)).values.tolist() == energies


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A,C\n1.5,2\n1.5,2,5\n3,4", ":3: the row has 3 fields, the others have 2"),
        ("1.5,2\n3.5\n3,4", ":2: the row has 1 field, the others have 2"),
        ("A,C\n1.5,2,1\n1.5,2,5", ":2: the rows have 3 fields, the header has 2"),
        ("A,C,G\n1.5,2,\n3,4,\n", ":2: the energy is empty"),
        ("A,C\n1.5,2\n3,NA", ':3: energy "NA" is not a number'),
        ("A,C\n1.5,inf\n3,4", ":2: .*infinite"),
        ("A,C\nNA,NA\n3,4", ':2: energy "NA" is not a number'),
        ("site,A,C,G\nK1,1.5,2\nE2,3,4,5\nA3,6,7,8", ":2: the energy is empty"),
        ("A,C,A\n1.5,2,3", ": the header A,C,A repeats a letter"),
        ("dG_C,dG_A\n1.5,2\n3,4", ": cannot tell which letters"),
        ("letter,site1,site2\nA,1.5,2\nC,3,4", ":2: the rows are labelled with letters"),
        ("site,A,C\n1,1.5,2\n10,3,4\n2,5,6", ":4: site 2 follows site 10"),
        ("site,A,C\n", ": found no rows of numbers"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match="^m.csv" + message):
        read(text)
