"""Energy matrices: a row for each site and a column for each letter, with or without names for either."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from pathens.errors import InputError
from pathens.inputs.columns import plain_name
from pathens.inputs.numbers import is_missing, is_number, parse_numbers
from pathens.inputs.sheet import Sheet, filled_width, read_sheet
from pathens.inputs.text import Source, counted, quoted

# What stands above a column of row labels.
_SITE_NAMES = {"site", "sites", "pos", "position", "residue", "locus"}
_CORNERS = _SITE_NAMES | {"", "#", "index", "row", "id", "name", "label"}
_AMINO_ACIDS = "ala cys asp glu phe gly his ile lys leu met asn pro gln arg ser thr val trp tyr"
_RESIDUES = dict(zip(_AMINO_ACIDS.split(), "ACDEFGHIKLMNPQRSTVWY", strict=True))


@dataclass(frozen=True)
class Matrix:
    values: np.ndarray  # float64 (sites, letters), all finite
    letters: str | None  # Each column's letter, in the case that the header has it, if the header gives letters


def read_matrix(source: Source) -> Matrix:
    """Read the energies, leaving out the columns that label the sites or hold remarks."""
    sheet = read_sheet(source)
    header, rows, lines = _split_at_header(sheet)
    if not rows:
        raise InputError(f"{sheet.name}: found no rows of numbers; give a row for each site, with an energy a letter")
    rows = _lined_up(sheet, header, rows, lines)
    columns = [list(cells) for cells in zip(*rows, strict=True)]
    # R leaves the column of labels without a name.
    names = [""] * (len(columns) - len(header)) + [_RESIDUES.get(name.lower(), name) for name in header]
    if header and len(columns) > len(header) + _are_labels(columns[0]):
        raise InputError(
            f"{sheet.name}:{lines[0]}: the rows have {len(columns)} fields, the header has {len(header)}; "
            "give one energy for each letter, and head a column of labels with site"
        )

    chosen = _energy_columns(names, columns)
    letters = _letters(sheet.name, [names[column] for column in chosen])
    if header and not letters and _are_letters(columns[0]) and "".join(columns[0]).isalpha():
        raise InputError(
            f"{sheet.name}:{lines[0]}: the rows are labelled with letters and the columns are not; "
            "give a row for each site and a column for each letter"
        )
    cells = [row[column] for row in rows for column in chosen]
    cell_lines = np.repeat(lines, len(chosen)).tolist()
    values = parse_numbers(cells, sheet.name, cell_lines, "energy", decimal_comma=sheet.decimal_comma)
    for column, name in enumerate(names):
        if plain_name(name) in _SITE_NAMES:
            _check_order(sheet.name, columns[column], lines)
    return Matrix(values.reshape(len(rows), len(chosen)), letters)


def _lined_up(sheet: Sheet, header: list[str], rows: list[list[str]], lines: list[int]) -> list[list[str]]:
    """The rows at one width. A remark in the last column may be empty; an empty energy is refused later."""
    width = max(len(header), Counter(map(len, rows)).most_common(1)[0][0])
    for line, row in zip(lines, rows, strict=True):
        if len(row) > width or (len(row) < width and not header):
            raise InputError(
                f"{sheet.name}:{line}: the row has {counted(len(row), 'field')}, the others have {width}; "
                "give one energy for each letter, and start a remark with #"
            )
    return [row + [""] * (width - len(row)) for row in rows]


def _energy_columns(names: list[str], columns: list[list[str]]) -> list[int]:
    numeric = [column for column, cells in enumerate(columns) if any(map(is_number, cells))]
    lettered = [column for column, name in enumerate(names) if len(name) == 1 and name != "#"]
    if len(lettered) > 1:
        return lettered
    if any(names):
        return [column for column in numeric if plain_name(names[column]) not in _CORNERS]
    numbered = _is_numbering(columns[0], [cell for cells in columns[1:] for cell in cells])
    # Without a header, only the first column can be told to hold labels.
    return list(range(len(columns) > 1 and (numbered or 0 not in numeric), len(columns)))


def _letters(file: str, names: list[str]) -> str | None:
    """The letters that head the columns, or None where the columns are taken in their order."""
    if not any(names) or _counts_up([re.sub(r"\D", "", name) for name in names]):
        return None
    if not _are_letters(names):
        raise InputError(
            f"{file}: cannot tell which letters the columns {quoted(','.join(names))} stand for; "
            "head each with its letter, as in site,A,C,G,T, or leave out the header"
        )
    if len(set(names)) < len(names):
        raise InputError(f"{file}: the header {','.join(names)} repeats a letter; give each letter one column")
    return "".join(names)


def _check_order(file: str, labels: list[str], lines: list[int]) -> None:
    """Sites are taken in the order of the rows, so a sorted file would put energies at the wrong sites."""
    if all(map(is_number, labels)):
        sites = parse_numbers(labels, file, lines, "site")
        if (falls := np.flatnonzero(np.diff(sites) <= 0)).size:
            row = falls[0] + 1
            raise InputError(
                f"{file}:{lines[row]}: site {labels[row]} follows site {labels[row - 1]}; "
                "give each site one row, in rising order"
            )


def _split_at_header(sheet: Sheet) -> tuple[list[str], list[list[str]], list[int]]:
    """The header, which may be empty, and the rows of energies with their lines."""
    rows = [row[: filled_width(row)] for row in sheet.rows]
    widths = Counter(len(row) for row in reversed(rows) if any(map(is_number, row)))
    if not widths:
        return [], [], []
    width = widths.most_common(1)[0][0]

    def holds_energies(row: list[str]) -> bool:
        """A faulty first row must count too, or it would be skipped as a title."""
        entries = sum(is_number(cell) or (bool(cell) and is_missing(cell)) for cell in row)
        return entries == len(row) or entries > 1 or (entries == 1 and len(row) >= width)

    first = next((index for index, row in enumerate(rows) if holds_energies(row)), len(rows))
    comments = [
        [cell.strip('#" ') for cell in cells] for line, cells in sheet.comments.items() if line < sheet.lines[0]
    ]
    above = [row for row in rows[:first] if len(row) >= max(2, width - 1)]
    # The letters may be followed by a row of units, or written as a comment.
    lettered = [row for row in comments + above if len(row) >= max(2, width - 1) and _names_letters(row)]
    if lettered:
        header = lettered[-1][1:] if len(lettered[-1]) > width and not lettered[-1][0] else lettered[-1]
    elif first < len(rows) and _is_numbered_header(rows[first], rows[first + 1 :]):
        header, first = rows[first], first + 1
    else:
        header = above[-1] if above and _could_be_header(above[-1], width) else []
    return header, rows[first:], sheet.lines[first:]


def _is_numbered_header(row: list[str], below: list[list[str]]) -> bool:
    if not below or not all(cell.isdecimal() for cell in row[1:]):
        return False
    if plain_name(row[0]) in _CORNERS:
        return _counts_up(sorted(row[1:], key=int))
    if _counts_up(row) and len(row) == len(below[0]) - 1:
        return True
    numbers = row if is_number(row[0]) else row[1:]
    return _is_numbering(numbers, [cell for other in below for cell in other[-len(numbers) :]])


def _names_letters(row: list[str]) -> bool:
    return len({cell for cell in row if len(cell) == 1 and cell.isalpha()}) > 1


def _could_be_header(row: list[str], width: int) -> bool:
    """A title may hold commas too, but its parts are phrases."""
    return len(row) <= width + 1 and all(len(cell.split()) < 3 for cell in row)


def _are_labels(cells: list[str]) -> bool:
    return _counts_up(cells) or not any(map(is_number, cells))


def _are_letters(cells: list[str]) -> bool:
    return bool(cells) and all(len(cell) == 1 for cell in cells)


def _counts_up(cells: list[str]) -> bool:
    return len(cells) > 1 and any(cells == [str(start + step) for step in range(len(cells))] for start in (0, 1))


def _is_numbering(cells: list[str], energies: list[str]) -> bool:
    """Among fractions, 1, 2, 3 is a numbering. Among whole numbers it could be energies, and so could 0, 1."""
    fractions = sum(not cell.lstrip("+-").isdecimal() for cell in energies)
    return len(cells) > 2 and _counts_up(cells) and 2 * fractions > len(energies)
