"""A protein landscape in the plane of its folding and binding energies."""

from functools import reduce
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from pathens.errors import InputError
from pathens.landscapes.model import Model
from pathens.landscapes.protein.exact import exponents
from pathens.landscapes.protein.landscape import ProteinLandscape
from pathens.landscapes.protein.model import Protein
from pathens.plots.frame import BLUE, GREEN, Frame
from pathens.statistics.listing import choose_paths
from pathens.statistics.realization import Realization

MOST_SEQUENCES = 2**22
#: Square points: the circle of a state that every path visits.
FULL_AREA = 60
_SHADES = colormaps["Reds"]
_MAXIMUM: dict[str, Any] = {"marker": "^", "linestyle": "none", "markersize": 5.5, "color": "#67000d", "mew": 0.6}
_VISITED = "0.15"
_CONTOUR: dict[str, Any] = {"color": "0.25", "linewidth": 0.4}


def has_plane(model: Model) -> bool:
    return isinstance(model, Protein) and model.has_target


def draw_energies(frame: Frame, realization: Realization) -> None:
    """Every sequence, with a box round those that paths visit."""
    landscape, energies = _plane(realization)
    axes, chain = frame.axes, realization.chain
    _view(frame, realization, energies)
    dots: dict[str, Any] = {"marker": "o", "linestyle": "none", "color": "0.68", "markeredgewidth": 0}
    size = float(np.clip(150 / np.sqrt(len(energies)), 0.4, 3))
    axes.plot(*energies.T, **dots, markersize=size, rasterized=True, zorder=1, gid="sequences")
    frame.symbols["sequence"] = Line2D([], [], **dots)
    if chain.size:
        low, high = energies[chain.states].min(axis=0), energies[chain.states].max(axis=0)
        box = Rectangle(tuple(low), *(high - low), fill=False, linestyle="--", linewidth=0.8, zorder=3, gid="region")
        axes.add_patch(box)
        frame.symbols["accessible region"] = Line2D([], [], color="k", linestyle="--", linewidth=0.8)
    _landmarks(frame, realization, landscape, energies)


def draw_accessible(frame: Frame, realization: Realization) -> None:
    """The sequences that paths visit, each with an area in proportion to its path density, and two of the paths."""
    landscape, energies = _plane(realization)
    axes, chain = frame.axes, realization.chain
    if not chain.size:
        raise InputError("no path leads from start to end, so nothing is accessible; try another realization or end")
    if not chain.inner:
        frame.notes.append(("paths", "the start is already an end; `require: path` would draw again"))
    _view(frame, realization, energies[chain.states])
    between = ~chain.is_end & (chain.start == 0)
    areas = FULL_AREA * realization.ensemble.hit_probability[between]
    fold, bind = energies[chain.states[between]].T
    axes.scatter(fold, bind, areas, color=_VISITED, linewidths=0, zorder=2, gid="density")
    circle: dict[str, Any] = {"marker": "o", "linestyle": "none", "color": _VISITED, "markeredgewidth": 0}
    frame.symbols["path density 0.01, 0.1, 1"] = tuple(
        Line2D([], [], **circle, markersize=np.sqrt(FULL_AREA * density)) for density in (0.01, 0.1, 1)
    )
    if chain.inner:
        paths, _ = choose_paths(realization, top=2, sample=2)
        routes = np.split(chain.states[paths.states], paths.offsets[1:-1])
        frame.symbols["two random paths"] = tuple(
            axes.plot(*energies[route].T, dashes, color=colour, linewidth=1.1, zorder=3, gid="path")[0]
            for route, colour, dashes in zip(routes, (BLUE, GREEN), ("-", "--"), strict=True)
        )
    _landmarks(frame, realization, landscape, energies)


def _plane(realization: Realization) -> tuple[ProteinLandscape, np.ndarray]:
    """The landscape, and the two energies of every sequence."""
    if not has_plane(realization.model):
        raise InputError("only a protein that both folds and binds has an energy plane; use graph or profile")
    if realization.size > MOST_SEQUENCES:
        raise InputError(f"{realization.size:,} sequences are more than the {MOST_SEQUENCES:,} that can be drawn")
    landscape = realization.landscape
    assert isinstance(landscape, ProteinLandscape)
    return landscape, np.column_stack([landscape.fold.totals(), landscape.bind.totals()])


