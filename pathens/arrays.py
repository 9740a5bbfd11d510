"""Statistics of a landscape that is already in memory."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pathens.config.load import make_points, read_analysis
from pathens.config.outputs import choose_statistics, datasets_for
from pathens.config.sections import read_cells
from pathens.config.tree import from_python
from pathens.errors import InputError, Reason
from pathens.experiment.resources import one_blas_thread
from pathens.inputs.network import Network
from pathens.inputs.words import Words
from pathens.landscapes.landscape import SCALES, Landscape
from pathens.landscapes.listed import ListedGenotypes
from pathens.landscapes.measured import RateModel
from pathens.landscapes.model import LETTERS, FitnessModel
from pathens.landscapes.space import AllGenotypes, Genotypes
from pathens.randomness import Draw
from pathens.schema import Folder, choice, integer
from pathens.shortcuts.shortcut import Sampling

#: Spell an index along an axis of a fitness array. They are in rising order, as a table's letters are.
_DIGITS = ("0123456789" + LETTERS)[: len(LETTERS)]


def analyze(
    landscape: Any,
    *,
    start: Any = None,
    end: Any = None,
    avoid: Sequence[Any] = (),
    deadline: float | None = None,
    dynamics: str | Mapping[str, Any] | None = None,
    scale: str = "linear",
    seed: int = 0,
    statistics: str | Sequence[str] = "default",
    **analysis: Any,
) -> dict[str, Any]:
    """The statistics of the paths on one landscape.

    Args:
        landscape: A fitness array with an axis for each site and NaN where a genotype does not exist, whose states
            are index tuples. Or a SciPy sparse matrix of the rates from rows to columns, whose states are integers;
            a negative diagonal, as in a generator, is ignored.
        start: A state, a list of states, a dict of state to weight, or a rule such as "global_minimum".
        end: A state, a list of states, "global_maximum" or, by default on a fitness array, "local_maxima".
        avoid: States that no path may touch.
        deadline: The time by which paths must end.
        dynamics: The name of a model, or the config's section, such as `{"model": "kimura", "population": 100}`.
        scale: What a fitness array holds: "linear" fitness, or its "ln", "log2" or "log10".
        seed: For a random start, and for statistics that are sampled.
        statistics: Their names.
        **analysis: Other keys of the config's `analysis`, such as `lengths`, `pairs` or `method`.

    Returns:
        A float or an array for each statistic. One that has a value for each state is shaped like the fitness array.
        A value that cannot be trusted is NaN, with a `RuntimeWarning` that says why.

    >>> found = pathens.analyze([[1, 3], [1.5, 2]], start=(0, 0), end=(1, 1))
    >>> found["partition_function"], found["mean_length"]
    (0.5, 2.0)
    """
    folder = Folder(Path())
    scale = choice(SCALES)(from_python(scale, "analyze", folder, "scale"))
    model = _Rates.of(landscape) if hasattr(landscape, "tocoo") else _Fitness.of(landscape, scale)
    if analysis.get("pairs") is not None:
        analysis["pairs"] = [[model.label(state) for state in pair] for pair in analysis["pairs"]]
    paths = {"start": _labels(start, model), "end": _labels(end, model), "avoid": _labels(avoid, model)}
    sections = {
        "paths": paths | {"deadline": deadline},
        "dynamics": {"model": dynamics} if isinstance(dynamics, str) else dynamics,
        "analysis": {"statistics": statistics, **analysis},
        "seed": seed,
    }
    root = from_python(sections, "analyze", folder)
    cells = read_cells(root, [], read_analysis(root), given=model)
    scenarios = [cells[0].scenario]
    datasets = datasets_for(choose_statistics(root, scenarios, False), scenarios, False)
    (point,) = make_points(root, cells, Sampling(integer(0)(root.child("seed")), False, 1), datasets)
    with one_blas_thread():
        values, reasons = point.compute(0, 1)
    for name, reason in reasons.items():
        warnings.warn(f"{name} is NaN: {Reason(reason[0]).explanation}", RuntimeWarning, stacklevel=2)
    shaped = {None: float, "state": model.arrange}
    return {dataset.name: shaped.get(dataset.axis, np.array)(values[dataset.name][0]) for dataset in datasets}


def _labels(states: Any, model: "_Fitness | _Rates") -> Any:
    if states is None or isinstance(states, str):
        return states
    if isinstance(states, Mapping):
        return {model.label(state): weight for state, weight in states.items()}
    is_one = np.isscalar(states) or (isinstance(model, _Fitness) and len(states) and _are_indices(states))
    return [model.label(state) for state in ([states] if is_one else states)]


def _are_indices(values: Any) -> bool:
    return np.iterable(values) and all(isinstance(value, int | np.integer) for value in values)


@dataclass(frozen=True)
class _Fitness(FitnessModel):
    name = "array"
    landscape: Landscape
    exists: np.ndarray

    @classmethod
    def of(cls, given: Any, scale: str) -> "_Fitness":
        try:
            fitness = np.ma.filled(np.ma.asarray(given).astype(np.float64, casting="same_kind"), np.nan)
        except (TypeError, ValueError):
            raise InputError("analyze: landscape: give an array of real numbers, or a SciPy sparse matrix") from None
        if fitness.ndim < 2 or max(fitness.shape) > len(_DIGITS):
            raise InputError(
                f"analyze: landscape: found the shape {fitness.shape}; give an axis of at most {len(_DIGITS)} letters "
                "for each of two or more sites, as in fitness.reshape(2, 2, 2), or rates as a SciPy sparse matrix"
            )
        exists = ~np.isnan(fitness)
        if np.isinf(fitness).any() or not exists.any():
            raise InputError("analyze: landscape: give a finite fitness, or NaN where a genotype does not exist")
        space: Genotypes = AllGenotypes(fitness.ndim, _DIGITS[: fitness.shape[0]])
        if not exists.all() or len(set(fitness.shape)) > 1 or fitness.size == 1:
            letters = np.array([ord(digit) for digit in _DIGITS], np.uint32)[np.argwhere(exists)]
            space = ListedGenotypes(Words("0" * fitness.ndim, np.arange(fitness.ndim), letters), name="the array")
        return cls(Landscape(space, fitness[exists], scale), exists)

    @property
    def space(self) -> Genotypes:
        return self.landscape.space

    @property
    def is_random(self) -> bool:
        return False

    def draw(self, draw: Draw) -> Landscape:
        return self.landscape

    def label(self, state: Any) -> str:
        if isinstance(state, str):
            return state
        shape = self.exists.shape
        if (
            not _are_indices(state)
            or len(state) != len(shape)
            or not (np.less(state, shape) & np.greater(state, -1)).all()
        ):
            raise InputError(
                f"analyze: {state!r} is not a state of an array of shape {shape}; give an index for each axis, as in "
                f"{(0,) * len(shape)} (rates must come as a SciPy sparse matrix)"
            )
        return "".join(_DIGITS[index] for index in state)

    def arrange(self, by_state: np.ndarray) -> np.ndarray:
        arranged = np.full(self.exists.shape, math.nan)
        arranged[self.exists] = by_state
        return arranged


@dataclass(frozen=True)
class _Rates(RateModel):
    name = "matrix"
    network: Network

    @classmethod
    def of(cls, given: Any) -> "_Rates":
        if given.ndim != 2 or given.shape[0] != given.shape[1] or not given.shape[0] or given.dtype.kind == "c":
            raise InputError(f"analyze: landscape: found {given.dtype} of shape {given.shape}; give real, square rates")
        entries = given.astype(np.float64).tocsr().tocoo()  # which adds up repeated entries
        sources, targets, rates = entries.row.astype(np.int64), entries.col.astype(np.int64), entries.data
        if (wrong := ~np.isfinite(rates) | ((rates < 0) & (sources != targets))).any():
            first = wrong.argmax()
            raise InputError(
                f"analyze: landscape: the rate from {sources[first]} to {targets[first]} is {rates[first]}; "
                "give finite rates that are not negative"
            )
        kept = rates > 0
        return cls(Network(list(map(str, range(given.shape[0]))), sources[kept], targets[kept], rates[kept], None))

    def label(self, state: Any) -> str:
        return str(state)

    def arrange(self, by_state: np.ndarray) -> np.ndarray:
        return by_state
