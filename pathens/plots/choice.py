"""From a file and a few options to a whole figure: the panels and kinds of picture that suit it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pathens.config.tree import read_tree
from pathens.errors import InputError
from pathens.plots import LANDSCAPE_KINDS
from pathens.plots.panels import MOST_PANELS, Panel, Plan, Series, read_plan
from pathens.plots.quantities import MOST_STATES, Quantity, read_quantity
from pathens.plots.scales import commensurate, is_constant
from pathens.results.averages import FAILURE
from pathens.results.stored import open_result

#: More curves than this along a statistic's own axis read better as a heat map.
_FEW_CURVES = 6
#: Values. A statistic with an axis of its own can be far larger than the rest of a result.
_MOST_UNASKED = 2**24


def is_result(file: Path) -> bool:
    """By its name, or else by its first bytes."""
    if file.suffix.lower() in (".h5", ".hdf5", ".partial"):
        return True
    try:
        if file.is_fifo():
            raise InputError(f"{file}: a pipe can be read only once; save it as a file")
        with file.open("rb") as stream:
            return stream.read(4) == b"\x89HDF"
    except OSError:
        return False  # Reading it as text will say why.


def plan(asked: Panel, statistics: Sequence[str] = ()) -> Plan:
    """`asked` holds the command's options, and each of `statistics` is the names for one panel, joined by commas."""
    if len(statistics) > MOST_PANELS:
        raise InputError(f"--statistic: a figure has at most {MOST_PANELS} panels; split it")
    panels = tuple(
        replace(asked, statistics=tuple(Series(name=name.strip()) for name in names.split(","))) for names in statistics
    )
    if is_result(asked.file):
        return Plan(panels) if panels else _overview(asked)
    root = read_tree(asked.file)
    if isinstance(root.value, dict) and "panels" in root.value:
        if panels or asked != Panel(file=asked.file):
            raise InputError(f"{asked.file}: a figure file takes only --output; write the other options into it")
        return read_plan(root)
    if asked.kind is None and not panels and _shows_a_protein(asked):
        return Plan((replace(asked, kind="energies"), replace(asked, kind="accessible")))
    return Plan(panels or (asked,))


def _shows_a_protein(panel: Panel) -> bool:
    from pathens.config.single import load_one_point
    from pathens.plots.energies import has_plane

    return has_plane(load_one_point(panel.file, panel.set).points[0].scenario.model)


def _overview(asked: Panel) -> Plan:
    """A panel for each statistic that varies. Single values share a panel of bars with those of the same units."""
    if asked.kind in LANDSCAPE_KINDS:
        return Plan((asked,))
    result = open_result(asked.file)
    result.stored.close()
    layout = result.layout
    groups: dict[tuple[str | None, ...], list[Series]] = {}
    constant, unwieldy = {}, []
    for name, width in layout.widths.items():
        own_axis = name not in layout.names(None)
        if own_axis and (asked.kind in ("histogram", "bars") or width * math.prod(layout.shape) > _MOST_UNASKED):
            unwieldy.append(name)
            continue
        quantity = read_quantity(asked, Series(name=name))
        kind = asked.kind or kind_for([quantity])
        if name == "draws" and kind != "histogram" and quantity.values.shape[-1] > 1:
            name, quantity = FAILURE, read_quantity(asked, Series(name=FAILURE))
        if own_axis and len(quantity.dimensions) > 2:
            unwieldy.append(name)
        elif kind == "bars" and not quantity.dimensions:
            scale = name if name.endswith("_count") else commensurate(quantity)
            groups.setdefault((kind, scale), []).append(Series(name=name))
        elif is_constant(quantity.values):
            constant[name] = quantity.average.mean.flat[0]
        else:
            groups[(name,)] = [Series(name=name)]
    if not groups:
        return Plan(tuple(replace(asked, statistics=(Series(name=name),)) for name in constant or unwieldy))
    notes = [f"not drawn unless asked for with --statistic: {', '.join(unwieldy)}"] if unwieldy else []
    if constant:
        notes.append(f"constant, and not drawn: {', '.join(f'{name} = {v:g}' for name, v in constant.items())}")
    return Plan(tuple(replace(asked, statistics=tuple(group)) for group in groups.values()), tuple(notes))


def kind_for(quantities: Sequence[Quantity]) -> str:
    quantity = quantities[0]
    dimensions = quantity.dimensions
    if not dimensions:
        is_single = any(each.values.shape[-1] == 1 or each.name == FAILURE for each in quantities)
        return "bars" if is_single else "histogram"
    few_states = dimensions[0].name in ("state", "pair") and len(dimensions[0]) <= MOST_STATES
    if few_states and len(quantities) == len(dimensions) == 1:
        return "bars"
    if len(dimensions) == 1 or len(quantities) > 1:
        return "curves"
    if not dimensions[0].is_swept and math.prod(map(len, dimensions[1:])) <= _FEW_CURVES:
        return "curves"
    return "heatmap"
