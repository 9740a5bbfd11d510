"""Tables in Excel workbooks."""

import datetime
import io
import sys

import numpy as np
import pytest

from pathens.errors import InputError
from pathens.inputs import workbook
from pathens.inputs.table import read_table
from pathens.inputs.text import Source

openpyxl = pytest.importorskip("openpyxl")

HEADER = ["genotype", "fitness"]
ROWS = [HEADER, ["00", 1], ["01", 0.1 + 0.7], ["10", None], ["11", 2e-30]]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(stream := io.BytesIO())
    return Source("t.xlsx", stream.getvalue())


def contents(book):
    table = read_table(saved(book))
    return dict(zip(table.space.labels(np.arange(table.space.size)), table.values.tolist(), strict=True))


def test_the_table_is_found_among_titles_margins_and_other_sheets():
    book = book_of(about=[["Read me"]], data=[["Growth"], [], *([None, *row] for row in ROWS)], old=[HEADER, ["0", 9]])
    book["old"].sheet_state = "hidden"
    assert contents(book) == {"00": 1, "01": 0.1 + 0.7, "11": 2e-30}


def test_leading_zeros_count_where_the_format_shows_them():
    book = book_of(data=[HEADER, [0, 1], [1, 2], [11, 3]])
    with pytest.raises(InputError, match=r"t.xlsx:2: .*leading zeros"):
        contents(book)
    for cell in book["data"]["A"]:
        cell.number_format = "00"
    assert contents(book) == {"00": 1, "01": 2, "11": 3}


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"one": ROWS, "two": ROWS}, r"several sheets hold tables \(one, two\)"),
        ({"data": [*ROWS, ["12", "=B2*2"]]}, ":6: the formula in data!B6 has no saved result"),
        ({"data": [*ROWS, ["12", datetime.date(2024, 5, 1)]]}, ":6: .*is not a number"),
        ({"data": [HEADER, [1.01010101010101e19, 1]]}, ":2: .*rounded by a spreadsheet"),
    ],
)
def test_doubtful_workbooks_are_refused(sheets, message):
    with pytest.raises(InputError, match=message):
        contents(book_of(**sheets))


def test_a_truncated_workbook():
    with pytest.raises(InputError, match=r"not a readable .xlsx workbook"):
        read_table(Source("t.xlsx", saved(book_of(data=ROWS)).data[:2000]))


@pytest.mark.parametrize("limit", ["UNPACKED_LIMIT", "CELL_LIMIT"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(workbook, limit, 9)
    with pytest.raises(InputError, match=r"over .*9.*save the table as CSV"):
        contents(book_of(data=ROWS))


def test_without_openpyxl_the_error_names_the_extra(monkeypatch):
    source = saved(book_of(data=ROWS))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"pathens\[excel\]"):
        read_table(source)
