"""Axes: where the points of a sweep lie, what a statistic's scale is, and what both are called."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullFormatter

from pathens.plots.frame import Frame, brief, literal
from pathens.plots.quantities import Dimension, Quantity, shown

#: Positive values that span more than this factor get a logarithmic scale unasked.
WIDE = 1e4
#: Matplotlib's own arithmetic overflows near the ends of the range of a float.
LARGEST = 1e140

_NAMES = {
    "landscape.fold_offset": "folding offset $E_f^0$ (kcal/mol)",
    "landscape.bind_offset": "binding offset $E_b^0$ (kcal/mol)",
    "landscape.threshold": "folding threshold (kcal/mol)",
    "landscape.beta": r"inverse temperature $\beta$ (mol/kcal)",
    "landscape.p": "viable fraction $p$",
    "landscape.partners": "partners of each site $K$",
    "landscape.sites": "sites $L$",
    "dynamics.population": "population size $N$",
    "moment": "order of the moment",
    "pair": "pair of states",
    "s": "Laplace variable $s$",
}
_MEASURED = {"steps": "length", "sites": "distance", "nats": "entropy", "1/Nu": "time", "time units": "time"}


class Ruler(NamedTuple):
    """Where the points of a dimension lie."""

    positions: np.ndarray
    scale: Literal["linear", "log", "text"]

    @property
    def order(self) -> np.ndarray:
        return np.argsort(self.positions)

    @property
    def edges(self) -> np.ndarray:
        """Of cells around the positions, in rising order."""
        centres = np.sort(np.log(self.positions) if self.scale == "log" else self.positions)
        halves = np.diff(centres) / 2 if len(centres) > 1 else np.array([0.5])
        edges = np.r_[centres[0] - halves[0], centres[:-1] + halves[: len(centres) - 1], centres[-1] + halves[-1]]
        return np.exp(edges) if self.scale == "log" else edges


def ruler(quantity: Quantity, number: int) -> Ruler:
    dimension = quantity.dimensions[number]
    labels = dimension.keys[dimension.name]
    if any(isinstance(label, str) or not abs(label) < LARGEST for label in labels) or len(set(labels)) < len(labels):
        return Ruler(np.arange(len(labels), dtype=float), "text")
    positions = np.array(labels, float)
    if dimension.name == "length":
        return Ruler(positions / (quantity.sites or 1), "linear")
    rising = np.sort(positions)
    if len(rising) < 3 or rising[0] <= 0 or rising[-1] < 10 * rising[0]:
        return Ruler(positions, "linear")
    steps, log_steps = np.diff(rising), np.diff(np.log(rising))
    return Ruler(positions, "log" if log_steps.max() / log_steps.mean() < steps.max() / steps.mean() else "linear")


def _called(key: str, quantity: Quantity) -> str:
    if key == "length":
        return "path length (steps per site)" if quantity.sites else "path length (steps)"
    if key == "paths.deadline":
        in_substitutions = quantity.settings.get("dynamics.rate") == 1 and "landscape.scale" in quantity.settings
        return "deadline (1/Nu)" if in_substitutions else "deadline (time units)"
    return _NAMES.get(key) or literal(key.replace(".", " ").replace("_", " "))


def _ticks(dimension: Dimension, keys: Sequence[str], positions: Sequence[int]) -> list[str]:
    return [", ".join(brief(shown(key, dimension.keys[key][i])) for key in keys) for i in positions]


def mark_dimension(axes: Axes, side: Literal["x", "y"], quantity: Quantity, number: int) -> None:
    """Scale and label one side. Keys that move along with the first are shown on the opposite side."""
    dimension, (positions, scale) = quantity.dimensions[number], ruler(quantity, number)
    axis, (first, *linked) = axes.xaxis if side == "x" else axes.yaxis, dimension.keys
    if scale == "text":
        kept = range(0, len(positions), math.ceil(len(positions) / 20))
        labels = _ticks(dimension, list(dimension.keys), kept)
        axis.set_ticks(positions[kept], labels)
        if side == "x" and max(map(len, labels)) * len(labels) > 36:
            axes.tick_params(axis="x", labelrotation=90)
        axis.set_label_text(",\n".join(_called(key, quantity) for key in dimension.keys))
        return
    axes.set(**{f"{side}scale": scale, f"{side}label": _called(first, quantity)})
    if scale == "log":
        mark_logarithmic(axis, positions)
    elif (positions == positions.round()).all():
        axis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 4, 5, 10]))
    if linked:
        ticked = np.argsort(positions)[:: math.ceil(len(positions) / max(8 // len(linked), 2))].tolist()
        labels = _ticks(dimension, linked, ticked)
        opposite = axes.secondary_xaxis("top") if side == "x" else axes.secondary_yaxis("right")
        opposite.set_ticks(positions[ticked], [label.replace("-", "\N{MINUS SIGN}") for label in labels])
        opposite.minorticks_off()
        opposite.set(**{f"{side}label": ",\n".join(_called(key, quantity) for key in linked)})


def commensurate(quantity: Quantity) -> str | None:
    """Equal for statistics that can share an axis. A step changes one site, so lengths and distances can."""
    return "steps" if quantity.units == "sites" else quantity.units


def value_label(quantities: Sequence[Quantity], width: int = 36) -> str:
    names = list(dict.fromkeys(each.long_name if len(quantities) > 1 else each.label for each in quantities))
    units = list(dict.fromkeys(quantity.units for quantity in quantities if quantity.units))
    if not units:
        shares = not any(((each.average.mean < 0) | (each.average.mean > 1 + 1e-9)).any() for each in quantities)
        return literal(names[0], width) if len(names) == 1 else "probability or fraction" if shares else "value"
    name = names[0] if len(names) == 1 else " or ".join(_MEASURED.get(unit, "value") for unit in units)
    unit = units[0] if len(units) == 1 else "substitutions"
    if quantities[0].sites:
        unit = "fraction of sites" if unit == "sites" else f"{unit} per site"
    return literal(f"{name} ({unit})") if len(name + unit) + 3 <= width else f"{literal(name, width)}\n({unit})"


def is_logarithmic(asked: bool | None, values: np.ndarray) -> bool:
    finite = values[np.isfinite(values)]
    if not (finite > 0).any():
        return False
    return bool(finite.min() > 0 and finite.max() / WIDE > finite.min()) if asked is None else asked


def mark_logarithmic(axis: Axis, values: np.ndarray) -> None:
    """Over a few decades, powers of ten alone are too few labels."""
    positive = values[np.isfinite(values) & (values > 0)]
    if positive.size and 1e-3 < positive.min() < positive.max() / 4 and positive.max() < min(500 * positive.min(), 1e4):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())


def is_constant(values: np.ndarray) -> bool:
    """Apart from rounding."""
    return bool(np.isclose(values, values.flat[0], rtol=1e-12, atol=0, equal_nan=True).all())


def drawable(frame: Frame, name: str, values: np.ndarray, log: bool) -> np.ndarray:
    """`values`, with NaN for the finite ones that have no place on the scale, and a note if there are any."""
    beyond = np.isfinite(values) & (abs(values) > LARGEST)
    below = np.isfinite(values) & (values < 1 / LARGEST) & log
    if beyond.any():
        frame.notes.append((name, f"{beyond.sum():,} beyond {LARGEST:g} cannot be drawn"))
    if below.any():
        frame.notes.append(
            (name, f"{below.sum():,} at 0, or below {1 / LARGEST:g}, cannot be drawn on a logarithmic scale")
        )
    return np.where(beyond | below, np.nan, values)
