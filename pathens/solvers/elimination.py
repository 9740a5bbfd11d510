"""Chains with cycles: eliminating states one by one, without a subtraction (Grassmann, Taksar and Heyman 1985).

Eliminating state k reroutes every jump i -> k -> j as a jump i -> j. The pivot, k's chance of not returning at once,
is the sum of its remaining jumps and its leak, where Gaussian elimination would take it from 1. Only positive numbers
are added, multiplied and divided, so every result keeps nearly all its digits however rare the event.

State i is linked to none before first[i], and rerouting keeps it so. The weights between i and the states from
first[i] up to i are stored from base[i] + first[i] on: in `lower` for jumps out of i, in `upper` for jumps into it.
"""

from typing import NamedTuple

import numpy as np

from pathens.chain.chain import Chain
from pathens.errors import Reason, Unreliable
from pathens.jit import kernel, reordered
from pathens.solvers.solver import Solver, System


class Envelope(NamedTuple):
    first: np.ndarray
    base: np.ndarray
    entries: int  # in each of `lower` and `upper`
    work: float  # multiplications to eliminate all states


def envelope_of(chain: Chain) -> Envelope:
    first = _first_links(chain.offsets, chain.targets, chain.inner)
    widths = np.arange(chain.inner) - first
    front = (np.bincount(first, minlength=chain.inner) - 1).cumsum().astype(np.float64)
    return Envelope(first, widths.cumsum() - widths - first, int(widths.sum()), float((front**2).sum()))


class Elimination(Solver):
    def __init__(self, system: System, envelope: Envelope) -> None:
        super().__init__(system)
        chain, weights, leak = system
        self._links = chain.offsets, chain.targets, weights
        lower, upper = np.zeros((2, envelope.entries), weights.dtype)
        self._factors = envelope.first, envelope.base, lower, upper, np.empty(chain.inner, weights.dtype)
        _eliminate(*self._links, leak[: chain.inner].astype(weights.dtype), *self._factors)
        if not (abs(self._factors[-1]) > 1e-290).all():
            raise Unreliable(Reason.OUT_OF_RANGE)

    def _backward(self, gain: np.ndarray) -> np.ndarray:
        return _solve_backward(*self._links, *self._factors, gain)

    def _forward(self, supply: np.ndarray) -> np.ndarray:
        return _solve_forward(*self._links, *self._factors, supply)

    def _returns(self) -> np.ndarray:
        returns = np.ones(self.system.chain.size, self.system.weights.dtype)
        _invert(*self._factors, returns)
        return returns


@kernel
def _first_links(offsets: np.ndarray, targets: np.ndarray, inner: int) -> np.ndarray:
    first = np.arange(inner)
    for state in range(inner):
        for target in targets[offsets[state] : offsets[state + 1]]:
            if target < inner:
                later = max(state, target)
                first[later] = min(first[later], state, target)
    return first


@reordered
def _dot(left: np.ndarray, left_at: int, right: np.ndarray, right_at: int, first: int, stop: int) -> float:
    """The sum of left[left_at + i] right[right_at + i] for i from first up to stop."""
    total = left.dtype.type(0)
    for index in range(first, stop):
        total += left[np.uint64(left_at + index)] * right[np.uint64(right_at + index)]
    return total


@kernel
def _by_first_link(first: np.ndarray) -> np.ndarray:
    """The states, by the first one that they are linked to."""
    slot = np.zeros(first.size + 1, np.int64)
    for earliest in first:
        slot[earliest + 1] += 1
    for state in range(first.size):
        slot[state + 1] += slot[state]
    arrivals = np.empty(first.size, np.int64)
    for state in range(first.size):
        arrivals[slot[first[state]]] = state
        slot[first[state]] += 1
    return arrivals


