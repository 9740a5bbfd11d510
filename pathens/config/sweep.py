"""The config's `sweep`, and the `--set` options that may change it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal, localcontext

from pathens.config.tree import parse, with_value
from pathens.errors import InputError, suggest
from pathens.schema import Folder, Node, choice, integer, number

SECTIONS = "landscape", "dynamics", "paths"
MOST_POINTS = 250_000

#: The values of each dotted key that moves along one axis.
SweptKeys = dict[str, list[Node]]


def read_sweep(root: Node, overrides: Sequence[str]) -> tuple[Node, list[SweptKeys]]:
    """The config after the overrides, and its axes.

    Setting a swept key gives it new values, or with a single value takes its axis out of the sweep.
    """
    folder = Folder(root.folder.path, root.folder.files, or_here=True)
    settings = [_read_override(override, folder) for override in overrides]
    for setting in settings:
        if setting.key == "sweep":
            root = with_value(root, ["sweep"], setting)
    entries = [dict(entry.entries()) for entry in _entries(root.child("sweep"))]
    pinned: dict[str, Node] = {}
    for setting in settings:
        owner = next((entry for entry in entries if setting.key in entry), None)
        if owner and (
            isinstance(setting.value, list) or (isinstance(setting.value, dict) and "first" in setting.value)
        ):
            owner[setting.key] = setting
            pinned.pop(setting.key, None)
        elif setting.key != "sweep":
            root, pinned[setting.key] = with_value(root, setting.key.split("."), setting), setting

    axes = [_read_axis(entry) for entry in entries if not _is_pinned(entry, pinned)]
    seen: dict[str, Node] = {}
    for key, values in (item for axis in axes for item in axis.items()):
        if clash := next((other for other in seen if _overlap(key, other)), None):
            raise values[0].error(f"{clash} is also swept, at {seen[clash].place}; sweep it once")
        if inside := next((setting for setting in pinned.values() if setting.key.startswith(f"{key}.")), None):
            raise inside.error(f"the sweep replaces all of {key}; change the sweep instead")
        seen[key] = values[0]
    points = math.prod(len(next(iter(axis.values()))) for axis in axes)
    if points > MOST_POINTS:
        raise root.child("sweep").error(f"{points:,} points are more than the limit of {MOST_POINTS:,}; split it")
    return root, axes


def _read_override(override: str, folder: Folder) -> Node:
    key, equals, value = (part.strip() for part in override.partition("="))
    if not equals or not all(key.split(".")):
        raise InputError(f'--set: found "{override}"; write KEY=VALUE, such as landscape.beta=1.0')
    # Only brackets and quotes need YAML, which would take much else in a file name for its own syntax.
    if value.startswith(("[", "{", '"', "'")):
        return parse(value, "--set", folder, key)
    return Node(None if value in ("", "~", "null") else value, "--set", key, folder)


def _entries(sweep: Node) -> list[Node]:
    if sweep.value is None:
        return []
    if isinstance(sweep.value, dict) and len(sweep.value) <= 1:
        return [sweep] if sweep.value else []
    if not isinstance(sweep.value, list):
        raise sweep.expected('a list of axes, each starting with "- "; the keys within one entry move together')
    for entry in sweep.value:
        if not isinstance(entry.value, dict) or not entry.value:
            raise entry.expected("a key and its values, as in `- landscape.beta: [1.0, 1.7]`")
    return sweep.value


def _is_pinned(entry: dict[str, Node], pinned: dict[str, Node]) -> bool:
    free = [key for key in entry if key not in pinned]
    if free and len(free) < len(entry):
        setting = next(pinned[key] for key in entry if key in pinned)
        raise setting.error(f"it is swept together with {', '.join(free)}; set them all, or give it a list of values")
    return not free


def _overlap(one: str, other: str) -> bool:
    return f"{one}.".startswith(f"{other}.") or f"{other}.".startswith(f"{one}.")


def _read_axis(entry: dict[str, Node]) -> SweptKeys:
    axis: SweptKeys = {}
    for key, node in entry.items():
        section, *names = key.split(".")
        if section not in SECTIONS or not names or not all(names):
            hint = suggest(section, SECTIONS) if names else "write its section too, as in landscape.beta"
            raise node.error(f"only a key under landscape, dynamics or paths can be swept; {hint}")
        axis[key] = [replace(value, key=key) for value in _read_values(node)]
        first = next(iter(axis))
        if len(axis[key]) != len(axis[first]):
            raise node.error(
                f"it has {len(axis[key])} values, but moves together with {first}, which has {len(axis[first])}; "
                'give them as many, or start a new axis with "- "'
            )
    return axis


def _read_values(node: Node) -> list[Node]:
    if isinstance(node.value, dict):
        return [replace(node, value=text) for text in _read_range(node)]
    if not node.value:
        raise node.error("found no values; write a list, or a range such as {first: 0, last: 1, count: 11}")
    values = node.value if isinstance(node.value, list) else [node]
    for value in values:
        if not isinstance(value.value, str):
            raise value.expected("single values; to sweep part of a setting name it, as in landscape.values.sd")
    return values


def _read_range(node: Node) -> list[str]:
    """In decimal arithmetic, so that the values are those that one would have typed: 0.3, not 0.30000000000000004."""
    node.allow_only(["first", "last", "count", "spacing"])
    is_log = "spacing" in node.entries() and choice(["linear", "log"])(node.child("spacing")) == "log"
    first, last = (
        Decimal(repr((number(above=0) if is_log else number())(node.child(end)))) for end in ("first", "last")
    )
    count = integer(1 if first == last else 2, MOST_POINTS)(node.child("count"))
    steps = max(count - 1, 1)
    with localcontext(prec=40):
        if is_log:
            values = [first * (last / first) ** (Decimal(step) / steps) for step in range(count)]
        else:
            values = [(first * (steps - step) + last * step) / steps for step in range(count)]
    return [repr(float(value) + 0.0).removesuffix(".0") for value in values]
