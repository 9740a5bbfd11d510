"""Individual paths: all of them, the most probable ones, or a random sample."""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from pathens.chain.chain import Chain
from pathens.errors import Reason, Unreliable
from pathens.jit import kernel
from pathens.randomness import Draw, Stream, uniform

#: The most steps that a set of paths may have in all.
MOST_STEPS = 100_000_000


class Paths(NamedTuple):
    """Path i passes states[offsets[i]:offsets[i + 1]] of a chain."""

    offsets: np.ndarray
    states: np.ndarray
    log_weight: np.ndarray  # of the start and the jumps: the paper's log Pi, for any duration

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.offsets) - 1

    def only(self, index: int) -> "Paths":
        states = self.states[self.offsets[index] : self.offsets[index + 1]]
        return Paths(np.array([0, len(states)]), states, self.log_weight[index : index + 1])

    def visits(self, size: int) -> Any:
        """A sparse matrix of the visits of each path to each state."""
        from scipy.sparse import csr_array

        visits = csr_array((np.ones(len(self.states)), self.states, self.offsets), (len(self.lengths), size), copy=True)
        visits.sum_duplicates()
        return visits


def joined(parts: list[Paths]) -> Paths:
    sizes, states, log_weight = zip(*((np.diff(part.offsets), *part[1:]) for part in parts), strict=True)
    return Paths(np.r_[0, np.concatenate(sizes).cumsum()], np.concatenate(states), np.concatenate(log_weight))


def all_paths(chain: Chain) -> Paths:
    """Of a chain without cycles, in no particular order."""
    tips = np.flatnonzero(chain.start)
    walks, log_weight = tips[:, None], np.log(chain.start[tips])
    finished = []
    while len(walks):
        done = chain.is_end[walks[:, -1]]
        offsets = np.arange(done.sum() + 1) * walks.shape[1]
        finished.append(Paths(offsets, walks[done].ravel().astype(np.int32), log_weight[done]))
        first, degree = chain.offsets[walks[:, -1]], np.diff(chain.offsets)[walks[:, -1]]
        parent = np.repeat(np.arange(len(walks)), degree)
        edges = first[parent] + np.arange(len(parent)) - (degree.cumsum() - degree)[parent]
        walks = np.column_stack([walks[parent], chain.targets[edges]])
        log_weight = log_weight[parent] + np.log(chain.probability[edges])
    return joined(finished)


def most_probable(chain: Chain) -> Iterator[Paths]:
    """By falling probability. Each path is an earlier one, left at some step, and then the best way on."""
    from scipy.sparse.csgraph import dijkstra

    costs = np.where(chain.probability > 0, chain.surprisal, np.inf)
    # SciPy takes a cost of zero for a missing edge.
    to_go, best_next, _ = dijkstra(
        chain.matrix(np.maximum(costs, 1e-300)).T,
        indices=np.flatnonzero(chain.is_end),
        min_only=True,
        return_predecessors=True,
    )
    turn = count()
    queue: list[tuple[float, int, float, list[int], int, int]] = []

    def offer(spent: float, path: list[int], shared: int, state: int) -> None:
        if spent + to_go[state] < np.inf:
            heapq.heappush(queue, (spent + to_go[state], next(turn), spent, path, shared, state))

    for first in np.flatnonzero(chain.start):
        offer(-np.log(chain.start[first]), [], 0, int(first))
    while queue:
        total, _, spent, earlier, shared, state = heapq.heappop(queue)
        path = [*earlier[:shared], state]
        while not chain.is_end[state]:
            for edge in range(chain.offsets[state], chain.offsets[state + 1]):
                if chain.targets[edge] == best_next[state]:
                    step = costs[edge]
                else:
                    offer(spent + costs[edge], path, len(path), chain.targets[edge])
            spent, state = spent + step, best_next[state]
            path.append(state)
        yield Paths(np.array([0, len(path)]), np.array(path, np.int32), np.array([-total]))


def sample(chain: Chain, start: np.ndarray, jumps: np.ndarray, mean_length: float, draw: Draw, which: range) -> Paths:
    """Random walks by the probabilities `start` and `jumps`. Walk i is the same whichever others are drawn."""
    expected = len(which) * (mean_length + 1)
    if expected > MOST_STEPS / 2:
        raise Unreliable(Reason.TOO_COSTLY)
    offsets, log_weight = np.zeros(len(which) + 1, np.int64), np.empty(len(which))
    walk = chain.offsets, chain.targets, jumps, chain.surprisal, start.cumsum(), np.log(chain.start), draw, which.start
    for room in int(2 * expected) + 10_000, MOST_STEPS:
        states = np.empty(room, np.int32)
        if _walk(*walk, offsets, states, log_weight):
            return Paths(offsets, states[: offsets[-1]], log_weight)
    raise Unreliable(Reason.TOO_COSTLY)


@kernel
def _walk(
    edges: np.ndarray,
    targets: np.ndarray,
    jumps: np.ndarray,
    surprisal: np.ndarray,
    starts_up_to: np.ndarray,
    log_start: np.ndarray,
    draw: Draw,
    first: int,
    offsets: np.ndarray,
    states: np.ndarray,
    log_weight: np.ndarray,
) -> bool:
    """False if `states` has too little room."""
    used = 0
    for path in range(log_weight.size):
        numbers = (first + path) << 28
        state = np.searchsorted(starts_up_to, uniform(draw, Stream.PATHS.value, numbers) * starts_up_to[-1])
        log_weight[path] = log_start[state]
        while True:
            if used == states.size:
                return False
            states[used] = state
            used, numbers = used + 1, numbers + 1
            if edges[state] == edges[state + 1]:
                break
            edge, left = edges[state], uniform(draw, Stream.PATHS.value, numbers)
            while left > jumps[edge] and edge + 1 < edges[state + 1]:
                edge, left = edge + 1, left - jumps[edge]
            state = np.int64(targets[edge])
            log_weight[path] -= surprisal[edge]
        offsets[path + 1] = used
    return True
