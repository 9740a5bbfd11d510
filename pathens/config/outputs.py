"""Which statistics an experiment stores, and the axes that they run along."""

import math
from collections.abc import Sequence

import numpy as np

from pathens.config.experiment import Dataset
from pathens.errors import suggest
from pathens.landscapes.model import FitnessModel
from pathens.schema import Node
from pathens.statistics.catalogue import STATISTICS, TIME
from pathens.statistics.realization import Scenario
from pathens.statistics.statistic import Default, Kind, Statistic


def choose_statistics(root: Node, scenarios: Sequence[Scenario], require_path: bool) -> list[str]:
    """Those asked for, with `default` spelt out, and without the ones that come along unasked."""
    asked = root.child("analysis").child("statistics")
    places = (
        {item.value: item for item in asked.value if isinstance(item.value, str)}
        if isinstance(asked.value, list)
        else {}
    )
    names: list[str] = []
    for name in scenarios[0].analysis.statistics:
        place = places.get(name, asked)
        if name == "default":
            names += [name for name, statistic in STATISTICS.items() if _is_default(statistic, scenarios)]
            continue
        if name not in STATISTICS:
            raise place.error(f'no statistic is called "{name}"; {suggest(name, ["default", *STATISTICS])}')
        if objection := next(filter(None, map(STATISTICS[name].objection, scenarios)), None):
            raise place.error(f"{name} does not apply: {objection}; change that, or leave {name} out")
        if name == "draws" and not require_path:
            raise place.error("draws counts the attempts under `require: path`; add that, or leave draws out")
        if STATISTICS[name].axis == "state" and any(s.model.space != scenarios[0].model.space for s in scenarios):
            raise place.error(f"{name} has a value for each state, but the sweep changes the states; run them apart")
        names.append(name)
    if require_path or any(STATISTICS[name].kind is not Kind.LANDSCAPE for name in names):
        require_boundary(root, scenarios)
    return list(dict.fromkeys(names))


def require_boundary(root: Node, scenarios: Sequence[Scenario]) -> None:
    for scenario in scenarios:
        model, boundary = scenario.model, scenario.boundary
        example = (
            model.space.labels(np.array([0, model.space.size - 1]))
            if not (boundary.start.is_given and boundary.end.is_given)
            else []
        )
        if not boundary.start.is_given:
            rule = "global_minimum" if isinstance(model, FitnessModel) else "uniform"
            raise (
                root.child("paths")
                .child("start")
                .error(
                    f"missing, and this landscape has no default; add a state such as {example[0]}, or random or {rule}"
                )
            )
        if not boundary.end.is_given:
            raise (
                root.child("paths")
                .child("end")
                .error(
                    f"missing, and this landscape has no default; add a state such as {example[1]}, or a list of them"
                )
            )


def _is_default(statistic: Statistic, scenarios: Sequence[Scenario]) -> bool:
    if statistic.default is Default.NEVER:
        return False
    if statistic.default is Default.AT_MAXIMA and any(s.boundary.end.rule != "local_maxima" for s in scenarios):
        return False
    return not any(map(statistic.objection, scenarios))


def datasets_for(names: Sequence[str], scenarios: Sequence[Scenario], require_path: bool) -> tuple[Dataset, ...]:
    """With the standard errors of what may be sampled, and `draws`."""
    companions = {"pairwise_divergence": "pairwise_divergence_se"}
    if any(scenario.boundary.deadline < math.inf for scenario in scenarios):
        companions |= {"entropy": "entropy_se", "path_energy": "entropy_se"}
    stored = [each for name in names for each in (name, companions.get(name, name))] + ["draws"] * require_path
    in_substitutions = all(isinstance(s.model, FitnessModel) and s.dynamics.rate == 1 for s in scenarios)
    units = {TIME: TIME if in_substitutions else "time units"}
    statistics = [STATISTICS[name] for name in dict.fromkeys(stored)]
    return tuple(Dataset(s.name, s.long_name, units.get(s.units or "", s.units), s.axis) for s in statistics)


def axis_size(axis: str, scenario: Scenario) -> int:
    return scenario.model.space.size if axis == "state" else len(axis_labels(axis, scenario))


def axis_labels(axis: str, scenario: Scenario) -> Sequence[int | float | str]:
    analysis, space = scenario.analysis, scenario.model.space
    if axis == "state":
        return space.labels(np.arange(space.size))
    labels: dict[str, Sequence[int | float | str]] = {
        "length": range(analysis.lengths + 1),
        "moment": range(1, analysis.moments + 1),
        "pair": [",".join(pair) for pair in analysis.pairs or ()],
        "s": analysis.laplace or (),
    }
    return labels[axis]
