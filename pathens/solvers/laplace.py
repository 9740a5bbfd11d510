"""From the Laplace transform of a density in time to its integral up to a deadline.

The Bromwich integral is taken by the trapezoidal rule along a vertical line, and its nearly alternating tail by
Euler summation (Abate and Whitt 1995). The line lies just right of the saddle point, where the transform is about as
large as the answer. That keeps the relative error small even when hardly any path finishes in time.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pathens.errors import Reason, Unreliable

#: The line is this far, over the deadline, right of the saddle. Rounding grows by exp(_SHIFT), and the rule's period
#: of four deadlines lets later times in with the weight exp(-4 _SHIFT).
_SHIFT = 8.0
_AVERAGED = 24


def saddle_point(transform: Callable[[float], float], deadline: float) -> float:
    """About the s >= 1 / deadline with the least transform(s) exp(s deadline), which bounds the answer from above."""
    best, least, scaled = 1.0, math.inf, 1.0
    while (value := transform(scaled / deadline)) > 1e-280:
        if scaled + math.log(value) >= least:
            return best / deadline
        best, least, scaled = scaled, scaled + math.log(value), scaled + scaled**0.5
    # Nearly fixed waits push the saddle to where the transform underflows. So far right, a line short of it will do.
    if best < 200:
        raise Unreliable(Reason.OUT_OF_RANGE)
    return best / deadline


@dataclass(frozen=True)
class Contour:
    """Resolves features down to about deadline / `terms` wide."""

    deadline: float
    saddle: float
    terms: int

    @cached_property
    def nodes(self) -> np.ndarray:
        count = 2 * (self.terms + _AVERAGED) + 1
        return self.saddle + (_SHIFT + 0.5j * np.pi * np.arange(count)) / self.deadline

    def _weights(self, terms: int) -> np.ndarray:
        fading = np.array([math.comb(_AVERAGED, pairs) for pairs in range(_AVERAGED)]).cumsum()[::-1] / 2**_AVERAGED
        kept = np.r_[0.5, np.ones(2 * terms), fading.repeat(2), np.zeros(2 * (self.terms - terms))]
        turns = np.array([1, 1j, -1, -1j])[np.arange(len(kept)) % 4]
        return kept * turns * np.exp(self.saddle * self.deadline + _SHIFT) / (2 * self.deadline * self.nodes)

    def invert(self, transforms: np.ndarray, rounding: float) -> tuple[np.ndarray, np.ndarray]:
        """The integrals, from transforms with one row for each node, and an estimate of their errors."""
        weights = self._weights(self.terms)
        integrals = (weights @ transforms).real
        errors = rounding * (abs(weights) @ abs(transforms))
        for fewer in 1, 4:
            errors += abs(((weights - self._weights(self.terms - fewer)) @ transforms).real)
        return integrals, errors


def terms_for(phases: float) -> int:
    """Enough for a sum of gamma times whose shapes add up to `phases`: its width is at least mean / sqrt(phases)."""
    return 20 + math.ceil(2.5 * math.sqrt(phases))
