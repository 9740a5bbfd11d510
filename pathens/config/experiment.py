"""An experiment: a config, resolved once into a validated, explicit and frozen object."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pathens.statistics.point import Point


@dataclass(frozen=True)
class Axis:
    """One entry of the sweep: dotted keys that move together, with their values."""

    values: Mapping[str, Sequence[int | float | str]]

    @property
    def coordinates(self) -> dict[str, Sequence[int | float | str]]:
        """The values under their names in a result file. The first one names the axis."""
        return {key.replace(".", "_"): values for key, values in self.values.items()}

    @property
    def name(self) -> str:
        return next(iter(self.coordinates))

    def __len__(self) -> int:
        return len(next(iter(self.values.values())))


@dataclass(frozen=True)
class Dataset:
    """What is stored of one statistic: float64, of shape (sweep axes..., realization[, axis])."""

    name: str
    long_name: str
    units: str | None = None
    axis: str | None = None


@dataclass(frozen=True)
class Experiment:
    source: str  # the config's file name, for messages
    realizations: int
    output: Path
    axes: tuple[Axis, ...]
    points: tuple["Point", ...]  # one for each cell of the sweep, in C order
    datasets: tuple[Dataset, ...]
    extra_axes: Mapping[str, Sequence[int | float | str]]  # the labels along each axis that a dataset names
    settings: Mapping[str, Any]  # the resolved config as plain data, which `config.dump.to_yaml` makes runnable
    inputs: Mapping[str, str]  # the SHA-256 of each input file, by absolute path
    fingerprint: str  # of `settings` and the inputs' contents, apart from `output`, `realizations` and file locations
    notes: tuple[str, ...]  # what the user should know about the input, such as rows without a fitness
    places: Mapping[str, str]  # the file and line of each top-level key that was written

    def where(self, key: str) -> str:
        """How a message about a top-level key begins."""
        return f"{self.places.get(key, self.source)}: {key}"

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis) for axis in self.axes)
