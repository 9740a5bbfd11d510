"""The distributions that a config can name."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from pathens.randomness import EXPONENTIAL, NORMAL, UNIFORM, Law
from pathens.schema import Invalid, Node, Reader, build, choice, key, keys_of, number, plain_keys

#: Leaves room for sums over sites and for squares, so that no drawn landscape overflows.
_value = number(-1e100, 1e100)


class Distribution(ABC):
    name: ClassVar[str]

    @property
    @abstractmethod
    def law(self) -> Law: ...

    def as_plain(self) -> dict[str, Any]:
        return {"distribution": self.name, **plain_keys(self)}


@dataclass(frozen=True)
class Normal(Distribution):
    name = "normal"
    mean: float = key(_value, 0.0)
    sd: float = key(number(0, 1e100), 1.0)

    @property
    def law(self) -> Law:
        return Law(NORMAL, self.mean, self.sd)


@dataclass(frozen=True)
class Exponential(Distribution):
    name = "exponential"
    min: float = key(_value, 0.0)
    mean: float = key(_value, 1.0)

    def __post_init__(self) -> None:
        if self.mean < self.min:
            raise Invalid("mean", f"{self.mean:g} is below min, {self.min:g}; the mean includes min, so raise it")

    @property
    def law(self) -> Law:
        return Law(EXPONENTIAL, self.min, self.mean - self.min)


@dataclass(frozen=True)
class Uniform(Distribution):
    name = "uniform"
    min: float = key(_value, 0.0)
    max: float = key(_value, 1.0)

    def __post_init__(self) -> None:
        if self.max < self.min:
            raise Invalid("max", f"{self.max:g} is below min, {self.min:g}; swap them")

    @property
    def law(self) -> Law:
        return Law(UNIFORM, self.min, self.max - self.min)


_DISTRIBUTIONS: dict[str, type[Distribution]] = {kind.name: kind for kind in (Normal, Exponential, Uniform)}


def distribution(default: Distribution) -> Reader[Distribution]:
    """What is left out comes from `default`, so that one parameter can be set or swept alone."""

    def read(node: Node) -> Distribution:
        if isinstance(node.value, str) and node.value in _DISTRIBUTIONS:
            return default if node.value == default.name else _DISTRIBUTIONS[node.value]()
        if not isinstance(node.value, dict):
            raise node.expected("a distribution, such as {distribution: normal, mean: 0, sd: 1}")
        named = node.value.get("distribution")
        kind = _DISTRIBUTIONS[choice(_DISTRIBUTIONS)(named) if named else default.name]
        node.allow_only(["distribution", *keys_of(kind)])
        return build(kind, node, default)

    return read
