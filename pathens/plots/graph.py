"""A small landscape as a graph: its states, and arrows as wide as the flow of paths between them."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke

from pathens.errors import InputError
from pathens.landscapes.listed import ListedGenotypes
from pathens.landscapes.model import FitnessModel
from pathens.plots.frame import BLUE, COLOUR_MAP, Frame, brief
from pathens.plots.scales import LARGEST, is_logarithmic
from pathens.statistics.realization import Realization

MOST_STATES = 256
#: Points: the width of the arrow that carries a flow of 1, or the largest flow if that is more.
FULL_WIDTH = 3.5
_ROLES = {"other state": ("o", 30), "end": ("^", 55), "start": ("*", 110)}
_HALO = [withStroke(linewidth=2, foreground="white")]
_EPISTASIS = {
    "none": "no epistasis",
    "magnitude": "magnitude epistasis",
    "sign": "sign epistasis",
    "reciprocal": "reciprocal sign epistasis",
}


def draw_graph(frame: Frame, realization: Realization, log: bool | None) -> None:
    """Columns by distance from the start, the fittest of each on top, and coloured by fitness."""
    states = _states(frame, realization)
    has_fitness = isinstance(realization.model, FitnessModel)
    x = _columns(frame, realization, states)
    fitness, name = _fitness(realization, states, log) if has_fitness else (None, "")
    y = np.zeros(len(states))
    for column in np.unique(x):
        members = np.flatnonzero(x == column)
        rank = np.argsort(np.argsort(-members if fitness is None else fitness[members], kind="stable"))
        y[members] = rank - (len(members) - 1) / 2
    points = _draw(frame, realization, states, np.column_stack([x, y]), fitness)
    labels = _labels(realization, states)
    for label, position in zip(labels, zip(x, y, strict=True), strict=True):
        _write(frame.axes, label, position, (0, 6), ha="center", va="bottom")
    if has_fitness:
        frame.axes.figure.colorbar(points, ax=frame.axes, label=name, shrink=0.6, aspect=25)
    frame.axes.set(yticks=[], ylim=(y.min() - 0.5, y.max() + 0.8))
    frame.axes.spines["left"].set_visible(False)
    column_width = max(0.95, 0.3 + 0.06 * max(map(len, labels)))
    frame.size = min(max(4.5, 1 + column_width * (np.ptp(x) + 1)), 24), min(max(3, 1 + 0.36 * (np.ptp(y) + 1)), 24)


def draw_profile(frame: Frame, realization: Realization, log: bool | None) -> None:
    """Fitness against distance from the start."""
    if not isinstance(realization.model, FitnessModel):
        raise InputError("a network has no fitness to draw a profile of; use graph")
    states = _states(frame, realization)
    x, (y, name) = _columns(frame, realization, states), _fitness(realization, states, log)
    _draw(frame, realization, states, np.column_stack([x, y]), None)
    axes, labels, span = frame.axes, _labels(realization, states), np.ptp(y) or abs(y[0]) or 1
    axes.set(ylabel=name, ylim=(y.min() - 0.22 * span, y.max() + 0.18 * span))

    # The top and the bottom of a column have room for a label. Others get one only where it would cover none.
    unlabelled = 0
    for column in np.unique(x):
        members = np.flatnonzero(x == column)
        members = members[np.argsort(y[members])]
        taken = -math.inf
        for member in members:
            position = x[member], y[member]
            if member == members[-1] and (len(members) > 1 or y[member] >= y.mean()):
                _write(axes, labels[member], position, (0, 6), ha="center", va="bottom")
            elif member == members[0]:
                _write(axes, labels[member], position, (0, -7), ha="center", va="top")
            elif y[member] - taken > 0.04 * span:
                _write(axes, labels[member], position, (5, 0), ha="left", va="center")
                taken = y[member]
            else:
                unlabelled += 1
    if unlabelled:
        frame.notes.append(("labels", f"{unlabelled} left out for lack of room; the kind graph shows them all"))
    frame.size = (2.6, 2.6) if len(states) <= 4 else (min(max(4.5, 1.1 * (np.ptp(x) + 1)), 24), 4.5)


def _states(frame: Frame, realization: Realization) -> np.ndarray:
    """All of a small landscape, and of a larger one or a network those on a path."""
    on_paths = np.sort(realization.chain.states)
    if realization.scenario.boundary.deadline < math.inf:
        raise InputError("flows cannot be drawn under a deadline; leave it out, as with --set paths.deadline=")
    if isinstance(realization.model, FitnessModel) and realization.size <= MOST_STATES:
        if not on_paths.size:
            frame.notes.append(("flows", "no path leads from start to end"))
        return np.arange(realization.size)
    if not on_paths.size:
        raise InputError("no path leads from start to end, so there is nothing to draw; try another realization or end")
    if on_paths.size > MOST_STATES:
        raise InputError(
            f"{on_paths.size:,} states lie on a path, and a graph can show {MOST_STATES}; "
            "use a smaller landscape or dynamics.moves: forward, or list paths with pathens paths"
        )
    if on_paths.size < realization.size:
        frame.notes.append(("states", f"only the {on_paths.size} of {realization.size:,} that lie on a path are shown"))
    return on_paths


def _columns(frame: Frame, realization: Realization, states: np.ndarray) -> np.ndarray:
    axes, chain = frame.axes, realization.chain
    if isinstance(realization.model, FitnessModel):
        terminals, space = realization.terminals, realization.model.space
        origin = terminals.starts[[terminals.weights.argmax()]] if terminals.starts.size else states[:1]
        x = (space.codes(states) != space.codes(origin)).sum(axis=1)
        axes.set(xlabel=f"mutations from {_labels(realization, origin)[0]}", xlim=(x.min() - 0.4, x.max() + 0.4))
        if space.letter_counts == (2, 2) and space.size == 4:
            frame.title = next(name for kind, name in _EPISTASIS.items() if getattr(realization.squares, kind))
    else:
        x = chain.steps_to_end[np.argsort(chain.states)]
        axes.set(xlabel="fewest steps to an end", xlim=(x.max() + 0.4, -0.4))
    axes.set_xticks(np.unique(x))
    axes.spines[["top", "right"]].set_visible(False)
    return x


def _labels(realization: Realization, states: np.ndarray) -> list[str]:
    space = realization.model.space
    labels = space.labels(states)
    if isinstance(space, ListedGenotypes) and len(labels[0]) > 12:  # Of long sequences, only the sites that vary.
        labels = ["".join(label[position] for position in space.positions) for label in labels]
    return [brief(label) for label in labels]


def _fitness(realization: Realization, states: np.ndarray, log: bool | None) -> tuple[np.ndarray, str]:
    """The values to draw, and what they are."""
    values, scale = realization.landscape.values[states], getattr(realization.model, "scale", "linear")
    if scale != "linear":
        return values, f"{scale} fitness"
    if log and values.min() <= 0:
        raise InputError(f"a fitness of {values.min():g} has no logarithm; use a linear scale")
    if is_logarithmic(log, values):
        return np.log10(values), "log10 fitness"
    if abs(values).max() > LARGEST:
        raise InputError(f"a fitness beyond {LARGEST:g} cannot be drawn; rescale the values")
    return values, "fitness"


def _write(axes: Axes, label: str, position: tuple[Any, Any], shift: tuple[int, int], **alignment: Any) -> None:
    style: dict[str, Any] = {"fontsize": 6.5, "family": "monospace", "path_effects": _HALO, "zorder": 4}
    axes.annotate(label, position, shift, textcoords="offset points", **style, **alignment).set_in_layout(False)


def _draw(frame: Frame, realization: Realization, states: np.ndarray, at: np.ndarray, shades: np.ndarray | None) -> Any:
    """The states at their places, and the edges between them. Returns what a colour bar needs."""
    _draw_edges(frame, realization, states, at)
    is_start, is_end = np.isin(states, realization.terminals.starts), np.isin(states, realization.terminals.ends)
    roles = {"other state": ~is_start & ~is_end, "end": is_end, "start": is_start & ~(is_end & (is_start.sum() > 1))}
    for role, chosen in roles.items():
        marker, area = _ROLES[role]
        fill: dict[str, Any] = {"color": "white"}
        if shades is not None:
            margin = 0 if np.ptp(shades) else 0.1 * abs(shades[0] or 1)
            fill = {
                "c": shades[chosen],
                "cmap": COLOUR_MAP,
                "vmin": shades.min() - margin,
                "vmax": shades.max() + margin,
            }
        points = frame.axes.scatter(
            at[chosen, 0], at[chosen, 1], area, marker=marker, ec="k", lw=0.6, zorder=3, gid=role, **fill
        )
        if role != "other state":
            frame.symbols[role] = Line2D([], [], ls="none", marker=marker, c="k", mfc="white", ms=math.sqrt(area))
    return points


def _draw_edges(frame: Frame, realization: Realization, states: np.ndarray, at: np.ndarray) -> None:
    """The flow along an edge is the mean number of times that a path of the ensemble takes it."""
    chain, flows = realization.chain, np.zeros((len(states), len(states)))
    if len(chain.targets):
        ensemble, place = realization.ensemble, np.searchsorted(states, chain.states)
        np.add.at(flows, (place[chain.sources], place[chain.targets]), ensemble.visits[chain.sources] * ensemble.jumps)

    def edge(source: int, target: int, bent: bool, **style: Any) -> None:
        # Within a column, a straight edge would run through other states.
        bend = 0.3 if at[source, 0] == at[target, 0] else 0.08 * bent
        patch = FancyArrowPatch(at[source], at[target], connectionstyle=f"arc3,rad={bend}", **style)
        frame.axes.add_artist(patch).set_in_layout(False)

    if isinstance(realization.model, FitnessModel):
        codes = realization.model.space.codes(states)
        distances = sum(site[:, None] != site for site in codes.T)
        idle = np.argwhere(np.triu((distances == 1) & (flows + flows.T == 0)))
        unused: dict[str, Any] = {"color": "0.65", "linewidth": 0.5, "linestyle": (0, (3, 2))}
        for source, target in idle:
            edge(source, target, False, arrowstyle="-", **unused, gid="idle")
        if idle.size:
            frame.symbols["on no path"] = Line2D([], [], **unused)

    full = flows.max() if flows.max() > 1 + 1e-9 else 1
    key = frame.symbols if full == 1 else frame.legend  # A scale of its own needs a key of its own.
    for source, target in np.argwhere(flows):
        width = _width(flows[source, target] / full)
        head = f"-|>,head_length={2.5 + 1.1 * width},head_width={1 + 0.35 * width}"
        style = {"color": BLUE, "linewidth": width, "joinstyle": "miter", "capstyle": "butt", "zorder": 2}
        edge(source, target, flows[target, source] > 0, arrowstyle=head, shrinkA=5, shrinkB=5, **style, gid="flow")
    for share in (0.1, 0.5, 1) if flows.any() else ():
        key[f"flow {share * full:.3g}"] = Line2D([], [], c=BLUE, lw=_width(share), solid_capstyle="butt")


def _width(share: float) -> float:
    """In proportion, but never too thin to print."""
    return max(FULL_WIDTH * share, 0.2)
