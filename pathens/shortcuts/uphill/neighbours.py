"""Following walks from neighbour to neighbour. With few letters this is no slower than lines, and much smaller."""

from typing import NamedTuple

import numpy as np

from pathens.jit import implements, inlined, kernel
from pathens.shortcuts.digits import Digits, at, divided
from pathens.shortcuts.uphill.climb import NOTHING, Climb, Totals, follow, leave
from pathens.shortcuts.uphill.flow import LONGEST, blank_flows, fetch, fields, flow_of, joined, put
from pathens.shortcuts.uphill.sorting import STATE, sort_by_height


class Neighbours(NamedTuple):
    flows: np.ndarray  # one for each state
    seen: np.ndarray  # uint8 for each state
    fitter: np.ndarray  # room for one state's neighbours


def blank_neighbours(digits: Digits) -> Neighbours:
    size = digits.powers[0, 0]
    return Neighbours(blank_flows(size), np.empty(size, np.uint8), np.empty(digits.sites * digits.letters, np.uint64))


@inlined
def _list_fitter(powers: np.ndarray, letters: int, heights: np.ndarray, state: int, fitter: np.ndarray) -> int:
    degree, head, height = 0, 0, heights[at(state)]
    for site in range(len(powers) - 1):
        up_to, stride = divided(state, powers[site + 1, 1], powers[site + 1, 2]), powers[site + 1, 0]
        held, head = up_to - head * letters, up_to
        if letters == 2:
            fitter[at(degree)] = state ^ stride
            degree += heights[at(state ^ stride)] > height
        else:
            for letter in range(letters):
                fitter[at(degree)] = state + (letter - held) * stride
                degree += heights[at(state + (letter - held) * stride)] > height
    return degree


@implements(follow, Neighbours)
def _follow_neighbours(route: Neighbours, climb: Climb, heights: np.ndarray, start: int) -> Totals:
    count = _search(route, climb, heights, start)
    sort_by_height(heights, climb.entries, climb.spare, count)
    return _carry(route, climb, heights, count)


@kernel
def _search(route: Neighbours, climb: Climb, heights: np.ndarray, start: int) -> int:
    _, letters, powers = climb.digits
    found, seen, fitter = climb.entries, route.seen, route.fitter
    for state in range(seen.size):
        seen[state] = 0
    found[0], seen[start], count, turn = start, 1, 1, 0
    while turn < count:
        state, turn = found[at(turn)], turn + 1
        put(route.flows, state, flow_of(0.0, 0.0, 0.0, 0, LONGEST, 0))
        for index in range(_list_fitter(powers, letters, heights, state, fitter)):
            found[at(count)] = fitter[index]
            count, seen[fitter[index]] = count + (seen[fitter[index]] ^ 1), 1
    put(route.flows, start, flow_of(1.0, 0.0, 0.0, 0, 0, 0))
    return count


@kernel
def _carry(route: Neighbours, climb: Climb, heights: np.ndarray, count: int) -> Totals:
    _, letters, powers = climb.digits
    flows, _, fitter = route
    ends, shortest, longest, sums = 0, LONGEST, 0, NOTHING
    for index in range(count):
        state = climb.entries[at(index)] & STATE
        arriving, degree = fetch(flows, state), _list_fitter(powers, letters, heights, state, fitter)
        if degree:
            leaving, sums = leave(arriving, climb.waits[at(degree)], climb.surprisals[at(degree)], sums)
            for jump in range(degree):
                put(flows, fitter[jump], joined(fetch(flows, fitter[jump]), leaving))
        else:
            climb.ends[ends], (climb.arrivals[ends], _, _, most, fewest, _) = state, fields(arriving)
            ends, shortest, longest = ends + 1, min(shortest, fewest), max(longest, most)
    return Totals(count, ends, shortest, longest, sums)
