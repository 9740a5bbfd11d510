"""Sums over all paths, as linear systems."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from pathens.chain.chain import Chain
from pathens.errors import Reason, Unreliable


class System(NamedTuple):
    """A weight W for each jump of a chain: its probability, or something smaller, or a complex transform of it.

    `leak` is 1 - sum(W) for each state but the ends. It is given, and never found by that subtraction, because rare
    events are decided by leaks far below the rounding of 1.
    """

    chain: Chain
    weights: np.ndarray
    leak: np.ndarray


class Solver(ABC):
    #: About the largest relative error of a result so far.
    error = 1e-14
    #: Results below this may have lost digits to underflow.
    smallest = 1e-290

    def __init__(self, system: System) -> None:
        self.system = system

    def backward(self, gain: np.ndarray) -> np.ndarray:
        """x = gain + W x: from each state, the sum of `gain` over the states ahead, by the weight of getting there."""
        return in_range(self._backward(gain.astype(self.system.weights.dtype)))

    def forward(self, supply: np.ndarray) -> np.ndarray:
        """v = supply + v W: the visits to each state of walks that begin as `supply`."""
        return in_range(self._forward(supply.astype(self.system.weights.dtype)))

    def returns(self) -> np.ndarray:
        """The visits to each state of a walk that begins there: the diagonal of the inverse of I - W."""
        return in_range(self._returns())

    @abstractmethod
    def _backward(self, gain: np.ndarray) -> np.ndarray:
        """May overwrite `gain`."""

    @abstractmethod
    def _forward(self, supply: np.ndarray) -> np.ndarray:
        """May overwrite `supply`."""

    @abstractmethod
    def _returns(self) -> np.ndarray: ...


def in_range(values: np.ndarray) -> np.ndarray:
    if not np.isfinite(values).all():
        raise Unreliable(Reason.OUT_OF_RANGE)
    return values