@kernel
def _eliminate(
    offsets: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    leak: np.ndarray,
    first: np.ndarray,
    base: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    pivots: np.ndarray,
) -> None:
    """Leaves the rerouted weights in `lower`, and in `upper` those divided by their source's pivot."""
    inner = first.size
    for state in range(inner):
        for edge in range(offsets[state], offsets[state + 1]):
            target = targets[edge]
            if target >= inner:
                leak[state] += weights[edge]
            elif target < state:
                lower[base[state] + target] += weights[edge]
            elif target > state:
                upper[base[target] + state] += weights[edge]

    arrivals, arrived = _by_first_link(first), 0
    front, width = np.empty(inner, np.int64), 0  # the later states that are linked to the one being eliminated
    for state in range(inner):
        while arrived < inner and first[arrivals[arrived]] <= state:
            front[width] = arrivals[arrived]
            width, arrived = width + 1, arrived + 1
        width = _drop(front, width, state)
        leak[state] += _dot(lower, base[state], leak, 0, first[state], state)
        pivot = leak[state]
        for later in front[:width]:
            shared = max(first[state], first[later])
            upper[base[later] + state] += _dot(lower, base[state], upper, base[later], shared, state)
            lower[base[later] + state] += _dot(lower, base[later], upper, base[state], shared, state)
            pivot += upper[base[later] + state]
        pivots[state] = pivot
        if pivot != 0:
            leak[state] /= pivot
            for later in front[:width]:
                upper[base[later] + state] /= pivot


@kernel
def _drop(front: np.ndarray, width: int, state: int) -> int:
    kept = 0
    for other in front[:width]:
        front[kept] = other
        kept += other != state
    return kept


@kernel
def _solve_backward(
    offsets: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    first: np.ndarray,
    base: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    pivots: np.ndarray,
    sums: np.ndarray,
) -> np.ndarray:
    inner = first.size
    for state in range(inner):
        for edge in range(offsets[state], offsets[state + 1]):
            if targets[edge] >= inner:
                sums[state] += weights[edge] * sums[targets[edge]]
        sums[state] = (sums[state] + _dot(lower, base[state], sums, 0, first[state], state)) / pivots[state]
    for state in range(inner - 1, -1, -1):
        for earlier in range(first[state], state):
            sums[earlier] += upper[base[state] + earlier] * sums[state]
    return sums


@kernel
def _solve_forward(
    offsets: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    first: np.ndarray,
    base: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    pivots: np.ndarray,
    visits: np.ndarray,
) -> np.ndarray:
    inner = first.size
    for state in range(inner):
        visits[state] += _dot(upper, base[state], visits, 0, first[state], state)
    for state in range(inner - 1, -1, -1):
        visits[state] /= pivots[state]
        for earlier in range(first[state], state):
            visits[earlier] += lower[base[state] + earlier] * visits[state]
        for edge in range(offsets[state], offsets[state + 1]):
            if targets[edge] >= inner:
                visits[targets[edge]] += weights[edge] * visits[state]
    return visits


@kernel
def _invert(
    first: np.ndarray, base: np.ndarray, lower: np.ndarray, upper: np.ndarray, pivots: np.ndarray, diagonal: np.ndarray
) -> None:
    """The diagonal of the inverse, by Takahashi's recurrence, which needs only the entries within the envelope."""
    below, above = np.zeros_like(lower), np.zeros_like(upper)
    front, width = np.empty(first.size, np.int64), 0  # in falling order
    out, into, row, column = np.empty((4, first.size), lower.dtype)
    for state in range(first.size - 1, -1, -1):
        kept = 0
        for later in front[:width]:
            if first[later] <= state:
                front[kept], out[kept] = later, upper[base[later] + state]
                into[kept] = lower[base[later] + state] / pivots[state]
                row[kept], column[kept] = out[kept] * diagonal[later], diagonal[later] * into[kept]
                kept += 1
        for one in range(kept):
            for other in range(one + 1, kept):
                entry = base[front[one]] + front[other]
                row[one] += out[other] * above[entry]
                row[other] += out[one] * below[entry]
                column[one] += below[entry] * into[other]
                column[other] += above[entry] * into[one]
        diagonal[state] = 1 / pivots[state]
        for one in range(kept):
            above[base[front[one]] + state], below[base[front[one]] + state] = row[one], column[one]
            diagonal[state] += out[one] * column[one]
        front[kept], width = state, kept + 1
