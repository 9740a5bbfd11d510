"""What both ways of following the walks have in common: their room, and what happens at each state."""

from typing import Any, NamedTuple

import numpy as np

from pathens.jit import inlined
from pathens.shortcuts.digits import Digits
from pathens.shortcuts.uphill.flow import LONGEST, fields, flow_of


class Climb(NamedTuple):
    """Room for one realization. Pages that no walk touches take no memory."""

    digits: Digits
    entries: np.ndarray  # the states that walks reach; see `sorting`
    spare: np.ndarray
    ends: np.ndarray  # the maxima among them
    arrivals: np.ndarray  # the chance of each
    waits: np.ndarray  # by a state's number of fitter neighbours: w, which is also Q
    surprisals: np.ndarray  # and -log Q


def blank_climb(digits: Digits) -> Climb:
    size, degrees = digits.powers[0, 0], np.arange(1, digits.sites * (digits.letters - 1) + 1)
    entries, spare, ends = np.empty((3, size + 1), np.int64)
    return Climb(digits, entries, spare, ends, np.empty(size), np.r_[0, 1 / degrees], np.r_[0, np.log(degrees)])


class Sums(NamedTuple):
    """Averages over all paths, once they have been added up over the states that paths leave."""

    length: float
    squared_length: float
    time: float
    squared_time: float  # of the sum of w
    squared_waits: float  # the sum of w^2
    entropy: float


class Totals(NamedTuple):
    states: int
    ends: int  # 0 if the walks could not be followed
    fewest: int
    most: int
    sums: Sums


NOTHING = Sums(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def leave(arriving: Any, wait: float, surprisal: float, sums: Sums) -> tuple[Any, Sums]:
    """The flow that takes each of a state's jumps, which counts one state less; and `sums` with this state's part."""
    weight, length, time, most, fewest, _ = fields(arriving)
    share = weight * wait
    leaving = flow_of(share, (length + weight) * wait, (time + share) * wait, min(most + 1, LONGEST), fewest + 1, -1)
    return leaving, Sums(
        sums.length + weight,
        sums.squared_length + (2 * length + weight),
        sums.time + share,
        sums.squared_time + (2 * time + share) * wait,
        sums.squared_waits + share * wait,
        sums.entropy + weight * surprisal,
    )


def follow(route: Any, climb: Climb, heights: np.ndarray, start: int) -> Totals:
    """Follow all walks from `start`, and list their ends. Each kind of `route` `implements` this."""
    raise TypeError("only kernels call follow")
