"""Summaries as text: a table for people, CSV and JSON for programs."""

import itertools
import json
import math
import shutil
from collections.abc import Iterator, Sequence
from typing import Any

from pathens.results.cells import cell
from pathens.results.summary import Line, Summary, lines

_MEASURES = ("mean", "standard_error", "count", "unreliable")
_GAP = "  "


def _records(summaries: Sequence[Summary]) -> tuple[list[str], Iterator[list[Any]]]:
    """The long form: one record for each statistic at each sweep point."""
    columns, found = lines(summaries, name_files=True)
    records = ([*line.keys.values(), name, *measures] for line in found for name, measures in line.cells.items())
    return [*columns, "statistic", *_MEASURES], records


def as_csv(summaries: Sequence[Summary], *, verbatim: bool = False) -> Iterator[str]:
    columns, records = _records(summaries)
    for record in itertools.chain([columns], records):
        yield ",".join(cell(value, verbatim=verbatim) for value in record) + "\n"


def as_json(summaries: Sequence[Summary]) -> Iterator[str]:
    """A list of objects. JSON has neither NaN nor infinity, so they are null and "inf"."""

    def allowed(value: Any) -> Any:
        if not isinstance(value, float) or math.isfinite(value):
            return value
        return None if math.isnan(value) else str(value)

    columns, records = _records(summaries)
    yield "["
    for position, record in enumerate(records):
        yield ("," if position else "") + "\n  " + json.dumps(dict(zip(columns, map(allowed, record), strict=True)))
    yield "\n]\n"


def as_table(summaries: Sequence[Summary], *, most_points: int | None = None) -> Iterator[str]:
    """Statistics down the page for one sweep point; for more, across it, in panels that fit the terminal."""
    columns, found = lines(summaries, name_files=False)
    shown = list(itertools.islice(found, most_points))
    if not columns:
        rows = [[name, *_rounded(*measures[:2]), str(measures[2])] for name, measures in shown[0].cells.items()]
        if rows:
            yield from _aligned([list(column) for column in zip(["statistic", *_MEASURES[:3]], *rows, strict=True)])
        return

    # A key's section goes on a line of its own, to leave the width to the statistics.
    keys = [[*_heading(name), *(_key(line.keys[name]) for line in shown)] for name in columns]
    keys.append(["", "count", *(str(line.realizations) for line in shown)])
    room = shutil.get_terminal_size((120, 24)).columns - _width(keys)
    panels: list[list[list[str]]] = []
    for name in {name: None for line in shown for name in line.cells}:
        column = ["", name, *(_estimate(line, name) for line in shown)]
        if not panels or _width([*panels[-1], column]) > room:
            panels.append([])
        panels[-1].append(column)
    for position, panel in enumerate(panels):
        yield "\n" * bool(position)
        yield from _aligned(keys + panel)
    if hidden := sum(1 for _ in found):
        yield f"... and {hidden:,} more sweep points; pathens summary prints them all\n"


def _heading(name: str) -> tuple[str, str]:
    section, _, key = name.partition("_")
    return (section, key) if section in ("landscape", "dynamics", "paths", "analysis") and key else ("", name)


def _key(value: object) -> str:
    return "-" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _estimate(line: Line, name: str) -> str:
    if name not in line.cells:
        return "-"
    mean, error, count, _ = line.cells[name]
    text = " ± ".join(_rounded(mean, error)[: 1 if math.isnan(error) else 2])
    return text if count == line.realizations else f"{text} (n={count})"


def _rounded(mean: float, error: float) -> tuple[str, str]:
    """The error to two digits and the mean to match; without an error, the mean to six."""
    if not error > 0 or not math.isfinite(error):
        return f"{mean:.6g}", f"{error:g}"
    last_place = int(f"{error:.1e}".partition("e")[2]) - 1
    if last_place >= -6 and max(abs(mean), error) < 1e6:
        decimals = max(0, -last_place)
        return f"{mean:.{decimals}f}", f"{error:.{decimals}f}"
    digits = int(f"{mean:e}".partition("e")[2]) - last_place + 1
    return f"{mean:.{min(max(digits, 2), 6)}g}", f"{error:.2g}"


def _width(columns: Sequence[Sequence[str]]) -> int:
    return sum(max(map(len, column)) + len(_GAP) for column in columns)


def _aligned(columns: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in columns]
    justify = [str.ljust if column[0] == "statistic" else str.rjust for column in columns]
    for row in zip(*columns, strict=True):
        if text := _GAP.join(
            pad(entry, width) for pad, entry, width in zip(justify, row, widths, strict=True)
        ).rstrip():
            yield text + "\n"
