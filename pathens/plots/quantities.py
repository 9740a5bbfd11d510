"""A statistic of a result file, cut down and scaled as a panel asks."""

import itertools
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pathens.errors import InputError, suggest
from pathens.experiment.resources import allotted_memory
from pathens.plots.panels import Panel, Series
from pathens.results.averages import FAILURE, Average, Moments, failure_probability
from pathens.results.layout import Label, Layout, dotted
from pathens.results.stored import StoredResult, open_result
from pathens.schema import is_number

MOST_STATES = 20
#: What one value takes while it is averaged.
_VALUE_BYTES = 64


@dataclass(frozen=True)
class Dimension:
    """An axis of the sweep, with every key that moves along it, or a statistic's own axis."""

    keys: Mapping[str, Sequence[Label]]

    @property
    def name(self) -> str:
        return next(iter(self.keys))

    @property
    def is_swept(self) -> bool:
        return "." in self.name

    def __len__(self) -> int:
        return len(self.keys[self.name])

    def only(self, kept: np.ndarray) -> "Dimension":
        return Dimension({key: [values[i] for i in kept] for key, values in self.keys.items()})


@dataclass(frozen=True)
class Quantity:
    name: str
    long_name: str
    label: str  # the long name, unless the figure gives another
    units: str | None
    dimensions: tuple[Dimension, ...]  # its own axis first, if it has one
    values: np.ndarray  # of shape (dimensions..., realizations); `draws` for the failure probability
    settings: Mapping[str, Any]  # the result's config, by dotted key
    sites: float | None = None  # where it is per site: their number, or NaN if that varies
    unreliable: int = 0  # realizations in which a NaN stands for a value that could not be trusted
    remarks: tuple[str, ...] = ()

    @cached_property
    def average(self) -> Average:
        rows = self.values.reshape(-1, self.values.shape[-1])
        moments = Moments(len(rows))
        moments.add(slice(None), rows)
        average = moments.average(self.values.shape[:-1])
        return failure_probability(average) if self.name == FAILURE else average

    @property
    def partial(self) -> np.ndarray:
        """Where the mean is over only some of the realizations."""
        return (self.average.count > 0) & (self.average.count < self.values.shape[-1])

    def label_at(self, point: str, named: bool) -> str:
        return ", ".join(filter(None, [self.label * named, point]))

    def along_first(self, kept: np.ndarray) -> "Quantity":
        return replace(self, dimensions=(self.dimensions[0].only(kept), *self.dimensions[1:]), values=self.values[kept])

    def gaps(self) -> Iterator[str]:
        """What a picture of it cannot show."""
        yield from self.remarks
        size = self.values.size
        if missing := np.isnan(self.values).sum():
            doubted = f" (unreliable in {self.unreliable:,} of the realizations)" if self.unreliable else ""
            yield f"{missing:,} of {size:,} values are NaN{doubted} and left out"
        if infinite := np.isinf(self.values).sum():
            yield f"{infinite:,} of {size:,} values are infinite"


def available(layout: Layout) -> list[str]:
    return [*layout.widths, *([FAILURE] if "draws" in layout.widths else [])]


def read_quantity(panel: Panel, series: Series) -> Quantity:
    result = open_result(series.file or panel.file)
    try:
        return _read(result, panel, series)
    except _Unsuitable as objection:
        raise InputError(f"{result.stored.path}: {objection}") from None
    finally:
        result.stored.close()


class _Unsuitable(Exception):
    """The result does not have what the panel asks for."""


def _read(result: StoredResult, panel: Panel, series: Series) -> Quantity:
    layout = result.layout
    if series.name not in available(layout):
        raise _Unsuitable(f'has no statistic "{series.name}"; {suggest(series.name, available(layout))}')
    stored = "draws" if series.name == FAILURE else series.name
    dataset = next(dataset for dataset in layout.datasets if dataset.name == stored)
    index = *_sweep_index(layout, panel.set), _realizations(layout, panel.realization)
    dimensions = [
        Dimension(axis.values) for axis, part in zip(layout.axes, index, strict=False) if isinstance(part, slice)
    ]
    count = len(range(layout.realizations)[index[-1]]) * math.prod(map(len, dimensions)) * layout.widths[stored]
    if count * _VALUE_BYTES > allotted_memory():
        raise _Unsuitable(f"{count:,} values of {stored} do not fit in memory; choose some with --set or --realization")

    values, sites = result.stored.read(stored, index), None
    if dataset.axis:
        values = np.moveaxis(values, -1, 0)
        dimensions.insert(0, Dimension({dataset.axis: layout.extra_axes[dataset.axis]}))
    if panel.per_site:
        counts = _sites(layout)[index[:-1]]
        sites = float(np.min(counts)) if np.ptp(counts) == 0 else math.nan
        if dataset.axis == "length" and math.isnan(sites):
            raise _Unsuitable("lengths per site need one number of sites; choose it with --set landscape.sites=")
        values = values / np.expand_dims(counts, -1) if dataset.units else values
    doubted = np.count_nonzero(result.stored.read(f"unreliable/{stored}", index)) if stored in result.unreliable else 0
    long_name = "probability of no path" if series.name == FAILURE else dataset.long_name
    described = series.name, long_name, series.label or long_name, dataset.units, tuple(dimensions)
    quantity = Quantity(*described, values, dotted(layout.settings), sites, int(doubted))
    return _largest(quantity) if dataset.axis == "state" and len(values) > MOST_STATES else quantity


