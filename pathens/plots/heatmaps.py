"""The mean of one statistic over two axes: the first runs across, and the second upwards."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pathens.errors import InputError
from pathens.plots.frame import COLOUR_MAP, Frame
from pathens.plots.quantities import Quantity, shown
from pathens.plots.scales import drawable, is_constant, is_logarithmic, mark_dimension, ruler, value_label

_BLANK = "0.85"


def draw_heatmap(frame: Frame, quantities: Sequence[Quantity], log: bool | None) -> None:
    quantity, axes = quantities[0], frame.axes
    if len(quantities) > 1:
        raise InputError("a heat map shows one statistic; give each its own panel, or use curves")
    if len(quantity.dimensions) != 2:
        spare = [f"--set {each.name}={shown(each.name, each.keys[each.name][0])}" for each in quantity.dimensions[2:]]
        remedy = f"fix the others, as with {' '.join(spare)}" if spare else "use another kind"
        raise InputError(f"a heat map needs two axes, and {quantity.name} has {len(quantity.dimensions)}; {remedy}")
    across, up = ruler(quantity, 0), ruler(quantity, 1)
    logarithmic = is_logarithmic(log, quantity.average.mean)
    mean = drawable(frame, quantity.name, quantity.average.mean, logarithmic)
    cells = np.ma.masked_invalid(mean[np.ix_(across.order, up.order)].T)

    low, high = (cells.min(), cells.max()) if cells.count() else (0, 1)
    if is_constant(np.array([low, high])):
        low, high = low - 0.1 * abs(low or 1), high + 0.1 * abs(high or 1)
    norm = (LogNorm if logarithmic and cells.count() else Normalize)(low, high)
    colours = colormaps[COLOUR_MAP].with_extremes(bad=_BLANK)
    # As vectors, the cells would show seams in most viewers.
    mesh = axes.pcolormesh(across.edges, up.edges, cells, cmap=colours, norm=norm, rasterized=True, gid="mean")
    mark_dimension(axes, "x", quantity, 0)
    mark_dimension(axes, "y", quantity, 1)
    axes.figure.colorbar(mesh, ax=axes, label=value_label([quantity]), pad=0.03, ticks=None if cells.count() else [])

    if np.isnan(mean).any():
        frame.symbols["no value"] = Patch(color=_BLANK)
    marks: list[tuple[str, str, np.ndarray, dict[str, Any]]] = [
        ("partial", "mean over only the realizations that have a value", quantity.partial, {"marker": "o", "mfc": "w"}),
        ("infinite", "infinite mean", np.isinf(mean), {"marker": "^"}),
    ]
    for name, meaning, where, style in marks:
        if where.any():
            style |= {"linestyle": "none", "color": "k"}
            columns, rows = np.nonzero(where)
            axes.plot(across.positions[columns], up.positions[rows], **style, ms=min(4, 70 / max(mean.shape)), gid=name)
            frame.symbols[meaning] = Line2D([], [], **style, ms=4)
    frame.size = 3.6, 2.8
