"""One drawn protein landscape."""

from functools import cached_property, reduce
from typing import TYPE_CHECKING

import numpy as np

from pathens.landscapes.landscape import Landscape, gain_from_logs
from pathens.landscapes.model import UNSURE, blank_survey
from pathens.landscapes.protein.drawing import Energies, draw_energies, survey_protein
from pathens.landscapes.protein.exact import Additive, below, exact_heights, exponents
from pathens.landscapes.space import AllGenotypes
from pathens.randomness import Draw

if TYPE_CHECKING:
    from pathens.landscapes.protein.model import Protein


class ProteinLandscape(Landscape):
    space: AllGenotypes

    def __init__(self, model: "Protein", draw: Draw) -> None:
        self.model, self.space, self._draw, self._to_log = model, model.space, draw, None
        recipe = model.ingredients
        fold, bind, previous = draw_energies(recipe, draw)
        self.fold = Additive(recipe.fold_offset, fold)
        self.bind, self.previous_bind = Additive(recipe.bind_offset, bind), Additive(recipe.bind_offset, previous)
        self._terms = recipe.has_x, recipe.has_y, recipe.has_xy

    def _heights_for(self, source: Energies, bind: Additive) -> np.ndarray:
        if self.model.floats_can_order(source):
            given = source._replace(drawn=False, given=bind.by_site)
            survey, recipe = blank_survey(self.space), self.model.ingredients._replace(bind=given, previous_bind=given)
            if survey_protein(recipe, self._draw, survey) != UNSURE:
                return survey.heights
        return exact_heights(self.space, self.fold, bind, self.model.beta, self._terms)

    @cached_property
    def heights(self) -> np.ndarray:
        return self._heights_for(self.model.ingredients.bind, self.bind)

    @cached_property
    def previous_optima(self) -> np.ndarray:
        heights = self._heights_for(self.model.ingredients.previous_bind, self.previous_bind)
        return np.flatnonzero(heights == heights.max())

    def distance_to_best(self, energy: Additive) -> float:
        """The mean distance from the local maxima to the nearest genotype of least `energy`."""
        worse = energy.by_site > energy.by_site.min(axis=1, keepdims=True)
        return worse[np.arange(self.space.sites), self.space.codes(self.local_maxima)].sum(axis=1).mean()

    @cached_property
    def _log_terms(self) -> list[np.ndarray]:
        return exponents(self.model.beta * self.fold.totals(), self.model.beta * self.bind.totals(), self._terms)

    @cached_property
    def _deficit(self) -> np.ndarray:
        """log(1 + c): minus the logarithm of the chance that the protein works."""
        return np.logaddexp(0, reduce(np.logaddexp, self._log_terms))

    @cached_property
    def _log_fitness(self) -> np.ndarray:
        f0 = self.model.f0
        return np.logaddexp(np.log(f0), np.log1p(-f0) - self._deficit) if f0 else -self._deficit

    @cached_property
    def values(self) -> np.ndarray:
        return np.exp(self._log_fitness)

    @cached_property
    def relief(self) -> np.ndarray:
        saturated = self._deficit.max() < 1
        return (1 - self.model.f0) * (np.expm1 if saturated else np.exp)(-self._deficit)

    @cached_property
    def viable(self) -> np.ndarray:
        return np.full(self.space.size, True)

    @property
    def negative(self) -> np.ndarray:
        return np.empty(0, np.int64)

    def _rise_in_deficit(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """From the change at the mutated site, which a difference of totals would round away."""
        strides, letters = self.space.grid.strides, len(self.space.alphabet)
        site = len(strides) - np.searchsorted(strides[::-1], abs(target - source), side="right")
        old, new = source // strides[site] % letters, target // strides[site] % letters
        fold, bind = (
            self.model.beta * (by_site[site, new] - by_site[site, old]) for _, by_site in (self.fold, self.bind)
        )
        before, growth = self._deficit[source], np.zeros(len(source))
        for log_term, change in zip(self._log_terms, exponents(fold, bind, self._terms), strict=True):
            growth += gain_from_logs(log_term[source] - before + np.maximum(change, 0), change)
        return np.where(abs(growth) < 0.5, np.log1p(growth), self._deficit[target] - before)

    def _scaled_gain(self, source: np.ndarray, target: np.ndarray, less: np.ndarray | float) -> np.ndarray:
        """(F' - F) / exp(less)."""
        log_larger = np.log1p(-self.model.f0) - np.minimum(self._deficit[source], self._deficit[target])
        return gain_from_logs(log_larger - less, -self._rise_in_deficit(source, target))

    def gain(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return self._scaled_gain(source, target, 0.0)

    def log_ratio(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        before = self._log_fitness[source]
        selection = self._scaled_gain(source, target, before)
        return np.where(abs(selection) < 0.5, np.log1p(selection), self._log_fitness[target] - before)


class ThresholdLandscape(ProteinLandscape):
    """Fitness is 1 where the folding energy is below the threshold, and otherwise 0."""

    @cached_property
    def viable(self) -> np.ndarray:
        assert self.model.threshold is not None
        return below(self.space, self.fold, self.model.threshold)

    @cached_property
    def values(self) -> np.ndarray:
        return self.viable.astype(np.float64)

    @cached_property
    def relief(self) -> np.ndarray:
        return self.values

    @cached_property
    def heights(self) -> np.ndarray:
        return self.viable.astype(np.int64)

    gain = Landscape.gain
    log_ratio = Landscape.log_ratio
