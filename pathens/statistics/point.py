"""One point of a sweep: from the numbers of some realizations to their statistics."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pathens.dynamics import Allowed, Substitutions
from pathens.errors import InputError, RunError
from pathens.landscapes.measured import RateModel
from pathens.landscapes.model import FitnessModel
from pathens.randomness import Draw
from pathens.shortcuts.choice import shortcut_for
from pathens.shortcuts.shortcut import Batch, Sampling, Shortcut
from pathens.statistics.catalogue import STATISTICS
from pathens.statistics.realization import Realization, Scenario
from pathens.statistics.statistic import Kind


class Block(NamedTuple):
    """Statistics by name, with one row for each realization."""

    values: dict[str, np.ndarray]
    reasons: dict[str, np.ndarray]  # uint8: a `Reason`, or 0. A statistic without any is left out.


@dataclass(frozen=True)
class Point:
    scenario: Scenario
    sampling: Sampling
    shapes: Mapping[str, tuple[int, ...]]  # of each statistic in one realization
    place: str  # for messages: the config, and the swept values here

    @cached_property
    def shortcut(self) -> Shortcut | None:
        return shortcut_for(self.scenario) if self.is_random and self._needs_paths else None

    @property
    def is_random(self) -> bool:
        """Whether draws differ in their landscape or their start."""
        return self.scenario.model.is_random or self.scenario.boundary.start.rule == "random"

    @property
    def _needs_paths(self) -> bool:
        return self.sampling.require_path or any(STATISTICS[name].kind is not Kind.LANDSCAPE for name in self.shapes)

    @cached_property
    def _beyond_shortcut(self) -> list[str]:
        return [name for name in self.shapes if not self.shortcut or name not in self.shortcut.names]

    def compute(self, first: int, stop: int) -> Block:
        block = Block({name: np.empty((stop - first, *shape)) for name, shape in self.shapes.items()}, {})
        batch = self._batch(first, stop)
        for name in self.shapes.keys() - self._beyond_shortcut:
            block.values[name][:] = batch.columns[name]
        with np.errstate(all="ignore"):
            for row in range(stop - first) if self._beyond_shortcut else np.flatnonzero(~batch.done).tolist():
                if row and self._repeats(block):
                    for rows in *block.values.values(), *block.reasons.values():
                        rows[1:] = rows[0]
                    break
                realization = self._accepted(first + row, int(batch.attempts[row]), sure=batch.done[row])
                for name in self._beyond_shortcut if batch.done[row] else self.shapes:
                    block.values[name][row], reason = self._evaluate(name, realization)
                    if reason:
                        block.reasons.setdefault(name, np.zeros(stop - first, np.uint8))[row] = reason
        return block

    def realization(self, index: int) -> Realization:
        with np.errstate(all="ignore"):
            attempt = int(self._batch(index, index + 1).attempts[0]) if self.sampling.require_path else 0
            return self._accepted(index, attempt, sure=False)

    def _batch(self, first: int, stop: int) -> Batch:
        if self.shortcut:
            return self.shortcut.compute(self.sampling, first, stop)
        return Batch({}, np.zeros(stop - first, np.int64), np.zeros(stop - first, np.bool_))

    def _repeats(self, block: Block) -> bool:
        """Whether every realization is like the first: nothing was drawn, and nothing sampled."""
        return not self.is_random and not any(name.endswith("_se") and rows[0] for name, rows in block.values.items())

    def _accepted(self, index: int, first_attempt: int, *, sure: bool) -> Realization:
        """The first draw that meets `require`. Those before `first_attempt` are known not to."""
        seed, require_path, max_draws = self.sampling
        for attempt in range(first_attempt, max_draws):
            realization = Realization(self.scenario, Draw(seed, index, attempt))
            try:
                if sure or not require_path or realization.untimed_chain.inner:
                    return realization
            except InputError as error:
                raise self._located(error, realization) from None
            if not self.is_random:
                raise InputError(
                    f"{self.place}: require: no path of at least one step leads from start to end, and nothing is "
                    "drawn that could change that; remove require, or change paths"
                )
        raise RunError(
            f"{self.place}: max_draws: realization {index} found no path in {max_draws:,} draws; raise max_draws, or "
            "remove require to count the landscapes without a path"
        )

    def _evaluate(self, name: str, realization: Realization) -> tuple[np.ndarray, int | None]:
        try:
            return STATISTICS[name].evaluate(realization)
        except InputError as error:
            raise self._located(error, realization) from None

    def _located(self, error: InputError, realization: Realization) -> InputError:
        which = f"as drawn for realization {realization.draw.realization}, " if self.is_random else ""
        return InputError(f"{self.place}: {which}{error}")

    @cached_property
    def memory(self) -> int:
        """About the most bytes that a realization takes. Where walks go is not known before they are followed."""
        model, dynamics = self.scenario.model, self.scenario.dynamics
        needed = self.shortcut.memory if self.shortcut else 0
        kinds = {STATISTICS[name].kind for name in self._beyond_shortcut}
        if kinds or not self.shortcut:
            needed += 48 * model.space.size
        if kinds - {Kind.LANDSCAPE} or (self._needs_paths and not self.shortcut):
            jumps = len(model.network.rates) if isinstance(model, RateModel) else 0.0
            if isinstance(model, FitnessModel) and isinstance(dynamics, Substitutions):
                # Half of all moves lead uphill, and walks seldom reach more than a quarter of those.
                share = 1 / 8 if dynamics.allowed == Allowed.UPHILL else model.viable_share**2
                jumps = share * model.space.moves
            needed += 200 * model.space.size + int(80 * jumps)
        return needed + 32 * sum(int(np.prod(shape)) for shape in self.shapes.values())

    def describe(self) -> str:
        model, dynamics = self.scenario.model, self.scenario.dynamics
        how = "in the general solvers"
        if self.shortcut:
            slower = f", but {', '.join(self._beyond_shortcut)} {how}" if self._beyond_shortcut else ""
            how = f"in compiled blocks{slower}"
        return f"{model.space.size:,} states of a {model.name} landscape under {dynamics.name} rates, {how}"
