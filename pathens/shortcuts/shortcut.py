"""What every shortcut provides."""

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pathens.jit import inlined
from pathens.statistics.realization import Scenario

#: Below this share of the squared mean, a variance from raw moments has lost too many digits.
LEAST_VARIANCE = 1e-4


class Sampling(NamedTuple):
    seed: int
    require_path: bool
    max_draws: int


class Batch(NamedTuple):
    columns: dict[str, np.ndarray]  # the statistics, where `done`
    attempts: np.ndarray  # the first draw of each realization that was not rejected; `max_draws` if all were
    done: np.ndarray


class Shortcut(ABC):
    #: A record with a float for each statistic that the kernel gives.
    row: ClassVar[np.dtype]

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    @property
    def names(self) -> tuple[str, ...]:
        return (*(self.row.names or ()), "mean_duration", "path_energy", "draws")

    @property
    def spread(self) -> float:
        """The variance of a wait, over its squared mean."""
        return self.scenario.dynamics.waiting.relative_moment(2) - 1

    @staticmethod
    @abstractmethod
    def covers(scenario: Scenario) -> bool: ...

    @property
    @abstractmethod
    def memory(self) -> int: ...

    @abstractmethod
    def fill(self, sampling: Sampling, first: int, rows: np.ndarray, attempts: np.ndarray, done: np.ndarray) -> None:
        """Compute the realizations from `first` on, with time in units of 1 / rate."""

    def compute(self, sampling: Sampling, first: int, stop: int) -> Batch:
        rows = np.full(stop - first, np.nan, self.row)
        attempts, done = np.zeros(stop - first, np.int64), np.zeros(stop - first, np.bool_)
        self.fill(sampling, first, rows, attempts, done)
        columns = {name: rows[name] for name in self.row.names or ()}
        for name in "mean_time", "time_sd":
            columns[name] /= self.scenario.dynamics.rate
        # Wherever there is a path, Z is 1.
        same = {"mean_duration": columns["mean_time"], "path_energy": columns["entropy"], "draws": attempts + 1}
        return Batch(columns | same, attempts, done)


def row_of(*extra: str) -> np.dtype:
    names = "partition_function mean_length length_sd min_length max_length mean_time time_sd entropy end_entropy"
    return np.dtype([(name, np.float64) for name in (*names.split(), "accessible_fraction", "end_distance", *extra)])


@inlined
def set_spreads(row: Any, squared_length: float, squared_time: float) -> bool:
    """Fill in the standard deviations from the second moments. False if they cancel."""
    one_length = row.min_length == row.max_length
    of_length, of_time = squared_length - row.mean_length**2, squared_time - row.mean_time**2
    row.length_sd, row.time_sd = 0.0 if one_length else math.sqrt(max(of_length, 0)), math.sqrt(max(of_time, 0))
    if one_length:
        row.mean_length = row.min_length
    return (one_length or of_length >= LEAST_VARIANCE * squared_length) and of_time >= LEAST_VARIANCE * squared_time
