"""`pathens summary`."""

import sys
from pathlib import Path

import click

from pathens.cli import options


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    help="A table to read, or every digit for a program.  [default: table]",
)
@options.verbatim
def summary(files: tuple[Path, ...], form: str, verbatim: bool) -> None:
    """Print each statistic's mean, standard error and count.

    With several files, the settings that differ become columns. A FILE may still be in progress.
    """
    from pathens.results import records, tables
    from pathens.results.summary import summarize

    summaries = [summarize(file) for file in files]
    if form == "csv":
        sys.stdout.writelines(records.as_csv(summaries, verbatim=verbatim))
    else:
        sys.stdout.writelines(records.as_json(summaries) if form == "json" else tables.as_table(summaries))
    sys.stdout.flush()
    for found in summaries:
        for line in [*(f"note: {note}" for note in found.notes), *(f"warning: {text}" for text in found.warnings)]:
            click.echo(line, err=True)
