"""Where the time of a protein realization goes, and how it grows with the states and the realizations."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from measure import CROSSOVER, PHASES, RESULT, best, report, run, seconds_each

import pathens
from pathens.config.load import load_experiment
from pathens.landscapes.model import blank_survey
from pathens.landscapes.protein.drawing import survey_protein
from pathens.randomness import Draw
from pathens.shortcuts.digits import digits_of
from pathens.shortcuts.uphill.climb import blank_climb
from pathens.shortcuts.uphill.lines import blank_lines, carry, lay_out
from pathens.shortcuts.uphill.maxima import list_maxima
from pathens.shortcuts.uphill.rows import search
from pathens.shortcuts.uphill.sorting import sort_by_height

STAGES = (
    "drawing all heights",
    "finding the reachable states",
    "laying out their lines",
    "sorting",
    "carrying the flow",
    "listing the maxima",
)


def stages(count: int = 300) -> None:
    """Each kernel is timed as it is called from Python, less the time of the same call on the smallest landscape."""
    seconds, reached = time_stages(count)
    seconds -= time_stages(count, "landscape.sites=1")[0]
    report("protein sweep, 8^5", f"{reached:,.0f} reachable states a draw")
    for name, each in zip(STAGES, seconds, strict=True):
        report(f"  {name}", f"{each * 1e6:5.1f} µs a draw, {each / reached * 1e9:4.1f} ns a reachable state")


def time_stages(count: int, *settings: str) -> tuple[np.ndarray, float]:
    models = [point.scenario.model for point in load_experiment(PHASES, settings).points[::2]]
    digits = digits_of(models[0].space)
    drawn, lines, climb = blank_survey(models[0].space), blank_lines(digits), blank_climb(digits)

    def one(model: Any, index: int) -> Iterator[int]:
        yield (start := survey_protein(model.recipe, Draw(0, index, 0), drawn))
        yield (rows := search(lines.rows, digits, drawn.heights, start, climb.entries))
        yield (reached := lay_out(lines, climb, rows))
        yield sort_by_height(drawn.heights, climb.entries, climb.spare, reached)
        yield carry(lines, climb, reached).states
        yield list_maxima(digits, drawn, climb.entries, climb.spare)

    def clocked(model: Any, index: int) -> np.ndarray:
        return np.diff([time.perf_counter(), *(time.perf_counter() for _ in one(model, index))])

    draws = [(model, index) for model in models for index in range(count)]
    reached = np.mean([list(one(*draw))[2] for draw in draws])
    return np.min([[clocked(*draw) for draw in draws] for _ in range(5)], axis=0).mean(axis=0), reached


def growth() -> None:
    for sites, letters, count in (4, 8, 40_000), (5, 8, 5000), (6, 8, 500), (7, 8, 60), (5, 20, 60):
        settings = *CROSSOVER, f"landscape.sites={sites}", f"landscape.alphabet={letters}"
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
