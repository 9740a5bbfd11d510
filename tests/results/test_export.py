"""Exported CSV holds every digit, and text stays text."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
from cli.driving import command, refusal

import pathens
from pathens.results import layout
from pathens.results.cells import cell

pytestmark = pytest.mark.usefixtures("folder")


def exported(options=""):
    return list(csv.reader(io.StringIO(command(f"export out.h5 {options}").stdout)))


@pytest.mark.parametrize("slab", [30, 2**19])
def test_every_value_reads_back_exactly(slab, monkeypatch):
    monkeypatch.setattr(layout, "SLAB_VALUES", slab)
    result = pathens.run("config.yaml", jobs=1)
    header, *rows = exported()
    assert header == ["dynamics_population", "realization", "mean_length", "mean_time"]
    indices = np.meshgrid([10, 1e6], range(40), indexing="ij")
    wanted = np.stack([*indices, result["mean_length"], result["mean_time"]], axis=-1)
    np.testing.assert_array_equal(np.array(rows, float), wanted.reshape(-1, 4))

    header, *rows = exported("-s length_distribution")
    assert header == ["dynamics_population", "realization", "length", "length_distribution"]
    assert [row[:3] for row in rows[8:10]] == [["10.0", "0", "8"], ["10.0", "1", "0"]]
    np.testing.assert_array_equal(np.array(rows, float)[:, 3], result["length_distribution"].ravel())
    assert exported("-s length_distribution --nonzero")[1:] == [row for row in rows if row[3] != "0.0"]


def test_names_from_a_users_file_stay_text():
    names = ["=1+1", "0011", "NA", "@x", "-2", "SEPT2", "1E10", "a,b", 'say "hi"', "größe", "plain"]
    with open("web.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("source", "target", "rate"), *((name, "end", 1) for name in names)])
    config = {"landscape": {"model": "network", "file": "web.csv"}, "paths": {"end": "end"}}
    config |= {"analysis": {"statistics": "min_length,visits"}, "sweep": [{"paths.start": ["=1+1", "0011"]}]}
    pathens.run(config, output="out.h5", jobs=1)

    rows = exported("-s visits")[1:]
    assert {row[0] for row in rows} == {"'=1+1", "'0011"}
    assert {row[2] for row in rows} == {*(f"'{name}" for name in names[:7]), *names[7:], "end"}
    assert {row[2] for row in exported("-s visits --verbatim")[1:]} == {*names, "end"}
    assert "\n'=1+1,min_length," in command("summary --format csv out.h5").stdout


@pytest.mark.parametrize("text", ["+1", " =1", "\t=1", "'quoted", "true", "Inf", "mar 1", "AAB", "a;b", "two\nlines"])
def test_removing_one_apostrophe_restores_any_text(text):
    ((read,),) = csv.reader(io.StringIO(cell(text)))
    assert read.removeprefix("'") == text
    assert read.startswith("'") == (text not in ("AAB", "a;b", "two\nlines"))


def test_statistics_that_cannot_be_exported():
    command("run config.yaml -j 1 --set realizations=1")
    assert "did you mean visits?" in refusal("export out.h5 -s visit")
    assert "different axes" in refusal("export out.h5 -s visits -s mean_time")
    Path("out.h5").unlink()
    assert command("run config.yaml -j 1 --set analysis.statistics=visits").stdout == "Stored: visits by state\n"
    assert "has no scalar statistics; choose one of visits" in refusal("export out.h5")
