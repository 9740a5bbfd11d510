"""Unbiased walks on a small graph whose links go both ways, up to their first exit.

The equations are symmetric, so half the work of `solvers.elimination` will do; like it, this never subtracts. States
that are not linked to one another go first, which on a hypercube is every other one. The rest are soon all linked,
and are eliminated as a dense matrix.
"""

from typing import NamedTuple

import numpy as np

from pathens.jit import inlined, kernel, reordered
from pathens.shortcuts.digits import at

#: States eliminated in one sweep through the matrix, and floats in a vector register.
_AT_ONCE, _LANES = 4, 8


class Graph(NamedTuple):
    links: np.ndarray  # int32 (states, most links + 1)
    link_count: np.ndarray
    exits: np.ndarray
    log_degrees: np.ndarray
    matrix: np.ndarray  # room for the dense part


def blank_graph(states: int, most_links: int) -> Graph:
    counts = np.empty(states, np.int32), np.empty(states, np.int32)
    logs = np.r_[0, np.log(np.arange(1, most_links + 1))]
    return Graph(np.empty((states, most_links + 1), np.int32), *counts, logs, np.empty((states + 2 * _LANES) ** 2))


@kernel
def solve(graph: Graph, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each state: the time that walks from state 0 spend there, and the steps and the time ahead of it."""
    links, link_count, exits = graph.links, graph.link_count, graph.exits
    place, dense = np.full(count, -1, np.int32), 0  # in the matrix, or -1 for a state that goes first
    for state in range(count):
        for link in range(link_count[state] * (place[state] < 0)):
            place[at(links[state, link])] = 0
    for state in range(count - 1, -1, -1):  # From the far side, where the states have the fewest links ahead
        is_dense = place[state] == 0
        place[state], dense = dense if is_dense else -1, dense + is_dense

    # A row has the weights of its links, then that of its exits, then the three right-hand sides.
    size = -(-dense // _AT_ONCE) * _AT_ONCE
    width = -(-(size + 4) // _LANES) * _LANES
    matrix = graph.matrix[: size * width].reshape(size, width)
    matrix[:] = 0
    for padding in range(dense, size):
        matrix[padding, size] = 1
    near = np.empty(links.shape[1], np.uint64)
    for state in range(count):
        degree, row = link_count[state] + exits[state], at(place[state])
        if place[state] >= 0:
            _add_sides(matrix, row, size, exits[state], state == 0, degree, 1.0)
            for link in range(link_count[state]):
                if place[at(links[state, link])] >= 0:
                    matrix[row, at(place[at(links[state, link])])] += 1
            continue
        wait = 1 / degree
        for link in range(link_count[state]):
            near[link] = place[at(links[state, link])]
        for link in range(link_count[state]):
            _add_sides(matrix, near[link], size, exits[state] * wait, (state == 0) * wait, 1.0, wait)
            for other in range(link_count[state]):
                matrix[near[link], near[other]] += wait

    known = _substitute(matrix, _eliminate(matrix))
    solution = np.empty((3, count))
    for state in range(count):
        degree = link_count[state] + exits[state]
        there, steps, time = np.float64(state == 0), np.float64(degree), 1.0
        if place[state] >= 0:
            there, steps, time = known[0, place[state]], known[1, place[state]], known[2, place[state]]
        else:
            for link in range(link_count[state]):
                row = at(place[at(links[state, link])])
                there, steps, time = there + known[0, row], steps + known[1, row], time + known[2, row]
            there, steps, time = there / degree, steps / degree, time / degree
        solution[0, state], solution[1, state], solution[2, state] = there, steps, time
    return solution[0], solution[1], solution[2]


@inlined
def _add_sides(matrix: np.ndarray, row: int, size: int, exits: float, start: float, steps: float, time: float) -> None:
    matrix[row, at(size)] += exits
    matrix[row, at(size + 1)] += start
    matrix[row, at(size + 2)] += steps
    matrix[row, at(size + 3)] += time


@reordered
def _eliminate(matrix: np.ndarray) -> np.ndarray:
    """Returns one over each pivot. Only what lies right of the diagonal is ever read."""
    size, width = matrix.shape
    inverse, block = np.empty(size), np.empty((_AT_ONCE, width))
    for first in range(0, size, _AT_ONCE):
        for row in range(first, first + _AT_ONCE):
            for earlier in range(first, row):
                share = matrix[earlier, row] * inverse[earlier]
                for column in range(at(first), at(width)):
                    matrix[row, column] += share * block[earlier - first, column]
            pivot = 0.0
            for column in range(at(row + 1), at(size + 1)):
                pivot += matrix[row, column]
            inverse[row] = 1 / pivot
            for column in range(at(first), at(width)):
                block[row - first, column] = matrix[row, column]
        for row in range(first + _AT_ONCE, size):
            a, b = block[0, row] * inverse[first], block[1, row] * inverse[first + 1]
            c, d = block[2, row] * inverse[first + 2], block[3, row] * inverse[first + 3]
            for column in range(at(row & -_LANES), at(width)):
                matrix[row, column] += (
                    a * block[0, column] + b * block[1, column] + c * block[2, column] + d * block[3, column]
                )
    return inverse


@reordered
def _substitute(matrix: np.ndarray, inverse: np.ndarray) -> np.ndarray:
    size = len(matrix)
    known = np.empty((3, size))
    for row in range(size - 1, -1, -1):
        there, steps, time = matrix[row, size + 1], matrix[row, size + 2], matrix[row, size + 3]
        for column in range(at(row + 1), at(size)):
            weight = matrix[row, column]
            there, steps, time = (
                there + weight * known[0, column],
                steps + weight * known[1, column],
                time + weight * known[2, column],
            )
        known[0, row], known[1, row], known[2, row] = there * inverse[row], steps * inverse[row], time * inverse[row]
    return known
