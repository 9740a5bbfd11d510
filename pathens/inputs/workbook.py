"""The cells of an Excel workbook, as text."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from pathens.errors import InputError
from pathens.inputs.numbers import is_number
from pathens.inputs.text import Source, as_seen

#: Bytes after unpacking. A zip archive of a megabyte can unpack to a gigabyte.
UNPACKED_LIMIT = 2**29
#: Cells up to the last one of each row, empty ones included, over all sheets.
CELL_LIMIT = 20_000_000

# openpyxl has no error of its own for a damaged file. Both of its XML parsers raise kinds of SyntaxError.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    SyntaxError,
    EOFError,
    OSError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    RuntimeError,
)


def is_workbook(source: Source) -> bool:
    return source.data.startswith(b"PK\x03\x04")


def read_workbook(source: Source) -> list[list[str]]:
    """The rows, from row 1 on, of the one visible sheet that holds a table."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            # zipfile never unpacks more than the size that an entry declares.
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > UNPACKED_LIMIT:
            raise InputError(
                f"{source.name}: the workbook unpacks to {unpacked:,} bytes, over the limit of {UNPACKED_LIMIT:,}; "
                "save the table as CSV"
            )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # They concern styles and other decoration.
            sheets = _sheets(source)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{source.name}: not a readable .xlsx workbook ({error}); save it as .xlsx or CSV") from None

    tables = [title for title, rows in sheets.items() if _holds_numbers(rows)]
    if len(tables) > 1:
        raise InputError(
            f"{source.name}: several sheets hold tables ({', '.join(tables)}); "
            "hide or delete all but one, or save that one as CSV"
        )
    return sheets[tables[0]] if tables else max(sheets.values(), key=len, default=[])


def _holds_numbers(rows: list[list[str]]) -> bool:
    return any(sum(map(bool, row)) > 1 and any(map(is_number, row)) for row in rows)


def _sheets(source: Source) -> dict[str, list[list[str]]]:
    sheets: dict[str, list[list[str]]] = {}
    formulas: set[tuple[str, int, int]] = set()
    for title, cells in _rows(source, results=False):
        sheets.setdefault(title, []).append([_text(cell) for cell in cells])
        formulas.update((title, cell.row, cell.column) for cell in cells if cell.data_type == "f")
    # openpyxl gives either the formulas or their results, and a result that was never saved looks like an empty cell.
    for title, cells in _rows(source, results=True) if formulas else ():
        for cell in cells:
            if hasattr(cell, "row") and (title, cell.row, cell.column) in formulas:
                if cell.value is None and cell.data_type == "n":
                    raise InputError(
                        f"{source.name}:{cell.row}: the formula in {title}!{cell.coordinate} has no saved result; "
                        "open the workbook in a spreadsheet program and save it"
                    )
                sheets[title][cell.row - 1][cell.column - 1] = _text(cell)
    return sheets


def _rows(source: Source, results: bool) -> Iterator[tuple[str, tuple[Any, ...]]]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{source.name}: reading a workbook needs the excel extra; "
            "run pip install 'pathens[excel]', or save the table as CSV"
        ) from None
    book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=results, keep_links=False)
    count = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # Some programs declare too small an extent, which would cut the table short.
        for cells in sheet.iter_rows():
            count += max(len(cells), 10)  # Empty rows take time too.
            if count > CELL_LIMIT:
                raise InputError(f"{source.name}: the workbook has over {CELL_LIMIT:,} cells; save the table as CSV")
            yield sheet.title, cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) not in (int, float):
        return as_seen(str(value))
    if abs(value) >= 1e15:  # Excel keeps 15 digits, so this must not pass for a genotype.
        return f"{value:.16E}"
    if value != int(value):
        return repr(value)
    # A format such as 0000 shows the leading zeros that the stored number lacks.
    padded = re.fullmatch("0+", cell.number_format or "")
    return str(int(value)).zfill(len(padded[0]) if padded else 0)
