"""Results in Python."""

import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, Self

import numpy as np

from pathens.errors import suggest
from pathens.results.stored import StoredFile, StoredResult, open_result


class Result(Mapping[str, np.ndarray]):
    """A result file, as a read-only mapping from the name of a statistic to its values.

    Each array is read when it is asked for, and has the shape (sweep axes..., realization[, extra axis]). The file
    stays open until the result is discarded, or until the end of a `with` block.
    """

    def __init__(self, source: StoredResult | StoredFile) -> None:
        if isinstance(source, StoredResult):
            self._file, self._dims, self._names = source.stored, source.dims, list(source.layout.widths)
            self._datasets, self._flagged = source.layout.datasets, source.unreliable
        else:  # A shard has attributes, but no statistics until it is merged.
            self._file, self._dims, self._names = source, {}, []
            self._datasets, self._flagged = (), set()

    @property
    def attrs(self) -> Mapping[str, Any]:
        """The file's root attributes: `config`, `pathens_version` and the rest of its provenance."""
        return MappingProxyType(self._file.attrs)

    @property
    def dims(self) -> Mapping[str, tuple[str, ...]]:
        """The names of the axes of each statistic and each coordinate."""
        return MappingProxyType(self._dims)

    @cached_property
    def coords(self) -> Mapping[str, np.ndarray]:
        """The labels along each axis, and the values of keys that were swept together with an axis."""
        return MappingProxyType({name: self._file.read(name) for name in self._dims if name not in self._names})

    @property
    def long_names(self) -> Mapping[str, str]:
        """What each statistic is, in a few words."""
        return {dataset.name: dataset.long_name for dataset in self._datasets}

    @property
    def units(self) -> Mapping[str, str]:
        """The units of each statistic that has any."""
        return {dataset.name: dataset.units for dataset in self._datasets if dataset.units}

    @cached_property
    def unreliable(self) -> Mapping[str, np.ndarray]:
        """For each statistic with values that could not be trusted: a `Reason`, or 0, for each realization."""
        flagged = [name for name in self._names if name in self._flagged]
        return MappingProxyType({name: self._file.read(f"unreliable/{name}") for name in flagged})

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self._names:
            raise KeyError(f"{self._file.path} has no statistic {name}; {suggest(str(name), self._names)}")
        return self._file.read(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    # A mapping's own comparison would read every array, and then fail to compare them.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def __repr__(self) -> str:
        return f"<pathens.Result {self._file.path}: {', '.join(self._names) or 'a shard'}>"


def load(file: str | os.PathLike[str]) -> Result:
    """Open a result file. Raises `InputError` for anything but a complete result.

    >>> result = pathens.load("results/demo.h5")
    >>> result.dims["mean_length"]
    ('landscape_fold_offset', 'realization')
    >>> result["mean_length"].mean(axis=-1).shape
    (3,)
    """
    return Result(open_result(file))
