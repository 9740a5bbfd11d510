"""Summaries of results, shards and runs in progress."""

import contextlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pathens.errors import InputError
from pathens.results.averages import FAILURE, Average, averages, failure_probability, unreliable_warnings
from pathens.results.destination import obstacle, read_checkpoints
from pathens.results.layout import Layout, dotted
from pathens.results.log import Log
from pathens.results.stored import StoredFile, StoredResult, work_folder

# These say where values go and which are kept; the rest of the config says what they are.
_NOT_COLUMNS = ("output", "sweep", "analysis.statistics")
_MEANING_OF_ZERO = {
    "partition_function": "no allowed path leads from start to end (sswm and linear allow only steps strictly uphill)",
    "mean_length": "paths start at an end (a genotype is a local maximum even if a neighbour ties with it)",
}


@dataclass(frozen=True)
class Summary:
    file: Path
    points: list[dict[str, Any]]  # the swept values at each sweep point, by dotted key
    settings: dict[str, Any]  # the others
    averages: dict[str, Average]
    units: dict[str, str]  # of each average, or ""
    extra_axes: dict[str, str]  # of each statistic that is not a scalar
    held: np.ndarray  # realizations at each sweep point
    notes: list[str]
    warnings: list[str]

    @property
    def has_measurement_error(self) -> bool:
        return any(keys.get("landscape.error") for keys in (self.settings, self.points[0]))


class Estimate(NamedTuple):
    mean: float
    standard_error: float
    count: int  # type: ignore[assignment]  # The name of the column; it hides only tuple.count.
    unreliable: int


@dataclass(frozen=True)
class Line:
    """One sweep point of one file."""

    keys: dict[str, Any]
    realizations: int
    estimates: dict[str, Estimate]


def summarize(file: Path) -> Summary:
    """Of a result, a shard, or the work in progress on either."""
    try:
        sources, unfinished = _sources(file)
        layout = sources[-1].layout
        found, held = averages(layout, sources, layout.names(None))
        warnings = unreliable_warnings(sources)
    except FileNotFoundError:
        if not file.is_file():
            raise InputError(f"{file}: its work in progress has just been removed; try again") from None
        return summarize(file)  # The run has finished meanwhile.
    if "draws" in found and layout.settings.get("require") == "path":
        found[FAILURE] = failure_probability(found["draws"])

    notes = []
    share = f"{held.sum():,} of {layout.point_count * layout.realizations:,} realizations"
    if layout.shard:
        notes.append(f"only shard {layout.shard}{', unfinished' * unfinished}: {share}")
    elif unfinished:
        notes.append(f"unfinished: {share} so far")
    if not unfinished and any(work_folder(file).glob("*.log")):
        notes.append(f"newer work is in progress; to see it, summarize {work_folder(file)}")
    if not found:
        notes.append("has no scalar statistics; pathens export --statistic gives the others")
    notes += _explain_zeros(found)
    settings = {
        key: json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
        for key, value in dotted(layout.settings).items()
        if key not in _NOT_COLUMNS
    }
    notes, warnings = ([f"{file}: {text}" for text in texts] for texts in (notes, warnings))
    declared = {dataset.name: dataset.units for dataset in layout.datasets}
    units = {name: declared.get(name) or "" for name in found}
    extra_axes = {dataset.name: dataset.axis for dataset in layout.datasets if dataset.axis}
    return Summary(file, list(layout.points()), settings, found, units, extra_axes, held, notes, warnings)


def _explain_zeros(found: dict[str, Average]) -> Iterator[str]:
    for name, meaning in _MEANING_OF_ZERO.items():
        if name in found and (zeros := np.count_nonzero(found[name].mean == 0)):
            points = found[name].mean.size
            yield f"{name} is 0{f' at {zeros:,} of {points:,} sweep points' * (points > 1)}: {meaning}"


def _sources(file: Path) -> tuple[list[StoredResult | Log], bool]:
    """The work that `file` stands for, newest last, and whether it is unfinished."""
    output = file.with_suffix("") if file.suffix == ".partial" and file.is_dir() else file
    if output == file and (file.exists() or not work_folder(file).is_dir()):
        return [StoredFile(file).contents()], False
    logs = read_checkpoints(work_folder(output))
    if not logs:
        if output.is_file():  # The run has finished meanwhile.
            return [StoredFile(output).contents()], False
        raise InputError(f"{output}: its run has not finished any realization yet")
    layout: Layout = logs[-1].layout
    sources: list[StoredResult | Log] = [*logs]
    with contextlib.suppress(InputError):
        sources.insert(0, StoredFile(output).contents())  # which the run may be extending
    return [source for source in sources if not obstacle(source.layout, layout)], True


def lines(summaries: Sequence[Summary], *, name_files: bool) -> tuple[list[str], Iterator[Line]]:
    """The columns that tell sweep points apart, and every point of every file.

    The columns are the settings that differ, then the swept keys. The file comes first if there are several,
    and either `name_files` asks for it or their settings are the same.
    """
    swept = list({name: None for summary in summaries for name in summary.points[0]})
    differing = [
        name
        for name in {name: None for summary in summaries for name in summary.settings}
        if name not in swept and _differs(name, summaries)
    ]
    distinct = {tuple(summary.settings.get(name) for name in differing) for summary in summaries}
    named = len(summaries) > 1 and (name_files or len(distinct) < len(summaries))
    columns = ["file"] * named + differing + swept
    return columns, (line for summary in summaries for line in _lines_of(summary, columns))


def _differs(key: str, summaries: Sequence[Summary]) -> bool:
    """That a file lacks the keys of another model says nothing that the model's own column does not."""
    model = f"{key.partition('.')[0]}.model"
    models = {summary.settings.get(model) for summary in summaries if key in summary.settings}
    return len({summary.settings.get(key) for summary in summaries if summary.settings.get(model) in models}) > 1


def _lines_of(summary: Summary, columns: Sequence[str]) -> Iterator[Line]:
    cells = {
        name: zip(*(np.ravel(part).tolist() for part in (a.mean, a.standard_error, a.count, a.unreliable)), strict=True)
        for name, a in summary.averages.items()
    }
    fixed = {"file": str(summary.file), **summary.settings}
    for point, held in zip(summary.points, summary.held.ravel().tolist(), strict=True):
        keys = {name: point.get(name, fixed.get(name)) for name in columns}
        yield Line(keys, held, {name: Estimate(*next(cell)) for name, cell in cells.items()})
