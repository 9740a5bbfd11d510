"""Realizations as rows of values, wherever they are stored."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from pathens.results.layout import Layout, Slab


class Piece(NamedTuple):
    """Realizations `first` to `stop` (exclusive) of one sweep point."""

    point: int
    first: int
    stop: int

    @property
    def size(self) -> int:
        return self.stop - self.first

    def split(self, size: int) -> tuple["Piece", "Piece"]:
        """At most `size` realizations, and the rest."""
        cut = min(self.first + size, self.stop)
        return Piece(self.point, self.first, cut), Piece(self.point, cut, self.stop)


@dataclass(frozen=True)
class Rows:
    point: np.ndarray
    realization: np.ndarray
    values: dict[str, np.ndarray]  # (rows, the statistic's width)
    reasons: dict[str, np.ndarray]  # (rows,); only for statistics that may have unreliable values


class Source(Protocol):
    """Finished work: a result, a shard or a checkpoint."""

    layout: Layout
    unreliable: set[str]  # the statistics that have unreliable values

    def pieces(self) -> Iterable[Piece]:
        """The realizations that it holds."""

    def rows(self, first: tuple[int, int], last: tuple[int, int], names: Sequence[str]) -> Iterator[Rows]:
        """At least all that it holds from the `first` to the `last` (point, realization), in any order."""


@dataclass(frozen=True)
class Gathered:
    """The rows of one slab, in order. Those that are not `present` are NaN."""

    slab: Slab
    present: np.ndarray
    values: dict[str, np.ndarray]
    reasons: dict[str, np.ndarray]


def gather(layout: Layout, sources: Sequence[Source], names: Sequence[str]) -> Iterator[Gathered]:
    """These statistics slab by slab, from sources that may overlap, leave gaps or hold further realizations."""
    for slab in layout.slabs(names):
        size = slab.stop - slab.start
        present = np.zeros(size, bool)
        values = {name: np.full((size, layout.widths[name]), np.nan) for name in names}
        reasons: dict[str, np.ndarray] = {}
        first, last = divmod(slab.start, layout.realizations), divmod(slab.stop - 1, layout.realizations)
        for source in sources:
            for rows in source.rows(first, last, names):
                place = rows.point * layout.realizations + rows.realization - slab.start
                inside = (place >= 0) & (place < size) & (rows.realization < layout.realizations)
                wanted = slice(None) if inside.all() else inside
                place = place[wanted]
                present[place] = True
                for name in names:
                    values[name][place] = rows.values[name][wanted]
                for name, codes in rows.reasons.items():
                    reasons.setdefault(name, np.zeros(size, np.uint8))[place] = codes[wanted]
        yield Gathered(slab, present, values, reasons)
