"""Rows of cells from CSV, TSV or a workbook, before anything is known about their meaning."""

import csv
import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass

from pathens.errors import InputError
from pathens.inputs.text import Source, decode
from pathens.inputs.workbook import is_workbook, read_workbook

# In order of trust: files separated by tabs or semicolons often have commas in their numbers.
_SEPARATORS = "\t", ";", ",", "|"
_SPACES = " "
# Spreadsheets write their error values with a "#" too.
_COMMENT = re.compile(r'\s*"?#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!|SPILL!|CALC!)')


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank, with their cells trimmed, and each row's line in the file."""

    name: str
    rows: list[list[str]]
    lines: list[int]
    comments: dict[int, list[str]]  # The cells of each line that starts with "#"
    separator: str | None  # None in a workbook, where a cell cannot slip into the next column

    @property
    def decimal_comma(self) -> bool:
        """Spreadsheets separate by semicolons just where the comma is the decimal mark."""
        return self.separator == ";"


def read_sheet(source: Source) -> Sheet:
    records: Iterable[tuple[int, list[str]]]
    if is_workbook(source):
        separator = None
        cells = read_workbook(source)
        comments = {line: row for line, row in enumerate(cells, 1) if row and _COMMENT.match(row[0])}
        records = ((line, row) for line, row in enumerate(cells, 1) if line not in comments)
    else:
        separator, records, comments = _split(source)

    rows, lines = [], []
    for line, record in records:
        if any(row := list(map(str.strip, record))):
            rows.append(row)
            lines.append(line)
    if not rows:
        raise InputError(f"{source.name}: the file has no rows; was it saved completely?")
    margin = next(column for column in itertools.count() if any(row[column] for row in rows))
    if margin:
        rows = [row[margin:] for row in rows]
    return Sheet(source.name, rows, lines, comments, separator)


def filled_width(row: list[str]) -> int:
    """The number of cells up to the last one that is not empty."""
    return max((column for column, cell in enumerate(row, 1) if cell), default=0)


def _split(source: Source) -> tuple[str, Iterable[tuple[int, list[str]]], dict[int, list[str]]]:
    text = decode(source)
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=([\t;,| ])"?[\s;,]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    comments = {}
    if "#" in text or "```" in text:
        for index, line in enumerate(lines):
            if _COMMENT.match(line):
                comments[index + 1], lines[index] = line, ""
            elif line.startswith("```"):
                lines[index] = ""
    separator = declared[1] if declared else _find_separator(lines)
    plain = None if separator == _SPACES else separator
    comment_cells = {number: line.split(plain) for number, line in comments.items()}
    if any('"' in line for line in lines):
        return separator, _split_quoted(source.name, lines, separator), comment_cells
    return separator, enumerate((line.split(plain) for line in lines), 1), comment_cells


def _find_separator(lines: list[str]) -> str:
    """The separator that splits the longest run of lines: a wrong one misses the header, or some of the rows."""
    sample = [re.sub(r'"[^"]*"', "x", line) for line in itertools.islice(filter(str.strip, lines), 300)]

    def longest_run(splits: Iterable[bool]) -> int:
        return max((len(list(run)) for split, run in itertools.groupby(splits) if split), default=0)

    runs = {separator: longest_run(separator in line for line in sample) for separator in _SEPARATORS}
    best = max(runs, key=runs.__getitem__)
    # Titles hold spaces too, so spaces need a clear lead.
    return _SPACES if longest_run(len(line.split()) > 1 for line in sample) > 4 * runs[best] else best


def _split_quoted(name: str, lines: list[str], separator: str) -> Iterable[tuple[int, list[str]]]:
    if separator == _SPACES:
        lines = [" ".join(line.split()) for line in lines]
    else:
        padding = re.compile(rf'" +(?={re.escape(separator)}|$)')
        lines = [padding.sub('"', line) for line in lines]
    # Unless it is strict, the reader lets a stray quote swallow the rows that follow.
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)
    start = 1
    try:
        for record in reader:
            yield start, record
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f'{name}:{start}: a quoted field does not end properly ({error}); close the quote, and write "" for a '
            "quote inside it"
        ) from None
