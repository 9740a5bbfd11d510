"""Following walks along lines: the genotypes that differ at one site, which are all neighbours.

What a state sends along a line goes to every higher state of that line. So one running sum for each line, in order of
height, does the work of a sum over all its pairs.
"""

from typing import NamedTuple

import numpy as np

from pathens.jit import implements, kernel
from pathens.shortcuts.digits import Digits, at, distance, divided
from pathens.shortcuts.lanes import LANES, prefetch
from pathens.shortcuts.uphill.climb import NOTHING, Climb, Totals, follow, leave
from pathens.shortcuts.uphill.flow import LONGEST, blank_flows, fetch, fields, flow_of, joined, put
from pathens.shortcuts.uphill.rows import Rows, blank_rows, first_of_plane, search
from pathens.shortcuts.uphill.sorting import STATE, sort_by_height

_MOST_LEVEL = 64
#: The flows of more states than this outgrow the processor's cache, and are sent for that many states ahead.
_CACHED, _AHEAD = 20_000, 8
#: For each set of lanes, a 1 in the byte of each lane: adding these counts eight lines at once.
_AS_BYTES = np.array([sum((lanes >> lane & 1) << 8 * lane for lane in range(LANES)) for lanes in range(256)], np.uint64)


class Lines(NamedTuple):
    rows: Rows
    flows: np.ndarray  # from 1 on, one for each line that walks touch; it counts the states not yet passed
    places: np.ndarray  # uint32 (rows, sites): in `flows`, the line of that site through the row's first state


def blank_lines(digits: Digits) -> Lines:
    rows, sites = digits.powers[1, 0], digits.sites
    return Lines(blank_rows(digits), blank_flows(rows * sites + LANES + 1), np.empty((rows, sites), np.uint32))


@implements(follow, Lines)
def _follow_lines(lines: Lines, climb: Climb, heights: np.ndarray, start: int) -> Totals:
    count = lay_out(lines, climb, search(lines.rows, climb.digits, heights, start, climb.entries))
    if sort_by_height(heights, climb.entries, climb.spare, count) and _has_level_pair(climb, heights, count):
        return Totals(count, 0, 0, 0, NOTHING)
    return carry(lines, climb, count)


@kernel
def lay_out(lines: Lines, climb: Climb, row_count: int) -> int:
    """List the states of the rows that were found, and give each line through them an empty flow."""
    (sites, letters, powers), (reached, listed, _) = climb.digits, lines.rows
    flows, places, entries, last, rows = lines.flows, lines.places, climb.entries, sites - 1, powers[1, 0]
    everywhere, chunks = places.reshape(places.size), reached.size // rows
    for place in range(places.size):
        everywhere[place] = 0
    count, used = 0, 1
    for index in range(row_count):
        row, before = listed[index], count
        for chunk in range(chunks):
            lanes = reached[at(chunk * rows + row)]
            for lane in range(LANES):
                entries[at(count)] = row * letters + chunk * LANES + lane
                count += lanes >> lane & 1
        put(flows, used, flow_of(0.0, 0.0, 0.0, 0, LONGEST, count - before))
        places[row, last], used = used, used + 1
        for site in range(last):
            first = first_of_plane(powers, letters, row, site)
            if not places[at(first), site]:
                for chunk in range(chunks):
                    members, piece, stop = at(0), chunk * rows + first, chunk * rows + first + powers[site + 1, 0]
                    while piece != stop:
                        members, piece = members + _AS_BYTES[reached[at(piece)]], piece + powers[site + 2, 0]
                    for lane in range(LANES):
                        states = np.int64(members) >> 8 * lane & 255
                        put(flows, used + chunk * LANES + lane, flow_of(0.0, 0.0, 0.0, 0, LONGEST, states))
                places[at(first), site], used = used, used + letters
            places[row, site] = places[at(first), site]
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
    (sites, letters, powers), flows, places = climb.digits, lines.flows, lines.places
    factor, shift, last = powers[sites - 1, 1], powers[sites - 1, 2], sites - 1
    ends, shortest, longest, sums = 0, LONGEST, 0, NOTHING
    for index in range(count):
        if count > _CACHED and index + 2 * _AHEAD < count:
            prefetch(places, divided(climb.entries[at(index + 2 * _AHEAD)] & STATE, factor, shift) * sites)
            state = climb.entries[at(index + _AHEAD)] & STATE
            row = divided(state, factor, shift)
            for site in range(sites):
                prefetch(flows, 4 * (places[at(row), site] + (state - row * letters) * (site < last)))
        state = climb.entries[at(index)] & STATE
        row = divided(state, factor, shift)
        lane, own = state - row * letters, places[at(row), at(last)]
        along = fetch(flows, own)
        arriving = along if index else joined(along, flow_of(1.0, 0.0, 0.0, 0, 0, 0))
        for site in range(last):
            arriving = joined(arriving, fetch(flows, places[at(row), site] + lane))
        weight, _, _, most, fewest, on_its_lines = fields(arriving)
        degree = on_its_lines - sites
        if degree == 0:
            climb.ends[ends], climb.arrivals[ends] = state, weight
            ends, shortest, longest = ends + 1, min(shortest, fewest), max(longest, most)
            continue
        leaving, sums = leave(arriving, climb.waits[at(degree)], climb.surprisals[at(degree)], sums)
        put(flows, own, joined(along, leaving))
        for site in range(last):
            place = places[at(row), site] + lane
            put(flows, place, joined(fetch(flows, place), leaving))
    return Totals(count, ends, shortest, longest, sums)
