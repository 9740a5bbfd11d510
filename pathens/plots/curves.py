"""Means along one axis, in bands of one standard error. Any further axes give a family of curves."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pathens.errors import InputError
from pathens.plots.frame import COLOURS, DASHES, MARKERS, Frame, literal
from pathens.plots.quantities import Quantity, combinations
from pathens.plots.scales import (
    LARGEST,
    commensurate,
    drawable,
    is_constant,
    is_logarithmic,
    mark_dimension,
    mark_logarithmic,
    ruler,
    value_label,
)

_MOST_MARKERS = 40


def draw_curves(frame: Frame, quantities: Sequence[Quantity], log: bool | None) -> None:
    _check(quantities)
    quantities = [_without_impossible_lengths(quantity) for quantity in quantities]
    by_length = quantities[0].dimensions[0].name == "length"
    units = list(dict.fromkeys(map(commensurate, quantities)))
    mark_dimension(frame.axes, "x", quantities[0], 0)
    frame.size = 3.6, 2.7 if len(quantities[0].dimensions[0].keys) == 1 else 3.2
    total, drawn = sum(math.prod(map(len, quantity.dimensions[1:])) for quantity in quantities), 0
    for side, unit in enumerate(units):
        axes = frame.axes.twinx() if side else frame.axes
        group = [quantity for quantity in quantities if commensurate(quantity) == unit]
        means = np.concatenate([quantity.average.mean.ravel() for quantity in group])
        # The far tail of a distribution is always tiny, and no reason for a logarithmic scale.
        logarithmic = is_logarithmic(bool(log) if by_length else log, means)
        axes.set(yscale="log" if logarithmic else "linear", ylabel=value_label(group))
        for quantity in group:
            mean = drawable(frame, quantity.name, quantity.average.mean, logarithmic)
            for index, point in combinations(quantity.dimensions[1:]):
                label = quantity.label_at(point, len(quantities) > 1)
                label += "" if len(units) == 1 else " (right)" if side else " (left)"
                style = {"color": COLOURS[drawn], "linestyle": DASHES[drawn % len(DASHES)], "marker": MARKERS[drawn]}
                offset = 0.5 * (drawn + 0.5) / total - 0.25
                _curve(frame, axes, quantity, (slice(None), *index), mean, literal(label), style, offset)
                drawn += 1
        if logarithmic:
            mark_logarithmic(axes.yaxis, means)
        elif by_length or len(units) > 1:  # Two scales can be compared only if both start at 0.
            axes.update_datalim([(0, 0)], updatex=False)
        elif is_constant(means) and 0 < abs(means[0]) < LARGEST:
            axes.set_ylim(*sorted([0.9 * means[0], 1.1 * means[0]]))
        if not np.isfinite(means).any():
            axes.set_yticks([])


def _check(quantities: Sequence[Quantity]) -> None:
    first = quantities[0]
    for quantity in quantities:
        if not quantity.dimensions:
            raise InputError(f"curves need an axis, and {quantity.name} has none here; use histogram or bars")
        one, other = first.dimensions[0], quantity.dimensions[0]
        in_text = "text" in (ruler(first, 0).scale, ruler(quantity, 0).scale)
        if one.name != other.name or (in_text and one != other):
            raise InputError(f"{first.name} and {quantity.name} run along different axes; give each its own panel")
    if len(set(map(commensurate, quantities))) > 2:
        raise InputError("these statistics have more than two different units; split them between panels")
    if (total := sum(math.prod(map(len, quantity.dimensions[1:])) for quantity in quantities)) > len(COLOURS):
        raise InputError(
            f"{total} curves are more than the {len(COLOURS)} that can be told apart; "
            "use a heatmap or fewer statistics, or choose a swept value with --set"
        )


def _without_impossible_lengths(quantity: Quantity) -> Quantity:
    """On a hypercube no path has every other length, and a line through those zeros would hide the rest."""
    if quantity.dimensions[0].name != "length":
        return quantity
    possible = np.flatnonzero((quantity.values > 0).reshape(len(quantity.values), -1).any(axis=1))
    return quantity.along_first(possible) if possible.size else quantity


def _skips_lengths(quantity: Quantity) -> bool:
    along = quantity.dimensions[0]
    return along.name == "length" and bool((np.diff(np.array(along.keys["length"], float)) > 1).any())


def _curve(
    frame: Frame,
    axes: Axes,
    quantity: Quantity,
    index: tuple[Any, ...],
    mean: np.ndarray,
    label: str,
    style: dict[str, Any],
    offset: float,
) -> None:
    """`offset` sets it apart from its neighbours where the axis is text."""
    along = ruler(quantity, 0)
    x, colour = along.positions[along.order], style["color"]
    y, error, partial = (part[index][along.order] for part in (mean, quantity.average.standard_error, quantity.partial))
    finite = np.where(np.isfinite(y), y, np.nan)
    if along.scale == "text":
        x, style = x + offset, style | {"linestyle": "none", "markersize": 4}
        axes.errorbar(x, finite, error, fmt="none", color=colour, elinewidth=0.8, capsize=2)
        axes.set_xlim(-0.5, len(x) - 0.5)
    elif _skips_lengths(quantity) and len(x) <= _MOST_MARKERS:  # A line would give values to the lengths between.
        style |= {"linestyle": "none"}
        axes.vlines(x, 0, finite, color=colour, linewidth=0.5, alpha=0.5)
        axes.errorbar(x, finite, error, fmt="none", color=colour, elinewidth=0.8, capsize=2 * (error > 0).any())
    else:
        axes.fill_between(x, finite - error, finite + error, color=colour, alpha=0.25, linewidth=0)
        axes.update_datalim(np.column_stack([x, x]), updatey=False)  # The axis spans the points without a mean too.
    if len(x) > _MOST_MARKERS and along.scale != "text" and np.isfinite(finite).all():
        style |= {"marker": "none"}
    (line,) = axes.plot(x, finite, **style, label=label, gid="mean")
    if label:
        frame.legend[label] = line
    line.set_ydata(np.where(_fitted_tail(frame, axes, quantity, x, finite), np.nan, finite))

    if partial.any():
        hollow: dict[str, Any] = {"linestyle": "none", "markerfacecolor": "white", "markersize": 4}
        axes.plot(x[partial], finite[partial], marker="o", color=colour, **hollow, gid="partial")
        frame.symbols["mean over only the realizations that have a value"] = Line2D([], [], marker="o", c="k", **hollow)
    if (infinite := np.isinf(y)).any():
        edge: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False, "gid": "infinite"}
        axes.plot(x[infinite], (y[infinite] > 0) * 1.0, "^", color=colour, markersize=5, **edge)
        frame.symbols["infinite mean"] = Line2D([], [], linestyle="none", marker="^", color="k", markersize=5)


def _fitted_tail(frame: Frame, axes: Axes, quantity: Quantity, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Draw what the recursion inferred beyond its cutoff, and say which points those are."""
    settings, sites = quantity.settings, quantity.sites or 1
    cutoff, window = settings.get("analysis.cutoff"), settings.get("analysis.window")
    if quantity.dimensions[0].name != "length" or settings.get("analysis.method") != "recursion" or not cutoff:
        return np.full(len(x), False)
    inferred = (x > cutoff / sites) & (y > 0)
    if inferred.sum() < 3:
        return np.full(len(x), False)
    tail = np.where(inferred, y, np.nan)
    if window:
        start = (cutoff - window) / sites
        frame.legend["window of the fit"] = axes.axvspan(start, cutoff / sites, color="0.88", linewidth=0, zorder=0)
        # The tail of one realization is one exponential, which can be continued back over what it was fitted to.
        exponential = np.exp(np.polyval(np.polyfit(x[inferred], np.log(y[inferred]), 1), x))
        if np.allclose(exponential[inferred], y[inferred], rtol=1e-6, atol=0):
            tail = np.where(x >= start, exponential, np.nan)
    (frame.legend["exponential tail"],) = axes.plot(x, tail, ":", color="k", linewidth=1.6, zorder=3, gid="tail")
    return inferred
