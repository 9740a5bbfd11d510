"""Configs whose answers come from a separate implementation, in 120-digit arithmetic."""

import json

import pytest
from helpers import ROOT, SHARED, assert_close, needs_shared

import pathens

CASES = sorted((ROOT / "tests" / "reference").glob("*.yaml"))


def check(config, tmp_path):
    expected = json.loads(config.with_suffix(".json").read_text())
    with pathens.run(config, output=tmp_path / "result.h5", jobs=1) as result:
        assert {name for name in result if not name.endswith("_se")} == set(expected)
        for name, values in expected.items():
            if isinstance(values, dict):
                assert set(values) <= set(result.coords["state"])
                values = [values.get(state, 0.0) for state in result.coords["state"]]
            loose = name == "divergence" or "deadline:" in config.read_text()
            wanted = [float(value) for value in values] if isinstance(values, list) else float(values)
            assert_close(result[name][0], wanted, 1e-7 if loose else 1e-9, name)


@pytest.mark.parametrize("config", CASES, ids=lambda config: config.stem)
def test_reference(config, tmp_path):
    check(config, tmp_path)


@needs_shared
@pytest.mark.parametrize("name", ["chou", "franke", "gb1", "lunzer", "weinreich"])
def test_measured_reference(name, tmp_path):
    check(SHARED / "reference" / "measured" / f"{name}.yaml", tmp_path)
