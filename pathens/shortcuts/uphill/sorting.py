"""Sorting states by height, nearly without a comparison: their outcomes are what a processor cannot predict."""

import numpy as np

from pathens.jit import inlined, kernel
from pathens.shortcuts.digits import at

#: An entry has a state in its lower half, and while it is being sorted a rough height in its upper half.
STATE = 2**32 - 1
_MOST_BITS = 11
_FEW = 24


@kernel
def sort_by_height(heights: np.ndarray, entries: np.ndarray, spare: np.ndarray, count: int) -> bool:
    """Sort the first `count` entries. True if some of their heights are equal.

    A radix sort on rough heights leaves few entries level with one another; each such run is then sorted alone.
    """
    pending, tied = [(0, count)], False
    while pending:
        first, stop = pending.pop()
        if stop - first <= _FEW:
            tied |= _insert(heights, entries, first, stop)
        elif not _by_rough_height(heights, entries[first:stop], spare[first:stop]):
            tied = True
        else:
            run = first + 1
            while run < stop:
                if entries[at(run)] >> 32 == entries[at(run - 1)] >> 32:
                    begin = run - 1
                    while run < stop and entries[at(run)] >> 32 == entries[at(begin)] >> 32:
                        run += 1
                    pending.append((begin, run))
                run += 1
    return tied


@inlined
def _insert(heights: np.ndarray, entries: np.ndarray, first: int, stop: int) -> bool:
    tied = False
    for turn in range(first + 1, stop):
        entry, place = entries[at(turn)], turn
        while place > first and heights[at(entries[at(place - 1)] & STATE)] >= heights[at(entry & STATE)]:
            tied |= heights[at(entries[at(place - 1)] & STATE)] == heights[at(entry & STATE)]
            entries[at(place)] = entries[at(place - 1)]
            place -= 1
        entries[at(place)] = entry
    return tied


@kernel
def _by_rough_height(heights: np.ndarray, entries: np.ndarray, spare: np.ndarray) -> bool:
    """False, and nothing sorted, if the heights are all equal."""
    low, high = 2**63 - 1, -(2**63) + 1
    for index in range(entries.size):
        spare[index] = heights[at(entries[index] & STATE)]
        low, high = min(low, spare[index]), max(high, spare[index])
    if low == high:
        return False
    bits = min((_bit_length(at(entries.size)) + 8) // 2, _MOST_BITS)  # for each of two passes
    drop, mask = at(max(_bit_length(at(high - low)) - 2 * bits, 0)), 2**bits - 1
    fine, coarse = np.zeros(mask + 1, np.uint32), np.zeros(mask + 1, np.uint32)
    for index in range(entries.size):
        rough = np.int64(at(spare[index] - low) >> drop)
        entries[index] = rough << 32 | entries[index] & STATE
        fine[at(rough & mask)] += 1
        coarse[at(rough >> bits)] += 1
    _distribute(entries, spare, fine, 32)
    _distribute(spare, entries, coarse, 32 + bits)
    return True


@inlined
def _distribute(source: np.ndarray, target: np.ndarray, counts: np.ndarray, shift: int) -> None:
    total = 0
    for digit in range(counts.size):
        counts[digit], total = total, total + counts[digit]
    for index in range(source.size):
        digit = at(source[index] >> shift & counts.size - 1)
        place = counts[digit]
        target[place], counts[digit] = source[index], place + 1


@kernel
def _bit_length(number: int) -> int:
    bits = 0
    while number:
        number, bits = number >> at(1), bits + 1
    return bits
