"""Which realizations belong to which shard."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pathens.errors import InputError
from pathens.results.rows import Piece

# A round adds at most this fraction to a share, which bounds how uneven the last, incomplete round leaves them.
_ROUND_FRACTION = 1 / 16
# Kernels are at their full pace in blocks of this many realizations.
_EFFICIENT_RUN = 64


@dataclass(frozen=True)
class Shard:
    index: int
    count: int

    @classmethod
    def parse(cls, text: str) -> "Shard":
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", str(text))
        if not match or int(match[2]) == 0:
            raise InputError(f'--shard: found "{text}"; write I/N, such as 0/8 for the first of 8 shards')
        index, count = int(match[1]), int(match[2])
        if index >= count:
            raise InputError(f"--shard: found {text}, but shards count from 0; use 0/{count} to {count - 1}/{count}")
        return cls(index, count)

    def __str__(self) -> str:
        return f"{self.index}/{self.count}"

    def default_output(self, output: Path) -> Path:
        return output.parent / f"{output.stem}.shard-{self.index}-of-{self.count}{output.suffix}"

    def pieces(self, points: int, realizations: int) -> Iterator[Piece]:
        """This shard's share of every sweep point.

        A point's realizations are dealt out in rounds, in short runs at first and then in ever longer ones. The
        deal does not depend on their number, so a shard keeps all its work when that is raised. Points start their
        deals at different shards, spread by the golden ratio so that similar points (neighbours in the sweep, or a
        column of it) fall far apart. That keeps shards even where there are fewer realizations than shards.
        """
        golden_order = sorted(range(points), key=lambda point: point * 0x9E3779B9 % 2**32)
        # Where each shard has many points to even out over, even the first runs can be long.
        shortest = max(1, min(_EFFICIENT_RUN, int(points / self.count * _ROUND_FRACTION)))
        for point, rank in sorted((point, rank) for rank, point in enumerate(golden_order)):
            seat = (self.index - rank * self.count // points) % self.count
            dealt, run = 0, shortest  # to each shard
            while (first := dealt * self.count + seat * run) < realizations:
                yield Piece(point, first, min(first + run, realizations))
                dealt += run
                run = max(shortest, int(dealt * _ROUND_FRACTION))
