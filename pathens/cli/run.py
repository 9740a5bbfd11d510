"""`pathens run`."""

import sys
from pathlib import Path

import click

from pathens.cli import options

_MOST_POINTS = 30


@click.command()
@options.config
@click.option("-o", "--output", type=options.FILE, metavar="FILE", help="The result file, in place of the config's.")
@options.overrides
@options.jobs
@click.option("--shard", metavar="I/N", help="Compute only shard I (from 0) of N, for pathens merge.")
@click.option("--scheduler", metavar="ADDRESS_OR_FILE", help="Compute on this Dask cluster.")
@click.option(
    "--scheduler-timeout",
    type=float,
    default=30,
    metavar="SECONDS",
    help="How long to wait for the Dask scheduler, or for a worker.  [default: 30]",
)
@options.force
@options.quiet
def run(
    config: Path,
    output: Path | None,
    overrides: tuple[str, ...],
    jobs: int | None,
    shard: str | None,
    scheduler: str | None,
    scheduler_timeout: float,
    force: bool,
    quiet: bool,
) -> None:
    """Compute an experiment and write its result file.

    After an interruption the same command carries on, and raising realizations computes only the new ones.
    """
    from pathens.experiment.report import Reporter
    from pathens.experiment.run import execute
    from pathens.results.summary import summarize
    from pathens.results.tables import as_table

    reporter = Reporter(notes=not quiet, progress=not quiet)
    path = execute(
        config,
        overrides,
        reporter,
        output=output,
        jobs=jobs,
        force=force,
        shard=shard,
        scheduler=scheduler,
        scheduler_timeout=scheduler_timeout,
    )
    if quiet or shard is not None:
        reporter.warn_of_unreliable(path)
        return
    summary = summarize(path)
    sys.stdout.writelines(as_table([summary], most_points=_MOST_POINTS))
    sys.stdout.flush()
    for note in summary.notes:
        reporter.note(note)
    for warning in summary.warnings:  # last, where a long table does not push them off the screen
        reporter.warn(warning)
