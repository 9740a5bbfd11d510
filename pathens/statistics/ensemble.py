"""Exact averages over all paths of a chain, whatever time they take."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TypeVar

import numpy as np

from pathens.chain.chain import Chain
from pathens.chain.graphs import complements, surprisals, surprisals_of
from pathens.errors import Reason, Undefined, Unreliable
from pathens.randomness import Draw
from pathens.solvers.acyclic import OnePass
from pathens.solvers.choice import method_for
from pathens.solvers.paths import Paths, all_paths, most_probable, sample
from pathens.solvers.recursion import by_length, occupancies, steps
from pathens.solvers.solver import Solver, System
from pathens.waiting import Waiting

T = TypeVar("T")

#: Paths are listed, rather than sampled, where there are no more than this.
MOST_LISTED = 100_000
#: An entropy below this is as good as 0: one path has all the weight.
NO_SURPRISE = 1e-100


class Ensemble:
    """Averages are conditioned on reaching an end. Arrays run over the states of the chain."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain

    @cached_property
    def method(self) -> Callable[[System], Solver]:
        return method_for(self.chain)

    @cached_property
    def solver(self) -> Solver:
        return self.method(System(self.chain, self.chain.probability, self.chain.loss))

    @cached_property
    def arrival(self) -> np.ndarray:
        """h: the chance of reaching an end from each state."""
        return self.solver.backward(self.chain.is_end) if self.chain.loss.any() else np.ones(self.chain.size)

    @cached_property
    def _all_visits(self) -> np.ndarray:
        """Of all walks, whether or not they reach an end."""
        return self.solver.forward(self.chain.start)

    def _from_start(self, by_state: np.ndarray, negligible: float = 0.0) -> float:
        """The start's average of a backward solution, unless flows lost to underflow could have changed it."""
        total = (self.chain.start * by_state).sum()
        if not self.solver.smallest * self._all_visits.sum() * by_state.max() <= total + negligible:
            raise Unreliable(Reason.OUT_OF_RANGE)
        return total

    @property
    def _is_lossless(self) -> bool:
        return not (self.chain.loss.any() or self.chain.start_loss)

    @cached_property
    def _weight(self) -> float:
        return 1.0 if self._is_lossless else min(self._from_start(self.arrival), 1.0)

    @property
    def partition_function(self) -> float:
        return self._weight

    @cached_property
    def free_energy(self) -> float:
        if self._is_lossless:
            return 0.0
        if self._weight < 0.5:
            return -math.log(self._weight)
        return -math.log1p(-self.chain.start_loss - (self._all_visits * self.chain.loss).sum())

    @cached_property
    def start(self) -> np.ndarray:
        """Where the paths of the ensemble start."""
        return self.chain.start * self.arrival / self._weight

    @cached_property
    def jumps(self) -> np.ndarray:
        """The jump probabilities of the paths of the ensemble: Q(i -> j) h(j) / h(i)."""
        chain = self.chain
        if not chain.loss.any():
            return chain.probability
        onward = chain.probability * self.arrival[chain.targets]
        totals = chain.row_sums(onward)[chain.sources]
        # Where h underflows no path is ever seen, and any probabilities will do.
        return np.where(totals > 0, onward / totals, 1 / np.diff(chain.offsets)[chain.sources])

    def average(self, cost: np.ndarray, negligible: float = 0.0) -> float:
        """Of the sum of a non-negative `cost` over the states that a path visits."""
        return self._from_start(self.solver.backward(self.arrival / self._weight * cost), negligible)

    def remaining(self, cost: np.ndarray) -> np.ndarray:
        """The same from each state on."""
        relative = self.arrival / self._weight
        return np.where(relative > 0, self.solver.backward(relative * cost) / relative, cost)

    def _variance(self, cost: np.ndarray) -> float:
        """Of the sum of a `cost` that averages 1."""
        chain, ahead = self.chain, self.remaining(cost)
        second_moment = self.average(cost * (2 * ahead - cost))
        variance = second_moment - 1
        error_of_sd = 4 * self.solver.error * second_moment / math.sqrt(max(variance, 1e-300))
        if variance < 0.01:
            # The moments cancel. Instead add up how much each step changes the outlook, unless there are so many
            # steps that their rounding adds up to more.
            rounding = self.solver.error * math.sqrt((self.visits * ahead**2).sum())
            if rounding < error_of_sd:
                changes = chain.row_sums(self.jumps * (ahead[chain.targets] - (ahead - cost)[chain.sources]) ** 2)
                variance, error_of_sd = (self.visits * changes + self.start * (ahead - 1) ** 2).sum(), rounding
        if not error_of_sd <= 1e-9 * math.sqrt(max(variance, 0)) + 1e-11:
            raise Unreliable(Reason.NOT_VERIFIED)
        return variance

    @cached_property
    def mean_length(self) -> float:
        return self.average(~self.chain.is_end)

    @property
    def length_sd(self) -> float:
        if self.chain.min_length == self.chain.max_length:
            return 0.0
        return self.mean_length * math.sqrt(self._variance(~self.chain.is_end / self.mean_length))

    @cached_property
    def mean_time(self) -> float:
        time = self.average(self.chain.waiting_time)
        # Only a PathMAN file can give a wait of 0. Any other has underflowed.
        return normal(time) if self.chain.inner and isinstance(self.chain.waiting, Waiting) else time

    @property
    def mean_duration(self) -> float:
        return self.mean_time

    @property
    def time_sd(self) -> float:
        """Paths differ in their sums of w, and each wait has a spread of its own."""
        if self.mean_time == 0:
            return 0.0
        wait = self.chain.waiting_time / self.mean_time
        of_waits = self.average(wait * (wait * np.maximum(self.chain.relative_moment(2) - 1, 0)))
        try:
            of_paths = self._variance(wait)
        except Unreliable as doubt:
            # A variance is doubted only where it is small, and then the waits' own spread may drown its error.
            if doubt.reason != Reason.NOT_VERIFIED or of_waits < 4e9 * self.solver.error:
                raise
            of_paths = max(self.average(wait * (2 * self.remaining(wait) - wait)) - 1, 0)
        return self.mean_time * math.sqrt(of_waits + of_paths)

    @cached_property
    def entropy(self) -> float:
        """The sum of the entropies of every choice on the way. As H + log Z it would cancel where Z is small."""
        chain = self.chain
        choices = chain.row_sums(self.jumps * surprisals(chain.offsets, self.jumps, np.zeros(chain.size)))
        return entropy_of(self.start) + self.average(choices, NO_SURPRISE)

    @property
    def energy(self) -> float:
        return self.entropy + self.free_energy

    @property
    def entropy_se(self) -> float:
        return 0.0

    @cached_property
    def visits(self) -> np.ndarray:
        return self._all_visits * (self.arrival / self._weight)

    @property
    def commitment(self) -> np.ndarray:
        arrivals = self.chain.is_end * (self.visits if self.chain.size - self.chain.inner > 1 else 1.0)
        return arrivals / arrivals.sum()

    @property
    def hit_probability(self) -> np.ndarray:
        return np.minimum(self.visits / self.solver.returns(), 1)

    @property
    def time_fraction(self) -> np.ndarray:
        if not self.chain.waiting_time.any() and self.mean_time == 0:
            raise Undefined
        times = self.visits * self.chain.waiting_time
        return times / times.sum()

    def chance_of_visiting(self, *states: int) -> float:
        """All of these states of the landscape."""
        through = self.chain.through(*states)
        return min(Ensemble(through)._weight / self._weight, 1.0) if through.size else 0.0

    @cached_property
    def path_count(self) -> float:
        chain = self.chain
        if not chain.acyclic:
            return math.inf
        counter = OnePass(System(chain, np.ones(len(chain.targets)), chain.loss))
        return counter.forward(chain.start > 0)[chain.inner :].sum()

    @property
    def repeatability(self) -> float:
        """The sum over paths with every probability squared. What then leaks is the chance that two replays part."""
        chain = self.chain
        parting = chain.row_sums(self.jumps * complements(chain.offsets, self.jumps, np.zeros(chain.size)))
        together = self.method(System(chain, self.jumps**2, parting)).backward(chain.is_end)
        return normal((self.start**2 * together).sum())

    def length_distribution(self, longest: int) -> np.ndarray:
        return by_length(self.chain, occupancies(self.chain, self.jumps, self.start), longest)

    def time_by_length(self, longest: int) -> np.ndarray:
        return by_length(self.chain, (step.time for step in steps(self.chain)), longest) / self._weight

    def moments(self, power: Callable[[int], np.ndarray], highest: int, negligible: float = 0.0) -> np.ndarray:
        """Raw moments of a sum over jumps, where `power(n)` is the n-th moment of each jump's term."""
        chain, weighted = self.chain, [self.arrival / self._weight]

        def moment(order: int) -> float:
            if len(weighted) < order:
                raise Unreliable(Reason.OUT_OF_RANGE)
            terms = (math.comb(order, n) * power(n) * weighted[order - n][chain.targets] for n in range(1, order + 1))
            weighted.append(self.solver.backward(chain.row_sums(chain.probability * sum(terms))))
            total = self._from_start(weighted[-1], negligible)
            return total if negligible or (not power(1).any() and self.mean_time == 0) else normal(total)

        return each(moment, range(1, highest + 1))

    def laplace_transform(self, s: float) -> float:
        transformed = self.method(discounted(self.chain, s)).backward(self.chain.is_end)
        return normal(normal((self.chain.start * transformed).sum()) / s)

    @cached_property
    def listed(self) -> Paths | None:
        """Every path, where there are few enough."""
        try:
            few = self.path_count <= MOST_LISTED and self.path_count * self.chain.max_length <= 100 * MOST_LISTED
        except Unreliable:
            return None
        return all_paths(self.chain) if few else None

    def probabilities(self, paths: Paths) -> np.ndarray:
        """Pi / Z."""
        return np.exp(paths.log_weight - math.log(self._weight))

    def sample(self, draw: Draw, count: int) -> Paths:
        return sample(self.chain, self.start, self.jumps, self.visits.sum(), draw, range(count))

    def most_probable(self, count: int) -> Iterator[Paths]:
        return (path for _, path in zip(range(count), most_probable(self.chain), strict=False))


