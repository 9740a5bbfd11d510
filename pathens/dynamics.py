"""Dynamics: the rate from a genotype to each neighbour, and how long a population waits.

Rates are logarithms throughout. In a large population they underflow long before their ratios, which are all that
the jump probabilities need.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

import numpy as np

from pathens.landscapes.landscape import Landscape
from pathens.schema import choice, key, number
from pathens.waiting import EXPONENTIAL, Waiting, read_waiting


class Allowed(IntEnum):
    """The moves whose rate is not zero."""

    UPHILL = 0
    TO_VIABLE = 1
    AMONG_VIABLE = 2
    ALL = 3


class NoFitness(Exception):
    """A walk must leave a `state` of fitness 0, by a rate that divides by it."""

    def __init__(self, state: int) -> None:
        super().__init__(state)
        self.state = state


@dataclass(frozen=True)
class Dynamics:
    """On its own, the dynamics of a network, whose file gives the rates."""

    name: ClassVar[str] = "given"

    rate: float = key(number(1e-100, 1e100), 1.0)
    waiting: Waiting = key(read_waiting, EXPONENTIAL)


@dataclass(frozen=True)
class Substitutions(Dynamics):
    """Dynamics on a fitness landscape."""

    allowed: ClassVar[Allowed]
    equal_rates: ClassVar[bool] = False
    needs_ratios: ClassVar[bool] = False  # F'/F means nothing for a negative fitness

    moves: str = key(choice(["all", "forward"]), "all")

    def log_rates(self, landscape: Landscape, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """For allowed moves, apart from the factor `rate`."""
        return np.zeros(len(source))


@dataclass(frozen=True)
class StrongSelection(Substitutions):
    name, allowed, equal_rates = "sswm", Allowed.UPHILL, True


@dataclass(frozen=True)
class Neutral(Substitutions):
    name, allowed, equal_rates = "neutral", Allowed.AMONG_VIABLE, True


@dataclass(frozen=True)
class Linear(Substitutions):
    name, allowed, needs_ratios = "linear", Allowed.UPHILL, True

    def log_rates(self, landscape: Landscape, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        if not landscape.viable[source].all():
            raise NoFitness(source[landscape.viable[source].argmin()])
        log_ratio = landscape.log_ratio(source, target)
        # log(r - 1). An advantage that has lost digits to underflow must not pass for a rate.
        return np.where(log_ratio > 1e-290, log_ratio + np.log(-np.expm1(-log_ratio)), np.nan)


@dataclass(frozen=True)
class Moran(Substitutions):
    name, allowed, needs_ratios = "moran", Allowed.TO_VIABLE, True
    population: float = key(number(1, 1e100))

    def log_rates(self, landscape: Landscape, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return _log_fixation(landscape.log_ratio(source, target), self.population)


@dataclass(frozen=True)
class Kimura(Substitutions):
    name, allowed, needs_ratios = "kimura", Allowed.TO_VIABLE, True
    population: float = key(number(1, 1e100))

    def log_rates(self, landscape: Landscape, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return _log_fixation(2 * np.expm1(landscape.log_ratio(source, target)), self.population)


@dataclass(frozen=True)
class Metropolis(Substitutions):
    name, allowed = "metropolis", Allowed.ALL
    beta: float = key(number(0, 1e100))

    def log_rates(self, landscape: Landscape, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return np.minimum(0, self.beta * landscape.gain(source, target)) if self.beta else np.zeros(len(source))


def _log_fixation(advantage: np.ndarray, population: float) -> np.ndarray:
    """log((1 - exp(-a)) / (1 - exp(-Na))), which is -log N at a = 0, without overflow at any a."""
    size = np.maximum(abs(advantage), 1e-200)
    return np.log(np.expm1(-size) / np.expm1(-population * size)) + (population - 1) * np.minimum(advantage, 0)


DYNAMICS: dict[str, type[Substitutions]] = {
    model.name: model for model in (StrongSelection, Linear, Kimura, Moran, Neutral, Metropolis)
}
