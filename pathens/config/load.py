"""From a config to an experiment. All bad input is refused here, before any work."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pathens.analysis import Analysis
from pathens.config.experiment import Dataset, Experiment
from pathens.config.outputs import axis_labels, axis_size, choose_statistics, datasets_for
from pathens.config.resolved import fingerprint, resolve, showing_files
from pathens.config.sections import Cell, read_cells
from pathens.config.sweep import SECTIONS, read_sweep
from pathens.config.tree import from_python, read_tree
from pathens.errors import InputError
from pathens.experiment.resources import PROCESS_BYTES, allotted_memory
from pathens.landscapes.measured import TableModel
from pathens.schema import Folder, InputFile, Node, build, choice, integer, key, keys_of, plain_keys, text
from pathens.shortcuts.shortcut import Sampling
from pathens.statistics.point import Point

#: What a state's label takes while a result is written.
_LABEL_BYTES = 250


@dataclass(frozen=True)
class _TopLevel:
    seed: int = key(integer(0), 0)
    realizations: int = key(integer(1, 10**12), 1)
    require: str | None = key(choice(["path"]), None)
    max_draws: int = key(integer(1), 1_000_000)
    output: str | None = key(text, None)


def load_experiment(
    config: str | os.PathLike[str] | Mapping[str, Any], overrides: Sequence[str] = (), *, one_point: bool = False
) -> Experiment:
    """`overrides` are KEY=VALUE, as `--set` takes them. `one_point` refuses a sweep."""
    root, default_output = _read_root(config)
    root, sweep = read_sweep(root, overrides)
    if one_point and any(len(values) > 1 for axis in sweep for values in axis.values()):
        first = " ".join(f"--set {key}={values[0].value}" for axis in sweep for key, values in axis.items())
        raise root.child("sweep").error(f"this command takes one point of a sweep; choose it, as in {first}")
    root.allow_only([*keys_of(_TopLevel), *SECTIONS, "analysis", "sweep"])
    top = build(_TopLevel, root)
    top = replace(top, output=top.output or default_output)
    analysis = read_analysis(root)
    cells = read_cells(root, sweep, analysis)

    scenarios, sampling = [cell.scenario for cell in cells], Sampling(top.seed, top.require == "path", top.max_draws)
    names = choose_statistics(root, scenarios, sampling.require_path)
    datasets = datasets_for(names, scenarios, sampling.require_path)
    points = make_points(root, cells, sampling, datasets)

    sections, axes = resolve(root, sweep, cells)
    swept = sections.pop("sweep")
    settings = plain_keys(top) | sections | {"analysis": plain_keys(analysis) | {"statistics": names}, "sweep": swept}
    settings = {name: value for name, value in settings.items() if value not in ({}, [])}
    inputs: dict[str, str] = {}

    def by_path(file: InputFile) -> str:
        inputs[str(file.path)] = file.sha256
        return str(file.path)

    notes = [note for scenario in scenarios for note in scenario.model.notes]
    if top.realizations == 1 and any(isinstance(s.model, TableModel) and s.model.is_random for s in scenarios):
        notes.append("landscape.error adds noise to each fitness, and there is one realization; raise realizations")
    if analysis.method == "auto" and (analysis.cutoff or analysis.window):
        notes.append("analysis.cutoff and analysis.window have no effect without method: recursion")
    return Experiment(
        source=root.place,
        realizations=top.realizations,
        output=Path(os.path.expanduser(str(top.output))),
        axes=axes,
        points=points,
        datasets=datasets,
        extra_axes={
            axis: axis_labels(axis, scenarios[0]) for axis in dict.fromkeys(d.axis for d in datasets if d.axis)
        },
        settings=showing_files(settings, by_path),
        inputs=inputs,
        fingerprint=fingerprint(settings, axes),
        notes=tuple(dict.fromkeys(notes)),
        places={name: node.place for name, node in root.entries().items()},
    )


def _read_root(config: str | os.PathLike[str] | Mapping[str, Any]) -> tuple[Node, str]:
    """The config's tree, and its default output."""
    if isinstance(config, Mapping):
        return from_python(config, "config", Folder(Path())), "pathens.h5"
    if not isinstance(config, str | os.PathLike):
        raise InputError(f"config: found {config!r}; give the name of a YAML file, or a mapping")
    path = Path(config)
    root = read_tree(path)
    if not isinstance(root.value, dict):
        raise root.error("this is not a config, which has lines like `landscape:`; `pathens init` offers examples")
    return root, f"{path.stem}.h5"


def read_analysis(root: Node) -> Analysis:
    root.child("analysis").allow_only(keys_of(Analysis))
    return build(Analysis, root.child("analysis"))


def make_points(
    root: Node, cells: Sequence[Cell], sampling: Sampling, datasets: Sequence[Dataset]
) -> tuple[Point, ...]:
    """Refuses any that would not fit in memory."""
    shapes = {d.name: (axis_size(d.axis, cells[0].scenario),) if d.axis else () for d in datasets}
    room, points = allotted_memory(), []
    for swept, scenario in cells:
        values = ", ".join(f"{key} = {node.value}" for key, node in swept.items())
        points.append(Point(scenario, sampling, shapes, f"{root.place} (at {values})" if values else root.place))
        states, has_labels = scenario.model.space.size, any(dataset.axis == "state" for dataset in datasets)
        needed = PROCESS_BYTES + points[-1].memory + _LABEL_BYTES * states * has_labels
        if needed > room:
            landscape = root.child("landscape")
            raise swept.get("landscape.sites", landscape.entries().get("sites", landscape)).error(
                f"{states:,} states would need about {needed / 1e9:,.1f} GB of memory, and {room / 1e9:,.1f} GB are "
                "allotted; use fewer sites or letters, or fewer statistics, or ask for more memory"
            )
    return tuple(points)
