"""From a landscape and its dynamics, or from a network's rates, to a chain."""

import math
from typing import NamedTuple

import numpy as np

from pathens.chain.chain import Chain
from pathens.dynamics import Allowed, Dynamics, Substitutions
from pathens.inputs.network import Network
from pathens.jit import kernel
from pathens.landscapes.landscape import Landscape
from pathens.landscapes.space import Grid, letter, line, member


class Terminals(NamedTuple):
    """Where paths start, end and may not go, by the states' numbers in the landscape."""

    starts: np.ndarray
    weights: np.ndarray  # of the starts; they sum to 1
    ends: np.ndarray
    avoided: np.ndarray

    def masks(self, size: int) -> tuple[np.ndarray, np.ndarray]:
        """Where a path is complete, and where a walk stops."""
        is_end, is_avoided = np.zeros((2, size), np.bool_)
        is_end[self.ends], is_avoided[self.avoided] = True, True
        return is_end & ~is_avoided, is_end | is_avoided


def chain_on_landscape(landscape: Landscape, dynamics: Substitutions, terminals: Terminals) -> Chain:
    grid = landscape.space.grid
    is_end, stops = terminals.masks(grid.size)
    heights = landscape.heights if dynamics.allowed == Allowed.UPHILL else landscape.viable.astype(np.int64)
    origin = int(terminals.starts[0]) if dynamics.moves == "forward" else -1
    search = grid, heights, int(dynamics.allowed), origin, terminals.starts, stops
    targets = np.empty(min(grid.size * sum(landscape.space.letter_counts), 2**24), np.int32)
    states, offsets = _explore(*search, targets)
    if offsets[-1] > targets.size:
        targets = np.empty(offsets[-1], np.int32)
        _explore(*search, targets)
    targets, degree = targets[: offsets[-1]], np.diff(offsets)

    if dynamics.equal_rates:
        waiting_time = (degree > 0) / np.maximum(degree, 1)
        probability = np.repeat(waiting_time, degree)
    else:
        log_rates = dynamics.log_rates(landscape, np.repeat(states, degree), states[targets])
        probability, waiting_time = _normalize(offsets, log_rates)
    start = np.zeros(len(states))
    start[: len(terminals.starts)] = terminals.weights
    jumps = states, offsets, targets, probability, np.zeros(len(states))
    return Chain(*jumps, waiting_time / dynamics.rate, dynamics.waiting, start, 0.0, is_end[states]).trimmed()


def chain_on_network(network: Network, dynamics: Dynamics, terminals: Terminals) -> Chain:
    size = len(network.names)
    is_end, stops = terminals.masks(size)
    edges = np.flatnonzero(~stops[network.sources])
    edges = edges[np.argsort(network.sources[edges], kind="stable")]
    offsets = np.searchsorted(network.sources[edges], np.arange(size + 1))
    probability, waiting_time = _normalize(offsets, np.log(network.rates[edges]))
    waiting = dynamics.waiting
    if network.moments is not None:
        waiting_time = np.where(stops, 0, network.moments[:, 0])
        powers = waiting_time[:, None] ** np.arange(1, network.moments.shape[1] + 1)
        waiting = np.where(waiting_time[:, None] > 0, network.moments / powers, 1.0)  # type: ignore[assignment]
    start = np.zeros(size)
    start[terminals.starts] = terminals.weights
    jumps = np.arange(size), offsets, network.targets[edges].astype(np.int32), probability, np.zeros(size)
    return Chain(*jumps, waiting_time / dynamics.rate, waiting, start, 0.0, is_end).trimmed()


@kernel
def _explore(
    grid: Grid,
    heights: np.ndarray,
    allowed: int,
    origin: int,
    starts: np.ndarray,
    stops: np.ndarray,
    targets: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The states that walks reach, starts first, and the offsets of their moves. Fills as much of `targets` as fits.

    Unless moves go uphill, `heights` is 1 for the viable and 0 for the lethal. With an `origin`, only the sites that
    still hold its letter mutate.
    """
    number = np.full(grid.size, -1, np.int32)
    states, offsets = np.empty(grid.size, np.int64), np.empty(grid.size + 1, np.int64)
    found, moves, offsets[0] = starts.size, 0, 0
    for position in range(found):
        states[position], number[starts[position]] = starts[position], position
    for turn in range(grid.size):
        if turn == found:
            break
        state = states[turn]
        floor = heights[state] if allowed == Allowed.UPHILL.value else -(allowed == Allowed.ALL.value)
        stuck = stops[state] or (allowed == Allowed.AMONG_VIABLE.value and heights[state] == 0)
        for site in range(0 if stuck else grid.sites):
            if origin >= 0 and letter(grid, state, site) != letter(grid, origin, site):
                continue
            first, stop, step = line(grid, state, site)
            for position in range(first, stop, step):
                neighbour = member(grid, position)
                if heights[neighbour] > floor and neighbour != state:
                    if number[neighbour] < 0:
                        states[found], number[neighbour] = neighbour, found
                        found += 1
                    if moves < targets.size:
                        targets[moves] = number[neighbour]
                    moves += 1
        offsets[turn + 1] = moves
    return states[:found], offsets[: found + 1]


@kernel
def _normalize(offsets: np.ndarray, log_rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Jump probabilities and mean waiting times. The probabilities survive even where the waiting time overflows."""
    probability, waiting_time = np.empty_like(log_rates), np.zeros(offsets.size - 1)
    for state in range(waiting_time.size):
        edges = range(offsets[state], offsets[state + 1])
        top, total = -np.inf, 0.0
        for edge in edges:
            top = max(top, log_rates[edge])
        for edge in edges:
            probability[edge] = math.exp(log_rates[edge] - top)
            total += probability[edge]
        for edge in edges:
            probability[edge] /= total
        if len(edges):
            waiting_time[state] = math.exp(-top) / total
    return probability, waiting_time
