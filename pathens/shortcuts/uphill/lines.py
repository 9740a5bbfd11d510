"""Following walks along lines: the genotypes that differ at one site, which are all neighbours.

What a state sends along a line goes to every higher state of that line. So one running sum for each line, in order of
height, does the work of a sum over all its pairs.
"""

from typing import NamedTuple

import numpy as np

from pathens.jit import implements, kernel
from pathens.shortcuts.digits import Digits, at, distance, divided
from pathens.shortcuts.uphill.flow import FLOW, UNREACHED, Climb, Totals, follow
from pathens.shortcuts.uphill.sorting import STATE, sort_by_height

_NO_FLOOR = 2**63 - 1
_MOST_LEVEL = 64


class Lines(NamedTuple):
    floors: np.ndarray  # (sites, lines): the least height that walks reach on each line
    flows: np.ndarray  # sites x lines of `FLOW`
    is_lowered: np.ndarray  # uint8 for each line of one site; all 0 between turns


def blank_lines(digits: Digits) -> Lines:
    lines = digits.powers[1, 0]
    return Lines(
        np.empty((digits.sites, lines), np.int64), np.empty(digits.sites * lines, FLOW), np.zeros(lines, np.uint8)
    )


@implements(follow, Lines)
def _follow_lines(lines: Lines, climb: Climb, heights: np.ndarray, start: int) -> Totals:
    count = search(lines, climb, heights, start)
    if sort_by_height(heights, climb.entries, climb.spare, count) and _has_level_pair(climb, heights, count):
        return Totals(count, 0, 0, 0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    return carry(lines, climb, count)


@kernel
def search(lines: Lines, climb: Climb, heights: np.ndarray, start: int) -> int:
    """List the states that walks reach, and ready the lines through them.

    The sites take turns, each with the states found since its last one. No loop here has a test in it.
    """
    sites, letters, powers = climb.digits
    found, lowered, seen, is_lowered = climb.entries, climb.spare, climb.seen, lines.is_lowered
    seen[:], lines.floors[:] = 0, _NO_FLOOR
    found[0], seen[start], count = start, 1, 1
    taken, site = np.zeros(sites, np.int64), 0
    while taken[site] < count:
        floors, flows = lines.floors[site], lines.flows[site * is_lowered.size :]
        stride, factor, shift = powers[site + 1, 0], powers[site + 1, 1], powers[site + 1, 2]
        head_factor, head_shift, changed = powers[site, 1], powers[site, 2], 0
        for index in range(taken[site], count):
            state = found[at(index)]
            line = at(state - (divided(state, factor, shift) - divided(state, head_factor, head_shift)) * stride)
            height, floor, was_lowered = heights[at(state)], floors[line], is_lowered[line]
            floors[line], is_lowered[line], lowered[at(changed)] = (
                min(height, floor),
                was_lowered | (height < floor),
                line,
            )
            changed += (height < floor) & (was_lowered ^ 1)
        for index in range(changed):
            line = lowered[index]
            floor, is_lowered[at(line)], ahead = floors[at(line)], 0, 0
            state = line + divided(line, factor, shift) * stride * (letters - 1)
            for _ in range(letters):
                is_above, was_seen = heights[at(state)] > floor, seen[at(state)]
                found[at(count)], seen[at(state)] = state, was_seen | is_above
                count, ahead, state = count + (is_above & (was_seen ^ 1)), ahead + is_above, state + stride
            flow = flows[at(line)]
            flow.weight, flow.length, flow.time, flow.most, flow.fewest, flow.ahead = (
                0.0,
                0.0,
                0.0,
                0,
                UNREACHED,
                ahead + 1,
            )
        taken[site], site = count, (site + 1) % sites
    return count


@kernel
def _has_level_pair(climb: Climb, heights: np.ndarray, count: int) -> bool:
    """Whether two neighbours may be equally high. A running sum would take the later one for fitter."""
    for index in range(count):
        state = climb.entries[index] & STATE
        for later in range(index + 1, count):
            other = climb.entries[later] & STATE
            if heights[other] != heights[state]:
                break
            if later - index > _MOST_LEVEL or distance(climb.digits, state, other) == 1:
                return True
    return False


@kernel
def carry(lines: Lines, climb: Climb, count: int) -> Totals:
    sites, _, powers = climb.digits
    flows, per_site, through = lines.flows, lines.is_lowered.size, np.empty(sites, np.uint64)
    ends, shortest, longest = 0, UNREACHED, 0
    total_length = squared_length = total_time = squared_time = squared_waits = entropy = 0.0
    for index in range(count):
        state, head, degree = climb.entries[at(index)] & STATE, 0, -sites
        weight, length, time, most, fewest = np.float64(index == 0), 0.0, 0.0, 0, UNREACHED * (index > 0)
        for site in range(sites):
            up_to = divided(state, powers[site + 1, 1], powers[site + 1, 2])
            through[site], head = site * per_site + state - (up_to - head) * powers[site + 1, 0], up_to
            flow = flows[through[site]]
            weight, length, time = weight + flow.weight, length + flow.length, time + flow.time
            most, fewest, degree = max(most, flow.most), min(fewest, flow.fewest), degree + flow.ahead
        if degree == 0:
            climb.ends[ends], climb.arrivals[ends] = state, weight
            ends, shortest, longest = ends + 1, min(shortest, fewest), max(longest, most)
            continue

        wait = climb.waits[at(degree)]
        total_length, squared_length = total_length + weight, squared_length + (2 * length + weight)
        entropy += weight * climb.surprisals[at(degree)]
        # From here on, what leaves by each jump.
        weight, length = weight * wait, (length + weight) * wait
        total_time, squared_waits = total_time + weight, squared_waits + weight * wait
        squared_time += (2 * time + weight) * wait
        time = (time + weight) * wait
        for site in range(sites):
            flow = flows[through[site]]
            flow.weight, flow.length, flow.time = flow.weight + weight, flow.length + length, flow.time + time
            flow.most, flow.fewest, flow.ahead = max(flow.most, most + 1), min(flow.fewest, fewest + 1), flow.ahead - 1
    return Totals(
        count, ends, shortest, longest, total_length, squared_length, total_time, squared_time, squared_waits, entropy
    )
