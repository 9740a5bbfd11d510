"""Epistasis in squares: four genotypes that combine two letters at one site with two at another."""

import math
from typing import NamedTuple

import numpy as np

from pathens.errors import Reason, Unreliable
from pathens.jit import inlined, kernel
from pathens.landscapes.space import Genotypes, Grid

#: A square is additive if it misses by no more than this share of the range of the values.
ADDITIVE_WITHIN = 1e-9


class Squares(NamedTuple):
    none: float
    magnitude: float
    sign: float
    reciprocal: float
    gamma: float


def squares(space: Genotypes, values: np.ndarray, heights: np.ndarray) -> Squares:
    """The shares of the kinds of epistasis among all complete squares, and the correlation `gamma` of their edges.

    A square that is not additive has sign epistasis if one of its two mutations helps on one background and harms
    on the other, reciprocal if both do, and magnitude epistasis otherwise. Signs come from `heights`, and a tie has
    none. `gamma` is the sum of d d' over the sum of d^2, where d and d' are the differences of `values` along parallel
    edges, taken in both orders. Everything is NaN without a square, and `gamma` also where all squares are flat.
    """
    values, heights = np.require(values, np.float64, ["C", "W"]), np.require(heights, np.int64, ["C", "W"])
    spread = float(values.max()) - float(values.min())
    if not math.isfinite(spread):
        raise Unreliable(Reason.OUT_OF_RANGE)
    # A power of two changes no digit, and keeps the squares of very large or small differences within range.
    scale = math.ldexp(1.0, min(-math.frexp(spread)[1], 1000))
    tolerance = ADDITIVE_WITHIN * (spread * scale)
    if math.prod(space.letter_counts) == space.size:
        tally = _tally_complete(np.array(space.letter_counts, np.int64), values, heights, scale, tolerance)
    else:
        tally = _tally_listed(space.grid, values, heights, scale, tolerance)

    count, epistatic, flipped, reciprocal, products, powers = tally
    if count == 0:
        return Squares(*[math.nan] * 5)
    kinds = count - epistatic, epistatic - flipped, flipped - reciprocal, reciprocal
    none, magnitude, sign, both = (kind / count for kind in kinds)
    return Squares(none, magnitude, sign, both, 2 * products / powers if powers else math.nan)


#: Squares; those not additive; of them, those with one change of sign or two; those with two; sum d d'; sum d^2.
Tally = tuple[int, int, int, int, float, float]


@inlined
def _join(one: Tally, other: Tally) -> Tally:
    return (
        one[0] + other[0],
        one[1] + other[1],
        one[2] + other[2],
        one[3] + other[3],
        one[4] + other[4],
        one[5] + other[5],
    )


@inlined
def _square(
    values: tuple[float, float, float, float], heights: tuple[int, int, int, int], scale: float, tolerance: float
) -> Tally:
    """The tally of one square, from its corners: neither mutation, the first, the second, both. It has no branches."""
    neither, first, second, both = values
    first_alone, first_after = (first - neither) * scale, (both - second) * scale
    second_alone, second_after = (second - neither) * scale, (both - first) * scale
    epistatic = abs(first_after - first_alone) > tolerance
    first_flips = _opposed(heights[0], heights[1], heights[2], heights[3])
    second_flips = _opposed(heights[0], heights[2], heights[1], heights[3])
    return (
        1,
        int(epistatic),
        int(epistatic & (first_flips | second_flips)),
        int(epistatic & first_flips & second_flips),
        first_alone * first_after + second_alone * second_after,
        (first_alone**2 + first_after**2) + (second_alone**2 + second_after**2),
    )


@inlined
def _opposed(start: int, end: int, other_start: int, other_end: int) -> bool:
    return ((start < end) & (other_start > other_end)) | ((start > end) & (other_start < other_end))


