"""Averages over the paths that finish by a deadline.

Each is a sum over paths that factorizes over steps in the Laplace domain, where it is an ordinary solve.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import count as forever

import numpy as np

from pathens.chain.chain import Chain
from pathens.chain.graphs import surprisals_of
from pathens.errors import Reason, Undefined, Unreliable
from pathens.randomness import Draw, Stream, uniform
from pathens.solvers.choice import method_for
from pathens.solvers.laplace import Contour, saddle_point, terms_for
from pathens.solvers.paths import Paths, joined, most_probable, sample
from pathens.solvers.recursion import by_length, occupancies
from pathens.solvers.solver import Solver, System
from pathens.statistics.ensemble import Ensemble, discounted, entropy_of, normal, sampling_error
from pathens.waiting import Waiting

_MOST_TERMS = 5000
#: In deadlines.
_ENDLESS = 1e280
#: Solvers are kept from one statistic to the next while the chain has no more states than this.
_KEPT_STATES = 500


class Transformed:
    """The chain at one value of the Laplace variable s."""

    def __init__(self, system: System, solver: Solver, s: complex) -> None:
        self.chain, self.weights, self.solver, self.s = system.chain, system.weights, solver, s

    @cached_property
    def arrival(self) -> np.ndarray:
        return self.solver.backward(self.chain.is_end)

    @cached_property
    def all_visits(self) -> np.ndarray:
        return self.solver.forward(self.chain.start)

    @property
    def visits(self) -> np.ndarray:
        return self.all_visits * self.arrival

    @property
    def weight(self) -> complex:
        return (self.chain.start * self.arrival).sum()

    def moments(self, at_start: np.ndarray, by_jump: np.ndarray) -> np.ndarray:
        """The first and second of the sum of a cost for starting and one for each jump."""
        chain = self.chain
        ahead = self.solver.backward(chain.row_sums(self.weights * by_jump * self.arrival[chain.targets]))
        squares = by_jump * (by_jump * self.arrival[chain.targets] + 2 * ahead[chain.targets])
        second = chain.start * at_start * (at_start * self.arrival + 2 * ahead)
        second += self.all_visits * chain.row_sums(self.weights * squares)
        return np.array([(chain.start * (at_start * self.arrival + ahead)).sum(), second.sum()])


class DeadlineEnsemble(Ensemble):
    """Overrides the statistics that a deadline allows; a config that asks for another is refused."""

    def __init__(self, chain: Chain, deadline: float, draw: Draw, samples: int) -> None:
        assert isinstance(chain.waiting, Waiting)
        self.deadline, self.draw, self.samples, self.waiting = deadline, draw, samples, chain.waiting
        # Waits that overflow are as good as any others far beyond the deadline, unless their law has much weight
        # near 0, or nearly every path must pass one.
        shape, endless = chain.waiting.shape, chain.waiting_time > _ENDLESS * deadline
        self._least_weight = 0.0
        if endless.any() and (shape == 1 or shape > 1.1):
            self._least_weight = 1e50 / _ENDLESS
            chain = replace(chain, waiting_time=np.where(endless, _ENDLESS * deadline, chain.waiting_time))
        super().__init__(chain)
        self._kept: dict[complex, Transformed] = {}

    @cached_property
    def method(self) -> Callable[[System], Solver]:
        return method_for(self.chain, systems=400)

    def _at(self, s: complex) -> Transformed:
        if s in self._kept:
            return self._kept[s]
        system = discounted(self.chain, s)
        transformed = Transformed(system, self.method(system), s)
        if self.chain.size <= _KEPT_STATES:
            self._kept[s] = transformed
        return transformed

    @cached_property
    def _saddle(self) -> float:
        return saddle_point(lambda s: self._at(s).weight.real, self.deadline)

    @cached_property
    def _terms(self) -> int:
        """Enough for the sharpest feature that Z(t) can have near the deadline."""
        chain, shape = self.chain, self.waiting.shape
        tilted = self._at(self._saddle)
        typical_length = tilted.visits.sum() / tilted.weight.real
        # Very many steps make no sharp feature on a small chain: it soon forgets when it started.
        phases = min(shape * min(chain.max_length, 4 * typical_length + 40), (max(shape, 1) * chain.size) ** 2)
        if terms_for(phases) > _MOST_TERMS:
            raise Unreliable(Reason.NOT_VERIFIED)
        return terms_for(phases)

    def _by_deadline(self, transform: Callable[[Transformed], np.ndarray], negligible: float = 0.0) -> np.ndarray:
        """Non-negative sums over the paths that finish in time, each to 1e-8 of itself or to within `negligible`."""
        rows: list[np.ndarray] = []
        rounding = 0.0
        for terms in self._terms, 2 * self._terms, 4 * self._terms:
            contour = Contour(self.deadline, self._saddle, terms)
            for transformed in map(self._at, contour.nodes[len(rows) :]):
                rows.append(transform(transformed))
                rounding = max(rounding, transformed.solver.error / 10)
            sums, errors = contour.invert(np.array(rows), rounding)
            if not np.isfinite(sums).all():
                raise Unreliable(Reason.OUT_OF_RANGE)
            if (errors <= 1e-8 * sums + negligible).all():
                return np.maximum(sums, 0)
        raise Unreliable(Reason.NOT_VERIFIED)

    def _shares(self, transform: Callable[[Transformed], np.ndarray], negligible: float = 1e-12) -> np.ndarray:
        return self._by_deadline(transform, negligible * self._weight) / self._weight

    @cached_property
    def _totals(self) -> np.ndarray:
        """Z, and Z times the mean length, time and duration."""
        wait, inner = self.chain.waiting_time, self.chain.inner

        def transform(at: Transformed) -> np.ndarray:
            # The wait weighted by its own length has the transform -psi'(s) = psi(s) w / (1 + s w / shape).
            visits, shortened = at.visits, wait / (1 + at.s * wait / self.waiting.shape)
            return np.array([at.weight, visits[:inner].sum(), (visits * wait).sum(), (visits * shortened).sum()])

        return self._by_deadline(transform)

    @cached_property
    def _weight(self) -> float:
        normal(self._totals[0] - self._least_weight)
        return min(self._totals[0], 1.0)

    @cached_property
    def free_energy(self) -> float:
        return 0.0 - math.log(self._weight)

    @cached_property
    def mean_length(self) -> float:
        return self._totals[1] / self._weight

    @cached_property
    def mean_time(self) -> float:
        return self._totals[2] / self._weight

    @property
    def mean_duration(self) -> float:
        return self._totals[3] / self._weight

    @property
    def length_sd(self) -> float:
        """From the steps beyond the fewest, whose moments do not cancel when only the shortest paths are in time."""
        chain, to_go = self.chain, self.chain.steps_to_end
        if chain.min_length == chain.max_length:
            return 0.0
        detours = np.maximum(to_go - chain.min_length, 0), 1 + to_go[chain.targets] - to_go[chain.sources]
        first, second = self._shares(lambda at: at.moments(*detours), 1e-24)
        if second - first**2 >= 1e-4 * second:
            return math.sqrt(second - first**2)
        if chain.max_length > 10_000:
            raise Unreliable(Reason.NOT_VERIFIED)
        chances = self._by_length(int(chain.max_length), 1e-24)
        offsets = np.arange(len(chances)) - chances.argmax()
        return math.sqrt(chances @ offsets**2 - (chances @ offsets) ** 2)

    @cached_property
    def visits(self) -> np.ndarray:
        return self._shares(lambda at: at.visits)

    @property
    def hit_probability(self) -> np.ndarray:
        return np.minimum(self._shares(lambda at: at.visits / at.solver.returns()), 1)

    @property
    def time_fraction(self) -> np.ndarray:
        if self.mean_time == 0:
            raise Undefined
        wait = self.chain.waiting_time / self.mean_time
        return self._shares(lambda at: at.visits * wait)

    def chance_of_visiting(self, *states: int) -> float:
        through = self.chain.through(*states)
        if not through.size:
            return 0.0
        return min(DeadlineEnsemble(through, self.deadline, self.draw, self.samples)._weight / self._weight, 1.0)

    def length_distribution(self, longest: int) -> np.ndarray:
        return self._by_length(longest, 1e-12)

    def _by_length(self, longest: int, negligible: float) -> np.ndarray:
        chain = self.chain
        return self._shares(
            lambda at: by_length(chain, occupancies(chain, at.weights, chain.start), longest), negligible
        )

    def _log_transforms(self, s: np.ndarray) -> np.ndarray:
        """Of the wait in each state, at each s."""
        return self.waiting.log_transform(self.chain.waiting_time[:, None] * s)

    def _in_time(self, paths: Paths) -> np.ndarray:
        """The chance that each path finishes by the deadline."""
        terms = terms_for(self.waiting.shape * paths.lengths.max())
        if terms > _MOST_TERMS or terms * len(paths.lengths) > 1e9:
            raise Unreliable(Reason.TOO_COSTLY)
        contour, visits = Contour(self.deadline, self._saddle, terms), paths.visits(self.chain.size)
        of_waits, step = self._log_transforms(contour.nodes), 1_000_000 // terms
        parts = (np.exp(visits[first : first + step] @ of_waits).T for first in range(0, visits.shape[0], step))
        return np.concatenate([contour.invert(part, 0.0)[0] for part in parts]).clip(1e-300, 1)

    def probabilities(self, paths: Paths) -> np.ndarray:
        return super().probabilities(paths) * self._in_time(paths)

    def _hurried(self, which: range) -> tuple[Paths, np.ndarray, np.ndarray]:
        """Walks biased toward finishing in time, their chances of doing so, and weights up to 1 that undo the bias."""
        chain, tilted = self.chain, self._at(self._saddle)
        onward = tilted.weights * tilted.arrival[chain.targets]
        start, jumps = chain.start * tilted.arrival, onward / chain.row_sums(onward)[chain.sources]
        paths = sample(chain, start, jumps, tilted.visits.sum() / tilted.weight.real, self.draw, which)
        in_time = self._in_time(paths)
        of_waits = self._log_transforms(np.array([self._saddle]))[:, 0]
        log_bias = paths.visits(chain.size) @ of_waits + self._saddle * self.deadline
        return paths, in_time, np.exp(np.log(in_time) - log_bias)

    @cached_property
    def _entropy_and_error(self) -> tuple[float, float]:
        if self.listed is not None:
            probabilities = self.probabilities(self.listed)
            return entropy_of(probabilities / probabilities.sum()), 0.0
        # Of -log Pi, the start and the jumps factorize. Only the chance of being in time has to be sampled.
        chain = self.chain
        costs = surprisals_of(chain.start, chain.start_loss), chain.surprisal
        of_jumps = self._shares(lambda at: at.moments(*costs)[:1])[0]
        _, in_time, weights = self._hurried(range(self.samples))
        weights, lateness = weights / weights.sum(), -np.log(in_time)
        mean = (weights * lateness).sum()
        error = math.sqrt((weights**2 * (lateness - mean) ** 2).sum())
        return of_jumps + mean - self.free_energy, sampling_error(error, self.samples)

    @cached_property
    def entropy(self) -> float:
        return self._entropy_and_error[0]

    @property
    def entropy_se(self) -> float:
        return self._entropy_and_error[1]

    def sample(self, draw: Draw, count: int) -> Paths:
        """By rejection from the hurried walks."""
        accepted: list[Paths] = []
        for first in forever(0, 1000):
            paths, _, weights = self._hurried(range(first, first + 1000))
            luck = np.array([uniform(draw, int(Stream.ACCEPTANCE), first + index) for index in range(1000)])
            accepted += [paths.only(index) for index in np.flatnonzero(luck < weights).tolist()]
            if len(accepted) >= count:
                break
            if first > 10_000 * (len(accepted) + 10):
                raise Unreliable(Reason.TOO_COSTLY)
        return joined(accepted[:count])

    def most_probable(self, count: int) -> Iterator[Paths]:
        """The deadline only lowers a path's weight, so the search can stop once the full weight is too low."""
        best: list[tuple[float, Paths]] = []
        for tried, path in enumerate(most_probable(self.chain)):
            if len(best) == count and super().probabilities(path)[0] <= best[-1][0]:
                break
            if tried > 20_000 + 10 * count:
                raise Unreliable(Reason.TOO_COSTLY)
            best = sorted([*best, (self.probabilities(path)[0], path)], key=lambda entry: -entry[0])[:count]
        return (path for _, path in best)
