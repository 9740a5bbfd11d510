"""Cells of a CSV file that spreadsheets, pandas and R all read as they were meant.

Quotes do not stop a spreadsheet from running =A1 or from turning 0011 into 11, but a leading apostrophe does. So
text that could be taken for anything else gets one, and removing one leading apostrophe always restores the text.
"""

import math
import re

_MISREAD = re.compile(
    r"""
      [\W\d_]                                                    # a formula, a number, or an apostrophe already
    | (na|n/a|nan|null|none|inf|infinity|true|false)\s*$         # missing, infinite or logical
    | (jan|feb|m[aä]r|apr|ma[yi]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*\W*\d   # a date
    """,
    re.IGNORECASE | re.VERBOSE,
)


def number(value: float) -> str:
    """The shortest digits that read back as the same float."""
    if math.isfinite(value):
        return repr(value)
    return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"


def cell(value: object, *, verbatim: bool = False) -> str:
    """Any value as a cell. `verbatim` leaves out the protective apostrophe."""
    if isinstance(value, float):
        return number(value)
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if not verbatim and _MISREAD.match(value):
        value = f"'{value}"
    return '"{}"'.format(value.replace('"', '""')) if re.search(r'[",;\t\r\n]', value) else value
