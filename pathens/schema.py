"""Config keys, declared beside the code that uses them.

A config arrives as a tree of `Node`s whose scalars are still text. A *reader* turns a node into a value or raises an
error that names its place, so `0011` stays a genotype and `1e4` becomes a count. A section of the config is a frozen
dataclass whose fields are made by `key`.
"""

import dataclasses
import hashlib
import math
import os
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import MISSING, dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pathens.errors import InputError, suggest
from pathens.inputs.text import Source, read_source

T = TypeVar("T")

_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d{1,4})?", re.ASCII)


@dataclass(frozen=True)
class InputFile:
    path: Path
    source: Source = field(repr=False, compare=False)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.source.data).hexdigest()


@dataclass
class Folder:
    """Where a config's input files are found. Each is read once, so what is hashed is what is used."""

    path: Path
    files: dict[Path, InputFile] = field(default_factory=dict)
    or_here: bool = False  # for a name typed in a shell: try the working directory too

    def open(self, name: str) -> InputFile:
        path = self.path / os.path.expanduser(name)
        if self.or_here and not os.path.exists(path) and os.path.exists(name):
            path = Path(name)
        absolute = Path(os.path.realpath(path))
        if absolute not in self.files:
            self.files[absolute] = InputFile(absolute, read_source(path, str(path)))
        return self.files[absolute]


@dataclass(frozen=True)
class Node:
    value: "str | list[Node] | dict[str, Node] | None"
    place: str  # "phases.yaml:7"
    key: str  # "landscape.fold_offset"
    folder: Folder = field(repr=False, compare=False)

    @property
    def where(self) -> str:
        return f"{self.place}: {self.key}" if self.key else self.place

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")

    @property
    def list_hint(self) -> str:
        """To end a message about a single value that may be meant as several."""
        return (
            f" (a list goes in brackets: [{self.value}])" if isinstance(self.value, str) and "," in self.value else ""
        )

    def expected(self, what: str) -> InputError:
        kinds = {list: "a list", dict: "keys with values", type(None): "nothing"}
        found = kinds.get(type(self.value), f'"{self.value}"')
        return self.error(f"found {found}; write {what}{self.list_hint if self.place == '--set' else ''}")

    def entries(self) -> "dict[str, Node]":
        if self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self.expected("keys with values, as in `key: value`")
        return self.value

    def child(self, name: str) -> "Node":
        """The node under `name`; if there is none, an empty one at this node's place."""
        absent = Node(None, self.place, f"{self.key}.{name}" if self.key else name, self.folder)
        return self.entries().get(name, absent)

    def allow_only(self, names: Collection[str]) -> None:
        for name, node in self.entries().items():
            if name not in names:
                raise node.error(f"unknown key; {suggest(name, names)}")


Reader = Callable[[Node], T]


class Invalid(Exception):
    """A section's own objection to one of its keys. `build` adds the place."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(name, message)
        self.name, self.message = name, message


def text(node: Node) -> str:
    if not isinstance(node.value, str) or not node.value or "\0" in node.value:
        raise node.expected("a single name")
    return node.value


def is_number(word: object) -> bool:
    return isinstance(word, str) and _NUMBER.fullmatch(word) is not None


def number(least: float = -math.inf, most: float = math.inf, *, above: float = -math.inf) -> Reader[float]:
    limits = [(least, "at least"), (above, "above"), (most, "at most")]
    bounds = " and ".join(f"{phrase} {limit:g}" for limit, phrase in limits if math.isfinite(limit))

    def read(node: Node) -> float:
        value = float(str(node.value)) if is_number(node.value) else math.nan
        if not (least <= value <= most and above < value < math.inf):
            raise node.expected(f"a number that is {bounds}" if bounds else "a finite number, such as -1.5 or 2e-3")
        return value

    return read


def integer(least: int, most: int = 2**63 - 1) -> Reader[int]:
    def read(node: Node) -> int:
        value = Decimal(str(node.value)) if is_number(node.value) else None
        if value is None or not least <= value <= most or value != int(value):
            raise node.expected(f"a whole number from {least} to {most:,}")
        return int(value)

    return read


def choice(options: Collection[str]) -> Reader[str]:
    def read(node: Node) -> str:
        if not isinstance(node.value, str):
            raise node.expected(f"one of {', '.join(options)}")
        if node.value not in options:
            raise node.error(f'"{node.value}" is not known; {suggest(node.value, options)}')
        return node.value

    return read


def several(read_one: Reader[T], *, distinct: bool = True) -> Reader[tuple[T, ...]]:
    """A list, or a single value that stands for a list of one."""

    def read(node: Node) -> tuple[T, ...]:
        items = node.value if isinstance(node.value, list) else [node]
        values = [read_one(item) for item in items]
        seen = set()
        for item, value in zip(items, values, strict=True):
            if distinct and value in seen:
                raise item.error(f"{value} is listed twice; remove one")
            seen.add(value)
        return tuple(values)

    return read


def input_file(node: Node) -> InputFile:
    name = text(node)
    try:
        return node.folder.open(name)
    except InputError as error:
        raise node.error(str(error)) from None


def key(read: Reader[T], default: Any = MISSING) -> Any:
    """A config key. Without a default it is required; a default of None is left out of the resolved config."""
    return field(default=default, metadata={"read": read}, kw_only=True)


def keys_of(section: Any) -> list[str]:
    return [declared.name for declared in dataclasses.fields(section) if "read" in declared.metadata]


def build(section: type[T], node: Node, fallback: object = None) -> T:
    """Read the keys that `section` declares from `node`. Those missing come from `fallback`, or their defaults."""
    values = {}
    for declared in dataclasses.fields(section):  # type: ignore[arg-type]
        child = node.child(declared.name)
        if "read" not in declared.metadata:
            continue
        if declared.name in node.entries() and not (child.value is None and declared.default is None):
            values[declared.name] = declared.metadata["read"](child)
        elif isinstance(fallback, section):
            values[declared.name] = getattr(fallback, declared.name)
        elif declared.default is MISSING:
            raise child.error(f"missing; it has no default, so add `{declared.name}: ...` or sweep it")
    try:
        return section(**values)
    except Invalid as objection:
        raise node.child(objection.name).error(objection.message) from None


def plain(value: Any) -> Any:
    """A value as the resolved config shows it. Input files stay as they are: they are shown by path or by hash."""
    if hasattr(value, "as_plain"):
        return value.as_plain()
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, tuple | list) else value


def plain_keys(section: Any, leave_out: Iterable[str] = ()) -> dict[str, Any]:
    values = {name: getattr(section, name) for name in keys_of(section) if name not in leave_out}
    return {name: plain(value) for name, value in values.items() if value is not None}
