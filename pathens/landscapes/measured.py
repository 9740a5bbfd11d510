"""Landscapes that come from a file: tables of fitness, and networks of rates."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pathens.inputs.network import Network, read_network
from pathens.inputs.table import Table, read_table
from pathens.landscapes.distributions import Normal
from pathens.landscapes.landscape import SCALES, Landscape
from pathens.landscapes.model import FitnessModel, Model
from pathens.landscapes.space import Genotypes, NamedStates
from pathens.randomness import Draw, Stream, fill
from pathens.schema import InputFile, Node, choice, input_file, key, several, text


def _columns(node: Node) -> str | tuple[str, ...]:
    return several(text)(node) if isinstance(node.value, list) and node.value else text(node)


@dataclass(frozen=True)
class TableModel(FitnessModel):
    name = "table"

    file: InputFile = key(input_file)
    genotype: str | tuple[str, ...] | None = key(_columns, None)
    fitness: str | None = key(text, None)
    error: str | None = key(text, None)
    duplicates: str = key(choice(["error", "mean", "median"]), "error")
    wild_type: str | None = key(text, None)
    scale: str = key(choice(SCALES), "linear")
    table: Table = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        options = {name: getattr(self, name) for name in ("genotype", "fitness", "error", "duplicates", "wild_type")}
        object.__setattr__(self, "table", read_table(self.file.source, **options))

    @property
    def space(self) -> Genotypes:
        return self.table.space

    @property
    def is_random(self) -> bool:
        return self.table.errors is not None

    @property
    def notes(self) -> tuple[str, ...]:
        return self.table.notes

    def locate(self, state: int) -> str:
        return f"{super().locate(state)} ({self.file.source.name}:{self.table.lines[state]})"

    @cached_property
    def as_measured(self) -> Landscape:
        return Landscape(self.space, self.table.values, self.scale)

    def draw(self, draw: Draw) -> Landscape:
        if self.table.errors is None:
            return self.as_measured
        noise = np.empty(self.space.size)
        fill(noise, Normal().law, draw, Stream.VALUES.value, 0)
        return Landscape(self.space, self.table.values + noise * self.table.errors, self.scale)


class RateModel(Model):
    """A model that gives the rates themselves: it has no fitness, no genotypes and no maxima."""

    default_dynamics = "given"
    default_end = None
    network: Network

    @cached_property
    def space(self) -> NamedStates:
        return NamedStates(self.network.names)

    @property
    def is_random(self) -> bool:
        return False

    @property
    def notes(self) -> tuple[str, ...]:
        return self.network.notes


@dataclass(frozen=True)
class NetworkModel(RateModel):
    name = "network"

    file: InputFile = key(input_file)
    network: Network = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "network", read_network(self.file.source))
