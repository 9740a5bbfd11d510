"""The paper's two experiments beside `baseline.py`, larger sequence spaces, and start-up."""

import sys
from statistics import median

from measure import (
    CROSSOVER,
    NEUTRAL,
    PATHENS,
    PHASES,
    RESULT,
    ROOT,
    SCRATCH,
    baseline,
    best,
    command,
    report,
    run,
    seconds_each,
)

import pathens


def beside_the_baseline(rounds: int = 3) -> dict[str, float]:
    """The baseline and pathens take turns, since a shared machine's pace drifts. Returns the baseline's times."""
    offsets = list(range(-17, -2, 2))
    sweep = f"landscape.fold_offset={offsets}", f"landscape.bind_offset={offsets[::-1]}"
    cases = [
        ("protein sweep, 8^5", lambda: seconds_each(PHASES, 3000, *sweep) / len(offsets), "protein", 250),
        ("neutral network, p = 0.9", lambda: seconds_each(NEUTRAL, 30_000, "landscape.p=0.9"), "neutral", 5),
        ("neutral network, p = 0.1", lambda: seconds_each(NEUTRAL, 10_000, "landscape.p=0.1"), "neutral", 1),
    ]
    theirs, ours = zip(*((baseline(), [measure() for _, measure, _, _ in cases]) for _ in range(rounds)), strict=True)
    yardstick = {model: median(times[model] for times in theirs) for model in theirs[0]}
    report("baseline", f"protein {yardstick['protein'] * 1e3:.1f} ms, neutral {yardstick['neutral'] * 1e3:.2f} ms")
    for (name, _, model, target), seconds in zip(cases, zip(*ours, strict=True), strict=True):
        ratios = [times[model] / each for times, each in zip(theirs, seconds, strict=True)]
        spread = f"{min(ratios):.1f} to {max(ratios):.1f}"
        figure = f"{median(seconds) * 1e6:.0f} µs, {median(ratios):.1f} times the baseline ({spread})"
        report(name, figure, f"{target} times", median(ratios) >= target)
    for config in PHASES, NEUTRAL:
        cost = run(config)
        report(f"all of configs/{config.name}", str(cost), "1 GB", cost.megabytes < 1000)
    return yardstick


def large_spaces(yardstick: dict[str, float]) -> None:
    twenty = *CROSSOVER, "landscape.alphabet=20"
    seconds = seconds_each(PHASES, 40, *twenty)
    ratio, peak = seconds / yardstick["protein"], run(PHASES, *twenty, "realizations=40").megabytes
    figure = f"{seconds * 1e3:.0f} ms, the time of {ratio:.2f} baseline ones, {peak:.0f} MB"
    report("protein, 20^5, mean of 40", figure, "5, 1 GB", ratio <= 5 and peak < 1000)

    nk = {"landscape": {"model": "nk", "sites": 24, "partners": 4}, "paths": {"start": "global_minimum"}}
    run(nk, "landscape.sites=8")
    for name, config, settings in [
        ("protein, 20^6, one realization", PHASES, (*twenty, "landscape.sites=6", "realizations=1")),
        ("NK, 2^24, 4 partners, from the global minimum", nk, ()),
    ]:
        cost = run(config, *settings)
        with pathens.load(RESULT) as result:
            reached = result["accessible_fraction"].item()
        report(name, f"{cost}, {reached:.1%} reached", "4 GB", cost.megabytes < 4000)


def start_up() -> None:
    numpy = min(command(sys.executable, "-c", "import numpy").seconds for _ in range(9))
    tiny = ROOT / "configs" / "demo.yaml", "realizations=2"
    helping = min(command(*PATHENS, "--help").seconds for _ in range(9))
    for name, seconds, target in ("--help", helping, 3), ("a tiny run", best(*tiny, repeats=9).seconds, 10):
        figure = f"{seconds:.3f} s, {seconds / numpy:.1f} times `import numpy`"
        report(name, figure, f"{target} times", seconds <= target * numpy)
    for config in PHASES, NEUTRAL:
        cold = run(config, "realizations=2", PATHENS_CACHE_DIR=str(SCRATCH / config.stem))
        met = cold.seconds < 30 and "compiling" in cold.output
        report(f"first run of configs/{config.name}, compiling", str(cold), "30 s, and says so", met)


if __name__ == "__main__":
    large_spaces(beside_the_baseline())
    start_up()
