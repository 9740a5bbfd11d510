"""The paper's two experiments against averages from a separate implementation."""

import json

import numpy as np
import pytest
from helpers import ROOT

import pathens

ENSEMBLES = json.loads((ROOT / "tests" / "reference" / "ensembles.json").read_text())


@pytest.mark.parametrize(
    ("config", "name", "axis"), [("phases", "protein", "landscape_fold_offset"), ("neutral", "neutral", "landscape_p")]
)
def test_within_four_standard_errors(config, name, axis, tmp_path):
    options = {"output": tmp_path / "result.h5", "overrides": {"realizations": 2000}, "jobs": 1}
    with pathens.run(ROOT / "configs" / f"{config}.yaml", **options) as result:
        for point, averages in ENSEMBLES[name].items():
            for statistic, (mean, error) in averages.items():
                values = result[statistic][result.coords[axis].tolist().index(float(point))]
                # Of an event that is rare enough, a sample may show no case and so no error.
                error = max(np.hypot(error, values.std() / len(values) ** 0.5), 1e-4)
                assert abs(values.mean() - mean) <= 4 * error, (point, statistic)
