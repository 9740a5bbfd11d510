"""The paper's estimate: step up to a cutoff, and infer the longer paths from the last steps.

Beyond the cutoff the probability of each length falls exponentially, while a path's mean time, the variance of its
time and its energy grow linearly with its length. On a periodic chain, each phase of the period is fitted alone.
"""

import math
from collections import deque
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from pathens.chain.chain import Chain
from pathens.errors import Reason, Unreliable
from pathens.solvers.recursion import steps
from pathens.statistics.ensemble import Ensemble, normal

#: Without a cutoff, it is doubled until no estimate moves by more than this, within these limits.
_SETTLED = 1e-7
_MOST_STEPS, _MOST_WORK = 2**17, 4e9
#: A fit is refused if the probability that it gives the tail is off by more than this share of Z.
_IMBALANCE = 0.01


class Tail(NamedTuple):
    """Paths of `length` + j x period steps for j = 1, 2, ..., which have the weight `weight` x `ratio`^j.

    The other fields are polynomials in j, highest power first, for the average path of that length.
    """

    weight: float
    ratio: float
    length: np.ndarray
    time: np.ndarray
    time_variance: np.ndarray
    energy: np.ndarray

    def total(self, polynomial: np.ndarray) -> float:
        """Its sum over these paths, by their weight, up to the second degree."""
        r = self.ratio
        powers = np.array([r * (1 + r) / (1 - r) ** 3, r / (1 - r) ** 2, r / (1 - r)])
        return self.weight * (powers[-len(polynomial) :] * polynomial).sum()


