"""From YAML text or Python values to a tree of nodes whose scalars are text, and which know their lines."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from pathens.errors import InputError
from pathens.inputs.text import decode, read_source
from pathens.schema import Folder, Node

#: Bytes of a config; its levels of nesting; and its values, each use of an alias counted in full.
MOST_BYTES, MOST_LEVELS, MOST_VALUES = 2**23, 20, 300_000

_REMEDIES = {
    "\t": "indent with spaces, not tabs",
    "*": 'put quotes round a value that starts with "*"',
}


class _Reader:
    """Builds nodes from the parser's events, which PyYAML's own loaders would convert and merge too freely."""

    def __init__(self, events: Iterator[Any], name: str, folder: Folder, numbered: bool) -> None:
        self.events, self.name, self.folder, self.numbered = events, name, folder, numbered
        self.anchors: dict[str, Node] = {}
        self.values = 0

    def place(self, event: Any) -> str:
        return f"{self.name}:{event.start_mark.line + 1}" if self.numbered else self.name

    def count(self, node: Node, level: int) -> Node:
        self.values += 1
        if level > MOST_LEVELS:
            raise InputError(f"{node.place}: nested more than {MOST_LEVELS} levels deep; a config needs 4 at most")
        if self.values > MOST_VALUES:
            raise InputError(
                f"{node.place}: more than {MOST_VALUES:,} values, aliases expanded; use ranges or input files instead"
            )
        return node

    def read(self, event: Any, key: str, place: str, level: int) -> Node:
        node = self.count(Node(None, place, key, self.folder), level)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise node.error(f"no anchor &{event.anchor} is complete before this; {_REMEDIES['*']}")
            return self.copy(self.anchors[event.anchor], key, level)
        if event.tag not in (None, "!") and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|seq|map)", event.tag):
            raise node.error("found a YAML tag; remove it, or put quotes round the value")
        if isinstance(event, yaml.SequenceStartEvent):
            node = replace(node, value=[self.read(item, key, self.place(item), level + 1) for item in self.inside()])
        elif isinstance(event, yaml.MappingStartEvent):
            node = replace(node, value=self.mapping(node, level + 1))
        elif event.style or event.value not in ("", "~", "null"):
            node = replace(node, value=event.value)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def inside(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def mapping(self, parent: Node, level: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for event in self.inside():
            if not isinstance(event, yaml.ScalarEvent):
                raise replace(parent, place=self.place(event)).error("a key must be a single name")
            name = event.value
            key = parent.key if name == "<<" else _joined(parent.key, name)
            child = self.read(next(self.events), key, self.place(event), level)
            if name in entries:
                raise child.error(f"the key is repeated; it is also at {entries[name].place}, so remove one")
            if name == "<<":
                for source in child.value if isinstance(child.value, list) else [child]:
                    merged = source.entries() | merged
            else:
                entries[name] = child
        return merged | entries

    def copy(self, node: Node, key: str, level: int) -> Node:
        value = self.count(node, level).value
        if isinstance(value, list):
            value = [self.copy(item, key, level + 1) for item in value]
        elif isinstance(value, dict):
            value = {name: self.copy(item, _joined(key, name), level + 1) for name, item in value.items()}
        return replace(node, value=value, key=key)


def _joined(key: str, name: str) -> str:
    return f"{key}.{name}" if key else name


def read_tree(path: Path) -> Node:
    return parse(decode(read_source(path, limit=MOST_BYTES)), str(path), Folder(path.parent))


def parse(text: str, name: str, folder: Folder, key: str = "") -> Node:
    """With a `key`, the text is the value of that key alone, and messages give no lines."""
    # Editors and web pages leave spaces that YAML does not count as such, and the fences of a block of code.
    text = re.sub(r"(?m)^```\w*\s*?$", "", text)
    lines = [line.rstrip() for line in re.sub("[\xa0\u2007\u202f]", " ", text).split("\n")]
    reader = _Reader(yaml.parse("\n".join(lines), getattr(yaml, "CBaseLoader", yaml.BaseLoader)), name, folder, not key)
    root = Node(None, name, key, folder)
    try:
        for event in reader.events:
            if isinstance(event, yaml.NodeEvent):
                document = reader.read(event, key, name, 0)
                if document.value is not None and root.value is not None:
                    raise InputError(f"{reader.place(event)}: a second YAML document starts here; keep one in a file")
                root = root if document.value is None else document
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, lines, root) from None
    except (yaml.YAMLError, UnicodeError):
        raise root.error("found a character that YAML does not allow; save it as plain UTF-8 text") from None
    return root


def _syntax_error(error: yaml.MarkedYAMLError, lines: list[str], root: Node) -> InputError:
    line = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    began = error.context_mark.line if error.context_mark else line
    remedy = next(
        (remedy for symbol, remedy in _REMEDIES.items() if symbol in lines[line]),
        "check the indentation, brackets and quotes, and put a space after each colon",
    )
    context = f" {error.context}" + (f" from line {began + 1}" if began < line else "") if error.context else ""
    place = root.where if root.key else f"{root.place}:{line + 1}"
    return InputError(f"{place}: not valid YAML: {error.problem}{context}; {remedy}")


def from_python(value: Any, place: str, folder: Folder, key: str = "", level: int = 0) -> Node:
    node = Node(None, place, key, folder)
    if level > MOST_LEVELS:
        raise InputError(f"{place}: nested more than {MOST_LEVELS} levels deep; does it contain itself?")
    value = value.tolist() if hasattr(value, "tolist") else value  # from NumPy
    if isinstance(value, Mapping):
        names = {str(name): item for name, item in value.items()}
        entries = {
            name: from_python(item, place, folder, _joined(key, name), level + 1) for name, item in names.items()
        }
        return replace(node, value=entries)
    if isinstance(value, str | int | float | os.PathLike):
        return replace(node, value=os.fspath(value) if isinstance(value, os.PathLike) else str(value))
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return replace(node, value=[from_python(item, place, folder, key, level + 1) for item in value])
    if value is not None:
        raise node.error(f"found {value!r}; use numbers, text, lists and mappings")
    return node


def with_value(parent: Node, names: Sequence[str], value: Node) -> Node:
    """`parent` with `value` under the nested `names`. An empty value removes the key."""
    if not names:
        return value
    if isinstance(parent.value, list):
        raise value.error(f"{parent.key} is a list; give the whole list")
    # A law given by its name alone, as in `waiting: gamma`, keeps that name when it gets a parameter.
    entries = {"distribution": parent} if isinstance(parent.value, str) and "." in parent.key else parent.entries()
    child = entries.get(names[0], Node(None, value.place, _joined(parent.key, names[0]), value.folder))
    entries = entries | {names[0]: with_value(child, names[1:], value)}
    if entries[names[0]].value is None:
        del entries[names[0]]
    return replace(parent, value=entries)
