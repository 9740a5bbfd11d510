"""Networks: a table of source, target and rate, or PathMAN's files."""

import unicodedata
from dataclasses import dataclass

import numpy as np

from pathens.errors import InputError
from pathens.inputs.columns import Columns, read_columns
from pathens.inputs.numbers import is_number
from pathens.inputs.pathman import Boundary, Jumps, is_pathman, read_boundary, read_states
from pathens.inputs.sheet import read_sheet
from pathens.inputs.text import Source, counted, is_unicode, quoted
from pathens.inputs.workbook import is_workbook

__all__ = ["Boundary", "Network", "read_boundary", "read_network"]

_COLUMNS = ("source", "from"), ("target", "to"), ("rate", "weight")


@dataclass(frozen=True)
class Network:
    names: list[str]  # In order of first appearance; in a PathMAN file, in the order of the lines
    sources: np.ndarray  # int64: positions in `names`. No pair of source and target comes twice
    targets: np.ndarray
    rates: np.ndarray  # float64, positive
    moments: np.ndarray | None  # PathMAN's raw moments of each state's wait, w first; NaN where it lists no jumps
    notes: tuple[str, ...] = ()  # What the user should know about how the file was read


def read_network(source: Source) -> Network:
    """Read a table of source, target and rate, or a PathMAN `.network` file."""
    moments = None
    notes: list[str] = []
    if is_pathman(source):
        jumps, moments = read_states(source)
    else:
        jumps, notes = _read_jumps(source)
    _refuse_repeats(source.name, jumps)
    accented = next((name for name in jumps.names if not name.isascii()), None)
    if accented and not is_workbook(source) and not is_unicode(source):
        notes.append(f"read the text as Windows-1252; if the state {quoted(accented)} looks wrong, save it as UTF-8")
    possible = jumps.rates > 0
    if not possible.any():
        raise InputError(f"{source.name}:{jumps.lines[0]}: every rate is 0; give at least one jump a positive rate")
    sources, targets, rates = jumps.sources[possible], jumps.targets[possible], jumps.rates[possible]
    return Network(jumps.names, sources, targets, rates, moments, tuple(f"{source.name}: {note}" for note in notes))


def _read_jumps(source: Source) -> tuple[Jumps, list[str]]:
    columns = read_columns(read_sheet(source), [name for names in _COLUMNS for name in names], "source,target,rate")
    origin, target, rate = (_find_column(columns, names) for names in _COLUMNS)
    ends = [row[column] for row in columns.rows for column in (origin, target)]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(ends))}
    if "" in numbers:
        row, side = divmod(ends.index(""), 2)
        raise InputError(
            f"{source.name}:{columns.lines[row]}: the {_COLUMNS[side][0]} is empty; name a state, or delete the row"
        )
    columns.refuse_rows_above(lambda row: is_number(row[rate]) and (row[origin] in numbers or row[target] in numbers))
    notes = _lookalikes(list(numbers))
    if skipped := columns.commented_rows():
        if any(name.startswith("#") for name in numbers):
            raise InputError(
                f"{source.name}:{skipped[0]}: this may be a comment or a jump, since some states start with #; "
                "rename them"
            )
        notes.append(f"skipped {counted(len(skipped), 'row')} starting with #, the first on line {skipped[0]}")
    pairs = np.array([numbers[name] for name in ends], np.int64).reshape(-1, 2)
    rates = columns.numbers(rate, "rate", signed=False)
    return Jumps(list(numbers), pairs[:, 0], pairs[:, 1], rates, columns.lines), notes


def _lookalikes(names: list[str]) -> list[str]:
    """A note on two spellings that may mean one state. They are not merged, since Ab and aB may well be two."""
    seen: dict[str, str] = {}
    for name in names:
        likeness = unicodedata.normalize("NFKC", name).casefold().removesuffix(".0").rstrip(".")
        if (other := seen.setdefault(likeness, name)) != name:
            return [f"{quoted(other)} and {quoted(name)} are read as two states; if they are one, spell them alike"]
    return []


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
