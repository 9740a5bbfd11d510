"""The paper's algorithm: follow all paths at once, one step at a time.

It is slow where paths are long, but plain enough to check by eye, so the tests compare every other solver with it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pathens.chain.chain import Chain
from pathens.chain.graphs import surprisals_of


class Step(NamedTuple):
    """Sums over the walks that are at each state after some number of steps, each walk weighted by its probability."""

    probability: np.ndarray  # the paper's P
    time: np.ndarray  # the paper's T
    squared_time: np.ndarray  # of the time really taken
    energy: np.ndarray  # of minus the logarithm of the walk's probability


def occupancies(chain: Chain, weights: np.ndarray, start: np.ndarray) -> Iterator[np.ndarray]:
    """P after 0, 1, 2, ... steps, for as long as any walk goes on. A walk is at its end only on arrival."""
    jumps, here = chain.matrix(weights).T.tocsr(), start
    while here.any():
        yield here
        here = jumps @ here


def steps(chain: Chain) -> Iterator[Step]:
    """The same, with what the walks have gathered."""
    jumps = chain.matrix(chain.probability).T.tocsr()
    surprises = chain.matrix(chain.probability * chain.surprisal).T.tocsr()
    wait = chain.waiting_time
    squared_wait = wait**2 * chain.relative_moment(2)
    nothing = np.zeros(chain.size)
    here = Step(chain.start, nothing, nothing, chain.start * surprisals_of(chain.start, chain.start_loss))
    while here.probability.any():
        yield here
        here = Step(
            probability=jumps @ here.probability,
            time=jumps @ (here.time + wait * here.probability),
            squared_time=jumps @ (here.squared_time + 2 * wait * here.time + squared_wait * here.probability),
            energy=jumps @ here.energy + surprises @ here.probability,
        )


def by_length(chain: Chain, arrivals: Iterator[np.ndarray], longest: int) -> np.ndarray:
    """The total at the ends after each number of steps from 0 to `longest`."""
    totals = [here[chain.inner :].sum() for _, here in zip(range(longest + 1), arrivals, strict=False)]
    return np.pad(totals, (0, longest + 1 - len(totals)))
