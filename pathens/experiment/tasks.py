"""Tasks: some realizations to compute, returned as checkpoint records, the same wherever they run.

The bits of a realization do not depend on the task that it falls in, so tasks are cut by the clock.
"""

import math
import time
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pathens.results import log
from pathens.results.layout import SLAB_VALUES, Layout
from pathens.results.rows import Piece

if TYPE_CHECKING:
    from pathens.statistics.point import Block, Point

TASK_SECONDS = 0.2
TASK_BYTES = 2**22

# The sweep is covered in several passes, so that time estimates and early summaries rest on every point.
_PASSES = 16
_SHORTEST_PASS = 64


class Task(NamedTuple):
    pieces: list[Piece]
    seconds: float  # after which to stop, and hand back what is left


class Outcome(NamedTuple):
    records: list[bytes]
    done: int
    seconds: float
    left: list[Piece]


class Computer:
    """Carries out tasks. Each worker gets a copy, once."""

    def __init__(self, points: Sequence["Point"], layout: Layout) -> None:
        self.points = points
        self.widths = layout.widths
        self.record_rows = max(1, SLAB_VALUES // (4 + sum(self.widths.values())))
        self._step: dict[int, int] = {}  # how many realizations of each point to ask for next

    def __call__(self, task: Task) -> Outcome:
        began = time.perf_counter()
        left = deque(task.pieces)
        records: list[bytes] = []
        done = 0
        while left:
            blocks = list(self._blocks(left, began + task.seconds))
            records.append(self._record(blocks))
            done += sum(piece.size for piece, _ in blocks)
            if time.perf_counter() > began + task.seconds or sum(map(len, records)) > TASK_BYTES:
                break
        return Outcome(records, done, time.perf_counter() - began, list(left))

    def _blocks(self, left: deque[Piece], deadline: float) -> Iterator[tuple[Piece, "Block"]]:
        """Compute one record's worth from the front of `left`: at least one realization, in ascending order."""
        room = self.record_rows
        while True:
            piece, rest = left[0].split(min(room, self._step.get(left[0].point, 1)))
            began = time.perf_counter()
            yield piece, self.points[piece.point].compute(piece.first, piece.stop)
            now = time.perf_counter()
            # A few realizations say little about the cost of many, so steps grow by a bounded factor.
            affordable = piece.size * TASK_SECONDS / 2 / max(now - began, 1e-9)
            self._step[piece.point] = max(1, int(min(affordable, 16 * self._step.get(piece.point, 1))))
            left.popleft()
            if rest.size:
                left.appendleft(rest)
            room -= piece.size
            if not left or not room or now > deadline or left[0] < piece:
                return

    def _record(self, blocks: Sequence[tuple[Piece, "Block"]]) -> bytes:
        values = {name: [block.values[name] for _, block in blocks] for name in self.widths}
        reasons = {
            name: np.concatenate([block.reasons.get(name, np.zeros(piece.size, np.uint8)) for piece, block in blocks])
            for name in {name for _, block in blocks for name in block.reasons}
        }
        return log.encode([piece for piece, _ in blocks], values, reasons)


class Plan:
    """The realizations that are still to be computed, handed out in tasks of about equal duration."""

    def __init__(self, wanted: Iterable[Piece], finished: Iterable[Piece]) -> None:
        wanted = list(wanted)
        missing = _subtract(wanted, finished)
        self.total = sum(piece.size for piece in wanted)
        self.waiting = sum(piece.size for pieces in missing for piece in pieces)  # not yet handed out
        self.done = self.total - self.waiting
        self.seconds_each = math.inf  # in the latest task
        self._queue = deque(_in_passes(missing))

    def take(self, workers: int = 1, seconds: float = TASK_SECONDS) -> Task:
        """The next task. They shrink towards the end, so that the workers finish together."""
        size = max(1, min(int(seconds / self.seconds_each), math.ceil(self.waiting / workers)))
        pieces = list(_take(self._queue, size))
        self.waiting -= sum(piece.size for piece in pieces)
        return Task(pieces, 2 * seconds)

    def finish(self, outcome: Outcome) -> None:
        self.done += outcome.done
        self.seconds_each = max(outcome.seconds, 1e-6) / outcome.done
        self._queue.extendleft(reversed(outcome.left))
        self.waiting += sum(piece.size for piece in outcome.left)


def _subtract(wanted: Sequence[Piece], finished: Iterable[Piece]) -> list[deque[Piece]]:
    """What is wanted but not finished, point by point. `wanted` is in order; `finished` may overlap."""
    covered: dict[int, list[Piece]] = defaultdict(list)
    for piece in sorted(finished, reverse=True):
        covered[piece.point].append(piece)
    missing: dict[int, deque[Piece]] = defaultdict(deque)
    for point, first, stop in wanted:
        ahead = covered[point]
        while first < stop:
            while ahead and ahead[-1].stop <= first:
                ahead.pop()
            gap_stop, resume = (min(ahead[-1].first, stop), ahead[-1].stop) if ahead else (stop, stop)
            if first < gap_stop:
                missing[point].append(Piece(point, first, gap_stop))
            first = resume
    return list(missing.values())


def _in_passes(missing: Sequence[deque[Piece]]) -> Iterator[Piece]:
    sizes = [max(_SHORTEST_PASS, math.ceil(sum(piece.size for piece in pieces) / _PASSES)) for pieces in missing]
    for _ in range(_PASSES):
        for pieces, size in zip(missing, sizes, strict=True):
            yield from _take(pieces, size)


def _take(queue: deque[Piece], size: int) -> Iterator[Piece]:
    """Remove up to `size` realizations from the front of `queue`."""
    while queue and size:
        piece, rest = queue.popleft().split(size)
        if rest.size:
            queue.appendleft(rest)
        size -= piece.size
        yield piece
