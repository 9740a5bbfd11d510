"""The chain, and how it is cut down to the states that lie on a path."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pathens.chain.graphs import distances, flow_order, longest_path, renumber, reverse, surprisals
from pathens.waiting import Waiting


@dataclass(frozen=True)
class Chain:
    """Once `trimmed`, every state is on a path, the ends come last, and without cycles all jumps lead forward.

    The jumps of state i are offsets[i]:offsets[i + 1]. One whose probability underflows stays, with probability 0.
    """

    states: np.ndarray  # their numbers in the landscape
    offsets: np.ndarray
    targets: np.ndarray
    probability: np.ndarray  # the paper's Q
    loss: np.ndarray  # the chance of jumping to where no path goes on; never formed as 1 - sum(Q)
    waiting_time: np.ndarray  # the paper's w; 0 at ends
    waiting: Waiting | np.ndarray  # a law, or E[t^n] / w^n for n = 1, 2, ... for every state of the landscape
    start: np.ndarray  # the paper's pi
    start_loss: float  # the chance of starting where no path does
    is_end: np.ndarray
    acyclic: bool = False

    @property
    def size(self) -> int:
        return len(self.states)

    @cached_property
    def inner(self) -> int:
        """The number of states that are not ends."""
        return self.size - int(self.is_end.sum())

    @cached_property
    def sources(self) -> np.ndarray:
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.offsets))

    @cached_property
    def surprisal(self) -> np.ndarray:
        """-log Q."""
        return surprisals(self.offsets, self.probability, self.loss)

    @cached_property
    def steps_to_end(self) -> np.ndarray:
        """The fewest from each state."""
        return distances(*reverse(self.offsets, self.targets), self.is_end)

    @cached_property
    def min_length(self) -> int:
        return int(self.steps_to_end[self.start > 0].min())

    @cached_property
    def max_length(self) -> float:
        return longest_path(self.offsets, self.targets) if self.acyclic else np.inf

    @cached_property
    def period(self) -> int:
        """The number of steps after which the pattern of occupied states repeats: 2 on a hypercube."""
        from scipy.sparse.csgraph import connected_components

        count, component = connected_components(self.matrix(np.ones(len(self.targets))), connection="strong")
        within = component[self.sources] == component[self.targets]
        sources, targets = self.sources[within], self.targets[within]
        roots = np.zeros(self.size, np.bool_)
        roots[np.unique(component, return_index=True)[1]] = True
        depth = distances(np.searchsorted(sources, np.arange(self.size + 1)), targets, roots)
        periods = np.zeros(count, np.int64)
        np.gcd.at(periods, component[sources], depth[sources] + 1 - depth[targets])
        return int(np.lcm.reduce(np.maximum(periods, 1)))

    def relative_moment(self, order: int) -> np.ndarray:
        """E[t^order] / w^order in each state; NaN if it was not given."""
        if isinstance(self.waiting, Waiting):
            return np.full(self.size, self.waiting.relative_moment(order))
        return self.waiting[self.states, order - 1] if order <= self.waiting.shape[1] else np.full(self.size, np.nan)

    def row_sums(self, by_jump: np.ndarray) -> np.ndarray:
        """The sum over the jumps of each state."""
        sums = np.zeros(self.size, by_jump.dtype)
        sums[: self.inner] = np.add.reduceat(by_jump, self.offsets[: self.inner])
        return sums

    def matrix(self, by_jump: np.ndarray) -> Any:
        """A SciPy sparse matrix, from rows to columns."""
        from scipy.sparse import csr_array

        return csr_array((by_jump, self.targets, self.offsets), shape=(self.size, self.size), copy=True)

    def trimmed(self) -> "Chain":
        """Without the states that cannot be reached or cannot reach an end, in the order that solvers expect."""
        kept = distances(self.offsets, self.targets, self.start > 0) >= 0
        kept &= distances(*reverse(self.offsets, self.targets), self.is_end) >= 0
        inner = kept & ~self.is_end
        order = flow_order(self.offsets, self.targets, inner)
        acyclic = len(order) == np.count_nonzero(inner)
        order = np.concatenate([order if acyclic else self._narrow_order(inner), np.flatnonzero(kept & self.is_end)])
        offsets, targets, probability, loss = renumber(self.offsets, self.targets, self.probability, order)
        return Chain(
            self.states[order],
            offsets,
            targets,
            probability,
            self.loss[order] + loss,
            self.waiting_time[order],
            self.waiting,
            self.start[order],
            self.start_loss + self.start[~kept].sum(),
            self.is_end[order],
            acyclic,
        )

    def _narrow_order(self, inner: np.ndarray) -> np.ndarray:
        """An order that keeps neighbours close, so that elimination fills in little. Hubs, close to all, go last."""
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        degree = np.diff(self.offsets) + np.bincount(self.targets, minlength=self.size)
        is_hub = inner & (degree > 10 * degree[inner].mean())
        ordinary = np.flatnonzero(inner & ~is_hub)
        links = self.matrix(np.ones(len(self.targets), np.bool_))[ordinary][:, ordinary]
        return np.concatenate([ordinary[reverse_cuthill_mckee(links)], np.flatnonzero(is_hub)])

    def through(self, *required: int) -> "Chain":
        """The paths that visit all these landscape states: one copy of the chain for each subset seen so far."""
        mark = sum((self.states == state) << bit for bit, state in enumerate(required)) + np.zeros(self.size, np.int64)
        copies = 2 ** len(required)
        start = np.zeros(copies * self.size)
        start[mark * self.size + np.arange(self.size)] = self.start
        targets = (np.arange(copies)[:, None] | mark[self.targets]) * self.size + self.targets
        return replace(
            self,
            offsets=np.r_[0, np.tile(np.diff(self.offsets), copies).cumsum()],
            targets=targets.ravel().astype(np.int32),
            start=start,
            is_end=np.r_[np.zeros((copies - 1) * self.size, np.bool_), self.is_end],
            states=np.tile(self.states, copies),
            probability=np.tile(self.probability, copies),
            loss=np.tile(self.loss, copies),
            waiting_time=np.tile(self.waiting_time, copies),
        ).trimmed()
