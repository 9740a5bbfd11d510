"""The exact order of protein genotypes, for energies that floats cannot be trusted with.

Given energies are often round numbers, so costs tie, or nearly. Floats sort whatever is clearly apart; each run of
close costs is then sorted in exact arithmetic, with every energy taken as the decimal number that was typed.
"""

from collections import Counter
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cmp_to_key, partial, reduce
from math import lcm
from typing import NamedTuple

import numpy as np

from pathens.landscapes.space import AllGenotypes

Terms = tuple[bool, bool, bool]  # whether the cost has x, y and xy


class Additive(NamedTuple):
    """An energy: an offset plus by_site[site, letter] over the sites."""

    offset: float
    by_site: np.ndarray

    def totals(self) -> np.ndarray:
        """For every genotype, in order."""
        return reduce(lambda totals, row: np.add.outer(totals, row).ravel(), self.by_site, np.array([self.offset]))

    @property
    def rounding(self) -> float:
        """More than the error of `totals`."""
        return 1e-15 * (len(self.by_site) + 1) * (abs(self.offset) + abs(self.by_site).max(axis=1).sum())

    @property
    def denominator(self) -> int:
        return lcm(*(as_typed(value).denominator for value in (self.offset, *self.by_site.flat)))

    def exact_totals(self, codes: np.ndarray, denominator: int) -> np.ndarray:
        """For the genotypes with these letters, as Python integers over `denominator`."""
        whole = np.frompyfunc(lambda value: int(as_typed(value) * denominator), 1, 1)
        return whole(self.offset) + whole(self.by_site)[np.arange(len(self.by_site)), codes].sum(axis=1)


def as_typed(value: float) -> Fraction:
    return Fraction(repr(float(value)))


def exponents(fold: np.ndarray, bind: np.ndarray, terms: Terms) -> list[np.ndarray]:
    """The logarithms of the cost's terms, from those of x and y."""
    return [exponent for exponent, present in zip((fold, bind, fold + bind), terms, strict=True) if present]


def exact_heights(space: AllGenotypes, fold: Additive, bind: Additive, beta: float, terms: Terms) -> np.ndarray:
    log_costs = reduce(np.logaddexp, exponents(beta * fold.totals(), beta * bind.totals(), terms))
    order = np.argsort(log_costs)
    apart = np.diff(log_costs[order]) > 4 * beta * (fold.rounding + bind.rounding) + 1e-14
    edges = np.flatnonzero(np.r_[True, apart, True])
    heights = np.empty(space.size, np.int64)
    heights[order] = -np.arange(space.size)

    firsts, sizes = edges[:-1][np.diff(edges) > 1], np.diff(edges)[np.diff(edges) > 1]
    crowded = order[~(np.r_[True, apart] & np.r_[apart, True])]
    denominator = lcm(fold.denominator, bind.denominator)
    codes = space.codes(crowded)
    totals = exponents(fold.exact_totals(codes, denominator), bind.exact_totals(codes, denominator), terms)
    # Exponentials of distinct rationals are linearly independent (Lindemann and Weierstrass), so two costs are equal
    # just where their sorted exponents are.
    costs = [tuple(sorted(cost)) for cost in zip(*totals, strict=True)]
    unit = as_typed(beta) / denominator
    by_cost = cmp_to_key(partial(_compare, unit=unit))
    for first, size, stop in zip(firsts, sizes, sizes.cumsum(), strict=True):
        run = costs[stop - size : stop]
        ranks = {cost: rank for rank, cost in enumerate(sorted(set(run), key=by_cost))}
        heights[crowded[stop - size : stop]] = [-first - ranks[cost] for cost in run]
    return heights


def _compare(one: tuple[int, ...], other: tuple[int, ...], unit: Fraction) -> int:
    """The sign of the difference between two unequal sums of exp(unit x exponent)."""
    signs = Counter(one)
    signs.subtract(other)
    remaining = {exponent: sign for exponent, sign in signs.items() if sign}
    top = max(remaining)
    with localcontext() as context:
        context.prec = 30
        while True:
            scale = Decimal(unit.numerator) / unit.denominator
            terms = (sign * (scale * (exponent - top)).exp() for exponent, sign in remaining.items())
            difference = sum(terms, Decimal())
            if abs(difference) > Decimal(10) ** (5 - context.prec):
                return 1 if difference > 0 else -1
            context.prec *= 2


def below(space: AllGenotypes, energy: Additive, threshold: float) -> np.ndarray:
    """Where the energy is strictly below `threshold`."""
    excess = energy.totals() - threshold
    close = np.flatnonzero(abs(excess) <= 2 * energy.rounding)
    is_below, denominator = excess < 0, energy.denominator
    is_below[close] = energy.exact_totals(space.codes(close), denominator) < as_typed(threshold) * denominator
    return is_below
