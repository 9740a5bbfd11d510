"""What a run says so that right numbers are not misread."""

import re
from pathlib import Path

import pytest
from cli.driving import command, refusal

import pathens

pytestmark = pytest.mark.usefixtures("folder")

SQUARE = "00,1,0.1\n01,3,0.3\n10,1.5,0.3\n11,2,0.3\n"
CUBE = "".join(f"{index:03b},{index},0\n" for index in range(8))


def write(rows=SQUARE, start="00"):
    Path("t.csv").write_text(f"genotype,fitness,se\n{rows}")
    landscape = "landscape: {model: table, file: t.csv}"
    statistics = "analysis: {statistics: [partition_function, mean_length, roughness]}"
    Path("t.yaml").write_text(f"{landscape}\npaths: {{start: {start}}}\n{statistics}\n")


def test_measurement_errors_are_shown_as_standard_deviations():
    write()
    shown = command("run t.yaml -j1 --set landscape.error=se --set realizations=400").stdout
    errors, deviations = shown.split("Mean ± standard deviation")
    with pathens.load("t.h5") as result:
        deviation = result["roughness"].std(ddof=1)
    for table, expected in (errors, deviation / 20), (deviations, deviation):
        assert float(re.search(r"roughness .*± (\S+)", table)[1]) == float(f"{expected:.1e}")
    assert command("summary t.h5").stdout == shown
    assert "deviation" not in command("run t.yaml -j1 --force --set realizations=400").stdout


@pytest.mark.parametrize(
    ("rows", "start", "options", "note"),
    [
        (SQUARE, "00", "--set landscape.error=se", "there is one realization"),
        (SQUARE, "01", "--set paths.end=00", "partition_function is 0: no allowed path"),
        (SQUARE.replace("3,", "1,").replace("1.5", "1"), "00", "", "mean_length is 0: paths start at an end"),
        (CUBE.replace("110", "11O"), "000", "", "site 3 has the letters 01O, but only one genotype has O (line 8)"),
        (SQUARE, "00", "-o out.csv", "out.csv will be an HDF5 file"),
    ],
)
def test_likely_slips_get_a_note(rows, start, options, note):
    write(rows, start)
    assert note in command(f"run t.yaml -j1 {options}").stderr


def test_a_table_that_only_lacks_a_row_gets_none():
    write(CUBE.replace("110,6,0\n", ""), "000")
    assert "note" not in command("run t.yaml -j1").stderr


def test_a_redraw_below_zero_is_not_blamed_on_the_scale():
    write(SQUARE.replace("1,0.1", "1,5"))
    options = "--set landscape.error=se --set realizations=50 --set dynamics.model=linear"
    assert "landscape.error took it there from 1." in command(f"run t.yaml -j1 {options}", status=2).stderr


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [
        ("landscape.scale=log", "use one of linear, ln, log2, log10"),
        ("paths.avoid=01,10", "a list goes in brackets: [01,10]"),
        ("dynamics.rate=1,2", "a list goes in brackets: [1,2]"),
    ],
)
def test_remedies(setting, remedy):
    write()
    assert remedy in refusal(f"run t.yaml --set {setting}")
