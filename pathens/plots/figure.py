"""Panels set side by side, with their letters, legends and notes, and saved as an image."""

import contextlib
import math
import os
import string
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerTuple
from matplotlib.transforms import offset_copy

from pathens.errors import InputError, RunError, Unreliable
from pathens.plots import LANDSCAPE_KINDS, RESULT_KINDS
from pathens.plots.choice import is_result, kind_for
from pathens.plots.curves import draw_curves
from pathens.plots.frame import STYLE, Frame, literal
from pathens.plots.heatmaps import draw_heatmap
from pathens.plots.histograms import draw_bars, draw_histograms
from pathens.plots.panels import Panel, Plan
from pathens.plots.quantities import read_quantity
from pathens.results.destination import check_writable
from pathens.results.drafts import published

#: The formats, each with what keeps the date out of its file.
_FORMATS: dict[str, dict[str, Any]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_OF_RESULTS = {"histogram": draw_histograms, "bars": draw_bars, "curves": draw_curves, "heatmap": draw_heatmap}
_LETTERS = string.ascii_uppercase + string.ascii_lowercase


def check_output(output: Path) -> None:
    if output.suffix[1:].lower() not in _FORMATS:
        raise InputError(f"--output: found {output}; end its name with .png, .pdf or .svg")
    check_writable(output, "--output", "figure.png")


def save(plan: Plan, output: Path) -> list[str]:
    """Write the image, and return what its reader should know."""
    target, form = Path(os.path.realpath(output)), output.suffix[1:].lower()
    with warnings.catch_warnings(record=True) as caught, _house_style():
        warnings.simplefilter("always", UserWarning)
        figure, notes = draw(plan)
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with published(target, target.parent) as draft:
                figure.savefig(draft, format=form, metadata=_FORMATS[form])
        except OSError as error:
            raise RunError(f"{output}: cannot be written: {error.strerror or error}") from None
    return [*plan.notes, *notes, *dict.fromkeys(_explained(str(warning.message)) for warning in caught)]


def _explained(warning: str) -> str:
    if "missing from" in warning:
        return "the font lacks some letters of the labels, which show as boxes"
    if "constrained_layout" in warning:
        return "the labels do not fit; give a figure file a larger size"
    return f"matplotlib: {warning}"


@contextlib.contextmanager
def _house_style() -> Iterator[None]:
    """Whatever the user's matplotlibrc says, a figure comes out the same."""
    with style.context(["default", STYLE]), np.errstate(all="ignore"):
        yield


def draw(plan: Plan) -> tuple[Figure, list[str]]:
    """The figure, and the notes at its foot."""
    with _house_style():
        count = len(plan.panels)
        columns = min(plan.columns or math.ceil(math.sqrt(count)) + (count == 3), count)
        rows = math.ceil(count / columns)
        figure = Figure(layout="constrained")
        FigureCanvasAgg(figure)
        grid = figure.add_gridspec(rows, columns)
        frames = [Frame(figure.add_subplot(grid[number])) for number in range(count)]
        letters = _LETTERS[:count] if count > 1 else [""]
        for frame, panel in zip(frames, plan.panels, strict=True):
            _fill(frame, panel)

        by_row = [frames[first : first + columns] for first in range(0, count, columns)]
        heights = [max(frame.size[1] for frame in row) for row in by_row]
        grid.set_height_ratios(heights)
        figure.set_size_inches(plan.size or (columns * max(frame.size[0] for frame in frames), sum(heights)))
        room = max(int(14 * (figure.get_figwidth() / columns - 0.7)), 10)  # in letters
        for frame, panel in zip(frames, plan.panels, strict=True):
            frame.title = literal(panel.title or frame.title, room)
        for number, (frame, letter) in enumerate(zip(frames, letters, strict=True)):
            _head(frame, letter, by_row[number // columns])
        notes = _notes(frames, letters)
        extra = sum(max(map(_add_legend, row)) for row in by_row)
        extra += _add_symbols(figure, frames) + _add_footnote(figure, notes)
        if not plan.size:
            figure.set_figheight(figure.get_figheight() + extra)
        return figure, notes


def _fill(frame: Frame, panel: Panel) -> None:
    try:
        if is_result(panel.file):
            _fill_from_result(frame, panel)
        else:
            _fill_from_config(frame, panel)
    except InputError as error:
        message = str(error)
        names_its_file = message.startswith((str(panel.file), "--set", *(str(s.file) for s in panel.statistics)))
        raise InputError(
            f"{panel.place}: {message}" if panel.place else message if names_its_file else f"{panel.file}: {message}"
        ) from None
    except Unreliable as doubt:
        raise RunError(f"{panel.file}: its paths cannot be drawn: {doubt.reason.explanation}") from None


def _fill_from_result(frame: Frame, panel: Panel) -> None:
    if panel.kind in LANDSCAPE_KINDS:
        raise InputError(f"{panel.kind} draws the landscape of a config; for a result use {', '.join(RESULT_KINDS)}")
    if not panel.statistics:
        raise InputError("a panel of a result needs `statistics`; add some, such as [mean_length]")
    quantities = [read_quantity(panel, series) for series in panel.statistics]
    frame.notes += [(quantity.name, gap) for quantity in quantities for gap in quantity.gaps()]
    _OF_RESULTS[panel.kind or kind_for(quantities)](frame, quantities, panel.log)


def _fill_from_config(frame: Frame, panel: Panel) -> None:
    # These need the kernels, which a picture of a result should not wait for.
    from pathens.config.single import load_realization
    from pathens.plots.energies import draw_accessible, draw_energies, has_plane
    from pathens.plots.graph import draw_graph, draw_profile

    realization = load_realization(panel.file, panel.set, panel.realization or 0)
    if panel.kind in RESULT_KINDS or panel.statistics or panel.per_site:
        raise InputError("this is a config, and statistics are drawn from a result; make one with pathens run")
    kind = panel.kind or ("energies" if has_plane(realization.model) else "graph")
    if kind in ("graph", "profile"):
        (draw_graph if kind == "graph" else draw_profile)(frame, realization, panel.log)
    elif panel.log:
        raise InputError("energies have no logarithmic scale; leave out log")
    else:
        (draw_energies if kind == "energies" else draw_accessible)(frame, realization)


def _head(frame: Frame, letter: str, row: Sequence[Frame]) -> None:
    """The letter and the title, on as many lines as any in the row, so that the letters are level."""
    title = frame.title + "\n" * (max(other.title.count("\n") for other in row) - frame.title.count("\n"))
    if letter:
        title = rf"$\bf{{{letter}}}$  " + title.replace("\n", "\n     ")
    frame.axes.set_title(title, loc="left")


def _add_legend(frame: Frame) -> float:
    """Below the axis label, where it can cover no data. Returns its height in inches, as the next two do."""
    if not frame.legend:
        return 0
    axes, figure = frame.axes, frame.axes.figure
    assert isinstance(figure, Figure)
    labels = axes.xaxis.get_tightbbox()
    drop = (axes.bbox.y0 - labels.y0 if labels else 0) / figure.dpi
    below = offset_copy(axes.transAxes, figure, y=-drop)
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    columns = 2 if max(map(len, frame.legend)) <= 22 else 1
    legend = axes.legend(frame.legend.values(), frame.legend, ncols=columns, borderaxespad=0.2, **place)
    return legend.get_window_extent().height / figure.dpi


def _add_symbols(figure: Figure, frames: Sequence[Frame]) -> float:
    """One key above all panels, in as few rows as fit."""
    symbols = {label: artist for frame in frames for label, artist in frame.symbols.items()}
    for rows in range(1, len(symbols) + 1):
        several = {tuple: HandlerTuple(ndivide=None, pad=0.5)}
        columns = math.ceil(len(symbols) / rows)
        spacing: dict[str, Any] = {"ncols": columns, "columnspacing": 1.4, "labelspacing": 0.7}
        legend = figure.legend(symbols.values(), symbols, loc="outside upper center", handler_map=several, **spacing)
        box = legend.get_window_extent()
        if box.width <= figure.bbox.width or columns == 1:
            return box.height / figure.dpi
        legend.remove()
    return 0


def _notes(frames: Sequence[Frame], letters: Sequence[str]) -> list[str]:
    """Each remark once, after the names of all that it holds for."""
    subjects: dict[str, dict[str, None]] = {}
    for frame, letter in zip(frames, letters, strict=True):
        for subject, remark in frame.notes:
            subjects.setdefault(remark, {})[f"{subject} ({letter})" if letter else subject] = None
    return [f"{', '.join(names)}: {remark}" for remark, names in subjects.items()]


def _add_footnote(figure: Figure, notes: Sequence[str]) -> float:
    """An image travels without the messages that came with it, so it carries them itself."""
    lines = [line for note in notes for line in textwrap.wrap(note, int(19 * figure.get_figwidth()))]
    if lines:
        figure.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=6.5, parse_math=False)
    return 0.11 * len(lines)
