"""The `pathens` command. Its modules import anything heavy inside their functions, so that help comes at once."""

import errno
import os
import sys
from importlib import import_module
from typing import Any

import click

from pathens import __version__
from pathens.errors import InputError, PathensError

#: In the order of the help. The command `name` is the function `name` in the module `pathens.cli.name`.
COMMANDS = ("init", "check", "run", "summary", "export", "merge", "paths", "plot")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(import_module(f"pathens.cli.{cmd_name}"), cmd_name) if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            super().invoke(ctx)
            sys.stdout.flush()
            return
        except PathensError as error:
            message, status = str(error), 2 if isinstance(error, InputError) else 1
        except MemoryError:
            message, status = "out of memory; try fewer --jobs or a smaller landscape, or ask for more memory", 1
        except OSError as error:
            if error.errno == errno.EPIPE:  # A reader such as head has seen enough, and click ends quietly.
                raise
            message, status = f"{error.filename or 'input or output failed'}: {error.strerror or error}", 1
            _drop_unwritable_output()
        click.echo(f"error: {message}", err=True)
        ctx.exit(status)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as the program, which unlike a test or a script has the process to itself."""
        from pathens.cli.process import prepare

        prepare()
        return super().__call__(*args, **kwargs)


def _drop_unwritable_output() -> None:
    """Python would try to write it again on exit, and report that with a status of its own."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="pathens", message="%(prog)s %(version)s")
def main() -> None:
    """Exact statistics of evolutionary paths on fitness landscapes.

    To begin: pathens init demo > demo.yaml, then pathens run demo.yaml
    """
