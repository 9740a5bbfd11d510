"""Pictures without an axis: how a statistic varies between realizations, or just its value."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from pathens.errors import InputError
from pathens.plots.frame import BLUE, COLOURS, DASHES, Frame, literal
from pathens.plots.quantities import Quantity, combinations
from pathens.plots.scales import commensurate, drawable, is_constant, is_logarithmic, mark_logarithmic, value_label
from pathens.results.averages import FAILURE

_MOST_BINS, _MOST_BARS = 60, 60


def _check_units(quantities: Sequence[Quantity]) -> None:
    if len(set(map(commensurate, quantities))) > 1:
        raise InputError("these statistics have different units; give each its own panel")


def draw_histograms(frame: Frame, quantities: Sequence[Quantity], log: bool | None) -> None:
    """One for each statistic and sweep point, on common bins. Heights are shares of all the realizations."""
    _check_units(quantities)
    if any(quantity.name == FAILURE for quantity in quantities):
        raise InputError(f"{FAILURE} is one number for all realizations; use bars, or the histogram of draws")
    counts = [math.prod(map(len, quantity.dimensions)) for quantity in quantities]
    if sum(counts) > len(COLOURS):
        raise InputError(
            f"{sum(counts)} histograms are more than the {len(COLOURS)} that can be told apart; "
            "use curves or fewer statistics, or choose a swept value with --set"
        )
    axes = frame.axes
    logarithmic = is_logarithmic(log, np.concatenate([quantity.values.ravel() for quantity in quantities]))
    samples = [drawable(frame, quantity.name, quantity.values, logarithmic) for quantity in quantities]
    finite = np.concatenate([values[np.isfinite(values)] for values in samples])
    axes.set(xscale="log" if logarithmic else "linear", xlabel=value_label(quantities, 50))
    axes.set_ylabel("fraction of realizations")
    if not finite.size:
        axes.set_xticks([])
        return
    edges = _bins(finite, logarithmic)
    if logarithmic:
        mark_logarithmic(axes.xaxis, finite)
    elif (finite == finite.round()).all():
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    if len(edges) == 2 and not logarithmic:
        axes.margins(x=2)

    # Where the statistics are compared at the same points, colour tells the point and dashes the statistic.
    by_point, drawn = len(set(counts)) == 1 and counts[0] > 1, 0
    for number, (quantity, values) in enumerate(zip(quantities, samples, strict=True)):
        for position, (index, point) in enumerate(combinations(quantity.dimensions)):
            colour, dashes = COLOURS[position if by_point else drawn], DASHES[number % len(DASHES)]
            shares = np.histogram(values[index][np.isfinite(values[index])], edges)[0] / values.shape[-1]
            label = literal(quantity.label_at(point, len(quantities) > 1))
            outline = axes.stairs(shares, edges, color=colour, linestyle=dashes, linewidth=1, label=label, gid="shares")
            if number == 0:
                axes.stairs(shares, edges, color=colour, fill=True, alpha=0.2, linewidth=0)
            if label:
                frame.legend[label] = outline
            drawn += 1


def _bins(values: np.ndarray, logarithmic: bool) -> np.ndarray:
    low, high = values.min(), values.max()
    count = min(max(round(math.sqrt(values.size)), 5), _MOST_BINS)
    if not logarithmic and (values == values.round()).all() and abs(values).max() < 1e12:
        # Each bin holds as many whole numbers as the next.
        width = math.ceil((high - low + 1) / _MOST_BINS)
        return low - 0.5 + width * np.arange((high - low) // width + 2)
    if is_constant(values):
        return low + abs(low) * np.array([-0.01, 0.01])
    return np.geomspace(low, high, count + 1) if logarithmic else np.linspace(low, high, count + 1)


def draw_bars(frame: Frame, quantities: Sequence[Quantity], log: bool | None) -> None:
    """A bar for the mean of each statistic at each sweep point, with its standard error and its number."""
    _check_units(quantities)
    if (total := sum(quantity.average.mean.size for quantity in quantities)) > _MOST_BARS:
        raise InputError(f"{total} bars are more than the limit of {_MOST_BARS}; use curves, or choose with --set")
    means = np.concatenate([quantity.average.mean.ravel() for quantity in quantities])
    errors = np.concatenate([quantity.average.standard_error.ravel() for quantity in quantities])
    labels = [
        literal(quantity.label_at(point, len(quantities) > 1 or not point), 30)
        for quantity in quantities
        for _, point in combinations(quantity.dimensions)
    ]
    axes, logarithmic, rows = frame.axes, is_logarithmic(log, means), np.arange(total)
    lengths = np.concatenate([drawable(frame, q.name, q.average.mean, logarithmic).ravel() for q in quantities])
    lengths = np.where(np.isfinite(lengths), lengths, np.nan)
    axes.barh(rows, lengths, min(0.6, 0.15 * total), color=BLUE, log=logarithmic)
    axes.errorbar(lengths, rows, xerr=errors, fmt="none", color="k", elinewidth=0.8, capsize=2)
    axes.set_yticks(rows, labels)
    axes.set(ylim=(total - 0.5, -0.5), xlabel=value_label(quantities, 30))
    numbers = axes.secondary_yaxis("right")
    numbers.set_ticks(rows, [_written(mean, error) for mean, error in zip(means, errors, strict=True)])
    numbers.tick_params(length=0)
    frame.size = 4.2, max(1.6, 0.8 + 0.28 * total)


def _written(mean: float, error: float) -> str:
    return "NaN" if math.isnan(mean) else f"{mean:.4g} ± {error:.2g}" if error > 0 else f"{mean:.4g}"
