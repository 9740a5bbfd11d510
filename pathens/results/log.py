"""The checkpoint: a log that is only ever appended to, so that a kill at any moment spoils at most its end.

A log is a series of records, each preceded by its length and a CRC-32. The first holds the layout as JSON. Each
of the others holds a table of pieces and then, for every statistic, its values and its reasons.
"""

import os
import struct
import time
import zlib
from array import array
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from pathens.errors import RunError
from pathens.results.layout import Layout
from pathens.results.rows import Piece, Rows

SYNC_SECONDS = 5.0

# A log of another format must not be read as this one, whatever its checksums say.
_SIGNATURE = b"pathens log 1\n"
_FRAME = struct.Struct("<QI")
_LENGTH = struct.Struct("<Q")


def header(layout: Layout) -> bytes:
    return _framed(_SIGNATURE + layout.to_json())


def encode(pieces: Sequence[Piece], values: Mapping[str, list[np.ndarray]], reasons: Mapping[str, np.ndarray]) -> bytes:
    """The record of `pieces`, which must be in ascending order.

    `values` has the statistics in the order of the layout, each with an array for every piece.
    """
    parts = [np.array(pieces, "<i8").tobytes()]
    for name, arrays in values.items():
        numbers = np.concatenate(arrays) if len(arrays) > 1 else arrays[0]
        # Per-state statistics are mostly zeros. Comparing bits rather than floats keeps -0.0.
        bits = np.ascontiguousarray(numbers, "<f8").reshape(-1).view("<u8")
        nonzero = bits != 0
        codes = reasons[name].astype(np.uint8).tobytes() if name in reasons else b""
        parts += np.packbits(nonzero).tobytes(), bits.compress(nonzero).tobytes(), codes
    return _framed(b"".join(_LENGTH.pack(len(part)) + part for part in parts))


def _decode(payload: bytes, widths: Mapping[str, int], names: Sequence[str]) -> Rows:
    parts = _parts(payload)
    point, first, stop = np.frombuffer(next(parts), "<i8").reshape(-1, 3).T
    sizes = stop - first
    count = int(sizes.sum())
    rows = Rows(np.repeat(point, sizes), np.arange(count) + np.repeat(stop - np.cumsum(sizes), sizes), {}, {})
    for name, width in widths.items():
        nonzero, numbers, codes = next(parts), next(parts), next(parts)
        if name in names:
            values = np.zeros(count * width)
            where = np.unpackbits(np.frombuffer(nonzero, np.uint8), count=values.size).view(bool)
            values[where] = np.frombuffer(numbers, "<f8")
            rows.values[name] = values.reshape(count, width)
            if codes:
                rows.reasons[name] = np.frombuffer(codes, np.uint8)
    return rows


def _parts(payload: bytes) -> Iterator[memoryview]:
    rest = memoryview(payload)
    while rest:
        stop = _LENGTH.size + _LENGTH.unpack_from(rest)[0]
        yield rest[_LENGTH.size : stop]
        rest = rest[stop:]


def _pieces_in(payload: bytes) -> list[Piece]:
    return [Piece(*piece) for piece in struct.iter_unpack("<3q", next(_parts(payload)))]


def _checksum(payload: bytes) -> int:
    # The length is included so that a run of zeros, which a crashed file system may leave, is no valid record.
    return zlib.crc32(payload, zlib.crc32(_LENGTH.pack(len(payload))))


def _framed(payload: bytes) -> bytes:
    return _FRAME.pack(len(payload), _checksum(payload)) + payload


def _read_record(file: BinaryIO, end: int) -> bytes | None:
    """The payload of the record at the file's position, or None unless it is whole and sound."""
    frame = file.read(_FRAME.size)
    if len(frame) < _FRAME.size:
        return None
    length, checksum = _FRAME.unpack(frame)
    if length > end - file.tell():
        return None
    payload = file.read(length)
    return payload if _checksum(payload) == checksum else None


class Log:
    """The sound records of a log, and an index of where their realizations are."""

    def __init__(self, path: Path, layout: Layout, start: int) -> None:
        self.path = path
        self.layout = layout
        self.start = self.end = start  # in the file, of the records after the layout
        self.intact = True  # whether nothing follows them
        self.unreliable: set[str] = set()
        # For each record: its offset and checksum, then the point and realization of its first and its last row.
        self._index = array("q")

    @classmethod
    def read(cls, path: Path, start: int = 0, end: int | None = None) -> "Log | None":
        """The log in this part of a file, up to its first flaw. None if even its layout cannot be read."""
        with path.open("rb") as file:
            end = os.fstat(file.fileno()).st_size if end is None else end
            file.seek(start)
            payload = _read_record(file, end)
            if payload is None or not payload.startswith(_SIGNATURE):
                return None
            log = cls(path, Layout.from_json(payload.removeprefix(_SIGNATURE)), file.tell())
            while (payload := _read_record(file, end)) is not None:
                log._enter(payload, _checksum(payload))
            log.intact = log.end == end
            return log

    def _enter(self, payload: bytes, checksum: int) -> None:
        pieces = _pieces_in(payload)
        self._index.extend((self.end, checksum, *pieces[0][:2], pieces[-1].point, pieces[-1].stop - 1))
        reasons = list(_parts(payload))[3::3]
        self.unreliable.update(name for name, codes in zip(self.layout.widths, reasons, strict=True) if codes)
        self.end += _FRAME.size + len(payload)

    def _payloads(self, entries: np.ndarray) -> Iterator[bytes]:
        if not len(entries):
            return
        # Opened afresh each time, since a merge may have more shards than a process may have open files.
        with self.path.open("rb") as file:
            for offset, checksum in entries[:, :2]:
                file.seek(offset)
                payload = _read_record(file, self.end)
                if payload is None or _checksum(payload) != checksum:
                    raise RunError(f"{self.path}: changed while it was being read; run the same command again")
                yield payload

    @property
    def _entries(self) -> np.ndarray:
        return np.frombuffer(self._index, np.int64).reshape(-1, 6)

    def records(self) -> Iterator[bytes]:
        return map(_framed, self._payloads(self._entries))

    def pieces(self) -> Iterator[Piece]:
        for payload in self._payloads(self._entries):
            yield from _pieces_in(payload)

    def rows(self, first: tuple[int, int], last: tuple[int, int], names: Sequence[str]) -> Iterator[Rows]:
        entries = self._entries
        first_point, first_realization, last_point, last_realization = entries[:, 2:].T
        before = (last_point < first[0]) | ((last_point == first[0]) & (last_realization < first[1]))
        after = (first_point > last[0]) | ((first_point == last[0]) & (first_realization > last[1]))
        for payload in self._payloads(entries[~before & ~after]):
            yield _decode(payload, self.layout.widths, names)


class GrowingLog(Log):
    """A new log, which has this one writer."""

    def __init__(self, path: Path, layout: Layout) -> None:
        opening = header(layout)
        super().__init__(path, layout, len(opening))
        self._synced = time.monotonic()
        with path.open("xb") as file:
            file.write(opening)

    def append(self, record: bytes) -> None:
        # Closing hands the record to the file system, which outlives a kill; syncing guards against a dead node.
        with self.path.open("r+b") as file:
            file.seek(self.end)
            file.write(record)
            if time.monotonic() - self._synced > SYNC_SECONDS:
                file.flush()
                os.fsync(file.fileno())
                self._synced = time.monotonic()
        self._enter(record[_FRAME.size :], _FRAME.unpack_from(record)[1])
