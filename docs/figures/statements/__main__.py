"""Print the paper's checkable statements beside what pathens computes: python docs/figures/statements RESULTS."""

import sys
from pathlib import Path

import neutral
import protein
import theory

SECTIONS = {
    "Landscapes": theory.landscapes,
    "Path ensembles": theory.ensembles,
    "Neutral networks": neutral.statements,
    "Protein phases": protein.phases,
    "The protein model": protein.model,
    "Three states": protein.three_states,
}

if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    for title, statements in SECTIONS.items():
        print(f"### {title}\n\n| Statement | Computed | Holds? |\n|---|---|---|")
        for row in statements(Path(sys.argv[1])):
            print(f"| {row.statement} | {row.computed} | {row.verdict} |")
        print()
