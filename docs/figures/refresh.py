"""Copy the figures and the table of statements into the docs: python docs/figures/refresh.py FILE..."""

import sys
from pathlib import Path

from PIL import Image

HERE = Path(__file__).parent
PAGE = HERE.parent / "figures.md"
#: The page ends with the table, which follows this line.
MARK = "<!-- Written by `make docs-figures`, from here to the end. -->\n"
WIDTH = 1600


def shrink(picture: Path) -> None:
    """Fewer pixels and colours than for print keep the repository small."""
    with Image.open(picture) as image:
        smaller = image.convert("RGB").resize((WIDTH, image.height * WIDTH // image.width), Image.Resampling.LANCZOS)
    palette = smaller.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=5, dither=Image.Dither.NONE)
    palette.save(HERE / picture.name, optimize=True)


def insert(table: Path) -> None:
    prose = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(f"{prose}{MARK}\n{table.read_text(encoding='utf-8').rstrip()}\n", encoding="utf-8")


if __name__ == "__main__":
    for file in map(Path, sys.argv[1:]):
        (shrink if file.suffix == ".png" else insert)(file)
