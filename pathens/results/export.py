"""A result's values as CSV."""

from collections.abc import Iterator, Sequence

import numpy as np

from pathens.errors import InputError, suggest
from pathens.results.cells import cell, number
from pathens.results.rows import gather
from pathens.results.stored import StoredResult

LINES_AT_ONCE = 2048


def as_csv(
    result: StoredResult, names: Sequence[str] = (), *, nonzero: bool = False, verbatim: bool = False
) -> Iterator[str]:
    """One line for each realization, with these statistics (by default, all scalars) as columns.

    Statistics with an extra axis come in long form: one line for each realization and each label on that axis.
    `nonzero` leaves out lines whose values are all zero.
    """
    layout = result.layout
    names = list(dict.fromkeys(names or layout.names(None)))
    axis = _shared_axis(result, names)
    result.verify(names)  # first, or a damaged file would leave a CSV that looks whole
    points = ["".join(f"{cell(value, verbatim=verbatim)}," for value in point.values()) for point in layout.points()]
    labels = [f"{cell(label, verbatim=verbatim)}," for label in layout.extra_axes[axis]] if axis else [""]

    coordinates = [cell(name) for swept in layout.axes for name in swept.coordinates]
    yield ",".join([*coordinates, "realization", *([axis] if axis else []), *names]) + "\n"
    for part in gather(layout, [result], names):
        table = np.stack([part.values[name].reshape(-1) for name in names], axis=1)
        kept = np.flatnonzero((table != 0).any(axis=1)) if nonzero else np.arange(len(table))
        for start in range(0, len(kept), LINES_AT_ONCE):
            positions = kept[start : start + LINES_AT_ONCE]
            row, label = np.divmod(positions, len(labels))
            point, realization = np.divmod(part.slab.start + row, layout.realizations)
            batch = zip(point.tolist(), realization.tolist(), label.tolist(), table[positions].tolist(), strict=True)
            yield "".join(f"{points[p]}{r},{labels[k]}{','.join(map(number, values))}\n" for p, r, k, values in batch)


def _shared_axis(result: StoredResult, names: Sequence[str]) -> str | None:
    path, axes = result.stored.path, {dataset.name: dataset.axis for dataset in result.layout.datasets}
    if not names:
        raise InputError(f"{path}: has no scalar statistics; choose one of {', '.join(axes)} with --statistic")
    for name in names:
        if name not in axes:
            raise InputError(f"{path}: has no statistic {name}; {suggest(name, axes)}")
        if axes[name] != axes[names[0]]:
            raise InputError(f"{path}: {names[0]} and {name} have different axes; export them separately")
    return axes[names[0]]
