"""Large and stiff chains in the general solvers, and measured tables. Times include start-up."""

import math
import tracemalloc

import h5py
import numpy as np
from measure import DATA, RESULT, SCRATCH, Cost, best, report, run, timed

import pathens
from pathens.errors import Reason
from pathens.inputs.table import read_table
from pathens.inputs.text import Source

PROTEIN = {"landscape": {"model": "protein", "fold_offset": -9, "bind_offset": -11}}
RUGGEDNESS = ["roughness", "roughness_to_slope", "gamma", "epistasis_none", "epistasis_sign"]


def value(name: str) -> float:
    with pathens.load(RESULT) as result:
        return result[name].item()


def doubts() -> str:
    with h5py.File(RESULT) as file:
        reasons = {name: Reason(flags[0]).name for name, flags in file.get("unreliable", {}).items() if flags.ndim == 1}
    return f"; NaN: {', '.join(reasons)} ({', '.join(set(reasons.values()))})" if reasons else ""


def within_limits(name: str, cost: Cost, remark: str = "", right: bool = True) -> None:
    met = right and cost.seconds < 30 and cost.megabytes < 2000 and "warning" not in cost.output
    report(name, f"{cost}{remark}", "30 s, 2 GB", met)


def hypercube(sites: int = 16) -> None:
    paths = {"start": "A" * sites, "end": "B" * sites}
    cost = best({"landscape": {"model": "neutral", "sites": sites, "p": 1}, "paths": paths})
    exact = sum(sum(math.comb(sites, i) for i in range(k + 1)) / math.comb(sites - 1, k) for k in range(sites))
    error = abs(value("mean_length") / exact - 1)
    within_limits(f"hypercube of {sites} sites", cost, f", mean length off by {error:.0e}", error < 1e-9)


def lattice(side: int = 200) -> None:
    steps = (0, 1), (1, 0), (0, -1), (-1, 0)
    cells = [(x, y, x + dx, y + dy) for x in range(side) for y in range(side) for dx, dy in steps]
    rows = [f"{x}_{y},{u}_{v},1\n" for x, y, u, v in cells if 0 <= u < side and 0 <= v < side]
    (SCRATCH / "lattice.csv").write_text("source,target,rate\n" + "".join(rows))
    paths = {"start": "0_0", "end": f"{side - 1}_{side - 1}"}
    cost = best({"landscape": {"model": "network", "file": "lattice.csv"}, "paths": paths})
    within_limits(f"lattice of {side} x {side}", cost, f", mean length {value('mean_length'):.6g}")


def protein() -> None:
    cost = best(PROTEIN, "paths.start=global_minimum", "analysis.statistics=hit_probability,divergence")
    within_limits("hit_probability and divergence, all 32,768 states", cost)
    for population in 10, 100, 1000:
        cost = run(PROTEIN, "dynamics.model=kimura", f"dynamics.population={population}", "paths.end=global_maximum")
        figure = f"{cost}, mean length {value('mean_length'):.6g}, mean time {value('mean_time'):.6g}{doubts()}"
        report(f"kimura to the global maximum, population {population}", figure)


def tables() -> None:
    if (DATA / "Wu2016_GB1.csv").exists():
        landscape = {"model": "table", "file": str(DATA / "Wu2016_GB1.csv"), "genotype": "sequences"}
        analysis = {"statistics": ["default", *RUGGEDNESS]}
        cost = best({"landscape": landscape, "paths": {"start": "VDGV"}, "analysis": analysis})
        report("GB1, file to result, with ruggedness", str(cost), "10 s", cost.seconds < 10)
    else:
        report("GB1", "skipped: ../shared/data/Wu2016_GB1.csv is absent")

    tenth, whole = reading(100_000), reading(1_000_000)
    time, memory = whole.seconds / tenth.seconds, whole.megabytes / tenth.megabytes
    report("reading 1,000,000 rows", f"{whole}; {time:.1f} times the time and {memory:.1f} times the memory of 100,000")


def reading(rows: int) -> Cost:
    """Of a table and its neighbours, in this process."""
    rng = np.random.default_rng(0)
    digits = rng.choice(20**6, rows, replace=False)[:, None] // 20 ** np.arange(6) % 20
    words = np.array(list("ACDEFGHIKLMNPQRSTVWY"))[digits].view("U6").ravel()
    lines = (f"MTYK{word}LNGK,{fitness:.6f}\n" for word, fitness in zip(words, rng.random(rows), strict=True))
    source = Source("table.csv", ("genotype,fitness\n" + "".join(lines)).encode())
    seconds = timed(lambda: read_table(source).space.grid, repeats=2)[0]
    tracemalloc.start()
    _ = read_table(source).space.grid
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Cost(seconds, peak / 1e6, "")


if __name__ == "__main__":
    hypercube()
    lattice()
    protein()
    tables()
