"""Arguments and options that several commands share."""

from pathlib import Path

import click

# Files are checked where they are read, which gives the library the same messages.
FILE = click.Path(path_type=Path, readable=False)

config = click.argument("config", type=FILE)
overrides = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change one setting, such as landscape.beta=1.0. May be repeated.",
)
jobs = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Processes to compute in.  [default: the CPUs allotted]",
)
force = click.option("--force", is_flag=True, help="Replace another experiment's result. Matching work is still used.")
quiet = click.option("-q", "--quiet", is_flag=True, help="Print only errors, and warnings about unreliable values.")
verbatim = click.option(
    "--verbatim", is_flag=True, help="In CSV, put no apostrophe before text that a spreadsheet would misread."
)