class Estimate(NamedTuple):
    arrivals: np.ndarray  # by length up to the cutoff: the totals of a `Step` at the ends
    tails: list[Tail]
    commitment: np.ndarray

    def _sum(self, head: np.ndarray, tails: list[np.ndarray]) -> float:
        return head.sum() + sum(tail.total(terms) for tail, terms in zip(self.tails, tails, strict=True))

    @property
    def scalars(self) -> np.ndarray:
        """Z, the mean and standard deviation of the length and of the time, and the mean energy."""
        weight, time, squared_time, energy = self.arrivals.T
        lengths, tails = np.arange(len(weight)), self.tails
        total = normal(self._sum(weight, [np.ones(1) for _ in tails]))
        mean_length = self._sum(weight * lengths, [tail.length for tail in tails]) / total
        mean_time = self._sum(time, [tail.time for tail in tails]) / total
        mean_energy = self._sum(energy, [tail.energy for tail in tails]) / total
        centred = [tail.length - [0, mean_length] for tail in tails]
        length_variance = self._sum(weight * (lengths - mean_length) ** 2, [np.convolve(c, c) for c in centred])
        squares = [np.polyadd(np.convolve(tail.time, tail.time), tail.time_variance) for tail in tails]
        time_variance = np.maximum(self._sum(squared_time, squares) / total - mean_time**2, 0)
        return np.array(
            [total, mean_length, (length_variance / total) ** 0.5, mean_time, time_variance**0.5, mean_energy]
        )

    def by_length(self, longest: int) -> np.ndarray:
        """The weight and the time of each length from 0 to `longest`."""
        table = np.zeros((longest + 1, 2))
        table[: len(self.arrivals)] = self.arrivals[: longest + 1, :2]
        for tail in self.tails:
            period, last = map(int, tail.length)
            j = np.arange(1, (longest - last) // period + 1)
            weights = tail.weight * tail.ratio**j
            table[last + j * period] = np.column_stack([weights, weights * np.polyval(tail.time, j)])
        return table


class TruncatedEnsemble(Ensemble):
    """Overrides the statistics that the recursion gives. The others stay exact."""

    def __init__(self, chain: Chain, cutoff: int | None, window: int | None) -> None:
        super().__init__(chain)
        self.cutoff, self.window = cutoff, window
        self._steps = steps(chain)
        self._arrivals: list[list[float]] = []
        self._losses: list[float] = []
        self._arrived = np.zeros(chain.size)
        self._recent: deque[np.ndarray] = deque(maxlen=min(chain.period, _MOST_STEPS) + 1)

    def _advance(self, cutoff: int) -> bool:
        """Step up to `cutoff`. True if by then every path has ended."""
        chain = self.chain
        for step in islice(self._steps, cutoff + 1 - len(self._arrivals)):
            self._arrivals.append([sums[chain.inner :].sum() for sums in step])
            self._losses.append((step.probability * chain.loss).sum())
            self._arrived += step.probability * chain.is_end
            self._recent.append(step.probability)
        return len(self._arrivals) <= cutoff or not self._recent[-1][: chain.inner].any()

    def _estimate_at(self, cutoff: int) -> Estimate:
        chain, period = self.chain, self.chain.period
        if self._advance(cutoff):
            return Estimate(np.array(self._arrivals), [], self._arrived)
        arrivals, window = np.array(self._arrivals), self.window or max(cutoff // 5, 2 * period)
        phases = [np.arange(last, max(cutoff - window, 0) - 1, -period) for last in range(cutoff, cutoff - period, -1)]
        tails = [_fit(arrivals, lengths, period) for lengths in phases if arrivals[lengths, 0].any()]
        if not tails:
            raise Unreliable(Reason.NO_TAIL_FIT)

        # The walks still under way must be those that the tail will see arrive, or be lost at the same pace.
        to_arrive, ratio = sum(tail.total(np.ones(1)) for tail in tails), max(tail.ratio for tail in tails)
        to_be_lost = self._losses[-1] + sum(self._losses[-period:]) * ratio / (1 - ratio)
        imbalance = abs(self._recent[-1][: chain.inner].sum() / (to_arrive + to_be_lost) - 1)
        if not imbalance * to_arrive <= _IMBALANCE * (self._arrived.sum() + to_arrive):
            raise Unreliable(Reason.NO_TAIL_FIT)
        latest = np.sum(list(self._recent)[-period:], axis=0) * chain.is_end
        return Estimate(arrivals, tails, self._arrived + to_arrive * latest / latest.sum())

    def _hides_nothing(self, estimate: Estimate) -> bool:
        """Whether every state empties at the pace of the fitted tail, or what is still under way cannot matter."""
        now, before = self._recent[-1], self._recent[0]
        pace = 1 - (now / before)[now > 1e-290].max(initial=0)
        if pace >= 0.999 * (1 - max(tail.ratio for tail in estimate.tails)):
            return True
        total, mean_length, _, mean_time = estimate.scalars[:4]
        # What those walks could add to the second moments, as a share of the squared means.
        waits = np.maximum(1 / mean_length, self.chain.waiting_time / mean_time if mean_time else 0)
        return pace > 0 and (now * (waits * self.chain.period / pace) ** 2).sum() <= _SETTLED * total

    @cached_property
    def _estimate(self) -> Estimate:
        if self.cutoff is not None:
            return self._estimate_at(self.cutoff)
        cutoff, before = max(32, 2 * (self.window or 0)), np.full(6, np.inf)
        while cutoff <= _MOST_STEPS and cutoff * len(self.chain.targets) <= _MOST_WORK:
            try:
                estimate = self._estimate_at(cutoff)
                moved, before = abs(estimate.scalars - before) > _SETTLED * estimate.scalars, estimate.scalars
                if not estimate.tails or (not moved.any() and self._hides_nothing(estimate)):
                    return estimate
            except Unreliable:
                before = np.full(6, np.inf)
            cutoff *= 2
        raise Unreliable(Reason.NO_TAIL_FIT)

    @cached_property
    def _outcome(self) -> Estimate | Unreliable:
        """A failure is kept too: the steps cannot be taken twice."""
        try:
            return self._estimate
        except Unreliable as doubt:
            return doubt

    @property
    def estimate(self) -> Estimate:
        if isinstance(self._outcome, Unreliable):
            raise self._outcome
        return self._outcome

    @property
    def partition_function(self) -> float:
        return self.estimate.scalars[0]

    @cached_property
    def free_energy(self) -> float:
        return 0.0 - math.log(self.partition_function)

    @cached_property
    def mean_length(self) -> float:
        return self.estimate.scalars[1]

    @property
    def length_sd(self) -> float:
        return self.estimate.scalars[2]

    @cached_property
    def mean_time(self) -> float:
        return self.estimate.scalars[3]

    @property
    def time_sd(self) -> float:
        return self.estimate.scalars[4]

    @cached_property
    def entropy(self) -> float:
        return self.estimate.scalars[5] - self.free_energy

    @property
    def commitment(self) -> np.ndarray:
        return self.estimate.commitment / self.partition_function

    def length_distribution(self, longest: int) -> np.ndarray:
        return self.estimate.by_length(longest)[:, 0] / self.partition_function

    def time_by_length(self, longest: int) -> np.ndarray:
        return self.estimate.by_length(longest)[:, 1] / self.partition_function


def _fit(arrivals: np.ndarray, lengths: np.ndarray, period: int) -> Tail:
    """Least-squares lines through the arrivals at `lengths`, which fall from the last one in steps of `period`."""
    weight, time, squared_time, energy = arrivals[lengths].T
    if len(lengths) < 2 or not weight.all():
        raise Unreliable(Reason.NO_TAIL_FIT)
    time = time / weight
    j = -np.arange(len(lengths))
    columns = np.column_stack([np.log(weight), time, squared_time / weight - time**2, energy / weight])
    slopes = ((j - j.mean())[:, None] * (columns - columns.mean(axis=0))).sum(axis=0) / (len(j) * j.var())
    (decay, level), *lines = np.column_stack([slopes, columns.mean(axis=0) - slopes * j.mean()])
    if not decay < -1e-12:
        raise Unreliable(Reason.NO_TAIL_FIT)
    return Tail(math.exp(level), math.exp(decay), np.array([period, lengths[0]], float), *lines)
