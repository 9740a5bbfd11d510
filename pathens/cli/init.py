"""`pathens init`."""

import json
import re
from pathlib import Path

import click

from pathens.errors import InputError, suggest


def examples() -> dict[str, str]:
    """The text of each example config, by name. They are inside an installed package, and beside a checked-out one."""
    package = Path(__file__).parent.parent
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "configs"

    def from_anywhere(line: re.Match[str]) -> str:
        return f"  file: {json.dumps(str(folder / line[1]), ensure_ascii=False)}"

    texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.yaml"))}
    return {name: re.sub(r"(?m)^  file: (\S+)", from_anywhere, text) for name, text in texts.items()}


@click.command()
@click.argument("example", required=False)
def init(example: str | None) -> None:
    """Print an example config, or list the examples.

    For instance: pathens init demo > demo.yaml
    """
    texts = examples()
    if example is None:
        width = max(map(len, texts))
        for name, text in texts.items():
            click.echo(f"{name:{width}}  {text.splitlines()[0].lstrip('# ')}")
    elif (name := example.removesuffix(".yaml")) in texts:
        click.echo(texts[name], nl=False)
    else:
        raise InputError(f"no example is called {example}; {suggest(example, texts)}")
