"""The commands: their streams, their exit statuses and their refusals."""

import contextlib
import os
import pty
import subprocess
import termios
from pathlib import Path

import numpy as np
import pytest
import yaml
from cli.driving import CONFIG, bits, command, finish, process, program, refusal, snapshot
from helpers import ROOT

import pathens
from pathens.cli import COMMANDS
from pathens.config.load import load_experiment
from pathens.experiment import estimate
from pathens.statistics.point import Point

pytestmark = pytest.mark.usefixtures("folder")


def test_help_lists_every_command_and_loads_nothing_heavy():
    with process(["-X", "importtime", "-m", "pathens", "--help"]) as run:
        shown, imports = run.communicate()
    assert run.returncode == 0, imports
    assert [line.split()[0] for line in shown.partition("Commands:\n")[2].splitlines()] == list(COMMANDS)
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numpy", "numba", "scipy", "h5py", "yaml", "tqdm", "matplotlib", "distributed"}
    assert command("--version").stdout == f"pathens {pathens.__version__}\n"


def test_init_lists_and_prints_every_example():
    examples = sorted((ROOT / "configs").glob("*.yaml"))
    assert [line.split()[0] for line in command("init").stdout.splitlines()] == [path.stem for path in examples]
    for path in examples:
        Path("printed.yaml").write_text(command(f"init {path.stem}").stdout, encoding="utf-8")
        assert Path("printed.yaml").read_text(encoding="utf-8").startswith("# ")
        assert load_experiment("printed.yaml").fingerprint == load_experiment(path).fingerprint


@pytest.mark.parametrize("example", sorted(path.stem for path in (ROOT / "configs").glob("*.yaml")))
def test_every_example_runs_anywhere(example):
    Path("printed.yaml").write_text(command(f"init {example}").stdout, encoding="utf-8")
    with pathens.run("printed.yaml", overrides={"realizations": 3}, jobs=1) as result:
        assert not any(np.isnan(values).any() for values in result.values())
        assert not result.unreliable


def test_check_prints_a_config_that_runs_and_writes_nothing(monkeypatch):
    monkeypatch.setattr(estimate, "SAMPLE_SECONDS", 0.01)
    before = snapshot()
    shown = command("check config.yaml -j 1 --set seed=5").stdout
    assert snapshot() == before
    assert yaml.safe_load(shown)["dynamics"]["waiting"] == "exponential"
    assert "# work: 80 realizations (2 sweep points x 40)" in shown
    assert all(f"\n# {topic}: " in shown for topic in ("time", "memory", "file"))
    Path("resolved.yaml").write_text(shown)
    assert load_experiment("resolved.yaml").fingerprint == load_experiment("config.yaml", ["seed=5"]).fingerprint


def test_check_does_not_wait_for_a_realization_that_never_ends(monkeypatch):
    monkeypatch.setattr(estimate, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(Point, "compute", lambda *arguments: os.read(os.pipe()[0], 1))
    assert "# time: unknown" in command("check config.yaml").stdout


def test_results_go_to_stdout_and_messages_to_stderr(expected):
    run = command("run config.yaml -j 1 --set dynamics.population=10")
    assert run.stdout == command("summary out.h5").stdout
    assert run.stdout.startswith("Mean ± standard error over 40 realizations\n")
    assert run.stderr == "wrote out.h5\n"
    assert command("run config.yaml -j 1 --set dynamics.population=11 --force -q").output == ""


def test_run_cuts_a_long_table_short():
    Path("config.yaml").write_text(CONFIG.replace("[10, 1e6]", "{first: 11, last: 45, count: 35}"))
    assert "... and 5 more sweep points" in command("run config.yaml -j 1 --set realizations=1").stdout
    assert "more sweep points" not in command("summary out.h5").stdout


def test_the_progress_bar_is_drawn_only_on_a_terminal(expected):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    drawn = b""
    with program("run config.yaml -j 1", stderr=terminal, env=os.environ | {"TQDM_MININTERVAL": "0"}) as run:
        os.close(terminal)
        with contextlib.suppress(OSError), open(screen, "rb", buffering=0) as file:
            while more := file.read(4096):
                drawn += more
        finish(run)
    assert b"80/80 [" in drawn
    assert b"<00:00" in drawn  # the time left
    with program("run config.yaml -j 1 -o piped.h5") as run:
        assert "/80" not in finish(run)
    assert bits("out.h5") == bits("piped.h5") == expected


def test_a_reader_that_has_seen_enough_is_no_error_to_report():
    command("run config.yaml -j 1 --set dynamics.population=10")
    reader, writer = os.pipe()
    os.close(reader)
    with program("export out.h5 -s visits", stdout=writer, stderr=subprocess.PIPE) as export:
        os.close(writer)
        assert export.communicate()[1] == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run absent.yaml", "absent.yaml"),
        ("run .", "error: ."),
        ("run out.h5", "out.h5"),
        ("run valley.csv", "valley.csv"),
        ("run config.yaml --force --set dynamics.populaton=5", "did you mean population?"),
        ("run config.yaml --force --set realizations=0", "realizations"),
        ("run config.yaml --set seed", "KEY=VALUE"),
        ("run config.yaml -j 0", "--jobs"),
        ("run config.yaml --shard 7/7", "shards count from 0; use 0/7 to 6/7"),
        ("run config.yaml --shard 3", "write I/N"),
        ("run config.yaml --shard 0/0", "write I/N"),
        ("run config.yaml --scheduler-timeout nan --scheduler absent.json", "--scheduler-timeout"),
        ("run config.yaml --force -o config.yaml", "is an input of this run"),
        ("run config.yaml --force -o valley.csv", "is an input of this run"),
        ("run config.yaml --force -o .", "not a regular file"),
        ("run config.yaml --force -o valley.csv/new/out.h5", "--output: cannot write"),
        pytest.param(f"run config.yaml -o {'x' * 300}", "cannot write", id="a long name"),
        ("check config.yaml --set landscape.file=absent.csv", "absent.csv"),
        ("init phase", "did you mean phases?"),
        ("summary out.h5 absent.h5", "absent.h5: cannot be read"),
        ("summary .", "not a file"),
        ("summary out.h5 --format xml", "--format"),
        ("export config.yaml", "not a pathens result"),
        ("merge out.h5", "--output"),
        ("rum config.yaml", "No such command"),
    ],
)
def test_bad_input_is_refused_and_touches_nothing(line, message):
    command("run config.yaml -j 1 --set realizations=1")
    assert message in refusal(line)


@pytest.mark.parametrize("name", ["run", "check"])
@pytest.mark.parametrize("obstacle", ["a file", "no permission"])
def test_an_output_folder_that_cannot_be_written_is_refused_before_any_work(name, obstacle, computed):
    if obstacle == "a file":
        Path("locked").touch()
    elif os.geteuid() == 0:
        pytest.skip("root may write anywhere")
    else:
        Path("locked").mkdir(0o555)
    Path("config.yaml").write_text(CONFIG.replace("out.h5", "locked/new/out.h5"))
    said = refusal(f"{name} config.yaml -j 1")
    assert said.startswith("error: config.yaml:3: output: cannot write locked/new/out.h5")
    assert "choose another output" in said
    assert not computed


def test_a_failure_while_running_exits_with_1_and_keeps_the_earlier_result():
    command("run config.yaml -j 1 --set realizations=1")
    before = snapshot()
    impossible = "--set=require=path", "--set=max_draws=2", "--set=paths.avoid=['001', '010', '100']"
    assert "found no path in 2 draws" in command("run config.yaml --force", *impossible, status=1).stderr
    assert snapshot() == before
