"""The sections `landscape`, `dynamics` and `paths`, read at every point of a sweep."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from pathens.analysis import Analysis
from pathens.boundary import Boundary, find_state, read_paths
from pathens.config.sweep import SweptKeys
from pathens.config.tree import with_value
from pathens.dynamics import DYNAMICS, Dynamics, Substitutions
from pathens.errors import InputError
from pathens.landscapes.catalogue import MODELS
from pathens.landscapes.measured import RateModel, TableModel
from pathens.landscapes.model import Model
from pathens.schema import Node, build, choice, keys_of
from pathens.statistics import requirements
from pathens.statistics.realization import Scenario
from pathens.waiting import FIXED

T = TypeVar("T")


class Cell(NamedTuple):
    """One point of the sweep."""

    swept: dict[str, Node]
    scenario: Scenario


def read_cells(root: Node, axes: Sequence[SweptKeys], analysis: Analysis, given: Model | None = None) -> list[Cell]:
    """In C order. A `given` model takes the place of `landscape`.

    Where a model is swept, its section may hold the keys of any of the models.
    """
    rows = [[dict(zip(axis, values, strict=True)) for values in zip(*axis.values(), strict=True)] for axis in axes]
    points = [{key: node for row in cell for key, node in row.items()} for cell in itertools.product(*rows)]
    landscapes, dynamics, paths = (_variants(root, name, points) for name in ("landscape", "dynamics", "paths"))

    models = [given] * len(points) if given else _read_models(landscapes)
    rates = _read_dynamics(dynamics, models)
    # Reading `paths` looks up states, so it is done once for each model that differs in them or in its defaults.
    boundaries = _each(read_paths, paths, models)
    named = [boundary.start.labels + boundary.end.labels for boundary in boundaries]
    informed = _each(lambda model, labels: model.knowing(labels), models, named)
    cells = list(map(Cell, points, map(Scenario, informed, rates, boundaries, itertools.repeat(analysis))))
    for cell, dynamics_node, paths_node in zip(cells, dynamics, paths, strict=True):
        _check_together(cell.scenario, dynamics_node, paths_node, root)
    _each(lambda model: _find_pairs(root.child("analysis").child("pairs"), model), models)
    return cells


def _variants(root: Node, section: str, points: list[dict[str, Node]]) -> list[Node]:
    """The section at each point. Points that do not differ in it share one node."""
    keys = [key for key in points[0] if key.startswith(f"{section}.")]
    known: dict[tuple[Any, ...], Node] = {}
    for swept in points:
        if (values := tuple(swept[key].value for key in keys)) not in known:
            known[values] = root.child(section)
            for key in keys:
                known[values] = with_value(known[values], key.split(".")[1:], swept[key])
    return [known[tuple(swept[key].value for key in keys)] for swept in points]


def _each(function: Callable[..., T], *arguments: Sequence[Any]) -> list[T]:
    """Like `map`, with one call for each distinct set of objects."""
    known: dict[tuple[Any, ...], T] = {}

    def results() -> Iterator[T]:
        for given in zip(*arguments, strict=True):
            identity = tuple(item if isinstance(item, tuple) else id(item) for item in given)
            if identity not in known:
                known[identity] = function(*given)
            yield known[identity]

    return list(results())


def _allow_keys_of(kinds: Sequence[Any], nodes: Sequence[Node], catalogue: Mapping[str, Any]) -> None:
    used = list(dict.fromkeys(kinds))
    allowed = ["model", *dict.fromkeys(key for kind in used for key in keys_of(kind))]
    for name, node in nodes[0].entries().items():
        if name not in allowed and (owners := [other for other, kind in catalogue.items() if name in keys_of(kind)]):
            here = " or ".join(kind.name for kind in used)
            raise node.error(f"it goes with model {' or '.join(owners)}, not {here}; remove it, or change the model")
    nodes[0].allow_only(allowed)


def _read_models(nodes: list[Node]) -> list[Model]:
    if "model" not in nodes[0].entries():
        nodes[0].allow_only({"model"}.union(*map(keys_of, MODELS.values())))
        raise nodes[0].child("model").error(f"missing; add one of {', '.join(MODELS)}")
    kinds = [MODELS[choice(MODELS)(node.child("model"))] for node in nodes]
    _allow_keys_of(kinds, nodes, MODELS)
    models = _each(build, kinds, nodes)
    for name, remedy in models[0].idle_keys.items():
        if nodes[0].child(name).value is not None and all(name in model.idle_keys for model in models):
            raise nodes[0].child(name).error(f"it would have no effect; remove it, or {remedy}")
    return models


def _read_dynamics(nodes: list[Node], models: Sequence[Model]) -> list[Dynamics]:
    def kind_of(node: Node, model: Model) -> type[Dynamics]:
        if isinstance(model, RateModel):
            return Dynamics
        return DYNAMICS[choice(DYNAMICS)(node.child("model")) if "model" in node.entries() else model.default_dynamics]

    kinds = list(map(kind_of, nodes, models))
    if set(kinds) == {Dynamics}:
        for name, node in nodes[0].entries().items():
            if name == "model" or any(
                name in set(keys_of(kind)) - set(keys_of(Dynamics)) for kind in DYNAMICS.values()
            ):
                raise node.error("a network gives its own rates, so dynamics takes only rate and waiting; remove it")
    _allow_keys_of(kinds, nodes, DYNAMICS)
    return _each(build, kinds, nodes)


def _check_together(scenario: Scenario, dynamics: Node, paths: Node, root: Node) -> None:
    """Settings that are each valid, but not side by side."""
    boundary: Boundary = scenario.boundary
    if (
        isinstance(scenario.dynamics, Substitutions)
        and scenario.dynamics.moves == "forward"
        and not boundary.single_start
    ):
        raise dynamics.child("moves").error("forward needs a single genotype as paths.start; give one, or use all")
    no_law = requirements.waiting_law(scenario)
    if no_law and "waiting" in dynamics.entries():
        raise dynamics.child("waiting").error("a PathMAN file gives its own waiting times; remove it")
    if boundary.deadline < math.inf:
        deadline = paths.child("deadline")
        if no_law:
            raise deadline.error(f"{no_law}; remove it, or give the network as source,target,rate")
        if scenario.dynamics.waiting == FIXED:
            raise deadline.error("it needs exponential or gamma waiting; for nearly fixed times use a shape of 1000")
        if scenario.analysis.method == "recursion":
            raise deadline.error("the recursion knows no deadline; remove it, or use analysis.method: auto")
    if isinstance(scenario.model, TableModel):
        try:
            scenario.check_fitness(scenario.model.as_measured)
        except InputError as error:
            raise dynamics.child("model").error(str(error)) from None


def _find_pairs(pairs: Node, model: Model) -> None:
    for pair in pairs.value if isinstance(pairs.value, list) else ():
        for state in pair.value if isinstance(pair.value, list) else ():
            find_state(str(state.value), state, model)
