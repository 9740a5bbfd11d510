"""What a figure holds, and the figure file that says so. A panel's keys are the options of `pathens plot`."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from pathens.plots import KINDS
from pathens.schema import Node, build, choice, integer, key, keys_of, number, several, text

MOST_PANELS = 52


def _path(node: Node) -> Path:
    return node.folder.path / os.path.expanduser(text(node))


def _switch(node: Node) -> bool:
    return choice(["true", "false"])(node) == "true"


def _settings(node: Node) -> tuple[str, ...]:
    """As `--set` takes them."""
    return tuple(f"{name}={'' if child.value is None else text(child)}" for name, child in node.entries().items())


@dataclass(frozen=True)
class Series:
    """One statistic in a panel."""

    name: str = key(text)
    file: Path | None = key(_path, None)  # if not the panel's
    label: str | None = key(text, None)


def _series(node: Node) -> Series:
    if not isinstance(node.value, dict):
        return Series(name=text(node))
    node.allow_only(keys_of(Series))
    if "name" not in node.value:
        raise node.child("name").error("missing; add the name of a statistic")
    return build(Series, node)


@dataclass(frozen=True)
class Panel:
    file: Path = key(_path, Path())
    kind: str | None = key(choice(KINDS), None)
    statistics: tuple[Series, ...] = key(several(_series, distinct=False), ())
    per_site: bool = key(_switch, False)
    log: bool | None = key(_switch, None)
    set: tuple[str, ...] = key(_settings, ())
    realization: int | None = key(integer(0, 2**62), None)
    title: str | None = key(text, None)
    place: str | None = field(default=None, compare=False)  # its line in a figure file


def _size(node: Node) -> tuple[float, ...]:
    if not isinstance(node.value, list) or len(node.value) != 2:
        raise node.expected("the width and the height in inches, as in [7, 4.5]")
    return several(number(1, 30), distinct=False)(node)


@dataclass(frozen=True)
class Plan:
    panels: tuple[Panel, ...] = ()
    notes: tuple[str, ...] = ()
    columns: int | None = key(integer(1, MOST_PANELS), None)
    size: tuple[float, float] | None = key(_size, None)


def read_plan(root: Node) -> Plan:
    """A panel's key at the top level stands for every panel that does not give its own."""
    root.allow_only([*keys_of(Plan), "panels", *keys_of(Panel)])
    listed, shared = root.child("panels"), build(Panel, root)
    if not isinstance(listed.value, list) or not 1 <= len(listed.value) <= MOST_PANELS:
        raise listed.expected(f'a list of 1 to {MOST_PANELS} panels, each starting with "- "')
    panels = []
    for node in listed.value:
        node.allow_only(keys_of(Panel))
        if "file" not in node.entries() | root.entries():
            raise node.child("file").error("missing; name a result or a config, here or at the top of the file")
        panel = build(Panel, node, shared)
        settings = {setting.partition("=")[0]: setting for setting in shared.set + panel.set}
        panels.append(replace(panel, set=tuple(settings.values()), place=node.place))
    return replace(build(Plan, root), panels=tuple(panels))