@kernel
def _tally_complete(
    counts: np.ndarray, values: np.ndarray, heights: np.ndarray, scale: float, tolerance: float
) -> Tally:
    """Where every genotype exists, a square's corners follow from the strides of its two sites."""
    total = (0, 0, 0, 0, 0.0, 0.0)
    stride = len(values)
    for site in range(len(counts)):
        stride //= counts[site]
        for block in range(0, len(values), stride * counts[site]):
            for low in range(counts[site]):
                for high in range(low + 1, counts[site]):
                    # Each of these two slices is a whole landscape of the later sites.
                    slices = block + low * stride, block + high * stride
                    total = _join(total, _tally_slices(counts, site, slices, stride, values, heights, scale, tolerance))
    return total


@inlined
def _tally_slices(
    counts: np.ndarray,
    site: int,
    slices: tuple[int, int],
    size: int,
    values: np.ndarray,
    heights: np.ndarray,
    scale: float,
    tolerance: float,
) -> Tally:
    total = (0, 0, 0, 0, 0.0, 0.0)
    first_step = np.uint64(slices[1] - slices[0])  # Unsigned indices spare the test for a negative one.
    stride = size
    for other in range(site + 1, len(counts)):
        span, stride = stride, stride // counts[other]
        for block in range(slices[0], slices[0] + size, span):
            part = (0, 0, 0, 0, 0.0, 0.0)
            for second_step in range(stride, span, stride):
                for corner in range(block, block + span - second_step):
                    a, c = np.uint64(corner), np.uint64(corner + second_step)
                    b, d = a + first_step, c + first_step
                    corners = values[a], values[b], values[c], values[d]
                    part = _join(
                        part, _square(corners, (heights[a], heights[b], heights[c], heights[d]), scale, tolerance)
                    )
            total = _join(total, part)
    return total


@kernel
def _tally_listed(grid: Grid, values: np.ndarray, heights: np.ndarray, scale: float, tolerance: float) -> Tally:
    """In a table, an edge and the edges parallel to it along another site form a ladder: any two rungs are a square."""
    codes, line_of, starts, members = grid.codes, grid.line_of, grid.line_starts, grid.members
    total = (0, 0, 0, 0, 0.0, 0.0)
    busy = np.empty(grid.sites, np.int64)  # The sites at which a state has neighbours: in a sparse table, few
    left, right = np.empty(256, np.uint32), np.empty(256, np.uint32)
    for state in range(grid.size):
        busy_count = 0
        for site in range(grid.sites):
            if line_of[state, site]:
                busy[busy_count] = site
                busy_count += 1
        part = (0, 0, 0, 0, 0.0, 0.0)
        for index in range(busy_count - 1):
            line = line_of[state, busy[index]]
            for position in range(starts[line], starts[line + 1]):
                partner = members[position]
                if partner <= state:
                    continue
                for later in range(index + 1, busy_count):
                    rungs = _ladder(codes, line_of, starts, members, state, partner, busy[later], left, right)
                    for low in range(rungs):
                        a, b = left[low], right[low]
                        for high in range(low + 1, rungs):
                            c, d = left[high], right[high]
                            corners = values[a], values[b], values[c], values[d]
                            levels = heights[a], heights[b], heights[c], heights[d]
                            part = _join(part, _square(corners, levels, scale, tolerance))
        total = _join(total, part)
    return total


@inlined
def _ladder(
    codes: np.ndarray,
    line_of: np.ndarray,
    starts: np.ndarray,
    members: np.ndarray,
    state: int,
    partner: int,
    site: int,
    left: np.ndarray,
    right: np.ndarray,
) -> int:
    """Pair up the lines of `state` and `partner` at `site` by letter, into `left` and `right`, and count the pairs.

    So that each ladder counts once, it has no rungs unless `state` is on its first.
    """
    here, here_end = starts[line_of[state, site]], starts[line_of[state, site] + 1]
    there, there_end = starts[line_of[partner, site]], starts[line_of[partner, site] + 1]
    rungs = 0
    while here < here_end and there < there_end:
        one, other = members[here], members[there]
        if codes[one, site] == codes[other, site]:
            if one < state:
                break
            left[rungs], right[rungs] = one, other
            rungs += 1
        here += codes[one, site] <= codes[other, site]
        there += codes[one, site] >= codes[other, site]
    return rungs
