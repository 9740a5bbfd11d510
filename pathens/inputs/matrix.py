"""Energy matrices: a row for each site and a column for each letter, with or without names for either."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from pathens.errors import InputError
from pathens.inputs.columns import plain_name
from pathens.inputs.numbers import is_number, parse_numbers
from pathens.inputs.sheet import Sheet, filled_width, read_sheet
from pathens.inputs.text import Source

# What stands above a column of row labels.
_CORNERS = {"", "site", "sites", "pos", "position", "residue", "locus", "index", "row", "id", "name", "label"}


@dataclass(frozen=True)
class Matrix:
    values: np.ndarray  # float64 (sites, letters), all finite
    letters: str | None  # Each column's letter, in the case that the header has it, if the header gives letters


def read_matrix(source: Source) -> Matrix:
    sheet = read_sheet(source)
    header, rows, lines = _split_at_header(sheet)
    if not rows:
        raise InputError(f"{sheet.name}: found no rows of numbers; give a row for each site, with an energy a letter")
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if len(header) > width:
        raise InputError(
            f"{sheet.name}:{lines[0]}: the rows have {width} fields, the header has {len(header)}; "
            "give an energy for every letter"
        )
    for line, row in zip(lines, rows, strict=True):
        if len(row) != width:
            raise InputError(
                f"{sheet.name}:{line}: the row has {len(row)} fields, the others have {width}; "
                "give one energy for each letter, and start a remark with #"
            )

    if _has_row_labels(header, rows):
        labels, rows = [row[0] for row in rows], [row[1:] for row in rows]
        header, width = header[-(width - 1) :], width - 1
        if header and not _are_letters(header) and _are_letters(labels) and "".join(labels).isalpha():
            raise InputError(
                f"{sheet.name}:{lines[0]}: the rows are labelled with letters and the columns are not; "
                "give a row for each site and a column for each letter"
            )
    if _are_letters(header) and len(header) != width:
        raise InputError(
            f"{sheet.name}:{lines[0]}: the rows have {width} numbers for the header's {len(header)} letters; "
            "give one energy for each letter, and head a column of labels with site"
        )
    cells = [cell for row in rows for cell in row]
    cell_lines = np.repeat(lines, width).tolist()
    values = parse_numbers(cells, sheet.name, cell_lines, "energy", decimal_comma=sheet.decimal_comma)
    letters = "".join(header) if _are_letters(header) and not _counts_up(header) else None
    if letters and len(set(letters)) < len(letters):
        raise InputError(f"{sheet.name}: the header {','.join(header)} repeats a letter; give each letter one column")
    return Matrix(values.reshape(len(rows), width), letters)


def _split_at_header(sheet: Sheet) -> tuple[list[str], list[list[str]], list[int]]:
    """The header, which may be empty, and the rows of energies with their lines."""
    rows = [row[: filled_width(row)] for row in sheet.rows]
    widths = Counter(len(row) for row in reversed(rows) if any(map(is_number, row)))
    if not widths:
        return [], [], []
    width = widths.most_common(1)[0][0]

    def holds_energies(row: list[str]) -> bool:
        return all(map(is_number, row)) or (len(row) >= width and any(map(is_number, row[1:])))

    first = next((index for index, row in enumerate(rows) if holds_energies(row)), len(rows))
    comments = [
        [cell.strip('#" ') for cell in cells] for line, cells in sheet.comments.items() if line < sheet.lines[0]
    ]
    above = [row for row in rows[:first] if len(row) >= max(2, width - 1)]
    # The letters may be followed by a row of units, or written as a comment.
    lettered = [row for row in comments + above if len(row) >= max(2, width - 1) and _are_letters(row[1:])]
    if lettered:
        header = lettered[-1][1:] if len(lettered[-1]) > width and not lettered[-1][0] else lettered[-1]
    elif first < len(rows) and _is_numbered_header(rows[first], rows[first + 1 :]):
        header, first = rows[first], first + 1
    else:
        header = above[-1] if above and len(above[-1]) <= width else []
    return header, rows[first:], sheet.lines[first:]


def _is_numbered_header(row: list[str], below: list[list[str]]) -> bool:
    if not below or not all(cell.isdecimal() for cell in row[1:]):
        return False
    if plain_name(row[0]) in _CORNERS:
        return True
    if _counts_up(row) and len(row) == len(below[0]) - 1:
        return True
    numbers = row if is_number(row[0]) else row[1:]
    return _counts_up(numbers) and _mostly_fractions([cell for other in below for cell in other[-len(numbers) :]])


def _has_row_labels(header: list[str], rows: list[list[str]]) -> bool:
    column = [row[0] for row in rows]
    if len(rows[0]) == 1:
        return False
    if not any(map(is_number, column)):
        return True
    # A site is never numbered with a fraction.
    if any(is_number(cell) and not cell.isdecimal() for cell in column):
        return False
    if len(header) == len(rows[0]):
        if plain_name(header[0]) in _CORNERS:
            return True
        if _are_letters(header[1:]) or _counts_up(header[1:]):
            return not (_are_letters(header) or _counts_up(header))
    elif header and _counts_up(column):
        return True
    return _counts_up(column) and _mostly_fractions([cell for row in rows for cell in row[1:]])


def _are_letters(cells: list[str]) -> bool:
    return bool(cells) and all(len(cell) == 1 for cell in cells)


def _counts_up(cells: list[str]) -> bool:
    return len(cells) > 1 and any(cells == [str(start + step) for step in range(len(cells))] for start in (0, 1))


def _mostly_fractions(cells: list[str]) -> bool:
    """Among such energies, 1, 2, 3 is a numbering. Among whole numbers it could be energies too."""
    return 2 * sum(not cell.lstrip("+-").isdecimal() for cell in cells) > len(cells)
