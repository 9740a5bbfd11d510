"""`pathens paths`."""

import sys
from pathlib import Path

import click

from pathens.cli import options


@click.command()
@options.config
@click.option("--top", type=click.IntRange(1, 10**6), metavar="K", help="The K most probable paths.  [default: 10]")
@click.option(
    "--sample", type=click.IntRange(1, 10**7), metavar="K", help="K random paths, drawn by their probability."
)
@click.option(
    "-r", "--realization", type=click.IntRange(0, 2**62), default=0, metavar="I", help="Which one.  [default: 0]"
)
@options.overrides
@click.option("--format", "style", type=click.Choice(["table", "csv"]), default="table", show_default=True)
@options.verbatim
def paths(
    config: Path,
    top: int | None,
    sample: int | None,
    realization: int,
    overrides: tuple[str, ...],
    style: str,
    verbatim: bool,
) -> None:
    """List the most probable paths of one realization, or random ones.

    Each comes with its probability within the ensemble, its length and its sum of mean waiting times. If the config
    has a sweep, choose a point with --set.
    """
    if top and sample:
        raise click.UsageError("give --top or --sample, not both")
    from pathens.config.single import load_realization
    from pathens.results.cells import cell
    from pathens.statistics.listing import Listed, list_paths

    listed = list_paths(load_realization(config, overrides, realization), top=top or 10, sample=sample)
    if style == "csv":
        click.echo(",".join(Listed._fields))
        for path in listed:
            sys.stdout.write(",".join(cell(value, verbatim=verbatim) for value in path) + "\n")
    else:
        click.echo("probability  length        time  states")
        for path in listed:
            sys.stdout.write(f"{path.probability:11.6g}  {path.length:6}  {path.time:10.5g}  {path.states}\n")
    if not listed:
        click.echo("note: no path leads from start to end in this realization", err=True)
