"""Laws of the time spent in a state, whose mean is w."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from pathens.schema import Node, choice, number


@dataclass(frozen=True)
class Waiting:
    """A gamma distribution. A shape of 1 is exponential, and an infinite one is a fixed time."""

    shape: float

    def relative_moment(self, order: int) -> float:
        """E[t^order] / w^order."""
        return math.prod(1 + step / self.shape for step in range(order))

    def log_transform(self, scaled: np.ndarray) -> np.ndarray:
        """log E[exp(-st)], from `scaled` = s w, which may be complex with a positive real part."""
        if math.isinf(self.shape):
            return -scaled
        z = scaled / self.shape
        if not np.iscomplexobj(z):
            return -self.shape * np.log1p(z)
        # NumPy's complex log1p loses the digits of a small real part.
        log_size = np.where(abs(z) < 1, np.log1p(z.real * (2 + z.real) + z.imag**2) / 2, np.log(abs(1 + z)))
        return -self.shape * (log_size + 1j * np.arctan2(z.imag, 1 + z.real))

    def as_plain(self) -> Any:
        names = {EXPONENTIAL: "exponential", FIXED: "fixed"}
        return names.get(self) or {"distribution": "gamma", "shape": self.shape}


EXPONENTIAL, FIXED = Waiting(1.0), Waiting(math.inf)


def read_waiting(node: Node) -> Waiting:
    entries = node.value if isinstance(node.value, dict) else {"distribution": node}
    if isinstance(node.value, dict):
        node.allow_only(["distribution", "shape"])
    name = choice(["exponential", "fixed", "gamma"])(entries["distribution"]) if "distribution" in entries else "gamma"
    if (name == "gamma") != ("shape" in entries):
        raise node.error("a shape goes with gamma, and only with it; write {distribution: gamma, shape: 2}")
    if name == "gamma":
        return Waiting(number(1e-6, 1e12)(entries["shape"]))
    return EXPONENTIAL if name == "exponential" else FIXED
