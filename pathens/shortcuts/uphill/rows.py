"""Finding the states that uphill walks reach, eight at a time.

On a *line*, the genotypes that differ at one site, walks reach everything above the lowest state that they reach: its
floor. A *row* is a line of the last site, whose heights lie side by side. The rows that differ at one other site form
a *plane*, whose columns are that site's lines, so one vector operation serves eight of them. No loop here has a test
in it, since the processor could not predict one.
"""

from typing import NamedTuple

import numpy as np

from pathens.jit import inlined, kernel
from pathens.shortcuts.digits import Digits, at, divided
from pathens.shortcuts.lanes import LANES, above, all_of, least, load, lowered

_NO_FLOOR = 2**63 - 1


class Rows(NamedTuple):
    reached: np.ndarray  # uint8 (chunks, rows): a bit for each state, in chunks of eight letters
    listed: np.ndarray  # rows, or the first rows of planes
    is_listed: np.ndarray  # uint8 for each row; all 0 between uses


def blank_rows(digits: Digits) -> Rows:
    rows, chunks = digits.powers[1, 0], -(-digits.letters // LANES)
    return Rows(np.empty((chunks, rows), np.uint8), np.empty(rows + 1, np.uint32), np.zeros(rows, np.uint8))


@inlined
def first_of_plane(powers: np.ndarray, letters: int, row: int, site: int) -> int:
    """The row like this one, but with the first letter at `site`. A row's strides are those of the next site."""
    up_to = divided(row, powers[site + 2, 1], powers[site + 2, 2])
    return row - (up_to - divided(row, powers[site + 1, 1], powers[site + 1, 2]) * letters) * powers[site + 2, 0]


@kernel
def search(rows: Rows, digits: Digits, heights: np.ndarray, start: int, log: np.ndarray) -> int:
    """Fill in `reached`, list the rows that have such a state, and return their number.

    `log` gets a row whenever it gains states. The sites take turns, each with the rows logged since its last one.
    """
    sites, letters, powers = digits
    reached, listed, is_listed = rows
    for chunk in range(len(reached)):
        for row in range(is_listed.size):
            reached[chunk, row] = 0
    log[0], logged = start // letters, np.int64(1)
    reached[start % letters // LANES, log[0]] = 1 << start % letters % LANES
    taken, site = np.zeros(sites, np.int64), sites - 1
    while taken[site] < logged:
        count = np.int64(0)
        for index in range(taken[site], logged):
            row = log[at(index)] if site == sites - 1 else first_of_plane(powers, letters, log[at(index)], site)
            count = _enlist(listed, is_listed, count, row)
        for index in range(count):
            is_listed[listed[index]] = 0
        if site == sites - 1:
            logged = _climb_rows(reached, listed, count, letters, heights, log, logged)
        else:
            logged = _climb_planes(reached, listed, count, letters, powers[site + 2, 0], heights, log, logged)
        taken[site], site = logged, site - 1 if site else sites - 1

    count = 0
    for index in range(logged):
        count = _enlist(listed, is_listed, count, log[index])
    for index in range(count):
        is_listed[listed[index]] = 0
    return count


@inlined
def _enlist(listed: np.ndarray, is_listed: np.ndarray, count: int, row: int) -> int:
    is_new = is_listed[at(row)] ^ 1
    listed[at(count)], is_listed[at(row)] = row, 1
    return count + is_new


@kernel
def _climb_rows(
    reached: np.ndarray, listed: np.ndarray, count: int, letters: int, heights: np.ndarray, log: np.ndarray, logged: int
) -> int:
    for index in range(count):
        row, floors = listed[index], all_of(_NO_FLOOR)
        for chunk in range(len(reached)):
            floors = lowered(floors, load(heights, row * letters + chunk * LANES), reached[chunk, row])
        floors = all_of(least(floors))
        for chunk in range(len(reached)):
            in_row, before = (1 << min(letters - chunk * LANES, LANES)) - 1, reached[chunk, row]
            after = before | above(load(heights, row * letters + chunk * LANES), floors) & in_row
            reached[chunk, row], log[at(logged)] = after, row
            logged += after != before
    return logged


@kernel
def _climb_planes(
    reached: np.ndarray,
    listed: np.ndarray,
    count: int,
    letters: int,
    stride: int,
    heights: np.ndarray,
    log: np.ndarray,
    logged: int,
) -> int:
    for chunk in range(len(reached)):
        for index in range(count):
            first, floors = np.int64(listed[index]), all_of(_NO_FLOOR)
            # LLVM would unroll a counted loop, at a greater cost in preparation than the few rows repay.
            row, stop = first, first + letters * stride
            while row != stop:
                floors = lowered(floors, load(heights, row * letters + chunk * LANES), reached[chunk, at(row)])
                row += stride
            row = first
            while row != stop:
                before = reached[chunk, at(row)]
                after = before | above(load(heights, row * letters + chunk * LANES), floors)
                reached[chunk, at(row)], log[at(logged)] = after, row
                row, logged = row + stride, logged + (after != before)
    return logged
