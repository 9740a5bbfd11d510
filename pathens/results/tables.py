"""Summaries for people: tables that fit the terminal, with no more digits than the errors allow."""

import itertools
import math
import re
import shutil
import textwrap
from collections.abc import Iterator, Mapping, Sequence

from pathens.results.averages import FAILURE
from pathens.results.summary import Estimate, Line, Summary, lines

#: Lines of text, all of one width.
Column = list[str]

_GAP = "   "


def as_table(summaries: Sequence[Summary], *, most_points: int | None = None) -> Iterator[str]:
    """The lines of a table. Statistics run down the page if the sweep points fit across it, and else the reverse."""
    keys, found = lines(summaries, name_files=False)
    shown = list(itertools.islice(found, most_points))
    units = {name: unit for summary in summaries for name, unit in summary.units.items()}
    room = shutil.get_terminal_size((120, 24)).columns

    labels = {key: [_label(line.keys[key]) for line in shown] for key in keys if key != "realizations"}
    counts = [f"{line.realizations:,}" for line in shown]
    if len(set(counts)) > 1:
        labels["realizations"] = counts
    if units:
        if several := any(line.realizations > 1 for line in shown):
            over = "" if "realizations" in labels else f" over {counts[0]} realizations"
            yield f"Mean ± standard error{over}\n\n"
        yield from _fitted(shown, labels, units, room)
        # The standard error vanishes with more redraws, and must not pass for the uncertainty of the measurements.
        if several and any(summary.has_measurement_error for summary in summaries):
            yield "\nMean ± standard deviation: the error bars that follow from landscape.error\n\n"
            stored = {name: unit for name, unit in units.items() if name != FAILURE}
            yield from _fitted(list(map(_with_deviations, shown)), labels, stored, room)
        if hidden := sum(1 for _ in found):
            yield f"... and {hidden:,} more sweep point{'s' * (hidden > 1)}; pathens summary prints them all\n"
    if others := {f"{name} by {axis}": None for summary in summaries for name, axis in summary.extra_axes.items()}:
        yield "\n" * bool(units)
        yield textwrap.fill(f"{'Also stored' if units else 'Stored'}: {', '.join(others)}", room) + "\n"


def _with_deviations(line: Line) -> Line:
    spread = {
        name: estimate._replace(standard_error=estimate.standard_error * math.sqrt(estimate.count))
        for name, estimate in line.estimates.items()
    }
    return Line(line.keys, line.realizations, spread)


def _fitted(
    shown: Sequence[Line], labels: Mapping[str, list[str]], units: Mapping[str, str], room: int
) -> Iterator[str]:
    tall = _statistics_down(shown, labels, units) if len(shown) <= len(units) else None
    if tall and (len(shown) == 1 or _width(tall) <= room):
        return _side_by_side(tall)
    return _statistics_across(shown, labels, units, room)


def _statistics_down(shown: Sequence[Line], labels: Mapping[str, list[str]], units: Mapping[str, str]) -> list[Column]:
    columns = [_column(list(labels), list(units), "<")]
    for position, line in enumerate(shown):
        body = _lined_up([_parts(line.estimates.get(name), line.realizations) for name in units])
        columns.append(_column([values[position] for values in labels.values()], body, "^"))
    return [*columns, _column([], [""] * (len(labels) + bool(labels)) + list(units.values()), "<")]


def _statistics_across(
    shown: Sequence[Line], labels: Mapping[str, list[str]], units: Mapping[str, str], room: int
) -> Iterator[str]:
    """In panels, each of which repeats the keys."""
    # A key's section goes on a line of its own, to leave the width to the statistics.
    keys = [_column(key.split(".", 1) if "." in key else ["", key], values, ">") for key, values in labels.items()]
    columns = [
        _column([name, unit], _lined_up([_parts(line.estimates.get(name), line.realizations) for line in shown]), "^")
        for name, unit in units.items()
    ]
    room -= _width(keys) + len(_GAP)
    panels = _panels(columns, room)
    # The narrowest panels that are no more in number are also the most even.
    while room > 0 and len(narrower := _panels(columns, room := room - 1)) == len(panels):
        panels = narrower
    for position, panel in enumerate(panels):
        yield "\n" * bool(position)
        yield from _side_by_side(keys + panel)


def _panels(columns: Sequence[Column], room: int) -> list[list[Column]]:
    panels: list[list[Column]] = []
    for column in columns:
        if not panels or _width([*panels[-1], column]) > room:
            panels.append([])
        panels[-1].append(column)
    return panels


def _label(value: object) -> str:
    return "-" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _parts(estimate: Estimate | None, realizations: int) -> tuple[str, str, str]:
    """The mean, the error and a remark; or a remark alone."""
    if estimate is None or not realizations:
        return "-", "", ""
    if not estimate.count:
        return "", "", "unreliable" if estimate.unreliable else "undefined"
    remark = "" if estimate.count == realizations else f" (n={estimate.count:,})"
    return *_rounded(estimate.mean, estimate.standard_error), remark


def _rounded(mean: float, error: float) -> tuple[str, str]:
    """The error to two digits and the mean to match. An error beyond the mean's sixth digit is left out."""
    if not 1e-7 * abs(mean) < error < math.inf:
        return f"{mean:.6g}", ""
    last_place = _exponent(f"{error:.1e}") - 1
    if last_place >= -6 and max(abs(mean), error) < 1e6:
        decimals = max(0, -last_place)
        return f"{mean:.{decimals}f}", f"{error:.{decimals}f}"
    return f"{mean:.{max(1, _exponent(f'{mean:e}') - last_place)}e}", f"{error:.1e}"


def _exponent(number: str) -> int:
    return int(number.partition("e")[2])


def _lined_up(cells: Sequence[tuple[str, str, str]]) -> Column:
    """With the decimal points, and the signs before the errors, each under one another."""
    means, errors, remarks = zip(*cells, strict=True)
    texts = [
        f"{mean}{' ± ' + error if error.strip() else ''}{remark}" if mean.strip() else remark
        for mean, error, remark in zip(_on_points(means), _on_points(errors), remarks, strict=True)
    ]
    return _column([], texts, "<")


def _on_points(numbers: Sequence[str]) -> Column:
    wholes = [len(re.split(r"[.e]", number)[0]) for number in numbers]
    widest = max(wholes)
    return _column([], [" " * (widest - whole) + number for whole, number in zip(wholes, numbers, strict=True)], "<")


def _column(heading: Sequence[str], body: Sequence[str], alignment: str) -> Column:
    width = max(map(len, [*heading, *body]))
    return [f"{text:{alignment}{width}}" for text in [*heading, *["-" * width] * bool(heading), *body]]


def _width(columns: Sequence[Column]) -> int:
    return len(_GAP.join(column[0] for column in columns))


def _side_by_side(columns: Sequence[Column]) -> Iterator[str]:
    return (_GAP.join(row).rstrip() + "\n" for row in zip(*columns, strict=True))
