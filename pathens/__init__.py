"""Exact statistics of the paths that a population takes over a fitness landscape."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pathens.errors import InputError, PathensError, RunError

if TYPE_CHECKING:
    from pathens.arrays import analyze
    from pathens.experiment.run import run
    from pathens.results.read import Result, load

__version__ = "0.1.0"
__all__ = ["InputError", "PathensError", "Result", "RunError", "analyze", "load", "run"]

# Imported on first use, so that `pathens --help` waits for neither numba nor HDF5.
_HOMES = {"analyze": "arrays", "run": "experiment.run", "load": "results.read", "Result": "results.read"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pathens' has no attribute {name!r}")
    return getattr(import_module(f"pathens.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
