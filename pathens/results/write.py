"""Writing a result or a shard as HDF5, from whatever sources hold its rows."""

import contextlib
import io
import itertools
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from pathens.errors import Reason, RunError
from pathens.results.layout import Label, Layout
from pathens.results.log import Log, header
from pathens.results.rows import Source, gather

CHUNK_VALUES = 2**17
LABELS_AT_ONCE = 2**16

_AXIS_MEANINGS = {
    "realization": "index of the realization",
    "state": "state",
    "length": "path length in steps",
    "moment": "order of the moment",
    "pair": "pair of states",
    "s": "Laplace variable",
}


class _GuardedFile(io.FileIO):
    """A file whose writes never fail in front of HDF5, which can crash on a full disk.

    After a failure the writes are kept in memory, so that HDF5 can still close the file in good order.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(path, "x+")
        self._failure: OSError | None = None
        self._unwritten: list[tuple[int, bytes]] = []

    def check(self) -> None:
        if self._failure:
            raise self._failure

    def write(self, data: Any) -> int:
        start, rest = self.tell(), memoryview(data)
        try:
            while rest and not self._failure:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self._failure = error.with_traceback(None)  # whose frames would keep a view of HDF5's buffer
        if rest:
            self._unwritten.append((start, bytes(data)))
        return len(data)

    def readinto(self, buffer: Any) -> int:
        start, view = self.tell(), memoryview(buffer).cast("B")
        count = super().readinto(view) or 0
        view[count:] = bytes(len(view) - count)
        for offset, data in self._unwritten:
            low, high = max(start, offset), min(start + len(view), offset + len(data))
            if low < high:
                view[low - start : high - start] = data[low - offset : high - offset]
        return len(view)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self._failure = self._failure or error
            return size or 0


@contextlib.contextmanager
def _new_file(path: Path, layout: Layout) -> Iterator[tuple[h5py.File, _GuardedFile]]:
    with _GuardedFile(path) as guard:
        # From format 1.10 on, HDF5 checksums its own indexes. Chunks are written once, so they need no cache.
        with h5py.File(guard, "w", libver=("v110", "v110"), track_order=True, rdcc_nbytes=0) as file:
            file.attrs.update({**layout.attrs, "hdf5_version": h5py.version.hdf5_version})
            yield file, guard
        guard.check()


def write_shard(path: Path, layout: Layout, logs: Sequence[Log]) -> None:
    """A shard is a log inside an HDF5 file. It has no statistic at its root, so it cannot pass for a result."""
    opening = header(layout)
    with _new_file(path, layout) as (file, guard):
        stored = file.create_dataset("log", (len(opening) + sum(log.end - log.start for log in logs),), np.uint8)
        stored.attrs["long_name"] = "realizations of one shard; join the shards with pathens merge"
        position = 0
        for record in itertools.chain([opening], *(log.records() for log in logs)):
            stored[position : position + len(record)] = np.frombuffer(record, np.uint8)
            position += len(record)
            guard.check()


def write_result(path: Path, layout: Layout, sources: Sequence[Source]) -> None:
    with _new_file(path, layout) as (file, guard):
        _write_coordinates(file, guard, layout)
        _create_statistics(file, layout)
        for names in layout.groups():
            datasets = {name: file[name] for name in names}
            for part in gather(layout, sources, names):
                if not part.present.all():
                    point, realization = divmod(part.slab.start + int(part.present.argmin()), layout.realizations)
                    raise RunError(f"realization {realization} of sweep point {point} is missing; nothing was written")
                for name, dataset in datasets.items():
                    shape = part.slab.shape + dataset.shape[len(layout.shape) :]
                    dataset[part.slab.box] = part.values[name].reshape(shape)
                for name, codes in part.reasons.items():
                    if codes.any():
                        _reasons_of(file, layout, name)[part.slab.box] = codes.reshape(part.slab.shape)
                guard.check()


def _write_coordinates(file: h5py.File, guard: _GuardedFile, layout: Layout) -> None:
    for axis in layout.axes:
        for key, (name, values) in zip(axis.values, axis.coordinates.items(), strict=True):
            coordinate = _write_labels(file, guard, name, values, key)
            if name == axis.name:
                coordinate.make_scale(name)
            else:
                coordinate.dims[0].attach_scale(file[axis.name])
    for name, labels in {"realization": range(layout.realizations), **layout.extra_axes}.items():
        _write_labels(file, guard, name, labels, _AXIS_MEANINGS.get(name, name)).make_scale(name)


def _write_labels(file: h5py.File, guard: _GuardedFile, name: str, labels: Sequence[Label], meaning: str) -> Any:
    options: dict[str, Any] = {"chunks": (min(len(labels), LABELS_AT_ONCE),), "fletcher32": True}
    dtype: np.dtype[Any]
    if isinstance(labels, range) or all(isinstance(label, int) and abs(label) < 2**63 for label in labels):
        dtype, options = np.dtype(np.int64), options | {"compression": "gzip", "shuffle": True}
    elif any(isinstance(label, str) for label in labels):
        dtype, options = h5py.string_dtype(), {}
    else:
        dtype = np.dtype(float)
    coordinate = file.create_dataset(name, (len(labels),), dtype, **options)
    coordinate.attrs["long_name"] = meaning
    remaining = map(str, labels) if dtype.kind == "O" else iter(labels)
    for start in range(0, len(labels), LABELS_AT_ONCE):
        coordinate[start : start + LABELS_AT_ONCE] = np.array(list(itertools.islice(remaining, LABELS_AT_ONCE)), dtype)
        guard.check()
    return coordinate


def _create_statistics(file: h5py.File, layout: Layout) -> None:
    linked = " ".join(name for axis in layout.axes for name in axis.coordinates if name != axis.name)
    for statistic in layout.datasets:
        shape, chunks = layout.shape, next(layout.slabs(layout.names(statistic.axis))).shape
        options = {}
        if statistic.axis:
            width = layout.widths[statistic.name]
            parts = math.ceil(math.prod(chunks) * width / CHUNK_VALUES)
            shape, chunks = (*shape, width), (*chunks, math.ceil(width / parts))
            options = {"compression": "gzip", "compression_opts": 1}
        dataset = file.create_dataset(
            statistic.name, shape, float, chunks=chunks, fletcher32=True, fillvalue=np.nan, **options
        )
        described = {"long_name": statistic.long_name, "units": statistic.units, "coordinates": linked}
        dataset.attrs.update({name: text for name, text in described.items() if text})
        _attach_axes(dataset, layout, statistic.axis)


def _reasons_of(file: h5py.File, layout: Layout, name: str) -> h5py.Dataset:
    """The dataset that says why values of this statistic are NaN, created when the first one turns up."""
    path = f"unreliable/{name}"
    if path not in file:
        dataset = file.create_dataset(
            path, layout.shape, np.uint8, chunks=file[name].chunks[: len(layout.shape)], compression="gzip"
        )
        dataset.attrs["long_name"] = f"why {name} was written as NaN although it is defined"
        dataset.attrs["flag_values"] = np.array([0, *Reason], np.uint8)
        dataset.attrs["flag_meanings"] = " ".join(["reliable", *(reason.name.lower() for reason in Reason)])
        _attach_axes(dataset, layout, None)
    return file[path]


def _attach_axes(dataset: h5py.Dataset, layout: Layout, extra_axis: str | None) -> None:
    names = [*(axis.name for axis in layout.axes), "realization", *([extra_axis] if extra_axis else [])]
    for dimension, name in zip(dataset.dims, names, strict=True):
        dimension.attach_scale(dataset.file[name])
