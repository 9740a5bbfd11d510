"""The result file, as h5py, xarray and `pathens.load` see it."""

import hashlib
import math
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from cli.driving import TABLE, command
from helpers import ROOT, assert_close, compute

import pathens
from pathens.errors import Reason

pytestmark = pytest.mark.usefixtures("folder")
FORMAT_1 = ROOT / "tests" / "fixtures" / "format_1.h5"

EVERY_AXIS = {
    "realizations": 2,
    "landscape": {"model": "table", "file": "valley.csv", "error": "error"},
    "dynamics": {"model": "kimura"},
    "paths": {"end": "111"},
    "analysis": {
        "statistics": "mean_time,visits,length_distribution,length_moments,pair_probability,laplace_transform",
        "lengths": 5,
        "moments": 2,
        "pairs": [["001", "011"], ["010", "100"]],
        "laplace": [0.5, 2],
    },
    "sweep": [
        {"paths.start": ["000", "001", "010"]},
        {"dynamics.population": [5, 10], "dynamics.waiting": ["exponential", "fixed"]},
    ],
}


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_shows_named_and_labelled_axes(engine):
    pathens.run(EVERY_AXIS, output="out.h5", jobs=1)
    data = xarray.load_dataset("out.h5", engine=engine)
    assert {name: labels.values.tolist() for name, labels in data.coords.items()} == {
        "paths_start": ["000", "001", "010"],
        "dynamics_population": [5, 10],
        "dynamics_waiting": ["exponential", "fixed"],
        "realization": [0, 1],
        "state": [f"{index:03b}" for index in range(8)],
        "length": [0, 1, 2, 3, 4, 5],
        "moment": [1, 2],
        "pair": ["001,011", "010,100"],
        "s": [0.5, 2],
    }
    sweep = "paths_start", "dynamics_population", "realization"
    assert {name: values.dims for name, values in data.items()} == {
        "mean_time": sweep,
        "visits": (*sweep, "state"),
        "length_distribution": (*sweep, "length"),
        "length_moments": (*sweep, "moment"),
        "pair_probability": (*sweep, "pair"),
        "laplace_transform": (*sweep, "s"),
    }
    assert data.mean_time.attrs == {"long_name": "mean path time", "units": "1/Nu"}
    for name, values in compute(EVERY_AXIS, point=3).values.items():
        np.testing.assert_array_equal(data[name].sel(paths_start="001", dynamics_population=10), values)


def test_a_file_says_where_it_came_from(folder):
    command("run config.yaml -j 1 --set realizations=2 -o deep/er/result.h5")
    with h5py.File("deep/er/result.h5") as file:
        attrs = dict(file.attrs)
    assert (attrs["format_version"], attrs["pathens_version"]) == (1, pathens.__version__)
    assert (attrs["numpy_version"], attrs["h5py_version"]) == (np.__version__, h5py.__version__)
    assert attrs["input_sha256"] == f"{hashlib.sha256(TABLE.encode()).hexdigest()}  {folder / 'valley.csv'}\n"
    assert "realizations: 2\n" in attrs["config"]
    assert "output: deep/er/result.h5\n" in attrs["config"]


def test_unreliable_values_are_nan_and_explained():
    config = ROOT / "tests" / "reference" / "stiff_valley.yaml"
    run = command("run -o out.h5 --set dynamics.population=1e6", config)
    with pathens.load("out.h5") as result:
        assert result["min_length"] == 4
        assert {name for name in result if np.isnan(result[name]).any()} == set(result.unreliable) >= {"mean_time"}
        assert result.unreliable["mean_time"] == Reason.OUT_OF_RANGE
        count = len(result.unreliable)
    assert "mean_time unreliable 1/Nu" in " ".join(run.stdout.split())

    quiet_rerun = command("run -q -o out.h5 --set dynamics.population=1e6", config)
    for said in run, quiet_rerun, command("summary out.h5"), command("export out.h5"):
        assert f"warning: out.h5: {count} unreliable values were written as NaN" in said.stderr
        assert "try a smaller population" in said.stderr
    for engine in "netcdf4", "h5netcdf":
        reasons = xarray.load_dataset("out.h5", group="unreliable", engine=engine).mean_time
        assert dict(zip(reasons.flag_values, reasons.flag_meanings.split(), strict=True))[1] == "out_of_range"


def test_undefined_values_are_nan_without_a_warning():
    run = command("run -o out.h5", ROOT / "tests" / "reference" / "no_path.yaml")
    with pathens.load("out.h5") as result:
        assert math.isnan(result["mean_length"][0])
        assert not result.unreliable
    assert "warning" not in run.stderr
    assert "undefined" in run.stdout


def test_a_file_of_format_1_still_opens():
    with pathens.load(FORMAT_1) as result:
        assert result.attrs["format_version"] == 1
        assert {name: values.shape for name, values in result.items()} == {
            "mean_length": (2, 2, 3),
            "mean_time": (2, 2, 3),
            "visits": (2, 2, 3, 4),
            "length_distribution": (2, 2, 3, 5),
        }
        assert {name: labels.tolist() for name, labels in result.coords.items()} == {
            "dynamics_population": [10, 1e6],
            "dynamics_rate": [1, 2],
            "dynamics_waiting": ["exponential", "fixed"],
            "realization": [0, 1, 2],
            "state": ["AA", "AB", "BA", "BB"],
            "length": [0, 1, 2, 3, 4],
        }
        assert result.dims["visits"] == ("dynamics_population", "dynamics_waiting", "realization", "state")
        assert (result.long_names["mean_length"], result.units["mean_length"]) == ("mean path length", "steps")
        assert_close(result["mean_length"][0, 0], [40.46769126618163, 72.25505950523113, 39.014388807281634])
        assert_close(result["visits"][0].sum(axis=-1), result["mean_length"][0] + 1)
        np.testing.assert_array_equal(result.unreliable["mean_time"], np.isnan(result["mean_time"]))
    assert len(command("export -s visits", FORMAT_1).stdout.splitlines()) == 1 + 2 * 2 * 3 * 4
    assert "51 ± 11" in command("summary", FORMAT_1).stdout


def test_the_library_takes_python_values_and_explains_mistakes():
    overrides = {"realizations": np.int64(2), "dynamics.population": 7, "analysis.statistics": ["mean_length"]}
    with pathens.run(Path("config.yaml"), overrides=overrides, jobs=1) as result:
        assert "population: 7" in result.attrs["config"]
        assert (list(result), result["mean_length"].size) == (["mean_length"], 2)
        with pytest.raises(KeyError, match="did you mean mean_length"):
            result["mean_lenght"]
    with pytest.raises(pathens.InputError, match="has been closed"):
        result["mean_length"]
    for mistake in {"jobs": 0}, {"shard": 3}, {"overrides": {"seed": object()}}, {"output": "a\0b"}:
        with pytest.raises(pathens.InputError, match=next(iter(mistake))):
            pathens.run("config.yaml", **mistake)
