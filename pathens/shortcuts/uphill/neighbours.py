"""Following walks from neighbour to neighbour. With few letters this is no slower than lines, and much smaller."""

from typing import NamedTuple

import numpy as np

from pathens.jit import implements, inlined, kernel
from pathens.shortcuts.digits import Digits, at, divided
from pathens.shortcuts.uphill.flow import FLOW, UNREACHED, Climb, Totals, follow
from pathens.shortcuts.uphill.sorting import STATE, sort_by_height


class Neighbours(NamedTuple):
    flows: np.ndarray  # a `FLOW` for each state
    fitter: np.ndarray  # room for one state's neighbours


def blank_neighbours(digits: Digits) -> Neighbours:
    return Neighbours(np.empty(digits.powers[0, 0], FLOW), np.empty(digits.sites * digits.letters, np.uint64))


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
    found, seen, fitter = climb.entries, climb.seen, route.fitter
    seen[:] = 0
    found[0], seen[start], count, turn = start, 1, 1, 0
    while turn < count:
        state, turn = found[at(turn)], turn + 1
        flow = route.flows[at(state)]
        flow.weight, flow.length, flow.time, flow.most, flow.fewest = 0.0, 0.0, 0.0, 0, UNREACHED
        for index in range(_list_fitter(powers, letters, heights, state, fitter)):
            found[at(count)] = fitter[index]
            count, seen[fitter[index]] = count + (seen[fitter[index]] ^ 1), 1
    route.flows[start].weight, route.flows[start].fewest = 1.0, 0
    return count


@kernel
def _carry(route: Neighbours, climb: Climb, heights: np.ndarray, count: int) -> Totals:
    _, letters, powers = climb.digits
    flows, fitter = route
    ends, shortest, longest = 0, UNREACHED, 0
    total_length = squared_length = total_time = squared_time = squared_waits = entropy = 0.0
    for index in range(count):
        state = climb.entries[at(index)] & STATE
        here, degree = flows[at(state)], _list_fitter(powers, letters, heights, state, fitter)
        weight, length, time, most, fewest = here.weight, here.length, here.time, here.most, here.fewest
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
        for jump in range(degree):
            flow = flows[fitter[jump]]
            flow.weight, flow.length, flow.time = flow.weight + weight, flow.length + length, flow.time + time
            flow.most, flow.fewest = max(flow.most, most + 1), min(flow.fewest, fewest + 1)
    return Totals(
        count, ends, shortest, longest, total_length, squared_length, total_time, squared_time, squared_waits, entropy
    )
