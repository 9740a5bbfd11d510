"""What a second core gains, what checkpoints cost, and whether memory grows with the realizations.

    python benchmarks/cluster.py [cores] [checkpoints] [memory]

Every figure is a ratio within this run. The first needs two idle cores.
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

from measure import PATHENS, PHASES, RESULT, ROOT, SCRATCH, Cost, command, report

import pathens
from pathens.experiment.tasks import Computer
from pathens.results.destination import Destination
from pathens.statistics.point import Point

DEMO = ROOT / "configs" / "demo.yaml"
# Nothing is drawn, so one computation serves a whole block, and a million realizations take seconds.
FIXED = ROOT / "tests" / "reference" / "ties.yaml"


def run(config: Path, *options: Any, output: Path = RESULT) -> Cost:
    output.unlink(missing_ok=True)
    return command(*PATHENS, "run", config, "--output", output, *options)


def cores() -> None:
    start_up = min(run(PHASES, "--jobs=1", "--set=realizations=1").seconds for _ in range(3))
    # In turns, so that a slow spell of the machine does not fall on one side alone.
    turns = [[run(PHASES, f"--jobs={jobs}").seconds for jobs in (1, 2)] for _ in range(3)]
    one, two = map(min, zip(*turns, strict=True))
    for name, aside in ("whole command", 0), (f"{start_up:.2f} s of start-up aside", start_up):
        gain = (one - aside) / (two - aside)
        figure = f"{gain:.2f} times ({one - aside:.2f} s, {two - aside:.2f} s)"
        report(f"two cores against one, {name}", figure, "at least 1.8", gain >= 1.8)


def checkpoints() -> None:
    """Timed from inside one run: the difference between two runs would drown in their noise."""
    spent: dict[str, float] = defaultdict(float)

    def clocked(owner: type, name: str) -> Any:
        method = getattr(owner, name)

        def timing(*arguments: Any) -> Any:
            began = time.perf_counter()
            result = method(*arguments)
            spent[name] += time.perf_counter() - began
            return result

        return mock.patch.object(owner, name, timing)

    per_state = {"realizations": 200, "analysis.statistics": "commitment,visits"}
    for name, config, overrides in ("phases.yaml", PHASES, {}), ("per-state statistics", DEMO, per_state):
        with clocked(Point, "compute"), clocked(Computer, "_record"), clocked(Destination, "checkpoint"):
            for changes in {"realizations": 1}, {}:  # The first loads the kernels.
                spent.clear()
                RESULT.unlink(missing_ok=True)
                pathens.run(config, overrides=overrides | changes, output=RESULT, jobs=1)
        share = (spent["_record"] + spent["checkpoint"]) / spent["compute"]
        report(f"checkpoints, {name}", f"{share:.1%} of computing", "under 5%", share < 0.05)


def peaks(config: Path, realizations: int, statistic: str | None) -> dict[str, float]:
    options = ["--jobs=1", f"--set=realizations={realizations}"]
    options += [f"--set=analysis.statistics=mean_length,{statistic}"] if statistic else []
    shards, merged = [SCRATCH / f"shard-{index}.h5" for index in range(2)], SCRATCH / "merged.h5"
    for index, shard in enumerate(shards):
        run(config, *options, f"--shard={index}/2", output=shard)
    merged.unlink(missing_ok=True)
    return {
        "run": run(config, *options).megabytes,
        "merge": command(*PATHENS, "merge", "--output", merged, *shards).megabytes,
        "summary": command(*PATHENS, "summary", merged).megabytes,
        "export": command(*PATHENS, "export", merged, *(["-s", statistic, "--nonzero"] if statistic else [])).megabytes,
    }


def memory() -> None:
    cases = [
        ("phases.yaml", PHASES, 500, None),
        ("32,768 states", DEMO, 30, "commitment"),
        ("one landscape", FIXED, 100_000, "length_sd"),
    ]
    for name, config, count, statistic in cases:
        peaks(config, 2, statistic)  # Compiling would raise the peak.
        few, many = peaks(config, count, statistic), peaks(config, 10 * count, statistic)
        for step in few:
            growth = many[step] / few[step]
            figure = f"{growth:.2f} times ({few[step]:.0f} MB, {many[step]:.0f} MB)"
            report(f"memory of {step}, {name}, {count:,} to {10 * count:,}", figure, "at most 1.2", growth <= 1.2)


PARTS: dict[str, Callable[[], None]] = {"cores": cores, "checkpoints": checkpoints, "memory": memory}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help="by default, all")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no part is called {', '.join(unknown)}")
    for part in chosen:
        PARTS[part]()
