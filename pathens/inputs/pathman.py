"""PathMAN's two input formats: a `.network` file of states, and a `.bc` file of starts and ends."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathens.errors import InputError
from pathens.inputs.numbers import is_number, parse_numbers
from pathens.inputs.text import Source, content_lines, decode, quoted
from pathens.inputs.workbook import is_workbook

_STATE_LINE = re.compile(r"[^\s,]+ [^\s,;]+,[-+.\deE]+(;\S+)? [-+.\deE,]+( |$)")
_WEIGHTED = re.compile(r"[^,]+,[-+.\d]")
_LAYOUT = (
    "a line holds a state, its jumps as in b,1.0;c,2.5 and its moments as in 0.5,0.5, with spaces only between them"
)


class Jumps(NamedTuple):
    """Jumps as a file lists them: those of rate 0 too, each with its line."""

    names: list[str]
    sources: np.ndarray
    targets: np.ndarray
    rates: np.ndarray
    lines: list[int]


@dataclass(frozen=True)
class Boundary:
    start: dict[str, float]  # Weights as given: none is negative, and their sum is positive but need not be 1
    end: list[str]


def is_pathman(source: Source) -> bool:
    if is_workbook(source):
        return False
    if source.has_suffix(".network"):
        return True
    if source.has_suffix(".csv"):
        return False
    return any(_STATE_LINE.match(" ".join(words)) for _, words in content_lines(decode(source)[:100_000])[:2])


def read_states(source: Source) -> tuple[Jumps, np.ndarray]:
    """The jumps of a `.network` file, and its waiting-time moments, which are NaN for a state without jumps."""
    entries = _without_title(content_lines(decode(source)))
    numbers: dict[str, int] = {}
    for line, (name, *_) in entries:
        if name in numbers:
            raise InputError(
                f"{source.name}:{line}: state {quoted(name)} is also on line {entries[numbers[name]][0]}; "
                "give all its jumps on one line"
            )
        numbers[name] = len(numbers)

    def lists_jumps(word: str) -> bool:
        return all(jump.rpartition(",")[0] in numbers for jump in word.rstrip(";").split(";"))

    order = next((words[2].count(",") + 1 for _, words in entries if len(words) > 2 and lists_jumps(words[1])), 0)
    sources, targets, weights, lines = [], [], [], []
    moving, moments = [], []
    for state, (line, (_, *fields)) in enumerate(entries):
        place = f"{source.name}:{line}"
        if not fields or (not lists_jumps(fields[0]) and _starts_with_moments(fields, order)):
            continue
        for jump in fields[0].rstrip(";").split(";"):
            target, _, weight = jump.rpartition(",")
            if not target:
                raise InputError(f"{place}: expected jumps, found {quoted(fields[0])}; {_LAYOUT}")
            if target not in numbers:
                raise InputError(
                    f"{place}: a jump leads to {quoted(target)}, which has no line; "
                    "correct the name, or add a line for it (the name alone will do for a final state)"
                )
            sources.append(state)
            targets.append(numbers[target])
            weights.append(weight)
            lines.append(line)
        if len(fields) == 1:
            raise InputError(f"{place}: the state has jumps but no waiting-time moments; {_LAYOUT}")
        if len(given := fields[1].split(",")) != order:
            raise InputError(
                f"{place}: the state has {len(given)} waiting-time moments, those before it have {order}; "
                "give every state the same number"
            )
        moving.append(state)
        moments += given
    if not moving:
        raise InputError(f"{source.name}: found no state with jumps; {_LAYOUT}")

    rates = parse_numbers(weights, source.name, lines, "jump weight", signed=False)
    moment_lines = [entries[state][0] for state in moving for _ in range(order)]
    table = np.full((len(numbers), order), np.nan)
    table[moving] = parse_numbers(moments, source.name, moment_lines, "moment", signed=False).reshape(-1, order)
    return Jumps(list(numbers), np.array(sources, np.int64), np.array(targets, np.int64), rates, lines), table


def _without_title(entries: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """Drop the first lines if they have no jumps and no jump leads to them: a final state may be a name alone."""
    first = next((index for index, (_, words) in enumerate(entries) if any(map(_WEIGHTED.match, words[1:]))), 0)
    if first == 0:
        return entries
    targets = {jump.rpartition(",")[0] for _, words in entries[first:] for jump in "".join(words[1:2]).split(";")}
    states = [(line, words) for line, words in entries[:first] if words[0] in targets or _has_moments(words)]
    return states + entries[first:]


def _has_moments(words: list[str]) -> bool:
    return any(is_number(word) and "." in word for word in words[1:])


def _starts_with_moments(fields: list[str], order: int) -> bool:
    """Whether a final state has left out its jumps, so that its moments come first."""

    def are_moments(word: str) -> bool:
        cells = word.split(",")
        return len(cells) == order and all(is_number(cell) or cell.lower() in ("inf", "nan") for cell in cells)

    # Two moments look like one jump to a misspelt state, but a jump would have moments after it.
    return are_moments(fields[0]) and not (order == 2 and len(fields) > 1 and are_moments(fields[1]))


def read_boundary(source: Source) -> Boundary:
    """Read a `.bc` file: a line of `state,weight` starts, then a line of ends."""
    entries = content_lines(decode(source))
    while len(entries) > 2 and not any(map(_WEIGHTED.match, entries[0][1])):  # A title
        del entries[0]
    if len(entries) != 2:
        place = f"{source.name}:{entries[2][0]}" if len(entries) > 2 else source.name
        raise InputError(
            f"{place}: expected two lines, found {len(entries)}; give the starts as in a,0.5 b,0.5 "
            "and then the ends as in y z, and start a remark with #"
        )
    (line, starts), (_, ends) = entries
    weights: dict[str, str] = {}
    for word in starts:
        state, _, weight = word.rpartition(",")
        if not state or not weight:
            raise InputError(
                f"{source.name}:{line}: expected a start and its weight, found {quoted(word)}; "
                "write them as in a,0.5 b,0.5 with no space after the comma"
            )
        if state in weights:
            raise InputError(f"{source.name}:{line}: start {quoted(state)} is listed twice; give it one weight")
        weights[state] = weight
    values = parse_numbers(list(weights.values()), source.name, [line] * len(weights), "weight", signed=False).tolist()
    if not 0 < sum(values) < math.inf:
        raise InputError(f"{source.name}:{line}: the start weights sum to {sum(values):g}; make them sum to 1")
    return Boundary(dict(zip(weights, values, strict=True)), list(dict.fromkeys(ends)))
