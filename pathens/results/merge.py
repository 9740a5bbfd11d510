"""Joining shards into the file that a single run would have written."""

import itertools
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from pathens.errors import InputError
from pathens.results.destination import claim
from pathens.results.layout import Layout
from pathens.results.log import Log
from pathens.results.stored import StoredFile


def merge_shards(files: Sequence[Path], output: Path, *, force: bool = False) -> bool:
    """Write the result of these shards to `output`. False if it was there already."""
    if os.path.realpath(output) in map(os.path.realpath, files):
        raise InputError(f"--output: {output} is one of the files to merge; choose another output")
    shards = _complete_set(files)
    with claim(output, shards[0].layout.as_result(str(output)), force=force, where="--output") as destination:
        destination.publish(shards)
    return not destination.up_to_date


def _complete_set(files: Sequence[Path]) -> list[Log]:
    """The shards, if they are exactly those of one experiment. Otherwise an error that lists every problem."""
    problems = []
    layouts: dict[tuple[object, ...], Layout] = {}
    shards: list[tuple[tuple[object, ...], int, Log]] = []
    for file in files:
        try:
            log = StoredFile(file).contents()
        except InputError as error:
            problems.append(str(error))
            continue
        if not isinstance(log, Log):
            problems.append(f"{file}: a whole result, not a shard; leave it out")
            continue
        index, count = _position(log.layout)
        kind = *log.layout.identity, log.layout.realizations, count
        # One layout serves all shards of a kind: it may hold millions of state labels.
        log.layout = layouts.setdefault(kind, log.layout)
        shards.append((kind, index, log))

    if shards:
        usual = layouts[Counter(kind for kind, _, _ in shards).most_common(1)[0][0]]
        holders = defaultdict(list)
        for _, index, log in shards:
            if log.layout is usual:
                holders[index].append(str(log.path))
            else:
                problems.append(f"{log.path}: does not belong with the others ({_mismatch(log.layout, usual)})")
        count = _position(usual)[1]
        problems += [f"shard {i}/{count} is repeated: {', '.join(f)}" for i, f in holders.items() if len(f) > 1]
        if missing := _gaps(holders, count):
            problems.append(f"missing shards, of {count}: {missing}; run each with --shard I/{count}")
    if problems:
        raise InputError("\n  ".join(["cannot merge:", *problems]))
    return [log for _, _, log in shards]


def _position(layout: Layout) -> tuple[int, int]:
    index, count = layout.attrs["shard"].split("/")
    return int(index), int(count)


def _mismatch(layout: Layout, usual: Layout) -> str:
    if difference := layout.difference(usual):
        return difference
    if layout.realizations != usual.realizations:
        return f"{layout.realizations} realizations, not {usual.realizations}"
    return f"one of {_position(layout)[1]} shards, not of {_position(usual)[1]}"


def _gaps(present: Iterable[int], count: int) -> str:
    """The other numbers below `count`, such as 2,5-9, which `sbatch --array` takes."""
    gaps = ((before + 1, after - 1) for before, after in itertools.pairwise([-1, *sorted(present), count]))
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in gaps if first <= last)
