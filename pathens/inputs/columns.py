"""Named columns: find a sheet's header, and check that every row lines up with it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from pathens.errors import InputError, suggest
from pathens.inputs.numbers import is_missing, is_number, parse_numbers
from pathens.inputs.sheet import Sheet, filled_width
from pathens.inputs.text import quoted

#: The header is looked for in this many rows.
HEADER_REACH = 1000


def plain_name(name: str) -> str:
    """A column's name without the differences that do not count: case, and spaces for underscores."""
    return re.sub(r"[\s_]+", "_", name.strip().casefold())


@dataclass(frozen=True)
class Columns:
    """A header and the rows below it, each with a cell for every name."""

    sheet: Sheet
    header_line: int
    names: list[str]
    rows: list[list[str]]
    lines: list[int]

    def refuse(self, problem: str) -> InputError:
        return InputError(f"{self.sheet.name}:{self.header_line}: {problem}")

    def listing(self, columns: Iterable[int] | None = None) -> str:
        names = [name for name in self.names if name] if columns is None else [self.names[i] for i in columns]
        return ", ".join(names[:40]) + (", ..." if len(names) > 40 else "")

    def named(self, *choices: str) -> list[int]:
        """The columns that have one of these plain names."""
        return [column for column, name in enumerate(self.names) if plain_name(name) in choices]

    def find(self, name: str) -> int:
        """The one column of this name. Case counts only where it tells two columns apart."""
        found = [column for column, other in enumerate(self.names) if other == name] or self.named(plain_name(name))
        if len(found) > 1:
            raise self.refuse(f"{len(found)} columns are called {quoted(name)}; rename all but one")
        if not found:
            remedy = suggest(name, filter(None, self.names))
            if remedy.startswith("did"):
                remedy = f"the columns are {self.listing()}; {remedy}"
            raise self.refuse(f"no column is called {quoted(name)}; {remedy}")
        return found[0]

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def numbers(self, column: int, what: str, *, optional: bool = False, signed: bool = True) -> np.ndarray:
        name, comma = self.sheet.name, self.sheet.decimal_comma
        return parse_numbers(
            self.cells(column), name, self.lines, what, decimal_comma=comma, optional=optional, signed=signed
        )

    def refuse_rows_above(self, is_row: Callable[[list[str]], bool]) -> None:
        """Sorting a file can move its header down, and the rows above it would then pass for a title."""
        for line, row in zip(self.sheet.lines, self.sheet.rows, strict=True):
            if line >= self.header_line:
                return
            if is_row(row + [""] * (len(self.names) - len(row))):
                raise InputError(
                    f"{self.sheet.name}:{line}: this looks like a row, but the header is on line {self.header_line}; "
                    "move the header to the top, or start a remark with #"
                )

    def commented_rows(self) -> list[int]:
        """The lines below the header that would be rows, but for the "#" that starts them."""
        return [
            line
            for line, cells in self.sheet.comments.items()
            if line > self.header_line and len(cells) >= len(self.names) and any(is_number(c.strip()) for c in cells)
        ]


def read_columns(sheet: Sheet, expected: Iterable[str], example: str) -> Columns:
    """Split `sheet` at its header, which likely has some of the `expected` names, as the header `example` has."""
    line, header = _find_header(sheet, {plain_name(name) for name in expected}, example)
    first = sum(other <= line for other in sheet.lines[: HEADER_REACH + 1])
    rows, lines = sheet.rows[first:], sheet.lines[first:]
    if not rows:
        raise InputError(f"{sheet.name}:{line}: there are no rows below the header; was the file saved completely?")
    width = filled_width(header)
    if sheet.separator is None:
        rows = [row + [""] * (width - len(row)) for row in rows]
    else:
        _check_widths(sheet, header, rows, lines)
    return Columns(sheet, line, header[:width], rows, lines)


def _find_header(sheet: Sheet, expected: set[str], example: str) -> tuple[int, list[str]]:
    """A header taken too early makes an error of the real one, but one taken too late would lose rows unseen."""

    def matches(row: list[str]) -> int:
        return len(expected.intersection(plain_name(cell) for cell in row if len(cell) < 200))

    top = list(zip(sheet.lines, sheet.rows[:HEADER_REACH], strict=False))
    line, row = max(top, key=lambda entry: matches(entry[1]))
    if matches(row) > 1:
        return line, row

    # The first column may be an index without a name.
    usual = Counter(sum(map(bool, row)) for _, row in top[-20:]).most_common(1)[0][0]
    wide = [(line, row) for line, row in top if sum(map(bool, row)) >= max(2, usual - 1)]
    first_data = next((line for line, row in wide if any(map(is_number, row))), sheet.lines[-1])
    wordy = [(line, row) for line, row in wide if not any(is_number(c) or (c and is_missing(c)) for c in row)]
    # NumPy writes the header as a comment.
    commented = [
        (line, " ".join(cells).lstrip("# ").split() if sheet.separator == " " else [c.strip('#" ') for c in cells])
        for line, cells in sheet.comments.items()
        if line < sheet.lines[0]
    ]
    for line, row in [*wordy, *(entry for entry in wide if entry[0] == first_data)]:
        if matches(row):
            return line, row
    for line, row in wordy:
        if line <= first_data:
            return line, row
    for line, row in commented[-1:]:
        if matches(row) and len(row) > 1:
            return line, row
    line, row = (wide or top)[0]
    raise InputError(
        f"{sheet.name}:{line}: expected a header that names two or more columns, found {quoted(','.join(row))}; "
        f"start the table with one such as {example}"
    )


def _check_widths(sheet: Sheet, header: list[str], rows: list[list[str]], lines: list[int]) -> None:
    width = filled_width(header)
    lengths = set(map(len, rows))
    if lengths == {width}:
        return
    # An empty field at the end of every row is a habit of the writer; at the end of one row it may be a shift.
    longest = max(len(header), min(lengths) if len(lengths) == 1 else 0)
    for line, row in zip(lines, rows, strict=True):
        if len(row) < width:
            raise InputError(
                f"{sheet.name}:{line}: {quoted((sheet.separator or ',').join(row))} has {len(row)} of the header's "
                f"{width} fields; give every field, even an empty one, or start a remark with #"
            )
        if len(row) > longest or any(row[width:]):
            cause = "a decimal comma, or a comma in text without quotes" if sheet.separator == "," else "a stray one"
            raise InputError(
                f"{sheet.name}:{line}: the row has {len(row)} fields, the header names {width}; "
                f"look for a separator too many ({cause}), or name every column"
            )
