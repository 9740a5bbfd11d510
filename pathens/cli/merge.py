"""`pathens merge`."""

from pathlib import Path

import click

from pathens.cli import options


@click.command()
@click.argument("shards", nargs=-1, required=True, type=options.FILE, metavar="SHARD...")
@click.option("-o", "--output", required=True, type=options.FILE, metavar="FILE", help="The result file to write.")
@options.force
@options.quiet
def merge(shards: tuple[Path, ...], output: Path, force: bool, quiet: bool) -> None:
    """Join shards into the file that one run would write."""
    from pathens.experiment.report import Reporter
    from pathens.results.merge import merge_shards

    reporter = Reporter(notes=not quiet, progress=not quiet)
    written = merge_shards(shards, output, force=force)
    reporter.status(f"wrote {output}" if written else f"{output} is up to date")
    reporter.warn_of_unreliable(output)
