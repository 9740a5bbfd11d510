"""Running pathens as its users do, and comparing the files that it writes."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
from click.testing import CliRunner

from pathens.cli import main
from pathens.results.destination import read_checkpoints

#: A limit for what should take a second or two, generous enough for a loaded machine that has to compile first.
PATIENCE = 180
HELD_BACK = Path(__file__).with_name("held_back.py")

REALIZATIONS = 40
TOTAL = 2 * REALIZATIONS
# An input file, random draws, two kinds of extra axis and, in the large population, some unreliable values.
CONFIG = f"""\
seed: 3
realizations: {REALIZATIONS}
output: out.h5
landscape: {{model: table, file: valley.csv, error: error}}
dynamics: {{model: kimura}}
paths: {{start: '000', end: '111'}}
analysis: {{statistics: [mean_length, mean_time, visits, length_distribution], lengths: 8}}
sweep:
  - dynamics.population: [10, 1e6]
"""
TABLE = "genotype,fitness,error\n" + "".join(
    f"{index:03b},{[1.0, 1.0, 1.2, 1.4][index.bit_count()]},0.02\n" for index in range(8)
)


def write_experiment(folder):
    folder.mkdir(exist_ok=True)
    (folder / "valley.csv").write_text(TABLE)
    (folder / "config.yaml").write_text(CONFIG)


def command(line, *more, status=0):
    """Run a command in this process. A traceback would be raised here."""
    result = CliRunner().invoke(main, [*line.split(), *map(str, more)], catch_exceptions=False, env={"COLUMNS": "100"})
    assert result.exit_code == status, result.output
    return result


def refusal(line, *more):
    """The message for bad input, which must leave every file in the working directory as it was."""
    before = snapshot()
    result = command(line, *more, status=2)
    assert (snapshot(), result.stdout) == (before, "")
    return result.stderr


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@contextlib.contextmanager
def process(arguments, **options):
    """A Python process in a group of its own, which is gone when the block ends."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen([sys.executable, *map(str, arguments)], start_new_session=True, **options) as started:
        try:
            yield started
        finally:
            if started.poll() is None:
                os.killpg(started.pid, signal.SIGKILL)


def program(line, **options):
    return process(["-m", "pathens", *line.split()], **options)


def held_back(line, **options):
    """The program, computing slowly and unable to finish until the file `hold` is removed."""
    Path("hold").touch()
    return process([HELD_BACK, *line.split()], **options)


def finish(started, status=0):
    """Wait for a process, and return what it said on stderr."""
    _, said = started.communicate(timeout=PATIENCE)
    assert started.returncode == status, said
    assert "Traceback" not in (said or "")
    return said


def wait_for(condition, *running):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        for started in running:
            assert started.poll() is None, started.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def checkpointed(output="out.h5"):
    """How many realizations are safe beside `output`."""
    return sum(piece.size for log in read_checkpoints(Path(f"{output}.partial")) for piece in log.pieces())


def bits(path):
    """Every dataset of a file, exactly."""
    found = {}

    def note(name, item):
        if isinstance(item, h5py.Dataset):
            values = item[()]
            found[name] = values.shape, values.tolist() if values.dtype.kind == "O" else values.tobytes()

    with h5py.File(path) as file:
        file.visititems(note)
    return found


def left_behind():
    return sorted(map(str, Path().rglob("*.partial")))
