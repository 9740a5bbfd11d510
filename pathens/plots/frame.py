"""The look that all panels share, and the frame that each is drawn in."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

from matplotlib.axes import Axes

#: Okabe and Ito's palette, which colour-blind readers can tell apart, with grey for its faint yellow.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888"
BLUE, GREEN = COLOURS[0], COLOURS[2]
#: Series differ in these too, for readers of a grey print.
DASHES = "-", "--", ":", "-."
MARKERS = "o", "s", "D", "P", "X", "p", "<", ">"
COLOUR_MAP = "viridis"

STYLE: dict[str, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "legend.labelspacing": 0.3,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "lines.markeredgewidth": 0.7,
    "figure.constrained_layout.w_pad": 0.07,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "svg.hashsalt": "pathens",  # The same figure gives the same file.
}


@dataclass
class Frame:
    """A panel's axes, and what it wants around them."""

    axes: Axes
    size: tuple[float, float] = (3.4, 2.6)  # in inches, unless the figure says otherwise
    title: str = ""
    legend: dict[str, Any] = field(default_factory=dict)  # its own: an artist for each label
    symbols: dict[str, Any] = field(default_factory=dict)  # those that mean the same in every panel
    notes: list[tuple[str, str]] = field(default_factory=list)  # a subject, and what the picture cannot show of it


def literal(text: str, width: int = 60) -> str:
    """Text from a user's file, wrapped, in a form that matplotlib shows as it is."""
    lines = textwrap.wrap("".join(letter if letter.isprintable() else " " for letter in text), width, max_lines=12)
    escaped = "\n".join(lines).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped  # A legend would hide it.


def brief(label: str, width: int = 24) -> str:
    """A state or a swept value, on one short line."""
    return literal(label if len(label) <= width else f"{label[: width // 2]}…{label[1 - width // 2 :]}")
