"""Finding the states that uphill walks reach, eight at a time.

On a *line*, the genotypes that differ at one site, walks reach everything above the lowest state that they reach: its
floor. A *row* is a line of the last site, whose heights lie side by side. The rows that differ at one other site form
a *plane*, whose columns are that site's lines, so one vector operation serves eight of them. No loop here has a test
in it, since the processor could not predict one.
"""

from typing import NamedTuple

import numpy as np

from pathens.jit import Integer, inlined, kernel
from pathens.shortcuts.digits import Digits, at, divided
from pathens.shortcuts.lanes import LANES, above, all_of, least, load, lowered, prefetch

_NO_FLOOR = 2**63 - 1


class Rows(NamedTuple):
    """A row is cut into chunks of eight letters. Chunk c of row r is the *piece* c x rows + r."""

    reached: np.ndarray  # uint8 for each piece: a bit for each of its states
    listed: np.ndarray  # rows, or the pieces in the first rows of planes
    is_listed: np.ndarray  # uint8 for each piece; all 0 between uses


def blank_rows(digits: Digits) -> Rows:
    pieces = digits.powers[1, 0] * -(-digits.letters // LANES)
    return Rows(np.empty(pieces, np.uint8), np.empty(pieces + 1, np.uint32), np.zeros(pieces, np.uint8))


@inlined
def first_of_plane(powers: np.ndarray, letters: int, row: int, site: int) -> int:
    """This row or piece, but with the first letter at `site`. A row's strides are those of the next site."""
    up_to = divided(row, powers[site + 2, 1], powers[site + 2, 2])
    return row - (up_to - divided(row, powers[site + 1, 1], powers[site + 1, 2]) * letters) * powers[site + 2, 0]


@kernel
def search(rows: Rows, digits: Digits, heights: np.ndarray, start: int, log: np.ndarray) -> int:
    """Fill in `reached`, list the rows that have such a state, and return their number.

    `log` gets a piece whenever it gains states. The sites take turns, each with the pieces logged since its last one.
    """
    (sites, letters, powers), (reached, listed, is_listed) = digits, rows
    for piece in range(reached.size):
        reached[piece] = 0
    log[0] = start % letters // LANES * powers[1, 0] + start // letters
    logged: Integer = np.int64(1)
    reached[log[0]] = 1 << start % letters % LANES
    taken, site = np.zeros(sites, np.int64), sites - 1
    while taken[site] < logged:
        if site == sites - 1:
            count = _list_rows(listed, is_listed, powers, log, taken[site], logged)
            logged = _climb_rows(reached, listed, count, letters, powers[1, 0], heights, log, logged)
        else:
            count = _list_planes(listed, is_listed, powers, letters, site, log, taken[site], logged)
            logged = _climb_planes(reached, listed, count, letters, powers, site, heights, log, logged)
        taken[site], site = logged, site - 1 if site else sites - 1
    return _list_rows(listed, is_listed, powers, log, 0, logged)


@inlined
def _list_rows(
    listed: np.ndarray, is_listed: np.ndarray, powers: np.ndarray, log: np.ndarray, first: int, stop: int
) -> int:
    """`_list_planes` at site -1 lists the same, but its second division slows the search by about 3%."""
    count, rows, factor, shift = 0, powers[1, 0], powers[1, 1], powers[1, 2]
    for index in range(first, stop):
        row = at(log[at(index)] - divided(log[at(index)], factor, shift) * rows)
        listed[at(count)], count, is_listed[row] = row, count + (is_listed[row] ^ 1), 1
    for index in range(count):
        is_listed[listed[index]] = 0
    return count


@inlined
def _list_planes(
    listed: np.ndarray,
    is_listed: np.ndarray,
    powers: np.ndarray,
    letters: int,
    site: int,
    log: np.ndarray,
    first: int,
    stop: int,
) -> int:
    count = 0
    for index in range(first, stop):
        piece = at(first_of_plane(powers, letters, log[at(index)], site))
        listed[at(count)], count, is_listed[piece] = piece, count + (is_listed[piece] ^ 1), 1
    for index in range(count):
        is_listed[listed[index]] = 0
    return count


@kernel
def _climb_rows(
    reached: np.ndarray,
    listed: np.ndarray,
    count: int,
    letters: int,
    rows: int,
    heights: np.ndarray,
    log: np.ndarray,
    logged: int,
) -> int:
    for index in range(count):
        row, floors = np.int64(listed[index]), all_of(_NO_FLOOR)
        piece, letter = row, 0
        while piece < reached.size:
            floors = lowered(floors, load(heights, row * letters + letter), reached[at(piece)])
            piece, letter = piece + rows, letter + LANES
        piece, letter, floors = row, 0, all_of(least(floors))
        while piece < reached.size:
            in_row, before = (1 << min(letters - letter, LANES)) - 1, reached[at(piece)]
            after = before | above(load(heights, row * letters + letter), floors) & in_row
            reached[at(piece)], log[at(logged)] = after, piece
            piece, letter, logged = piece + rows, letter + LANES, logged + (after != before)
    return logged


@kernel
def _climb_planes(
    reached: np.ndarray,
    listed: np.ndarray,
    count: int,
    letters: int,
    powers: np.ndarray,
    site: int,
    heights: np.ndarray,
    log: np.ndarray,
    logged: int,
) -> int:
    """Its loops are not counted ones: LLVM would unroll those, at a greater cost in preparation than a plane repays."""
    rows, factor, shift, stride, span = (
        powers[1, 0],
        powers[1, 1],
        powers[1, 2],
        powers[site + 2, 0],
        powers[site + 1, 0],
    )
    for index in range(count):
        first, floors, following = np.int64(listed[index]), all_of(_NO_FLOOR), listed[at(min(index + 1, count - 1))]
        corner = first * letters - divided(first, factor, shift) * (rows * letters - LANES)
        onward = following * letters - divided(following, factor, shift) * (rows * letters - LANES) - corner
        piece, state = first, corner
        while piece != first + span:
            floors = lowered(floors, load(heights, state), reached[at(piece)])
            prefetch(heights, state + onward)
            piece, state = piece + stride, state + span
        piece, state = first, corner
        while piece != first + span:
            before = reached[at(piece)]
            after = before | above(load(heights, state), floors)
            reached[at(piece)], log[at(logged)] = after, piece
            piece, state, logged = piece + stride, state + span, logged + (after != before)
    return logged
