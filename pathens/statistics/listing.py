"""Individual paths of a realization, as people read them."""

from typing import NamedTuple

import numpy as np

from pathens.errors import RunError, Unreliable
from pathens.solvers.paths import Paths, joined
from pathens.statistics.realization import Realization


class Listed(NamedTuple):
    probability: float  # Pi / Z
    length: int
    time: float  # the sum of the mean waiting times
    states: str


def choose_paths(realization: Realization, top: int, sample: int | None) -> tuple[Paths, np.ndarray]:
    """A `sample` of paths, or else the `top` ones, with their probabilities."""
    try:
        with np.errstate(all="ignore"):
            ensemble = realization.ensemble
            paths = ensemble.sample(realization.draw, sample) if sample else joined(list(ensemble.most_probable(top)))
            return paths, ensemble.probabilities(paths)
    except Unreliable as doubt:
        raise RunError(f"these paths cannot be given: {doubt.reason.explanation}") from None


def list_paths(realization: Realization, *, top: int, sample: int | None) -> list[Listed]:
    chain = realization.chain
    if not chain.size:
        return []
    paths, probabilities = choose_paths(realization, top, sample)
    labels = np.array(realization.model.space.labels(chain.states), object)
    return [
        Listed(float(probability), len(states) - 1, float(chain.waiting_time[states].sum()), " > ".join(labels[states]))
        for probability, states in zip(probabilities, np.split(paths.states, paths.offsets[1:-1]), strict=True)
    ]
