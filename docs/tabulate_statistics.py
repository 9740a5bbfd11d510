"""Write the tables of statistics.md from the catalogue. `make docs` runs this, and a test checks that it was run."""

import re
from collections.abc import Iterator
from pathlib import Path

from pathens.statistics import requirements
from pathens.statistics.catalogue import STATISTICS
from pathens.statistics.statistic import Kind, Statistic

PAGE = Path(__file__).with_name("statistics.md")
NEEDS = {
    requirements.genotypes: "genotypes",
    requirements.protein: "a protein",
    requirements.target: "a protein with a target",
    requirements.single_start: "a single start",
    requirements.pairs: "`analysis.pairs`",
    requirements.laplace_variables: "`analysis.laplace`",
}


def heading(statistic: Statistic) -> str:
    if statistic.axis:
        return "Along an axis"
    return "Of the landscape" if statistic.kind is Kind.LANDSCAPE else "Of the paths"


def tables() -> Iterator[str]:
    for title in dict.fromkeys(map(heading, STATISTICS.values())):
        third = "Axis" if title == "Along an axis" else "Default"
        yield f"\n## {title}\n\n| Name | Meaning | {third} | Cost | Needs |\n|---|---|---|---|---|"
        for each in (statistic for statistic in STATISTICS.values() if heading(statistic) == title):
            needs = [NEEDS[need] for need in each.needs if need in NEEDS]
            needs += [] if each.timed or each.kind is Kind.LANDSCAPE else ["no deadline"]
            cells = f"`{each.name}`", each.meaning, f"`{each.axis}`" if each.axis else each.default.value, each.cost
            yield f"| {' | '.join(cells)} | {', '.join(needs)} |"


def page() -> str:
    written = "\n".join(tables())
    return re.sub(r"(?s)(?<=-->\n).*(?=<!-- End)", lambda _: f"{written}\n\n", PAGE.read_text(encoding="utf-8"))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
