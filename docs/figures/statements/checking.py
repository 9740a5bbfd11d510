"""What the checks share."""

import math
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import pathens

CONFIGS = Path(__file__).resolve().parents[3] / "configs"


class Row(NamedTuple):
    statement: str
    computed: str
    verdict: str


def row(statement: str, computed: str, *parts: Any) -> Row:
    """Each of `parts` says whether one part of the statement is true."""
    return Row(statement, computed, "yes" if all(parts) else "**in part**" if any(parts) else "**no**")


def run(config: Path | Mapping[str, Any], **overrides: Any) -> dict[str, np.ndarray]:
    """The statistics of a small experiment that no figure needs."""
    with (
        tempfile.TemporaryDirectory() as folder,
        pathens.run(config, output=Path(folder, "result.h5"), overrides=overrides) as result,
    ):
        return dict(result)


def standard_error(values: np.ndarray) -> float:
    return values.std(ddof=1) / math.sqrt(len(values))


def mean(values: np.ndarray) -> str:
    """With its standard error, to the second digit of that."""
    error = standard_error(values)
    if error < 1e-9:
        return f"{values.mean():.4g}"
    digits = max(1 - math.floor(math.log10(error)), 0)
    return f"{values.mean():.{digits}f} ± {error:.{digits}f}"


def exceeds(larger: np.ndarray, smaller: np.ndarray) -> bool:
    """In the mean, by more than four standard errors."""
    return larger.mean() - smaller.mean() > 4 * math.hypot(standard_error(larger), standard_error(smaller))


def agrees(values: np.ndarray, expected: float) -> bool:
    """In the mean, within four standard errors."""
    return abs(values.mean() - expected) <= 4 * standard_error(values)


def near(found: Any, expected: Any) -> bool:
    """What "about" is taken to mean: within a tenth."""
    return bool(np.all(np.abs(np.divide(found, expected) - 1) <= 0.1))


def same(found: Any, expected: Any) -> bool:
    return np.allclose(found, expected, rtol=1e-9, atol=1e-12)


def listed(values: Any, form: str = ".3g") -> str:
    return ", ".join(format(value, form) for value in np.ravel(values))
