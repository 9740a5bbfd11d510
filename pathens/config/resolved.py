"""The resolved config: every default spelt out, as plain data that runs again."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pathens.config.experiment import Axis
from pathens.config.sections import Cell
from pathens.config.sweep import SECTIONS, SweptKeys
from pathens.dynamics import Substitutions
from pathens.schema import InputFile, Node, is_number, plain_keys
from pathens.statistics import requirements
from pathens.statistics.realization import Scenario


def resolve(root: Node, axes: Sequence[SweptKeys], cells: Sequence[Cell]) -> tuple[dict[str, Any], tuple[Axis, ...]]:
    """The sections and the sweep, with input files still as objects; and the axes of the result."""
    leaves = [dict(_leaves(_sections(cell.scenario))) for cell in cells]
    swept = [tuple(key.split(".")) for axis in axes for key in axis]
    settings: dict[str, Any] = {section: {} for section in SECTIONS}
    for names in dict.fromkeys(names for point in leaves for names in point):
        if any(names[: len(key)] == key[: len(names)] for key in swept):
            continue
        # A default that changes along the sweep stays a default.
        values = [point[names] for point in leaves if names in point]
        if all(value == values[0] for value in values) and (len(values) == len(leaves) or _is_written(root, names)):
            parent = settings
            for name in names[:-1]:
                parent = parent.setdefault(name, {})
            parent[names[-1]] = values[0]

    read = {
        (key, node.value): point[names]
        for cell, point in zip(cells, leaves, strict=True)
        for key, node in cell.swept.items()
        if (names := tuple(key.split("."))) in point
    }
    sweep = [{key: _typed(key, nodes, read) for key, nodes in axis.items()} for axis in axes]
    labels = [
        {
            key: [n.value if isinstance(v, InputFile) else v for n, v in zip(axis[key], values, strict=True)]
            for key, values in entry.items()
        }
        for axis, entry in zip(axes, sweep, strict=True)
    ]
    for axis, entry in zip(axes, labels, strict=True):
        _refuse_repeats(axis, entry)
    return settings | {"sweep": sweep}, tuple(map(Axis, labels))  # type: ignore[arg-type]


def _sections(scenario: Scenario) -> dict[str, Any]:
    model, dynamics = scenario.model, scenario.dynamics
    named = {"model": dynamics.name} if isinstance(dynamics, Substitutions) else {}
    return {
        "landscape": {"model": model.name, **plain_keys(model, model.idle_keys)},
        "dynamics": named | plain_keys(dynamics, ["waiting"] if requirements.waiting_law(scenario) else []),
        "paths": scenario.boundary.as_plain(),
    }


def _leaves(settings: dict[str, Any], prefix: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from _leaves(value, (*prefix, name))
        else:
            yield (*prefix, name), value


def _is_written(node: Node, names: tuple[str, ...]) -> bool:
    for name in names:
        if not isinstance(node.value, dict):  # A law may be written as its name alone.
            return node.value is not None and name == "distribution"
        node = node.child(name)
    return node.value is not None


def _typed(key: str, nodes: list[Node], read: dict[tuple[str, Any], Any]) -> list[Any]:
    """Swept values as their key read them: 0011 is text under `start`, and a number under `population`."""

    def guess(text: Any) -> Any:
        return float(text.replace(".inf", "inf")) if is_number(text) or text in ("inf", ".inf", "Infinity") else text

    values = [read.get((key, node.value), guess(node.value)) for node in nodes]
    values = [node.value if isinstance(value, list) else value for node, value in zip(nodes, values, strict=True)]
    if any(isinstance(value, str) for value in values):
        return [value if isinstance(value, InputFile) else str(value) for value in values]
    return values


def _refuse_repeats(axis: SweptKeys, labels: dict[str, list[Any]]) -> None:
    seen = set()
    for node, row in zip(next(iter(axis.values())), zip(*labels.values(), strict=True), strict=True):
        if row in seen:
            raise node.error(f"the sweep has {', '.join(map(str, row))} twice; remove one")
        seen.add(row)


def showing_files(value: Any, show: Callable[[InputFile], str]) -> Any:
    if isinstance(value, dict):
        return {name: showing_files(item, show) for name, item in value.items()}
    if isinstance(value, list):
        return [showing_files(item, show) for item in value]
    return show(value) if isinstance(value, InputFile) else value


def fingerprint(settings: dict[str, Any], axes: Sequence[Axis]) -> str:
    """The same wherever the input files lie, and whatever the output and the number of realizations."""
    essence = {name: value for name, value in settings.items() if name not in ("output", "realizations")}
    text = json.dumps([showing_files(essence, lambda file: file.sha256), [axis.name for axis in axes]], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
