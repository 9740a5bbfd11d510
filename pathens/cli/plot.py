"""`pathens plot`."""

from pathlib import Path

import click

from pathens.cli import options
from pathens.errors import InputError
from pathens.plots import KINDS


@click.command()
@click.argument("file", type=options.FILE)
@click.option(
    "-o",
    "--output",
    type=options.FILE,
    metavar="IMAGE",
    help="A .png, .pdf or .svg file.  [default: FILE's name with .png]",
)
@click.option("--kind", type=click.Choice(KINDS), metavar="KIND", help=f"One of {', '.join(KINDS)}.")
@click.option(
    "-s",
    "--statistic",
    "statistics",
    multiple=True,
    metavar="NAME[,NAME...]",
    help="What one panel shows. May be repeated.  [default: all that vary]",
)
@click.option("--per-site", is_flag=True, help="Divide every statistic that has units by the number of sites.")
@click.option("--log/--linear", default=None, help="The scale of the statistics.  [default: by their range]")
@click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="KEY=VALUE",
    help="Choose a swept value of a result, or change a setting of a config. May be repeated.",
)
@click.option(
    "-r",
    "--realization",
    type=click.IntRange(0, 2**62),
    metavar="I",
    help="Only this one.  [default: all of a result, 0 of a config]",
)
def plot(
    file: Path,
    output: Path | None,
    kind: str | None,
    statistics: tuple[str, ...],
    per_site: bool,
    log: bool | None,
    overrides: tuple[str, ...],
    realization: int | None,
) -> None:
    """Draw a result, the landscape of a config, or a figure file.

    A result gives histograms with no sweep, curves with error bands for one axis, and heat maps for two. A config
    gives its genotype graph, or for a protein its energy plane. A figure file lists panels of any kind.
    """
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("plots need matplotlib; install the extra plot: pip install 'pathens[plot]'") from None
    from pathens.plots.choice import plan
    from pathens.plots.figure import check_output, save
    from pathens.plots.panels import Panel

    output = output or Path(f"{file.stem}.png")
    check_output(output)
    asked = Panel(file=file, kind=kind, per_site=per_site, log=log, set=overrides, realization=realization)
    for note in save(plan(asked, statistics), output):
        click.echo(f"note: {note}", err=True)
    click.echo(f"wrote {output}", err=True)
