"""The shortcut itself: from the draw to the statistics."""

import math
import threading
from functools import lru_cache
from typing import Any

import numpy as np

from pathens.dynamics import StrongSelection
from pathens.jit import kernel
from pathens.landscapes.model import CompleteModel, Survey, blank_survey, survey
from pathens.landscapes.space import AllGenotypes
from pathens.randomness import Draw, Stream, uniform
from pathens.shortcuts.digits import digits_of, distance
from pathens.shortcuts.shortcut import Sampling, Shortcut, row_of, set_spreads
from pathens.shortcuts.uphill.climb import Climb, Totals, blank_climb, follow
from pathens.shortcuts.uphill.flow import FLOW_BYTES, LONGEST
from pathens.shortcuts.uphill.lines import blank_lines
from pathens.shortcuts.uphill.maxima import list_maxima, mean_distance_to
from pathens.shortcuts.uphill.neighbours import blank_neighbours
from pathens.statistics.ends import TIED_WITHIN
from pathens.statistics.realization import Scenario

#: What the kernel takes in place of a starting state.
PREVIOUS_OPTIMUM, RANDOM, GLOBAL_MINIMUM, ANTIPODE = -1, -2, -3, -4
_RULES = {
    "previous_optimum": PREVIOUS_OPTIMUM,
    "random": RANDOM,
    "global_minimum": GLOBAL_MINIMUM,
    "antipode": ANTIPODE,
}
#: With fewer letters, a line has too few states to be worth its running sum.
_LETTERS_FOR_LINES = 4
#: The room for more states than this is too large to hold on to between blocks.
_MOST_KEPT = 2**22


class UphillWalks(Shortcut):
    row = row_of(
        "maxima_count",
        "accessible_maxima_fraction",
        "global_maximum_commitment",
        "global_maximum_wins",
        "maxima_fold_distance",
        "maxima_bind_distance",
    )

    @staticmethod
    def covers(scenario: Scenario) -> bool:
        drawable = isinstance(scenario.model, CompleteModel) and scenario.model.recipe is not None
        return (
            drawable and isinstance(scenario.dynamics, StrongSelection) and scenario.boundary.end.rule == "local_maxima"
        )

    @property
    def model(self) -> CompleteModel:
        assert isinstance(self.scenario.model, CompleteModel)
        return self.scenario.model

    @property
    def memory(self) -> int:
        """If walks reach every state."""
        sites, letters = self.model.sites, len(self.model.space.alphabet)
        route = (FLOW_BYTES + 5) * sites / letters if letters >= _LETTERS_FOR_LINES else FLOW_BYTES
        return int(self.model.space.size * (26 + route))

    def fill(self, sampling: Sampling, first: int, rows: np.ndarray, attempts: np.ndarray, done: np.ndarray) -> None:
        space, start = self.model.space, self.scenario.boundary.start
        room = _kept_room(space, threading.get_ident()) if space.size <= _MOST_KEPT else _room(space)
        origin = _RULES[start.rule] if start.rule else int(start.states[0])
        _walk_all(self.model.recipe, *room, origin, self.spread, sampling, first, rows, attempts, done)


def _room(space: AllGenotypes) -> tuple[Any, Climb, Survey]:
    digits = digits_of(space)
    route = blank_lines(digits) if digits.letters >= _LETTERS_FOR_LINES else blank_neighbours(digits)
    return route, blank_climb(digits), blank_survey(space)


@lru_cache(maxsize=1)
def _kept_room(space: AllGenotypes, thread: int) -> tuple[Any, Climb, Survey]:
    """Touching fresh memory can take as long as a realization, so a thread's next block gets the same."""
    return _room(space)


@kernel
def _walk_all(
    recipe: Any,
    route: Any,
    climb: Climb,
    drawn: Survey,
    origin: int,
    spread: float,
    sampling: Sampling,
    first: int,
    rows: np.ndarray,
    attempts: np.ndarray,
    done: np.ndarray,
) -> None:
    for index in range(rows.size):
        while attempts[index] < sampling.max_draws:
            draw = Draw(sampling.seed, first + index, attempts[index])
            start = _start(origin, survey(recipe, draw, drawn), drawn.heights, draw)
            if start < 0:
                break
            totals = follow(route, climb, drawn.heights, start)
            if totals.states > 1 or not sampling.require_path:
                done[index] = totals.ends > 0 and _report(rows[index], totals, climb, drawn, start, spread)
                break
            attempts[index] += 1


@kernel
def _start(origin: int, previous_optimum: int, heights: np.ndarray, draw: Draw) -> int:
    """Negative if there is no single one, or if the heights are unsure."""
    if origin == PREVIOUS_OPTIMUM or previous_optimum < -1:
        return previous_optimum
    if origin == RANDOM:
        return int(uniform(draw, Stream.START.value, 0) * heights.size)
    if origin >= 0:
        return origin
    sign, best, tied = 1 if origin == ANTIPODE else -1, 0, False
    for state in range(1, heights.size):
        if sign * heights[state] >= sign * heights[best]:
            best, tied = state, heights[state] == heights[best]
    return -1 if tied else heights.size - 1 - best if origin == ANTIPODE else best


@kernel
def _report(row: Any, totals: Totals, climb: Climb, drawn: Survey, start: int, spread: float) -> bool:
    """False if rounding could have spoilt a value."""
    sums = totals.sums
    row.partition_function, row.accessible_fraction = 1.0, totals.states / drawn.heights.size
    row.mean_length, row.min_length, row.max_length = sums.length, totals.fewest, totals.most
    row.mean_time, row.entropy = sums.time, sums.entropy

    maxima = climb.entries[: list_maxima(climb.digits, drawn, climb.entries, climb.spare)]
    row.maxima_count, row.accessible_maxima_fraction = maxima.size, totals.ends / maxima.size
    row.maxima_fold_distance = mean_distance_to(climb.digits, drawn.best_folding, maxima)
    row.maxima_bind_distance = mean_distance_to(climb.digits, drawn.best_binding, maxima)
    summit = -(2**63) + 1
    for state in maxima:
        summit = max(summit, drawn.heights[state])

    total = at_summit = elsewhere = end_entropy = end_distance = 0.0
    for end in range(totals.ends):
        total += climb.arrivals[end]
    for end in range(totals.ends):
        state, chance = climb.ends[end], climb.arrivals[end] / total
        end_entropy -= chance * math.log(chance)
        end_distance += chance * distance(climb.digits, start, state)
        if drawn.heights[state] == summit:
            at_summit += chance
        else:
            elsewhere = max(elsewhere, chance)
    row.end_entropy, row.end_distance, row.global_maximum_commitment = end_entropy, end_distance, min(at_summit, 1.0)
    row.global_maximum_wins = at_summit > 0 and elsewhere <= at_summit * (1 + TIED_WITHIN)
    in_range = totals.most < LONGEST and math.isfinite(end_entropy)
    return set_spreads(row, sums.squared_length, sums.squared_time + spread * sums.squared_waits) and in_range