def discounted(chain: Chain, s: complex) -> System:
    """Each jump weighted by the Laplace transform of the wait before it."""
    assert isinstance(chain.waiting, Waiting)
    log_survival = chain.waiting.log_transform(s * chain.waiting_time)
    survival = np.exp(log_survival)
    return System(chain, chain.probability * survival[chain.sources], survival * chain.loss - np.expm1(log_survival))


def entropy_of(probabilities: np.ndarray) -> float:
    return (probabilities * surprisals_of(probabilities)).sum()


def sampling_error(seen: float, samples: int) -> float:
    """A standard error, but never less than what an event too rare to be among the samples could add."""
    return max(seen, 1 / samples)


def normal(positive: float) -> float:
    """A number that cannot be zero, unless it has lost its digits to underflow."""
    if not positive > 1e-290:
        raise Unreliable(Reason.OUT_OF_RANGE)
    return positive


def each(compute: Callable[[T], float], items: Iterable[T]) -> np.ndarray:
    """The values along an axis. One that cannot be trusted does not take the others with it."""
    values, reason = [], None
    for item in items:
        try:
            values.append(compute(item))
        except Unreliable as doubt:
            values.append(math.nan)
            reason = reason or doubt.reason
    if reason:
        raise Unreliable(reason, values)
    return np.array(values)