def _landmarks(frame: Frame, realization: Realization, landscape: ProteinLandscape, energies: np.ndarray) -> None:
    axes, (fold, bind) = frame.axes, energies.T
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    # One that lay on the edge of the panel would show as a fragment.
    in_view = (abs((fold - left) / (right - left) - 0.5) < 0.47) & (abs((bind - bottom) / (top - bottom) - 0.5) < 0.47)
    maxima = landscape.local_maxima[in_view[landscape.local_maxima]]
    ends = realization.ensemble.commitment if realization.chain.size else np.empty(0)
    commitment = realization.everywhere(ends)
    maxima = maxima[np.argsort(commitment[maxima], kind="stable")]  # The likeliest ends go on top.
    shading: dict[str, Any] = {"cmap": _SHADES, "vmin": 0, "vmax": 1, "edgecolors": _MAXIMUM["color"], "lw": 0.6}
    axes.scatter(fold[maxima], bind[maxima], 30, commitment[maxima], marker="^", **shading, zorder=6, gid="maxima")
    frame.symbols["local maximum, commitment 0, 0.5, 1"] = tuple(
        Line2D([], [], **_MAXIMUM, markerfacecolor=_SHADES(share)) for share in (0.0, 0.5, 1.0)
    )
    # Of sequences that tie in one energy, the best has the least of the other.
    marks: list[tuple[str, np.ndarray, dict[str, Any]]] = [
        ("best folder", np.lexsort((bind, fold))[:1], {"marker": "x", "color": BLUE, "ms": 7, "mew": 1.2}),
        ("best binder", np.lexsort((fold, bind))[:1], {"marker": "+", "color": BLUE, "ms": 10, "mew": 1.2}),
        ("start", realization.terminals.starts, {"marker": "*", "color": "k", "ms": 10, "mec": "w", "mew": 0.4}),
    ]
    for name, states, style in marks:
        shown = energies[states[in_view[states]]]
        (frame.symbols[name],) = axes.plot(*shown.T, linestyle="none", zorder=5, gid=name, **style)


def _view(frame: Frame, realization: Realization, energies: np.ndarray) -> None:
    """Frame these energies, with room below and to the right for the labels of the contours."""
    axes, low, high = frame.axes, energies.min(axis=0), energies.max(axis=0)
    span = np.where(high > low, high - low, np.maximum(1, 1e-6 * abs(low)))
    low, high = low - span * [0.08, 0.17], high + span * [0.28, 0.07]
    axes.set(xlim=(low[0], high[0]), xlabel="folding energy $E_f$ (kcal/mol)")
    axes.set(ylim=(low[1], high[1]), ylabel="binding energy $E_b$ (kcal/mol)")
    frame.size = 3.6, 3.1
    axes.locator_params(steps=[1, 2, 5, 10], nbins=7)
    frame.symbols["equal fitness"] = Line2D([], [], **_CONTOUR)
    assert isinstance(realization.model, Protein)
    _contours(axes, realization.model, low, high)


def _contours(axes: Axes, model: Protein, low: np.ndarray, high: np.ndarray) -> None:
    """Fitness is within rounding of 0 or 1 over much of the plane, so its contours are spaced by the odds c."""
    recipe = model.ingredients

    def decades(x: Any, y: Any) -> np.ndarray:
        """log10 c at these fractions of the axes."""
        fold, bind = (model.beta * (low[i] + share * (high[i] - low[i])) for i, share in enumerate((x, y)))
        return reduce(np.logaddexp, exponents(fold, bind, (recipe.has_x, recipe.has_y, recipe.has_xy))) / np.log(10)

    shares = np.linspace(0, 1, 150)
    surface = decades(*np.meshgrid(shares, shares))
    levels = np.asarray(MaxNLocator(6, integer=True, min_n_ticks=1).tick_values(surface.min(), surface.max()))
    levels = levels[(levels > surface.min()) & (levels < surface.max())]
    if not levels.size:
        return
    fold, bind = (low[i] + shares * (high[i] - low[i]) for i in range(2))
    lines = axes.contour(fold, bind, surface, levels, colors="k", linestyles="-", zorder=1.5)
    lines.set(edgecolor=_CONTOUR["color"], linewidth=_CONTOUR["linewidth"], gid="contours")

    # The odds rise along the bottom of the panel and then up its right side, so each contour crosses that way once.
    x, y = (
        np.r_[np.linspace(0.11, 0.88, 200), np.full(200, 0.88)],
        np.r_[np.full(200, 0.05), np.linspace(0.05, 0.95, 200)],
    )
    way, last = decades(x, y), (-1.0, -1.0)
    for level in levels[(levels > way[0]) & (levels < way[-1])]:
        at = np.searchsorted(way, level)
        if x[at] - last[0] > 0.19 or y[at] - last[1] > 0.08:
            last = x[at], y[at]
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}
            place: dict[str, Any] = {"transform": axes.transAxes, "ha": "center", "va": "center", "zorder": 1.8}
            axes.text(*last, _fitness(level, model.f0), fontsize=6, bbox=box, **place).set_in_layout(False)


def _fitness(decades: float, f0: float) -> str:
    """F = f0 + (1 - f0) / (1 + c), written where it is close to a limit as its distance from that."""
    if abs(decades) < 3:
        return f"{f0 + (1 - f0) / (1 + 10**decades):.3g}"
    factor = rf"{1 - f0:.2g}{{\times}}" if f0 else ""
    distance = rf"{factor}10^{{{-abs(decades):g}}}"
    return f"$1{{-}}{distance}$" if decades < 0 else f"${f0:g}{{+}}{distance}$" if f0 else f"${distance}$"