def _largest(quantity: Quantity) -> Quantity:
    """The states with the largest means, since only so many labels can be read."""
    highest = np.fmax.reduce(quantity.average.mean.reshape(len(quantity.values), -1), axis=1)
    remark = f"only the {MOST_STATES} of {len(highest):,} states with the largest means are shown"
    return replace(quantity.along_first(np.argsort(-highest, kind="stable")[:MOST_STATES]), remarks=(remark,))


def _realizations(layout: Layout, chosen: int | None) -> slice:
    if chosen is not None and chosen >= layout.realizations:
        raise _Unsuitable(f"has no realization {chosen}; choose one from 0 to {layout.realizations - 1}")
    return slice(None) if chosen is None else slice(chosen, chosen + 1)


def _sweep_index(layout: Layout, settings: Sequence[str]) -> list[Any]:
    """For each axis, the position that the settings leave it, or a slice of all."""
    left = [list(range(len(axis))) for axis in layout.axes]
    owners = {key: number for number, axis in enumerate(layout.axes) for key in axis.values}
    for setting in settings:
        key, equals, wanted = (part.strip() for part in setting.partition("="))
        if not equals:
            raise _Unsuitable(f'--set: found "{setting}"; write KEY=VALUE, such as landscape.beta=1.0')
        if key not in owners:
            remedy = suggest(key, owners) if owners else "it has no sweep to choose from"
            raise _Unsuitable(f"{key} is not swept; {remedy}")
        values, positions = layout.axes[owners[key]].values[key], left[owners[key]]
        # A value of a logarithmic range has more digits than anyone types, so its label will do.
        labelled = [position for position in positions if shown(key, values[position]) == wanted]
        left[owners[key]] = [position for position in positions if _equals(values[position], wanted)] or labelled
        if not left[owners[key]]:
            offered = [shown(key, values[position]) for position in positions]
            offered = offered if len(offered) <= 12 else [*offered[:10], "...", offered[-1]]
            raise _Unsuitable(f"{key} is never {wanted or 'empty'} there; use one of {', '.join(offered)}")
    for axis, positions in zip(layout.axes, left, strict=True):
        if 1 < len(positions) < len(axis):
            raise _Unsuitable(f"{len(positions)} points match; set each of {', '.join(axis.values)}")
    return [positions[0] if len(positions) == 1 else slice(None) for positions in left]


def _equals(value: Label, wanted: str) -> bool:
    return value == wanted if isinstance(value, str) else is_number(wanted) and value == float(wanted)


def shown(key: str, value: Label) -> str:
    """A swept value, short enough for a label."""
    if isinstance(value, str):
        return os.path.basename(value) if os.path.isabs(value) and "." in key else value
    return f"{value:g}"


def _sites(layout: Layout) -> np.ndarray:
    """At each point of the sweep."""
    fixed = dotted(layout.settings).get("landscape.sites")
    counts = [point.get("landscape.sites", fixed) for point in layout.points()]
    if None in counts:
        raise _Unsuitable("its landscape has no key `sites`, so nothing can be drawn per site")
    return np.reshape(np.array(counts, float), layout.shape[:-1])


def combinations(dimensions: Sequence[Dimension]) -> Iterator[tuple[tuple[int, ...], str]]:
    """Every index into these dimensions, with its label for a legend."""
    for index in itertools.product(*(range(len(dimension)) for dimension in dimensions)):
        values = {key: row[i] for each, i in zip(dimensions, index, strict=True) for key, row in each.keys.items()}
        yield index, ", ".join(_setting(key, value) for key, value in values.items())


def _setting(key: str, value: Label) -> str:
    return str(value) if key in ("state", "pair") else f"{key.partition('.')[2] or key} = {shown(key, value)}"
