"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Sequence

import numpy as np

from pathens.errors import InputError
from pathens.inputs.text import quoted

#: Cells that say that there is no value. "ND" and "-" are not among them: they may as well mean zero.
MISSING = frozenset({"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "null", "none"})

_MINUS = "\N{MINUS SIGN}"
_NUMBER = re.compile(rf"[-+{_MINUS}]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+{_MINUS}]?\d+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\s]\d{3})+([.,]\d+)?")


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def parse_numbers(
    cells: Sequence[str],
    name: str,
    lines: Sequence[int],
    what: str,
    *,
    decimal_comma: bool = False,
    optional: bool = False,
    signed: bool = True,
) -> np.ndarray:
    """The finite float64 values of `cells`, which hold `what` and lie on `lines` of the file `name`.

    `decimal_comma` says that 1,234 is known to be a fraction; otherwise another cell has to show it. With `optional`,
    missing values are NaN. Without `signed`, negative values are refused.
    """

    def refuse(row: int, problem: str) -> InputError:
        found = f"{what} {quoted(cells[row])} {problem}" if cells[row] else f"the {what} is empty; write a number"
        return InputError(f"{name}:{lines[row]}: {found}")

    joined = "".join(cells)
    plain = [cell.replace(_MINUS, "-") for cell in cells] if _MINUS in joined else cells
    if "," in joined:
        _check_commas(plain, name, lines, what, decimal_comma)
        plain = [cell.replace(",", ".") for cell in plain]
    elif decimal_comma:
        _check_points(plain, name, lines, what)

    numbers = []
    for row, cell in enumerate(plain):
        try:
            numbers.append(float(cell.replace("_", "?")))  # Python alone would read 1_2 as 12.
        except ValueError:
            if not is_missing(cell):
                if _GROUPED.fullmatch(cell):
                    raise refuse(row, "has a thousands separator; save the numbers without one") from None
                remedy = "write a plain number" + (", or NA if there is none" if optional else "")
                raise refuse(row, f"is not a number; {remedy}") from None
            numbers.append(np.nan)
    values = np.array(numbers, np.float64)

    if (infinite := np.isinf(values)).any():
        raise refuse(int(infinite.argmax()), "is infinite as a float; write a finite number")
    if not optional and (missing := np.isnan(values)).any():
        raise refuse(int(missing.argmax()), "is not a number; every row needs one")
    if not signed and (negative := values < 0).any():
        raise refuse(int(negative.argmax()), "is negative; it must be 0 or more")
    for row in np.flatnonzero(values == 0).tolist():
        if plain[row].strip("+-.0")[:1] in tuple("123456789"):
            raise refuse(row, "is too small for a float and would become 0; rescale the values")
    return values


def _check_commas(cells: Sequence[str], name: str, lines: Sequence[int], what: str, decimal_comma: bool) -> None:
    """Refuse commas that might group thousands."""
    commas = [row for row, cell in enumerate(cells) if "," in cell and is_number(cell)]
    if not commas:
        return
    found = f"{name}:{lines[commas[0]]}: {what} {quoted(cells[commas[0]])}"
    point = next((row for row, cell in enumerate(cells) if "." in cell and is_number(cell)), None)
    if point is not None:
        raise InputError(
            f"{found} has a comma, but {quoted(cells[point])} on line {lines[point]} has a point; "
            "use one decimal mark throughout, and no thousands separator"
        )
    if not decimal_comma and all(_THOUSANDS.fullmatch(cells[row]) for row in commas):
        raise InputError(
            f"{found} may have a decimal comma or a thousands separator; use a decimal point, and no separator"
        )


def _check_points(cells: Sequence[str], name: str, lines: Sequence[int], what: str) -> None:
    """Where the comma is the decimal mark, 1.200 beside 950 is likely twelve hundred."""
    points = [row for row, cell in enumerate(cells) if "." in cell and is_number(cell)]
    whole = (cell.lstrip("+-") for cell in cells)
    grouped = points and all(_THOUSANDS.fullmatch(cells[row]) for row in points)
    if grouped and any(cell.isdecimal() and len(cell) in (2, 3) for cell in whole):
        raise InputError(
            f"{name}:{lines[points[0]]}: {what} {quoted(cells[points[0]])} may have a decimal point or a thousands "
            "separator; between semicolons use a decimal comma, and no separator"
        )
