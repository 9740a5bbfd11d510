"""When a statistic applies. Each requirement returns None, or its objection with a remedy."""

import math
from collections.abc import Callable

from pathens.landscapes.measured import RateModel
from pathens.landscapes.model import FitnessModel
from pathens.landscapes.protein.model import Protein
from pathens.statistics.realization import Scenario

Requirement = Callable[[Scenario], str | None]


def genotypes(scenario: Scenario) -> str | None:
    return None if isinstance(scenario.model, FitnessModel) else "a network has neither genotypes nor fitness"


def protein(scenario: Scenario) -> str | None:
    return None if isinstance(scenario.model, Protein) else "only the protein model has energies"


def target(scenario: Scenario) -> str | None:
    if isinstance(scenario.model, Protein) and not scenario.model.has_target:
        return f"fitness {scenario.model.fitness} has no binding target"
    return protein(scenario)


def single_start(scenario: Scenario) -> str | None:
    return None if scenario.boundary.single_start else "it needs a single genotype as paths.start"


def no_deadline(scenario: Scenario) -> str | None:
    return None if scenario.boundary.deadline == math.inf else "it is not available under paths.deadline"


def pairs(scenario: Scenario) -> str | None:
    return None if scenario.analysis.pairs else "it needs analysis.pairs, such as [[AAB, ABB]]"


def laplace_variables(scenario: Scenario) -> str | None:
    return None if scenario.analysis.laplace else "it needs analysis.laplace, such as [0.1, 1, 10]"


def _moments_given(scenario: Scenario) -> float:
    model = scenario.model
    has_own = isinstance(model, RateModel) and model.network.moments is not None
    return model.network.moments.shape[1] if has_own else math.inf  # type: ignore[attr-defined]


def waiting_law(scenario: Scenario) -> str | None:
    if _moments_given(scenario) == math.inf:
        return None
    return "a PathMAN file gives only some moments of the waiting times, and this needs their whole law"


def second_moment(scenario: Scenario) -> str | None:
    return None if _moments_given(scenario) >= 2 else "the PathMAN file gives only the mean waiting times"


def enough_moments(scenario: Scenario) -> str | None:
    given = _moments_given(scenario)
    if given >= scenario.analysis.moments:
        return None
    return f"the PathMAN file gives {given} of the waiting times' moments, so analysis.moments can be at most {given}"
