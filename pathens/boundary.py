"""The config's `paths`: where paths start and end, what they avoid, and when they must be done."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pathens.chain.build import Terminals
from pathens.errors import InputError, suggest
from pathens.inputs.network import read_boundary
from pathens.landscapes.landscape import Landscape
from pathens.landscapes.model import FitnessModel, Model
from pathens.landscapes.protein.model import Protein
from pathens.randomness import Draw, Stream, uniform
from pathens.schema import InputFile, Node, input_file, number, several, text

KEYS = "start", "end", "avoid", "file", "deadline"


class Rule(NamedTuple):
    """States that a config names by what they are. `objection` says why a model has none."""

    pick: Callable[[Any, int, Draw], np.ndarray]  # from the landscape, its size and the draw
    objection: Callable[[Model], str | None] = lambda model: None


def _needs_fitness(model: Model) -> str | None:
    return None if isinstance(model, FitnessModel) else "a network has no fitness"


def _needs_target(model: Model) -> str | None:
    if not isinstance(model, Protein):
        return "only a protein has a previous optimum"
    return None if model.has_target else f"fitness {model.fitness} has no target, and so no previous optimum"


def _needs_two_letters(model: Model) -> str | None:
    if isinstance(model, FitnessModel) and set(model.space.letter_counts) != {2}:
        return "an antipode needs two letters at every site"
    return _needs_fitness(model)


def _antipodes(landscape: Landscape, size: int, draw: Draw) -> np.ndarray:
    """Those that exist: a table may have no row for one."""
    space = landscape.space
    if size == 2 ** len(space.letter_counts):
        return size - 1 - landscape.global_maxima[::-1]
    opposites = {word.tobytes() for word in 1 - space.codes(landscape.global_maxima)}
    found = np.flatnonzero([word.tobytes() in opposites for word in space.codes(np.arange(size))])
    if not found.size:
        peak = space.labels(landscape.global_maxima)[0]
        raise InputError(f'the antipode of the global maximum "{peak}" has no row; add one, or choose another start')
    return found


def _one_at_random(landscape: Landscape | None, size: int, draw: Draw) -> np.ndarray:
    return np.array([int(uniform(draw, int(Stream.START), 0) * size)])


STARTS = {
    "previous_optimum": Rule(lambda landscape, *_: landscape.previous_optima, _needs_target),
    "global_minimum": Rule(lambda landscape, *_: landscape.global_minima, _needs_fitness),
    "antipode": Rule(_antipodes, _needs_two_letters),
    "random": Rule(_one_at_random),
    "uniform": Rule(lambda landscape, size, draw: np.arange(size)),
}
ENDS = {
    "local_maxima": Rule(lambda landscape, *_: landscape.local_maxima, _needs_fitness),
    "global_maximum": Rule(lambda landscape, *_: landscape.global_maxima, _needs_fitness),
}


class Selection(NamedTuple):
    """Some states: by a rule, or by their labels. With neither, the config did not say."""

    written: Any = None  # as the resolved config shows it
    rule: str | None = None
    labels: tuple[str, ...] = ()
    states: np.ndarray = np.empty(0, np.int64)
    weights: np.ndarray = np.empty(0)

    @property
    def is_given(self) -> bool:
        return bool(self.rule or self.labels)


@dataclass(frozen=True)
class Boundary:
    start: Selection
    end: Selection
    avoid: Selection
    deadline: float  # infinite if there is none
    file: InputFile | None

    @property
    def single_start(self) -> bool:
        """Whether there is one, apart from ties."""
        return len(self.start.states) <= 1 and self.start.rule != "uniform"

    def terminals(self, landscape: Landscape | None, size: int, draw: Draw) -> Terminals:
        starts, weights, ends = self.start.states, self.start.weights, self.end.states
        if self.start.rule:
            starts = STARTS[self.start.rule].pick(landscape, size, draw)
            weights = np.full(len(starts), 1 / len(starts))
        if self.end.rule:
            ends = ENDS[self.end.rule].pick(landscape, size, draw)
        return Terminals(starts, weights, ends, self.avoid.states)

    def as_plain(self) -> dict[str, Any]:
        values = self.start.written, self.end.written, self.avoid.written, self.file, self.deadline
        return {name: value for name, value in zip(KEYS, values, strict=True) if value not in (None, math.inf)}


def read_paths(node: Node, model: Model) -> Boundary:
    node.allow_only(KEYS)
    start, end, avoid, file, deadline = map(node.child, KEYS)
    avoided = Selection() if avoid.value in (None, []) else _read_states(avoid, model)
    time = math.inf if deadline.value in (None, "inf", ".inf", "Infinity") else number(0, 1e200)(deadline)
    if file.value is not None:
        if start.value is not None or end.value is not None:
            raise file.error("it takes the place of start and end; remove it, or them")
        return Boundary(*_read_file(file, model), avoided, time, input_file(file))
    starts = _read_selection(start, model, STARTS, model.default_start)
    return Boundary(starts, _read_selection(end, model, ENDS, model.default_end), avoided, time, None)


def _read_selection(node: Node, model: Model, rules: dict[str, Rule], default: str | None) -> Selection:
    if node.value is None:
        return Selection(default, default) if default and not rules[default].objection(model) else Selection()
    if isinstance(node.value, dict) and rules is STARTS:
        weights = {label: number(0, 1e100)(child) for label, child in node.value.items()}
        if not any(weights.values()):
            raise node.error("no state has a weight above 0; give one, as in {AAB: 3, ABA: 1}")
        return _weighted(weights, list(node.value.values()), model)._replace(written=weights)
    if not isinstance(node.value, str):
        return _read_states(node, model)

    is_state = _is_state(node.value, model)
    if node.value not in rules:
        hint = suggest(node.value, rules)
        if not is_state and hint.startswith("did you mean"):
            raise node.error(f'"{node.value}" is not known; {hint}')
        return _read_states(node, model)
    objection = rules[node.value].objection(model)
    if objection and is_state:
        return _read_states(node, model)
    if objection:
        raise node.error(f"{objection}; name a state instead of {node.value}")
    if is_state:
        raise node.error(f"{node.value} is both a rule and a state; write [{node.value}] for the state, or rename it")
    return Selection(node.value, node.value)


def _is_state(label: str, model: Model) -> bool:
    try:
        model.space.find(label)
    except InputError:
        return False
    return True


def _read_states(node: Node, model: Model) -> Selection:
    if isinstance(node.value, dict) or node.value == []:
        raise node.error("write a state, or a list of one or more states")
    labels = several(text)(node)
    places = node.value if isinstance(node.value, list) else [node]
    written = list(labels) if isinstance(node.value, list) else labels[0]
    return _weighted(dict.fromkeys(labels, 1.0), places, model)._replace(written=written)


def _read_file(node: Node, model: Model) -> tuple[Selection, Selection]:
    source = input_file(node).source
    given, place = read_boundary(source), Node(None, source.name, "", node.folder)
    ends = dict.fromkeys(given.end, 1.0)
    return _weighted(given.start, [place] * len(given.start), model), _weighted(ends, [place] * len(ends), model)


def _weighted(weights: dict[str, float], places: list[Node], model: Model) -> Selection:
    found: dict[int, str] = {}
    for label, place in zip(weights, places, strict=True):
        state = find_state(label, place, model)
        if state in found:
            raise place.error(f'"{label}" and "{found[state]}" are the same state; remove one')
        found[state] = label
    kept = {state: label for state, label in found.items() if weights[label] > 0}
    shares = np.array([weights[label] for label in kept.values()])
    return Selection(None, None, tuple(kept.values()), np.array(list(kept), np.int64), shares / shares.sum())


def find_state(label: str, place: Node, model: Model) -> int:
    try:
        return model.space.find(label)
    except InputError as error:
        raise place.error(f"{error}{place.list_hint}") from None
