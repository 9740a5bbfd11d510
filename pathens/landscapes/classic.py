"""The classic random landscapes: NK, additive, House of Cards and Rough Mount Fuji."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pathens.jit import implements, kernel
from pathens.landscapes.distributions import Distribution, Normal, Uniform, distribution
from pathens.landscapes.landscape import SCALES, Landscape
from pathens.landscapes.model import NO_OPTIMUM, CompleteModel, Survey, survey
from pathens.landscapes.order import order_bits
from pathens.randomness import Draw, Law, Stream, fill, uniform
from pathens.schema import Invalid, choice, integer, key, number, text


class Couplings(NamedTuple):
    """Fitness is a sum over sites of a draw for each state of the site and its `partners`."""

    sites: int
    letters: int
    partners: int
    law: Law


class Slope(NamedTuple):
    """Fitness is a draw for each genotype, less `slope` for each site that differs from `peak`."""

    sites: int
    letters: int
    slope: float
    peak: int
    law: Law


@dataclass(frozen=True)
class _Classic(CompleteModel):
    scale: str = key(choice(SCALES), "linear")

    def draw(self, draw: Draw) -> Landscape:
        values = np.empty(self.space.size)
        (_add_couplings if isinstance(self.recipe, Couplings) else _tilt_noise)(self.recipe, draw, values)
        return Landscape(self.space, values, self.scale)


@dataclass(frozen=True)
class HouseOfCards(_Classic):
    name = "house_of_cards"
    values: Distribution = key(distribution(Uniform()), Uniform())

    @cached_property
    def recipe(self) -> Slope:
        return Slope(self.sites, len(self.space.alphabet), 0.0, 0, self.values.law)


@dataclass(frozen=True)
class RoughMountFuji(_Classic):
    name = "rough_mount_fuji"
    slope: float = key(number(-1e100, 1e100))
    noise: Distribution = key(distribution(Normal()), Normal())
    peak: str = key(text, None)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "peak", self.peak or self.space.alphabet[-1] * self.sites)
        self.find("peak", self.peak)

    @cached_property
    def recipe(self) -> Slope:
        return Slope(self.sites, len(self.space.alphabet), self.slope, self.space.find(self.peak), self.noise.law)


@dataclass(frozen=True)
class Additive(_Classic):
    name = "additive"
    values: Distribution = key(distribution(Uniform()), Uniform())

    @cached_property
    def recipe(self) -> Couplings:
        return Couplings(self.sites, len(self.space.alphabet), 0, self.values.law)


@dataclass(frozen=True)
class NK(Additive):
    name = "nk"
    partners: int = key(integer(0, 1000))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.partners >= self.sites:
            raise Invalid("partners", f"a site has only {self.sites - 1} others; write at most that")

    @cached_property
    def recipe(self) -> Couplings:
        return Couplings(self.sites, len(self.space.alphabet), self.partners, self.values.law)


@kernel
def _sums_over_sites(terms: np.ndarray) -> np.ndarray:
    """For every word, in order, the sum of terms[site, its letter there]."""
    sites, letters = terms.shape
    sums = np.zeros(letters**sites, np.uint32)
    for site in range(sites):
        for prefix in range(letters**site - 1, -1, -1):
            before = sums[prefix]
            for letter in range(letters):
                sums[prefix * letters + letter] = before + terms[site, letter]
    return sums


@kernel
def _add_couplings(recipe: Couplings, draw: Draw, values: np.ndarray) -> None:
    sites, letters, partners = recipe.sites, recipe.letters, recipe.partners
    contributions = np.empty(letters ** (partners + 1))
    group = np.empty(sites, np.int64)
    values[:] = 0
    for site in range(sites):
        for rank in range(sites):
            group[rank] = (site + rank) % sites
        places = np.zeros((sites, letters), np.uint32)
        for rank in range(partners + 1):
            if rank:  # The first steps of a shuffle pick the partners.
                pick = rank + int(uniform(draw, Stream.PARTNERS.value, site * sites + rank) * (sites - rank))
                group[rank], group[pick] = group[pick], group[rank]
            for letter in range(letters):
                places[group[rank], letter] = letter * letters**rank
        fill(contributions, recipe.law, draw, Stream.VALUES.value, site)
        # A genotype's place among the contributions is that of its first sites plus that of the rest.
        heads, tails = _sums_over_sites(places[: sites // 3]), _sums_over_sites(places[sites // 3 :])
        for head in range(heads.size):
            row, options = values[head * tails.size :], contributions[heads[head] :]
            for tail in range(tails.size):
                row[tail] += options[tails[tail]]


@kernel
def _tilt_noise(recipe: Slope, draw: Draw, values: np.ndarray) -> None:
    fill(values, recipe.law, draw, Stream.VALUES.value, 0)
    if recipe.slope:
        differs = np.ones((recipe.sites, recipe.letters), np.uint32)
        for site in range(recipe.sites):
            differs[site, recipe.peak // recipe.letters ** (recipe.sites - 1 - site) % recipe.letters] = 0
        distances = _sums_over_sites(differs)
        for state in range(values.size):
            values[state] -= recipe.slope * distances[state]


@implements(survey, Couplings)
def _survey_couplings(recipe: Couplings, draw: Draw, out: Survey) -> int:
    _add_couplings(recipe, draw, out.heights.view(np.float64))
    order_bits(out.heights)
    return NO_OPTIMUM


@implements(survey, Slope)
def _survey_slope(recipe: Slope, draw: Draw, out: Survey) -> int:
    _tilt_noise(recipe, draw, out.heights.view(np.float64))
    order_bits(out.heights)
    return NO_OPTIMUM
