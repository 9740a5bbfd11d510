"""What a result holds, apart from its values, and how the values are cut into slabs that fit in memory."""

import itertools
import json
import math
import platform
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple

import pathens
from pathens.config.dump import from_yaml, to_yaml
from pathens.config.experiment import Axis, Dataset, Experiment

FORMAT_VERSION = 1
SLAB_VALUES = 2**18

Label = int | float | str


class Slab(NamedTuple):
    """Rows `start` to `stop` of a result, where row = point * realizations + realization.

    They are either whole sweep points or part of one, and `box` selects them in a dataset.
    """

    start: int
    stop: int
    box: tuple[slice, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(part.stop - part.start for part in self.box)


@dataclass(frozen=True)
class Layout:
    axes: tuple[Axis, ...]
    realizations: int
    datasets: tuple[Dataset, ...]
    extra_axes: Mapping[str, Sequence[Label]]
    attrs: Mapping[str, Any]  # the root attributes of the file

    @classmethod
    def of(cls, experiment: Experiment) -> "Layout":
        attrs = {
            "format_version": FORMAT_VERSION,
            "pathens_version": pathens.__version__,
            "config": to_yaml(experiment.settings),
            "fingerprint": experiment.fingerprint,
            "realizations": experiment.realizations,
            "input_sha256": "".join(f"{digest}  {path}\n" for path, digest in experiment.inputs.items()),
            "python_version": platform.python_version(),
            **{f"{name}_version": import_module(name).__version__ for name in ("numpy", "scipy", "numba", "h5py")},
        }
        used = {dataset.axis: experiment.extra_axes[dataset.axis] for dataset in experiment.datasets if dataset.axis}
        return cls(experiment.axes, experiment.realizations, experiment.datasets, used, attrs)

    def as_shard(self, shard: str) -> "Layout":
        return replace(self, attrs={**self.attrs, "shard": shard})

    def as_result(self, output: str) -> "Layout":
        """The layout of the whole result, had its config named `output`."""
        attrs = {name: value for name, value in self.attrs.items() if name != "shard"}
        return replace(self, attrs=attrs | {"config": to_yaml(self.settings | {"output": output})})

    def to_json(self) -> bytes:
        axes = [{key: list(values) for key, values in axis.values.items()} for axis in self.axes]
        datasets = [asdict(dataset) for dataset in self.datasets]
        extra_axes = {name: list(labels) for name, labels in self.extra_axes.items()}
        return json.dumps([dict(self.attrs), axes, self.realizations, datasets, extra_axes]).encode()

    @classmethod
    def from_json(cls, text: bytes) -> "Layout":
        attrs, axes, realizations, datasets, extra_axes = json.loads(text)
        return cls(tuple(map(Axis, axes)), realizations, tuple(Dataset(**d) for d in datasets), extra_axes, attrs)

    @property
    def shard(self) -> str | None:
        """I/N, in one shard of a result."""
        return self.attrs.get("shard")

    @property
    def identity(self) -> tuple[str, str]:
        """Values may be mixed only where this is equal."""
        return self.attrs["fingerprint"], self.attrs["pathens_version"]

    @cached_property
    def settings(self) -> dict[str, Any]:
        return from_yaml(self.attrs["config"])

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a scalar statistic: the sweep axes, then the realizations."""
        return (*map(len, self.axes), self.realizations)

    @property
    def point_count(self) -> int:
        return math.prod(map(len, self.axes))

    def points(self) -> Iterator[dict[str, Label]]:
        """The swept values at each sweep point, in order, by dotted key."""
        for cell in itertools.product(*(range(len(axis)) for axis in self.axes)):
            yield {key: row[i] for axis, i in zip(self.axes, cell, strict=True) for key, row in axis.values.items()}

    @cached_property
    def widths(self) -> dict[str, int]:
        """How many values each statistic has in one realization."""
        return {dataset.name: len(self.extra_axes[dataset.axis]) if dataset.axis else 1 for dataset in self.datasets}

    def names(self, axis: str | None) -> list[str]:
        """The statistics with this extra axis; for None, the scalars."""
        return [dataset.name for dataset in self.datasets if dataset.axis == axis]

    def groups(self) -> list[list[str]]:
        """The statistics by extra axis. Each group is read and written in slabs of its own size."""
        return [names for axis in (None, *self.extra_axes) if (names := self.names(axis))]

    def slabs(self, names: Sequence[str]) -> Iterator[Slab]:
        """All rows in order, in slabs that hold at most `SLAB_VALUES` of these statistics, or else one row."""
        # A row's position and flags take about as much room as four values.
        rows = max(1, SLAB_VALUES // (4 + sum(self.widths[name] for name in names)))
        shape = self.shape
        cut = next(axis for axis in range(len(shape)) if math.prod(shape[axis + 1 :]) <= rows)
        inner = math.prod(shape[cut + 1 :])
        # Slabs are also the chunks of the file, where a short last one would be padded: make them equal.
        step = math.ceil(shape[cut] / math.ceil(shape[cut] / (rows // inner)))
        start = 0
        for outer in itertools.product(*map(range, shape[:cut])):
            for first in range(0, shape[cut], step):
                last = min(first + step, shape[cut])
                box = *(slice(i, i + 1) for i in outer), slice(first, last), *(slice(0, n) for n in shape[cut + 1 :])
                stop = start + (last - first) * inner
                yield Slab(start, stop, box)
                start = stop

    def difference(self, other: "Layout") -> str | None:
        """Why this is not the `other` experiment, or None if it is."""
        if self.identity == other.identity:
            return None
        here, there = self.attrs["pathens_version"], other.attrs["pathens_version"]
        if here != there:
            return f"pathens {here}, not {there}"
        ours, theirs = dotted(self.settings), dotted(other.settings)
        for key in ours | theirs:
            if key not in ("output", "realizations") and ours.get(key) != theirs.get(key):
                contrast = f"{key} is {ours.get(key, 'not set')}, not {theirs.get(key, 'not set')}"
                return contrast if len(contrast) < 100 else f"{key} differs"
        return "the contents of an input file differ"


def dotted(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested settings under their dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= dotted(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat
