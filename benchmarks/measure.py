"""Timing the command line, as a user would run it, on one core."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"
PHASES, NEUTRAL = ROOT / "configs" / "phases.yaml", ROOT / "configs" / "neutral.yaml"
CROSSOVER = "landscape.fold_offset=-9", "landscape.bind_offset=-11"
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")
PATHENS = sys.executable, "-m", "pathens"

_scratch = tempfile.TemporaryDirectory()
SCRATCH = Path(_scratch.name)
RESULT = SCRATCH / "result.h5"

# A child's peak memory starts from its parent's, so the child is started by a parent that has imported nothing.
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{time.perf_counter() - began} {usage.ru_maxrss}")
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def command(*words: Any, **environment: str) -> Cost:
    launch = sys.executable, "-S", "-c", _LAUNCHER, *map(str, words)
    # An installed package has its bytecode, so start-up is not measured without it.
    environment = ONE_THREAD | {"PYTHONDONTWRITEBYTECODE": ""} | environment
    done = subprocess.run(launch, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(launch[4:])} failed:\n{done.stderr}")
    *lines, last = done.stdout.splitlines()
    seconds, peak = map(float, last.split())
    return Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024), "\n".join(lines) + done.stderr)


def run(config: Path | Mapping[str, Any], *settings: str, **environment: str) -> Cost:
    """`pathens run` on one core, into `RESULT`."""
    if isinstance(config, Mapping):
        (SCRATCH / "config.yaml").write_text(yaml.safe_dump(config))
        config = SCRATCH / "config.yaml"
    RESULT.unlink(missing_ok=True)
    options = [word for setting in settings for word in ("--set", setting)]
    return command(*PATHENS, "run", config, "--jobs", "1", "--output", RESULT, *options, **environment)


def best(config: Path | Mapping[str, Any], *settings: str, repeats: int = 2) -> Cost:
    """The quickest of some runs. The first may have to compile."""
    return min(run(config, *settings) for _ in range(repeats))


def seconds_each(config: Path | Mapping[str, Any], realizations: int, *settings: str) -> float:
    """For a realization at every sweep point, start-up aside: a run of one is taken from a run of many."""
    few = best(config, *settings, "realizations=1", repeats=3)
    return (run(config, *settings, f"realizations={realizations + 1}").seconds - few.seconds) / realizations


def baseline() -> dict[str, float]:
    """Seconds for a realization in plain NumPy and SciPy."""
    return json.loads(command(sys.executable, ROOT / "benchmarks" / "baseline.py").output)


def timed(work: Any, repeats: int = 3) -> tuple[float, Any]:
    """The least processor time that a call takes in this process, and its result."""
    times = []
    for _ in range(repeats):
        began, result = time.process_time(), work()
        times.append(time.process_time() - began)
    return min(times), result


def report(name: str, figure: str, target: str = "", met: bool = True) -> None:
    print(f"{name:64} {figure}" + (f"   [{target}: {'met' if met else 'MISSED'}]" if target else ""), flush=True)
