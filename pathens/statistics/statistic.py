"""What it takes to declare a statistic, and how a declared one is evaluated."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from pathens.errors import Reason, Undefined, Unreliable
from pathens.statistics import requirements
from pathens.statistics.realization import Realization, Scenario
from pathens.statistics.requirements import Requirement


class Kind(Enum):
    AVERAGE = "over the paths; NaN if there is none"
    TOTAL = "over the paths; 0 if there is none"
    LANDSCAPE = "of the landscape alone"


class Default(Enum):
    """When `default` includes a statistic that applies."""

    NEVER = ""
    ALWAYS = "yes"
    AT_MAXIMA = "with `end: local_maxima`"


@dataclass(frozen=True)
class Statistic:
    name: str
    long_name: str
    meaning: str
    compute: Callable[[Realization], Any]
    cost: str
    units: str | None = None
    axis: str | None = None
    kind: Kind = Kind.AVERAGE
    default: Default = Default.NEVER
    needs: tuple[Requirement, ...] = ()
    timed: bool = False  # whether it is available under a deadline
    may_be: float | None = None  # the value, NaN or infinity, that is right although it is not finite

    def objection(self, scenario: Scenario) -> str | None:
        """Why it does not apply, if it does not."""
        untimed = () if self.timed or self.kind is Kind.LANDSCAPE else (requirements.no_deadline,)
        return next(filter(None, (requirement(scenario) for requirement in self.needs + untimed)), None)

    def evaluate(self, realization: Realization) -> tuple[Any, Reason | None]:
        """Its value or values, and the reason for any NaN that stands in for a number."""
        if self.kind is not Kind.LANDSCAPE and not realization.chain.size:
            return 0.0 if self.kind is Kind.TOTAL else np.nan, None
        try:
            values = np.asarray(self.compute(realization), np.float64)
        except Undefined:
            return np.nan, None
        except Unreliable as doubt:
            return np.nan if doubt.partial is None else doubt.partial, doubt.reason
        finite = np.isfinite(values)
        if finite.all() or (self.may_be is not None and np.array_equal(values, self.may_be, equal_nan=True)):
            return values, None
        return np.where(finite, values, np.nan), Reason.OUT_OF_RANGE
