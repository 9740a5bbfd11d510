"""Networks: a table of source, target and rate, or PathMAN's files."""

from dataclasses import dataclass

import numpy as np

from pathens.errors import InputError
from pathens.inputs.columns import Columns, read_columns
from pathens.inputs.pathman import Boundary, Jumps, is_pathman, read_boundary, read_states
from pathens.inputs.sheet import read_sheet
from pathens.inputs.text import Source, quoted

__all__ = ["Boundary", "Network", "read_boundary", "read_network"]

_COLUMNS = ("source", "from"), ("target", "to"), ("rate", "weight")


@dataclass(frozen=True)
class Network:
    names: list[str]  # In order of first appearance; in a PathMAN file, in the order of the lines
    sources: np.ndarray  # int64: positions in `names`. No pair of source and target comes twice
    targets: np.ndarray
    rates: np.ndarray  # float64, positive
    moments: np.ndarray | None  # PathMAN's raw moments of each state's wait, w first; NaN where it lists no jumps


def read_network(source: Source) -> Network:
    jumps, moments = read_states(source) if is_pathman(source) else (_read_jumps(source), None)
    _refuse_repeats(source.name, jumps)
    possible = jumps.rates > 0
    return Network(jumps.names, jumps.sources[possible], jumps.targets[possible], jumps.rates[possible], moments)


def _read_jumps(source: Source) -> Jumps:
    columns = read_columns(read_sheet(source), [name for names in _COLUMNS for name in names], "source,target,rate")
    origin, target, rate = (_find_column(columns, names) for names in _COLUMNS)
    ends = [row[column] for row in columns.rows for column in (origin, target)]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(ends))}
    if "" in numbers:
        row, side = divmod(ends.index(""), 2)
        raise InputError(
            f"{source.name}:{columns.lines[row]}: the {_COLUMNS[side][0]} is empty; name a state, or delete the row"
        )
    if (skipped := columns.commented_rows()) and any(name.startswith("#") for name in numbers):
        raise InputError(
            f"{source.name}:{skipped[0]}: this may be a comment or a jump, since some states start with #; rename them"
        )
    pairs = np.array([numbers[name] for name in ends], np.int64).reshape(-1, 2)
    return Jumps(list(numbers), pairs[:, 0], pairs[:, 1], columns.numbers(rate, "rate", signed=False), columns.lines)


def _find_column(columns: Columns, names: tuple[str, ...]) -> int:
    for name in names:
        if columns.named(name):
            return columns.find(name)
    raise columns.refuse(
        f"no column is called {' or '.join(names)}; the header has {columns.listing()} and needs source, target, rate"
    )


def _refuse_repeats(name: str, jumps: Jumps) -> None:
    keys = jumps.sources * len(jumps.names) + jumps.targets
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    if len(firsts) < len(keys):
        repeat = int(np.argmax(firsts[groups] != np.arange(len(keys))))
        line, earlier = jumps.lines[repeat], jumps.lines[firsts[groups[repeat]]]
        origin, target = jumps.names[jumps.sources[repeat]], jumps.names[jumps.targets[repeat]]
        raise InputError(
            f"{name}:{line}: the jump from {quoted(origin)} to {quoted(target)} is "
            f"{'listed twice' if earlier == line else f'also on line {earlier}'}; give it once, with its total rate"
        )
