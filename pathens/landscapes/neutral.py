"""Neutral networks: each genotype is viable, with fitness 1, or lethal."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from pathens.landscapes.distributions import Uniform
from pathens.landscapes.landscape import Landscape
from pathens.landscapes.model import CompleteModel
from pathens.randomness import Draw, Stream, fill
from pathens.schema import choice, key, number, several, text


@dataclass(frozen=True)
class NeutralNetwork(CompleteModel):
    name = "neutral"
    default_dynamics = "neutral"
    default_end = None

    p: float = key(number(0, 1))
    viable: tuple[str, ...] | None = key(several(text), None)
    scale: str = key(choice(["linear"]), "linear")

    def __post_init__(self) -> None:
        super().__post_init__()
        for label in self.viable or ():
            self.find("viable", label)

    @property
    def is_random(self) -> bool:
        return 0 < self.p < 1

    @property
    def viable_share(self) -> float:
        return self.p

    def knowing(self, named: tuple[str, ...]) -> Self:
        return replace(self, viable=tuple(dict.fromkeys(named))) if self.viable is None else self

    @cached_property
    def always_viable(self) -> np.ndarray:
        return np.array([self.space.find(label) for label in self.viable or ()], np.int64)

    def draw(self, draw: Draw) -> Landscape:
        chances = np.empty(self.space.size)
        fill(chances, Uniform().law, draw, Stream.VALUES.value, 0)
        viable = chances < self.p
        viable[self.always_viable] = True
        return Landscape(self.space, viable.astype(np.float64))
