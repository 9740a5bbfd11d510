"""One drawn landscape, and everything that follows from it. Each part is computed when a statistic first needs it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pathens.analysis import Analysis
from pathens.boundary import Boundary
from pathens.chain.build import Terminals, chain_on_landscape, chain_on_network
from pathens.chain.chain import Chain
from pathens.dynamics import Dynamics, NoFitness, Substitutions
from pathens.errors import InputError
from pathens.landscapes.landscape import Landscape
from pathens.landscapes.measured import RateModel, TableModel
from pathens.landscapes.model import FitnessModel, Model
from pathens.landscapes.ruggedness import Fit, Squares, additive_fit, squares
from pathens.randomness import Draw
from pathens.statistics.deadline import DeadlineEnsemble
from pathens.statistics.divergence import pairwise_divergence
from pathens.statistics.ensemble import Ensemble
from pathens.statistics.truncated import TruncatedEnsemble


@dataclass(frozen=True)
class Scenario:
    """The four sections of a config, at one point of its sweep."""

    model: Model
    dynamics: Dynamics
    boundary: Boundary
    analysis: Analysis

    def check_fitness(self, landscape: Landscape) -> None:
        """Refuse a landscape on which the dynamics mean nothing."""
        assert isinstance(self.model, FitnessModel) and isinstance(self.dynamics, Substitutions)
        if self.dynamics.needs_ratios and landscape.negative.size:
            state = landscape.negative[0]
            remedy = "if the values are logarithms, set landscape.scale to ln, log2 or log10"
            if isinstance(self.model, TableModel) and self.model.table.values[state] >= 0:
                remedy = (
                    f"landscape.error took it there from {self.model.table.values[state]:g}. Put logarithms and their "
                    "errors in the table and set landscape.scale, or use sswm"
                )
            raise InputError(
                f"{self.model.locate(state)} has the negative fitness {landscape.values[state]:g}, and "
                f"{self.dynamics.name} needs ratios of fitness; {remedy}"
            )


class Realization:
    def __init__(self, scenario: Scenario, draw: Draw) -> None:
        self.scenario, self.draw = scenario, draw
        self.model, self.analysis, self.size = scenario.model, scenario.analysis, scenario.model.space.size

    @cached_property
    def landscape(self) -> Landscape:
        assert isinstance(self.model, FitnessModel)
        return self.model.draw(self.draw)

    @cached_property
    def fit(self) -> Fit:
        return additive_fit(self.landscape.space, self.landscape.relief)

    @cached_property
    def squares(self) -> Squares:
        return squares(self.landscape.space, self.landscape.relief, self.landscape.heights)

    @cached_property
    def terminals(self) -> Terminals:
        landscape = self.landscape if isinstance(self.model, FitnessModel) else None
        return self.scenario.boundary.terminals(landscape, self.size, self.draw)

    @cached_property
    def untimed_chain(self) -> Chain:
        model, dynamics = self.model, self.scenario.dynamics
        if isinstance(model, RateModel):
            return chain_on_network(model.network, dynamics, self.terminals)
        assert isinstance(model, FitnessModel) and isinstance(dynamics, Substitutions)
        self.scenario.check_fitness(self.landscape)
        if dynamics.moves == "forward" and len(starts := self.terminals.starts) > 1:
            raise InputError(
                f"{len(starts):,} genotypes tie for {self.scenario.boundary.start.rule}, such as "
                f"{' and '.join(model.space.labels(starts[:2]))}, and moves: forward needs a single start; name one"
            )
        try:
            return chain_on_landscape(self.landscape, dynamics, self.terminals)
        except NoFitness as found:
            raise InputError(
                f"{model.locate(found.state)} has fitness 0, so under linear the rate of leaving it is infinite; "
                "start elsewhere, or use sswm, kimura or moran"
            ) from None

    @cached_property
    def chain(self) -> Chain:
        """A deadline of 0 leaves only the paths of no steps. Any other only lowers their weights."""
        chain = self.untimed_chain
        if self.scenario.boundary.deadline > 0 or not chain.size:
            return chain
        too_late = chain.start[: chain.inner].sum()
        return replace(chain, start=chain.start * chain.is_end, start_loss=chain.start_loss + too_late).trimmed()

    @cached_property
    def ensemble(self) -> Ensemble:
        deadline, analysis = self.scenario.boundary.deadline, self.analysis
        if deadline < math.inf and self.chain.inner:
            return DeadlineEnsemble(self.chain, deadline, self.draw, analysis.samples)
        if analysis.method == "recursion":
            return TruncatedEnsemble(self.chain, analysis.cutoff, analysis.window)
        return Ensemble(self.chain)

    @cached_property
    def codes(self) -> np.ndarray:
        """The letters of the chain's states."""
        return self.landscape.space.codes(self.chain.states)

    def everywhere(self, on_chain: np.ndarray) -> np.ndarray:
        """Values for all states of the landscape: 0 for those on no path."""
        values = np.zeros(self.size)
        values[self.chain.states] = on_chain
        return values

    def among(self, states: np.ndarray) -> np.ndarray:
        """Which of the chain's states are among these states of the landscape."""
        return np.isin(self.chain.states, states)

    @cached_property
    def pairwise_divergence(self) -> tuple[float, float]:
        return pairwise_divergence(self.ensemble, self.codes, self.draw, self.analysis.samples)
