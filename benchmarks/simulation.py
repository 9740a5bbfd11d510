"""Compiled Monte Carlo: walk until the mean length has a standard error of 1%."""

from typing import Any

import numba
import numpy as np

from pathens.landscapes.model import survey
from pathens.randomness import Draw


@numba.njit(inline="always")
def _pick(bits: int, choices: int) -> tuple[int, int]:
    """The next state of a linear congruential generator, and a number below `choices`."""
    bits = bits * 6364136223846793005 + 1442695040888963407
    return bits, (bits >> 33 & 2**31 - 1) * choices >> 31


@numba.njit(inline="always")
def _needs_more(total: float, squares: float, walks: int) -> bool:
    return walks < 100 or squares / walks - (total / walks) ** 2 > walks * (0.01 * total / walks) ** 2


@numba.njit
def on_chain(offsets: np.ndarray, targets: np.ndarray, start: int) -> float:
    """On a ready-made chain whose jumps are equally likely, and whose ends lead to themselves."""
    bits, total, squares, walks = 1, 0.0, 0.0, 0
    while _needs_more(total, squares, walks):
        state, length = start, 0
        while targets[offsets[state]] != state:
            bits, pick = _pick(bits, offsets[state + 1] - offsets[state])
            state, length = targets[offsets[state] + pick], length + 1
        total, squares, walks = total + length, squares + length**2, walks + 1
    return total / walks


@numba.njit
def on_proteins(recipe: Any, drawn: Any, attempts: np.ndarray) -> np.ndarray:
    """From the draw, as pathens makes it, on 5 sites of 8 letters. With the size fixed, the compiler unrolls it all."""
    means, fitter, heights, bits = np.empty(attempts.size), np.empty(40, np.uint64), drawn.heights, 1
    for index in range(attempts.size):
        for attempt in range(attempts[index]):
            start = survey(recipe, Draw(0, index, attempt), drawn)
        total, squares, walks = 0.0, 0.0, 0
        while _needs_more(total, squares, walks):
            state, length = np.uint64(start), 0
            while True:
                degree, height = 0, heights[state]
                for site in range(5):
                    for change in range(1, 8):
                        fitter[np.uint64(degree)] = neighbour = state ^ np.uint64(change << 3 * site)
                        degree += heights[neighbour] > height
                if degree == 0:
                    break
                bits, pick = _pick(bits, degree)
                state, length = fitter[pick], length + 1
            total, squares, walks = total + length, squares + length**2, walks + 1
        means[index] = total / walks
    return means
