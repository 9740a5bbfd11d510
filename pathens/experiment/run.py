"""From a config to a result file."""

import contextlib
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pathens.config.experiment import Experiment
from pathens.config.load import load_experiment
from pathens.errors import InputError
from pathens.experiment.local import run_locally
from pathens.experiment.report import Reporter
from pathens.experiment.resources import allotted_cpus, worker_count
from pathens.experiment.shards import Shard
from pathens.experiment.tasks import Computer, Plan
from pathens.results.destination import check_writable, claim
from pathens.results.layout import Layout
from pathens.results.read import Result
from pathens.results.rows import Piece
from pathens.results.stored import StoredFile, StoredResult

SCHEDULER_SECONDS = 30.0

PathLike = str | os.PathLike[str]


def run(
    config: PathLike | Mapping[str, Any],
    *,
    output: PathLike | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    force: bool = False,
    shard: str | None = None,
    scheduler: PathLike | None = None,
    scheduler_timeout: float = SCHEDULER_SECONDS,
    progress: bool = False,
) -> Result:
    """Compute an experiment, write its result file and open it, as `pathens run` does.

    Args:
        config: A YAML file, or the same settings as a mapping.
        output: The result file, in place of the config's `output`.
        overrides: Values by dotted key, such as `{"landscape.beta": 1.0}`.
        jobs: How many processes to compute in; by default, the CPUs allotted.
        force: Replace a result of another experiment, or of more realizations.
        shard: "I/N", to compute one of N shards. Its `Result` has no statistics until the shards are merged.
        scheduler: The address or file of a Dask scheduler to compute on.
        scheduler_timeout: How many seconds to wait for that scheduler, or at any time for a worker.
        progress: Report progress on stderr.

    Raises:
        InputError: For a bad config or argument. Any existing result is untouched.
        RunError: For a failure while running. The same call carries on from the work that was finished.
    """
    texts = [f"{key}={_as_text(key, value)}" for key, value in (overrides or {}).items()]
    reporter = Reporter(notes=True, progress=progress)
    path = execute(
        config,
        texts,
        reporter,
        output=output,
        jobs=jobs,
        force=force,
        shard=shard,
        scheduler=scheduler,
        scheduler_timeout=scheduler_timeout,
    )
    reporter.warn_of_unreliable(path)
    stored = StoredFile(path)
    return Result(stored if shard else StoredResult(stored))


def _as_text(key: str, value: object) -> str:
    def plain(item: Any) -> Any:
        if hasattr(item, "tolist"):  # from NumPy
            return item.tolist()
        return list(item) if isinstance(item, range) else os.fspath(item)

    try:
        return json.dumps(value, default=plain, ensure_ascii=False)
    except (TypeError, ValueError):
        raise InputError(f"overrides: {key}: found {value!r}; use numbers, text, lists and mappings") from None


def execute(
    config: PathLike | Mapping[str, Any],
    overrides: Sequence[str],
    reporter: Reporter,
    *,
    output: PathLike | None,
    jobs: int | None,
    force: bool,
    shard: str | None,
    scheduler: PathLike | None,
    scheduler_timeout: float,
) -> Path:
    """The whole of a run. Returns the path of its file."""
    if jobs is not None and (not hasattr(jobs, "__index__") or jobs < 1):
        raise InputError(f"jobs: found {jobs!r}; use a whole number from 1, or None for all allotted CPUs")
    if not 0 < scheduler_timeout <= 1e6:
        raise InputError(f"--scheduler-timeout: found {scheduler_timeout:g}; use seconds, above 0 and up to 1e6")
    part = None if shard is None else Shard.parse(shard)
    experiment = load_experiment(config, overrides)
    for note in experiment.notes:
        reporter.note(note)

    layout = Layout.of(experiment)
    if output is not None:
        path, where, layout = Path(output), "--output", layout.as_result(str(Path(output)))
    else:
        path, where = part.default_output(experiment.output) if part else experiment.output, experiment.where("output")
    check_writable(path, where)
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        reporter.note(f"{path} will be an HDF5 file, whatever its name; pathens export makes a CSV of it")
    inputs = [*experiment.inputs, *([] if isinstance(config, Mapping) else [config])]
    if os.path.realpath(path) in map(os.path.realpath, inputs):
        raise InputError(f"{where}: {path} is an input of this run; choose another output")
    points, realizations = len(experiment.points), experiment.realizations
    if part:
        layout, wanted = layout.as_shard(str(part)), part.pieces(points, realizations)
    else:
        wanted = (Piece(point, 0, realizations) for point in range(points))

    with claim(path, layout, force=force, where=where) as destination:
        plan = Plan(wanted, (piece for source in destination.sources for piece in source.pieces()))
        if plan.done and not destination.up_to_date:
            reporter.status(f"{path}: {plan.done:,} of {plan.total:,} realizations are already done")
        if plan.waiting:
            computer = Computer(experiment.points, layout)
            if scheduler is None:
                outcomes = run_locally(computer, plan, local_workers(experiment, jobs, reporter), reporter.compiling)
            else:
                from pathens.experiment.cluster import run_on_cluster

                outcomes = run_on_cluster(computer, plan, os.fspath(scheduler), scheduler_timeout)
            with contextlib.closing(outcomes), reporter.bar(plan.done, plan.total) as advance:
                for outcome in outcomes:
                    for record in outcome.records:
                        destination.checkpoint(record)
                    advance(outcome.done)
        destination.publish()
    reporter.status(f"{path} is up to date" if destination.up_to_date else f"wrote {path}")
    return path


def local_workers(experiment: Experiment, jobs: int | None, reporter: Reporter) -> int:
    workers = worker_count(jobs, max(point.memory for point in experiment.points))
    if workers < (asked := jobs or allotted_cpus()):
        reporter.note(f"using {workers} of {asked} workers, since no more fit in the memory allotted")
    return workers
