"""Answers that owe nothing to pathens: exact fractions, lists of every path, and simulation."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

import pathens


def inverse(matrix):
    """Gauss and Jordan's elimination, in fractions."""
    size = len(matrix)
    rows = np.hstack([matrix, np.eye(size, dtype=int).astype(object)])
    for k in range(size):
        rows[k] = rows[k] / Fraction(rows[k, k])
        for other in range(size):
            if other != k and rows[other, k]:
                rows[other] = rows[other] - rows[other, k] * rows[k]
    return rows[:, size:]


@dataclass
class Problem:
    rates: np.ndarray
    start: dict
    end: list
    avoid: list

    @classmethod
    def random(cls, seed, *, cycles, decades=1):
        """With dead ends, closed traps, unreachable states and several starts and ends, as chance has it."""
        rng = np.random.default_rng(seed)
        while True:
            size = int(rng.integers(4, 10))
            rates = (rng.random((size, size)) < 0.45) * 10 ** rng.uniform(-decades, 0, (size, size))
            rates = rates * (rng.random((size, size)) < 1 - 0.7 * np.eye(size)) if cycles else np.triu(rates, 1)
            start = {int(s): int(rng.integers(1, 5)) for s in rng.choice(size - 1, rng.integers(1, 3), replace=False)}
            end = sorted({size - 1, *rng.integers(2, size, rng.integers(0, 2)).tolist()})
            problem = cls(rates, start, end, rng.integers(1, size - 1, rng.integers(0, 2)).tolist())
            problem.avoid = [state for state in problem.avoid if state not in end]
            if any(state not in end and problem.can_finish[state] for state in start):
                return problem

    def analyze(self, statistics, **options):
        ends = {"start": self.start, "end": self.end, "avoid": self.avoid}
        return pathens.analyze(csr_array(self.rates), **ends, statistics=list(statistics), **options)

    @property
    def size(self):
        return len(self.rates)

    @property
    def is_end(self):
        return np.isin(np.arange(self.size), self.end)

    @property
    def can_finish(self):
        can = self.is_end
        for _ in range(self.size):
            can = (can | (self.rates @ can > 0)) & ~np.isin(np.arange(self.size), self.avoid)
        return can

    def in_fractions(self):
        """The start, the jump probabilities among the states that can finish, and the mean waits."""
        rates = np.array([[Fraction(rate) for rate in row] for row in self.rates])
        can, moving = self.can_finish, self.can_finish & ~self.is_end
        wait = np.array([1 / row.sum() if go else Fraction(0) for row, go in zip(rates, moving, strict=True)])
        start = np.array([Fraction(self.start.get(s, 0), sum(self.start.values())) for s in range(self.size)])
        return start * can.astype(int), rates * wait[:, None] * can.astype(int), wait

    def exact(self):
        """From the fundamental matrix, with exponential waiting."""
        start, jumps, wait = self.in_fractions()
        identity, is_end = np.eye(self.size, dtype=int), self.is_end.astype(int)
        green = inverse(identity - jumps)
        arrival, all_visits = green @ is_end, start @ green
        weight = start @ arrival
        visits = all_visits * arrival / weight

        def variance(cost, own_square):
            ahead = jumps @ green @ (cost * arrival)
            return all_visits @ (own_square * arrival + 2 * cost * ahead) / weight - (visits @ cost) ** 2

        def surprise(chance):
            return -math.log1p(float(chance - 1)) if chance > 0.5 else -math.log(chance) if chance else 0.0

        flows = all_visits[:, None] * jumps * arrival / weight
        energy = sum(float(flow) * surprise(q) for flow, q in zip(flows.flat, jumps.flat, strict=True))
        energy += sum(float(share) * surprise(p) for share, p in zip(start * arrival / weight, start, strict=True))
        exact = {
            "partition_function": weight,
            "path_free_energy": surprise(weight),
            "path_energy": energy,
            "mean_length": visits @ (1 - is_end),
            "length_sd": math.sqrt(variance(1 - is_end, 1 - is_end)),
            "mean_time": visits @ wait,
            "time_sd": math.sqrt(variance(wait, 2 * wait**2)),
            "repeatability": start**2 @ inverse(identity - jumps**2) @ is_end / weight**2,
            "accessible_fraction": np.mean(visits > 0),
            "commitment": visits * is_end,
            "visits": visits,
            "hit_probability": visits / green.diagonal(),
            "time_fraction": visits * wait / (visits @ wait),
        }
        return {name: np.array(value, float) for name, value in exact.items()}

    def every_path(self):
        """Each path with its weight, where there are no cycles."""
        start, jumps, _ = self.in_fractions()
        walks = [([state], start[state]) for state in np.flatnonzero(start)]
        while walks:
            path, weight = walks.pop()
            if path[-1] in self.end:
                yield path, float(weight)
            walks += [([*path, to], weight * jumps[path[-1], to]) for to in np.flatnonzero(jumps[path[-1]])]

    def simulate(self, count, shape=1.0, seed=0):
        """For the walks that reach an end: their visits to each state, and the time that they really took."""
        rng, total = np.random.default_rng(seed), self.rates.sum(axis=1)
        shares = np.array(list(self.start.values())) / sum(self.start.values())
        here, going = rng.choice(list(self.start), count, p=shares), np.arange(count)
        visits, time, moving = np.zeros((count, self.size)), np.zeros(count), self.can_finish & ~self.is_end
        while going.size:
            visits[going, here[going]] += 1
            going = going[moving[here[going]]]
            time[going] += rng.gamma(shape, 1 / (shape * total[here[going]]))
            reach = rng.random(going.size) * total[here[going]]
            here[going] = (self.rates.cumsum(axis=1)[here[going]] < reach[:, None]).sum(axis=1)
        return visits[self.is_end[here]], time[self.is_end[here]]


def assert_within_errors(value, samples, name=""):
    """Five standard errors, and a little for events too rare to have been seen."""
    margin = 5 * samples.std(axis=0) / len(samples) ** 0.5 + 10 / len(samples)
    assert (abs(value - samples.mean(axis=0)) <= margin).all(), name
