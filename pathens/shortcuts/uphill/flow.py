"""What both ways of following the walks have in common."""

from typing import Any, NamedTuple

import numpy as np

from pathens.shortcuts.digits import Digits

#: The walks that arrive at a state, or leave for one: their probability, the sums of probability x length and of
#: probability x time, and their greatest and least length. A line of states also counts those still `ahead`.
FLOW = np.dtype(
    [("weight", "f8"), ("length", "f8"), ("time", "f8"), ("most", "u4"), ("fewest", "u2"), ("ahead", "u2")], align=True
)
UNREACHED = 2**16 - 1


class Climb(NamedTuple):
    """Room for one realization. Pages that no walk touches take no memory."""

    digits: Digits
    seen: np.ndarray  # uint8 for each state
    entries: np.ndarray  # the states that walks reach; see `sorting`
    spare: np.ndarray
    ends: np.ndarray  # the maxima among them
    arrivals: np.ndarray  # the chance of each
    waits: np.ndarray  # by a state's number of fitter neighbours: w, which is also Q
    surprisals: np.ndarray  # and -log Q


class Totals(NamedTuple):
    """Averages over all paths. Without a path, or where they cannot be given, `ends` is 0."""

    states: int
    ends: int
    fewest: int
    most: int
    length: float
    squared_length: float
    time: float
    squared_time: float  # of the sum of w
    squared_waits: float  # the sum of w^2
    entropy: float


def blank_climb(digits: Digits) -> Climb:
    size, degrees = digits.powers[0, 0], np.arange(1, digits.sites * (digits.letters - 1) + 1)
    entries, spare, ends = np.empty((3, size + 1), np.int64)
    waits, surprisals = np.r_[0, 1 / degrees], np.r_[0, np.log(degrees)]
    return Climb(digits, np.empty(size, np.uint8), entries, spare, ends, np.empty(size), waits, surprisals)


def follow(route: Any, climb: Climb, heights: np.ndarray, start: int) -> Totals:
    """Follow all walks from `start`, and list their ends. Each kind of `route` `implements` this."""
    raise TypeError("only kernels call follow")
