"""Where the time of a protein realization goes, and how it grows with the states and the realizations."""

from typing import Any

import numba
import numpy as np
from measure import RESULT, ROOT, best, report, run, seconds_each, timed

import pathens
from pathens.config.load import load_experiment
from pathens.landscapes.model import blank_survey, survey
from pathens.randomness import Draw
from pathens.shortcuts.digits import digits_of
from pathens.shortcuts.uphill.flow import blank_climb
from pathens.shortcuts.uphill.lines import blank_lines, carry, search
from pathens.shortcuts.uphill.maxima import list_maxima
from pathens.shortcuts.uphill.sorting import sort_by_height

PHASES = ROOT / "configs" / "phases.yaml"
STAGES = (
    "drawing all heights",
    "finding the reachable states",
    "sorting them",
    "carrying the flow",
    "listing the maxima",
)


@numba.njit
def up_to(stage: int, count: int, recipe: Any, drawn: Any, lines: Any, climb: Any) -> int:
    """The first stages of `count` draws. Returns the number of states reached."""
    total = 0
    for index in range(count):
        start = survey(recipe, Draw(0, index, 0), drawn)
        reached = search(lines, climb, drawn.heights, start) if stage >= 1 else 0
        if stage >= 2:
            sort_by_height(drawn.heights, climb.entries, climb.spare, reached)
        if stage >= 3:
            carry(lines, climb, reached)
        if stage >= 4:
            list_maxima(climb.digits, drawn, climb.entries, climb.spare)
        total += reached
    return total


def stages(count: int = 500) -> None:
    models = [point.scenario.model for point in load_experiment(PHASES).points[::2]]
    digits = digits_of(models[0].space)
    room = blank_survey(models[0].space), blank_lines(digits), blank_climb(digits)
    runs = [
        timed(lambda stage=stage: sum(up_to(stage, count, model.recipe, *room) for model in models), repeats=5)
        for stage in range(len(STAGES))
    ]
    draws, reached = count * len(models), runs[-1][1]
    report("protein sweep, 8^5", f"{reached / draws:,.0f} reachable states a draw")
    for name, seconds in zip(STAGES, np.diff([0, *(seconds for seconds, _ in runs)]), strict=True):
        report(
            f"  {name}", f"{seconds / draws * 1e6:5.1f} µs a draw, {seconds / reached * 1e9:4.1f} ns a reachable state"
        )


def growth() -> None:
    crossover = "landscape.fold_offset=-9", "landscape.bind_offset=-11"
    for sites, letters, count in (4, 8, 40_000), (5, 8, 5000), (6, 8, 500), (7, 8, 60), (5, 20, 60):
        settings = *crossover, f"landscape.sites={sites}", f"landscape.alphabet={letters}"
        seconds = seconds_each(PHASES, count, *settings)
        megabytes = run(PHASES, *settings, f"realizations={count + 1}").megabytes
        with pathens.load(RESULT) as result:
            reached = result["accessible_fraction"].mean() * letters**sites
        figure = (
            f"{seconds * 1e3:.3g} ms, {reached:,.0f} reached, {seconds / reached * 1e9:.0f} ns each, {megabytes:.0f} MB"
        )
        report(f"crossover, {letters}^{sites} = {letters**sites:,} states", figure)
    for count in 100, 1000, 10_000:
        report(
            f"configs/phases.yaml, {count:,} realizations a point",
            str(best(PHASES, f"realizations={count}", repeats=1)),
        )


if __name__ == "__main__":
    stages()
    growth()
