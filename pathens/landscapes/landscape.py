"""One landscape: a fitness for every genotype."""

import math
from functools import cached_property

import numpy as np

from pathens.jit import kernel
from pathens.landscapes.order import heights_of
from pathens.landscapes.space import Genotypes, Grid, line, member

#: What `landscape.scale` can be, and the factor that turns such values into natural logarithms.
SCALES = {"linear": None, "ln": 1.0, "log2": math.log(2), "log10": math.log(10)}


class Landscape:
    """`values` are fitness F, or its logarithm, in the order of the states of `space`."""

    def __init__(self, space: Genotypes, values: np.ndarray, scale: str = "linear") -> None:
        self.space, self._values, self._to_log = space, values, SCALES[scale]

    @property
    def values(self) -> np.ndarray:
        return self._values

    @property
    def relief(self) -> np.ndarray:
        """`values` up to a constant, chosen to keep the digits of their differences."""
        return self.values

    @cached_property
    def heights(self) -> np.ndarray:
        return heights_of(self.values)

    @cached_property
    def viable(self) -> np.ndarray:
        """Where F > 0."""
        return np.full(self.space.size, True) if self._to_log else self.values > 0

    @property
    def negative(self) -> np.ndarray:
        """The states with F < 0."""
        return np.empty(0, np.int64) if self._to_log else np.flatnonzero(self.values < 0)

    @cached_property
    def local_maxima(self) -> np.ndarray:
        return np.flatnonzero(_unbeaten(self.space.grid, self.heights))

    @cached_property
    def global_maxima(self) -> np.ndarray:
        return np.flatnonzero(self.heights == self.heights.max())

    @cached_property
    def global_minima(self) -> np.ndarray:
        return np.flatnonzero(self.heights == self.heights.min())

    def log_ratio(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """log(F'/F) from each source to its neighbour, with all its digits even where F' is close to F."""
        before, after = self.values[source], self.values[target]
        if self._to_log:
            return (after - before) * self._to_log
        selection = (after - before) / before
        return np.where(abs(selection) < 0.5, np.log1p(selection), np.log(after) - np.log(before))

    def gain(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """F' - F from each source to its neighbour."""
        before, after = self.values[source], self.values[target]
        if not self._to_log:
            return after - before
        return gain_from_logs(np.maximum(before, after) * self._to_log, self.log_ratio(source, target))


def gain_from_logs(log_larger: np.ndarray, log_ratio: np.ndarray) -> np.ndarray:
    """F' - F from the logarithms of max(F, F') and of F'/F."""
    return np.sign(log_ratio) * np.exp(log_larger + np.log(-np.expm1(-abs(log_ratio))))


@kernel
def _unbeaten(grid: Grid, heights: np.ndarray) -> np.ndarray:
    unbeaten = np.ones(grid.size, np.bool_)
    for state in range(grid.size):
        for site in range(grid.sites):
            first, stop, step = line(grid, state, site)
            for position in range(first, stop, step):
                unbeaten[state] &= heights[member(grid, position)] <= heights[state]
            if not unbeaten[state]:
                break
    return unbeaten
