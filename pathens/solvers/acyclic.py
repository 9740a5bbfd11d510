"""Chains without cycles: one pass, against or along the order of the states."""

import numpy as np

from pathens.jit import kernel
from pathens.solvers.solver import Solver


class OnePass(Solver):
    """The weights can be anything, since no leak is needed: with weights of 1 it counts paths."""

    def _backward(self, gain: np.ndarray) -> np.ndarray:
        return _gather(self.system.chain.offsets, self.system.chain.targets, self.system.weights, gain)

    def _forward(self, supply: np.ndarray) -> np.ndarray:
        return _scatter(self.system.chain.offsets, self.system.chain.targets, self.system.weights, supply)

    def _returns(self) -> np.ndarray:
        return np.ones(self.system.chain.size)


@kernel
def _gather(offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray, sums: np.ndarray) -> np.ndarray:
    for state in range(sums.size - 1, -1, -1):
        total = sums[state]
        for edge in range(offsets[state], offsets[state + 1]):
            total += weights[edge] * sums[targets[edge]]
        sums[state] = total
    return sums


@kernel
def _scatter(offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray, visits: np.ndarray) -> np.ndarray:
    for state in range(visits.size):
        here = visits[state]
        for edge in range(offsets[state], offsets[state + 1]):
            visits[targets[edge]] += weights[edge] * here
    return visits
