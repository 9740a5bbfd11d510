"""What many tests share."""

from pathlib import Path

import numpy as np
import pytest

from pathens.config.load import load_experiment

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="other people's data, in ../shared, is absent")


def compute(config, *overrides, point=0):
    """The statistics of all realizations at one sweep point, without a result file."""
    experiment = load_experiment(config, overrides)
    return experiment.points[point].compute(0, experiment.realizations)


def single(config, *overrides):
    """The statistics of realization 0, none of which may be unreliable."""
    values, reasons = load_experiment(config, overrides).points[0].compute(0, 1)
    assert not reasons
    return {name: rows[0] for name, rows in values.items()}


def assert_close(found, expected, relative=1e-9, name=""):
    np.testing.assert_allclose(found, expected, rtol=relative, atol=1e-12, equal_nan=True, err_msg=name)
