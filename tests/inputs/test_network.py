"""Networks as tables and as PathMAN's files."""

from pathlib import Path

import numpy as np
import pytest

from pathens.errors import InputError
from pathens.inputs.network import Boundary, read_boundary, read_network
from pathens.inputs.text import Source, read_source

EXAMPLES = Path(__file__).parents[3] / "shared" / "data" / "pathman"

TABLE = "source,target,rate\n01,NA,0.5\nNA,01,2\nNA,é,1.25\né,01,0\n"
STATES = "01 NA,0.5 2.0,8.0 7\nNA 01,2;é,1.25 0.25,0.125 8\né\n"
JUMPS = {("01", "NA"): 0.5, ("NA", "01"): 2, ("NA", "é"): 1.25}


def read(text, name="n.csv"):
    return read_network(Source(name, text if isinstance(text, bytes) else text.encode()))


def jumps(network):
    listed = zip(network.sources, network.targets, network.rates, strict=True)
    return {(network.names[source], network.names[target]): rate for source, target, rate in listed}


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        TABLE.replace(",", "\t").encode("utf-16"),
        "Rates, run 2\n# per second\n\n" + TABLE.replace("source,target,rate", " From , To , Weight "),
        "rate,note,target,source\n0.5,,NA,01\n2,back,01,NA\n1.25,,é,NA\n",
    ],
)
def test_tables(text):
    network = read(text, "n.txt")
    assert (jumps(network), network.moments, network.notes) == (JUMPS, None, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE + "01,NA,3", ':6: the jump from "01" to "NA" is also on line 2'),
        (TABLE + "a,b,-1", ":6: .*negative"),
        (TABLE + "a,b,", ":6: the rate is empty"),
        (TABLE + "a,,1", ":6: the target is empty"),
        (TABLE + "a,b,1,5", ":6: the row has 4 fields"),
        ("01,é,1\n" + TABLE, ":1: this looks like a row, but the header is on line 2"),
        ("source,rate\na,1", ":1: no column is called target"),
        ("source,target,rate\na,b,0", ":2: every rate is 0"),
    ],
)
def test_faulty_tables(text, message):
    with pytest.raises(InputError, match="^n.csv" + message):
        read(text)


@pytest.mark.parametrize(
    ("row", "note"),
    [("na,01,1", '"NA" and "na" are read as two states'), ("#01,é,1", "skipped 1 row starting with #")],
)
def test_likely_slips_are_reported(row, note):
    assert note in read(TABLE + row).notes[0]


def test_a_guessed_code_page_is_reported():
    network = read(TABLE.encode("cp1252"))
    assert jumps(network) == JUMPS
    assert 'Windows-1252; if the state "é" looks wrong' in network.notes[0]


@pytest.mark.parametrize("name", ["n.network", "n.txt"])
@pytest.mark.parametrize(
    "text",
    [
        STATES,
        "# State\tJumps\n\n" + STATES.replace(" ", "\t").replace("\n", " # a remark\r\n"),
        "Lattice\n" + STATES,
        "é\n" + STATES.removesuffix("é\n"),
        STATES.replace("é\n", "é 0.0,0.0 9\n").replace("1.25", "1.25;"),
    ],
)
def test_pathman_states(text, name):
    network = read(text, name)
    assert jumps(network) == JUMPS
    moments = dict(zip(network.names, network.moments.tolist(), strict=True))
    np.testing.assert_equal(moments, {"01": [2, 8], "NA": [0.25, 0.125], "é": [np.nan, np.nan]})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b,1 1,2\nb c,1 1,2\n", ':2: a jump leads to "c", which has no line'),
        ("a b,1 1,2\nb a,1 1\n", ":2: the state has 1 waiting-time moments"),
        ("a b,1 1\nb a,1\n", ":2: the state has jumps but no waiting-time moments"),
        ("a b,1 1\nb a,1 1\na b,2 1\n", ':3: state "a" is also on line 1'),
        ("a b,1;b,2 1\nb\n", ":1: .*listed twice"),
        ("a b,1 1, 2\nb\n", ":1: the moment is empty"),
        ("a b,1; c,1 1\nb\nc\n", ":1: "),
        ("a b,0,5 1\nb\n", ":1: "),
        ("a b, 1 1\nb a,1 1\n", ":1: "),
        ("a b 1\nb a,1 1\n", ":1: expected jumps"),
    ],
)
def test_faulty_pathman_states(text, message):
    with pytest.raises(InputError, match="^n.network" + message):
        read(text, "n.network")


@pytest.mark.parametrize("text", ["a,1 b,3\ny z", "Run 2, May\n# starts\na,1.0\tb,3.0\r\n\r\ny z y # ends\r\n"])
def test_boundaries(text):
    assert read_boundary(Source("n.bc", text.encode("utf-16"))) == Boundary({"a": 1, "b": 3}, ["y", "z"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,1\n", ": expected two lines, found 1"),
        ("a,1\nb,1\nz", ":3: expected two lines, found 3"),
        ("a, 1\nz", ":1: expected a start and its weight"),
        ("a,1 a,2\nz", ':1: start "a" is listed twice'),
        ("a,0\nz", ":1: the start weights sum to 0"),
    ],
)
def test_faulty_boundaries(text, message):
    with pytest.raises(InputError, match="^n.bc" + message):
        read_boundary(Source("n.bc", text.encode()))


@pytest.mark.skipif(not EXAMPLES.is_dir(), reason="PathMAN's examples belong to others and lie in ../shared/data")
def test_pathmans_own_examples():
    line = read_network(read_source(EXAMPLES / "1Dlattice.network"))
    assert jumps(line) == {(str(a), str(b)): 1 for a in range(1, 11) for b in range(1, 11) if abs(a - b) == 1}
    assert line.moments[1].tolist() == [0.5, 0.5, 0.75, 1.5]
    assert read_boundary(read_source(EXAMPLES / "1Dlattice.bc")) == Boundary({"5": 0.5, "6": 0.5}, ["1", "10"])

    plane = read_network(read_source(EXAMPLES / "2D_ran_barr_lattice.network"))
    assert (len(plane.names), len(plane.rates)) == (100, 360)
    assert plane.moments[:, 0] == pytest.approx(1 / np.bincount(plane.sources, plane.rates))
