"""`pathens export`."""

import sys
from pathlib import Path

import click

from pathens.cli import options


@click.command()
@click.argument("file", type=options.FILE)
@click.option(
    "-s",
    "--statistic",
    "names",
    multiple=True,
    metavar="NAME",
    help="Export this statistic; in long form if it has an extra axis. May be repeated.  [default: all scalars]",
)
@click.option("--nonzero", is_flag=True, help="Leave out rows whose values are all zero.")
@options.verbatim
def export(file: Path, names: tuple[str, ...], nonzero: bool, verbatim: bool) -> None:
    """Print a result as CSV, one row for each realization."""
    from pathens.results.averages import unreliable_warnings
    from pathens.results.export import as_csv
    from pathens.results.stored import open_result

    result = open_result(file)
    sys.stdout.writelines(as_csv(result, names, nonzero=nonzero, verbatim=verbatim))
    sys.stdout.flush()
    for warning in unreliable_warnings([result]):
        click.echo(f"warning: {file}: {warning}", err=True)
