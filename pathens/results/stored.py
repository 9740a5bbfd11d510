"""Opening a result or a shard, and refusing any file that is not a sound one."""

import contextlib
import os
import weakref
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np
import yaml

from pathens.config.experiment import Axis, Dataset
from pathens.errors import InputError
from pathens.results.layout import FORMAT_VERSION, Layout
from pathens.results.log import Log
from pathens.results.rows import Piece, Rows

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def work_folder(output: Path) -> Path:
    """Where the work in progress on `output` lives."""
    output = Path(os.path.realpath(output))
    return output.with_name(f"{output.name}.partial")


class StoredFile:
    """An open HDF5 file of ours. It keeps reading the same contents, even if a later run replaces the file."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        # Through a Python file, HDF5 takes no lock: those fail on some network file systems.
        handle = _open(self.path)
        with contextlib.ExitStack() as opened, self.reading():
            opened.enter_context(handle)
            if handle.read(len(_HDF5_SIGNATURE)) != _HDF5_SIGNATURE:
                raise InputError(f"{self.path}: not a pathens result: it is not an HDF5 file")
            self.file = opened.enter_context(h5py.File(handle, "r", rdcc_nbytes=0))  # Chunks are read once.
            self.attrs = {name: _plain(value) for name, value in self.file.attrs.items()}
            self._check_format()
            self.close = weakref.finalize(self, opened.pop_all().close)

    def _check_format(self) -> None:
        version = self.attrs.get("format_version")
        if "pathens_version" not in self.attrs or not isinstance(version, int):
            raise InputError(f"{self.path}: not a pathens result: an HDF5 file without its attributes")
        if version > FORMAT_VERSION:
            raise InputError(
                f"{self.path}: has format {version}, from pathens {self.attrs['pathens_version']}, "
                f"and this pathens reads format {FORMAT_VERSION}; upgrade pathens"
            )
        if not all(isinstance(self.attrs.get(name), str) for name in ("config", "fingerprint")):
            raise self.damaged("its config or fingerprint is missing")

    def damaged(self, cause: object) -> InputError:
        return InputError(f"{self.path}: damaged ({cause}); copy it again, or repeat its run with --force")

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """Explain the many ways in which h5py reports a damaged file."""
        try:
            yield
        except InputError:
            raise
        except (OSError, LookupError, RuntimeError, ValueError, TypeError, OverflowError, yaml.YAMLError) as error:
            raise self.damaged(error) from error

    def read(self, name: str, index: Any = ()) -> np.ndarray:
        if not self.close.alive:
            raise InputError(f"{self.path}: has been closed; load it again")
        with self.reading():
            dataset = self.file[name]
            return dataset.asstr()[index].astype(str) if dataset.dtype.kind == "O" else dataset[index]

    def contents(self) -> "StoredResult | Log":
        if "shard" not in self.attrs:
            return StoredResult(self)
        with self.reading():
            start, size = self.file["log"].id.get_offset(), self.file["log"].size
            log = Log.read(self.path, start, start + size)
        self.close()
        if log is None or not log.intact:
            raise self.damaged("a checksum does not match")
        return log


class StoredResult:
    """A complete result, as a source of rows."""

    def __init__(self, stored: StoredFile) -> None:
        self.stored = stored
        with stored.reading():
            #: The axes of every statistic and coordinate.
            self.dims = {name: _axes_of(item) for name, item in stored.file.items() if isinstance(item, h5py.Dataset)}
            self.layout = self._read_layout()
            self.unreliable = set(stored.file["unreliable"]) if "unreliable" in list(stored.file) else set()

    def _read_layout(self) -> Layout:
        file = self.stored.file
        statistics = {name: dims for name, dims in self.dims.items() if "realization" in dims and name != "realization"}
        if not statistics or any(file.get(name) is None for name in file):
            raise self.stored.damaged("statistics are missing")
        dims = next(iter(statistics.values()))
        axes = tuple(self._read_axis(name) for name in dims[: dims.index("realization")])
        datasets = tuple(
            Dataset(name, file[name].attrs["long_name"], file[name].attrs.get("units"), *dims[len(axes) + 1 :])
            for name, dims in statistics.items()
        )
        extra_axes = {name: self.stored.read(name).tolist() for name in {d.axis: None for d in datasets} if name}
        layout = Layout(axes, self.stored.attrs["realizations"], datasets, extra_axes, self.stored.attrs)
        if not isinstance(layout.settings, dict):
            raise self.stored.damaged("its config is unreadable")
        for dataset in datasets:
            if file[dataset.name].shape != layout.shape + ((layout.widths[dataset.name],) if dataset.axis else ()):
                raise self.stored.damaged(f"{dataset.name} does not have the shape of its axes")
        return layout

    def _read_axis(self, axis: str) -> Axis:
        names = [axis, *(name for name, dims in self.dims.items() if dims == (axis,) and name != axis)]
        return Axis({self.stored.file[name].attrs["long_name"]: self.stored.read(name).tolist() for name in names})

    def pieces(self) -> Iterator[Piece]:
        return (Piece(point, 0, self.layout.realizations) for point in range(self.layout.point_count))

    def rows(self, first: tuple[int, int], last: tuple[int, int], names: Sequence[str]) -> Iterator[Rows]:
        # Every slab is a box, so its first and last rows are opposite corners.
        sweep = self.layout.shape[:-1]
        corners = zip(np.unravel_index(first[0], sweep), np.unravel_index(last[0], sweep), strict=True)
        realizations = range(self.layout.realizations)[first[1] : last[1] + 1]
        if not realizations:
            return
        index = *(slice(low, high + 1) for low, high in corners), slice(realizations.start, realizations.stop)
        count = (last[0] + 1 - first[0]) * len(realizations)
        point, realization = np.divmod(np.arange(count), len(realizations))
        values = {name: self.stored.read(name, index).reshape(count, -1) for name in names}
        flagged = [name for name in names if name in self.unreliable]
        reasons = {name: self.stored.read(f"unreliable/{name}", index).reshape(count) for name in flagged}
        yield Rows(point + first[0], realization + first[1], values, reasons)

    def verify(self, names: Iterable[str]) -> None:
        """Read every value of these statistics, so that HDF5 tests their checksums."""
        axes = {dataset.name: dataset.axis for dataset in self.layout.datasets}
        for name in names:
            for slab in self.layout.slabs(self.layout.names(axes[name])):
                self.stored.read(name, slab.box)


def open_result(path: str | os.PathLike[str]) -> StoredResult:
    """The complete result at `path`."""
    stored = StoredFile(path)
    if shard := stored.attrs.get("shard"):
        raise InputError(f"{path}: only shard {shard} of a result; join the shards with pathens merge")
    return StoredResult(stored)


def _open(path: Path) -> BinaryIO:
    try:
        if path.suffix == ".partial" and path.is_dir():
            raise InputError(f"{path}: holds a run that has not finished; pathens summary shows how far it is")
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: not a pathens result: it is not a file")
        return path.open("rb")
    except OSError as error:
        if isinstance(error, FileNotFoundError) and work_folder(path).is_dir():
            raise InputError(f"{path}: its run has not finished; pathens summary shows how far it is") from None
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _axes_of(dataset: h5py.Dataset) -> tuple[str, ...]:
    scales = [dataset] if dataset.is_scale else [dimension[0] for dimension in dataset.dims if len(dimension)]
    return tuple(scale.attrs["NAME"].decode() for scale in scales)


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
