"""Random walks from one genotype to another on neutral networks.

A genotype is drawn only when a walk first looks at it, so a network that does not connect costs next to nothing.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from pathens.dynamics import Neutral
from pathens.jit import kernel
from pathens.landscapes.neutral import NeutralNetwork
from pathens.randomness import Draw, Stream, uniforms
from pathens.shortcuts.digits import Digits, at, digits_of, distance, divided
from pathens.shortcuts.laplacian import Graph, blank_graph, solve
from pathens.shortcuts.shortcut import Sampling, Shortcut, row_of, set_spreads
from pathens.statistics.realization import Scenario

#: A larger network is only found to connect here, and then left to the general solvers.
_MOST_STATES = 2048
#: What is known of a genotype, unless it has its number in the network.
_UNDRAWN, _LETHAL, _VIABLE, _END = -1, -2, -3, -4


class Search(NamedTuple):
    digits: Digits
    p: float
    always_viable: np.ndarray
    start: int
    end: int
    status: np.ndarray  # int32 for each genotype
    drawn: np.ndarray  # the groups of four genotypes that have been drawn
    found: np.ndarray  # the states of the network, nearest first


class NeutralWalks(Shortcut):
    row = row_of()

    @staticmethod
    def covers(scenario: Scenario) -> bool:
        model, start, end = scenario.model, scenario.boundary.start.states, scenario.boundary.end.states
        if not (isinstance(model, NeutralNetwork) and isinstance(scenario.dynamics, Neutral)):
            return False
        return len(start) == len(end) == 1 and start != end and {*start, *end} <= {*model.always_viable}

    @property
    def model(self) -> NeutralNetwork:
        assert isinstance(self.scenario.model, NeutralNetwork)
        return self.scenario.model

    @property
    def memory(self) -> int:
        space = self.model.space
        beyond = (250 * space.size + int(80 * self.model.p**2 * space.moves)) * (space.size > _MOST_STATES)
        return 10 * space.size + 8 * min(space.size, _MOST_STATES) ** 2 + beyond

    def fill(self, sampling: Sampling, first: int, rows: np.ndarray, attempts: np.ndarray, done: np.ndarray) -> None:
        model, boundary, size = self.model, self.scenario.boundary, self.model.space.size
        ends = int(boundary.start.states[0]), int(boundary.end.states[0])
        room = np.full(size + 3, _UNDRAWN, np.int32), np.empty(size // 4 + 1, np.int32), np.empty(size + 1, np.int32)
        search = Search(digits_of(model.space), model.p, model.always_viable, *ends, *room)
        graph = blank_graph(min(size, _MOST_STATES), model.space.moves // size)
        _walk_all(search, graph, self.spread, sampling, first, rows, attempts, done)


@kernel
def _walk_all(
    search: Search,
    graph: Graph,
    spread: float,
    sampling: Sampling,
    first: int,
    rows: np.ndarray,
    attempts: np.ndarray,
    done: np.ndarray,
) -> None:
    for index in range(rows.size):
        row = rows[index]
        while attempts[index] < sampling.max_draws:
            count, shortest = _explore(search, graph, Draw(sampling.seed, first + index, attempts[index]))
            if shortest:
                done[index] = count <= len(graph.links) and _report(row, search, graph, count, shortest, spread)
                break
            if not sampling.require_path:
                row.partition_function, row.accessible_fraction, done[index] = 0.0, 0.0, True
                break
            attempts[index] += 1


@kernel
def _explore(search: Search, graph: Graph, draw: Draw) -> tuple[int, int]:
    """The number of states that walks reach before the end, and the fewest steps to it: 0 if there is no way."""
    (sites, letters, powers), status, drawn, found = search.digits, search.status, search.drawn, search.found
    for state in search.always_viable:
        status[state] = _VIABLE
    status[search.start], status[search.end], found[0] = 0, _END, search.start
    count, turn, groups, steps, level_ends, shortest = 1, 0, 0, 1, 1, 0
    while turn < count and not (shortest and count > len(graph.links)):
        if turn == level_ends:
            steps, level_ends = steps + 1, count
        state, head, row, links, exits = found[at(turn)], 0, at(min(turn, len(graph.links) - 1)), 0, 0
        for site in range(sites):
            up_to, stride = divided(state, powers[site + 1, 1], powers[site + 1, 2]), powers[site + 1, 0]
            held, head = up_to - head * letters, up_to
            for other in range(letters - 1):
                neighbour = state + (other + (other >= held) - held) * stride
                if status[at(neighbour)] == _UNDRAWN:
                    chances, drawn[at(groups)] = uniforms(draw, Stream.VALUES.value, neighbour >> 2), neighbour >> 2
                    for lane in range(4):
                        place = at((neighbour & ~3) + lane)
                        fate = _VIABLE if chances[lane] < search.p else _LETHAL
                        status[place] = fate if status[place] == _UNDRAWN else status[place]
                    groups += 1
                known = status[at(neighbour)]
                number = count if known == _VIABLE else known
                status[at(neighbour)], found[at(count)], graph.links[row, at(links)] = number, neighbour, number
                count, links, exits = count + (known == _VIABLE), links + (number >= 0), exits + (number == _END)
        graph.link_count[row], graph.exits[row], turn = links, exits, turn + 1
        if exits and not shortest:
            shortest = steps
    for group in drawn[:groups]:
        for lane in range(4):
            status[at(4 * group + lane)] = _UNDRAWN
    return count, shortest


@kernel
def _report(row: Any, search: Search, graph: Graph, count: int, shortest: int, spread: float) -> bool:
    """False if rounding could have spoilt a value."""
    time_there, length_ahead, time_ahead = solve(graph, count)
    length = squared_length = time = squared_time = entropy = 0.0
    for state in range(count):
        degree = graph.link_count[state] + graph.exits[state]
        visits = time_there[state] * degree
        length, squared_length = length + visits, squared_length + visits * (2 * length_ahead[state] - 1)
        time, entropy = time + time_there[state], entropy + visits * graph.log_degrees[degree]
        squared_time += time_there[state] * (2 * time_ahead[state] + (spread - 1) / degree)
    row.partition_function, row.end_entropy = 1.0, 0.0
    row.accessible_fraction = (count + 1) / search.digits.powers[0, 0]
    row.mean_length, row.min_length, row.max_length = length, shortest, math.inf if count > 1 else 1.0
    row.mean_time, row.entropy, row.end_distance = time, entropy, distance(search.digits, search.start, search.end)
    return set_spreads(row, squared_length, squared_time)
