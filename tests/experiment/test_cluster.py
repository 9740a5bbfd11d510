"""A real Dask scheduler and real workers, all on loopback."""

import contextlib
import json
import socket
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest
from cli.driving import (
    HELD_BACK,
    PATIENCE,
    bits,
    checkpointed,
    command,
    finish,
    left_behind,
    process,
    program,
    wait_for,
)

import pathens

pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("folder", "expected")

# Even without a dashboard, Dask serves a few pages, and would do so on every interface.
LOOPBACK = "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0", "--scheduler-file=scheduler.json"
SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
RUN = f"run config.yaml --scheduler scheduler.json --scheduler-timeout {PATIENCE}"


@pytest.fixture
def scheduler(folder, monkeypatch):
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(folder))
    with process(["-m", "distributed.cli.dask_scheduler", "--port", "0", *LOOPBACK], **SILENT) as started:
        wait_for(address, started)
        yield started


def address():
    with contextlib.suppress(OSError, ValueError):
        return json.loads(Path("scheduler.json").read_text())["address"]


def worker(threads=1):
    options = ["--no-nanny", "--nthreads", threads, "--preload", HELD_BACK]
    return process(["-m", "distributed.cli.dask_worker", *options, *LOOPBACK], **SILENT)


def test_a_lost_worker_costs_only_its_tasks(scheduler, expected):
    Path("hold").touch()
    with program(RUN) as run:
        # The workers get the table from the run, and not from the disk.
        wait_for(Path("out.h5.partial").exists, run)
        Path("valley.csv").unlink()
        with worker() as doomed:
            wait_for(checkpointed, run, doomed)
            for each in scheduler, doomed, run:
                assert {end.laddr.ip for end in psutil.Process(each.pid).net_connections()} == {"127.0.0.1"}
        Path("hold").unlink()
        with worker(threads=2):
            finish(run)
    assert bits("out.h5") == expected
    assert not left_behind()


def test_errors_on_a_cluster_and_a_run_by_address(scheduler, expected, monkeypatch):
    by_address = f"run config.yaml --scheduler {address()} --scheduler-timeout"
    assert "has had no workers for 3 s" in command(by_address, 3, status=1).stderr
    with worker():
        with monkeypatch.context() as patch:
            patch.setattr(pathens, "__version__", "99")
            said = command(by_address, PATIENCE, status=1).stderr
        assert f"has pathens {pathens.__version__}, and this is pathens 99" in said

        impossible = "--set=require=path", "--set=max_draws=2", "--set=paths.avoid=['001', '010', '100']"
        assert "found no path in 2 draws" in command(by_address, PATIENCE, *impossible, status=1).stderr

        pathens.run("config.yaml", scheduler=address().removeprefix("tcp://"), scheduler_timeout=PATIENCE)
    assert bits("out.h5") == expected


def test_a_lost_scheduler_is_a_clear_error_and_the_work_is_kept(scheduler, expected):
    Path("hold").touch()
    with worker() as one:
        wait_for(lambda: any(end.raddr for end in psutil.Process(one.pid).net_connections()), one)
        with program("run config.yaml --scheduler scheduler.json --scheduler-timeout 6") as run:
            wait_for(checkpointed, run, one)
            scheduler.kill()
            _, said = run.communicate(timeout=PATIENCE)
    assert run.returncode == 1
    assert "error: lost the Dask scheduler" in said  # among whatever Dask itself logs
    assert "already done" in command("run config.yaml -j 1").stderr
    assert bits("out.h5") == expected


def test_an_absent_scheduler():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        nobody = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        said = command(f"run config.yaml --scheduler {nobody} --scheduler-timeout 0.3", status=1).stderr
    assert f"no Dask scheduler answered at {nobody} within 0.3 s" in said
    said = command("run config.yaml --scheduler absent.json --scheduler-timeout 0.3", status=1).stderr
    assert "absent.json: no Dask scheduler file after 0.3 s" in said
    assert not left_behind()


@pytest.mark.parametrize("nonsense", ["pigeon://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_a_malformed_address(nonsense):
    assert "give tcp://HOST:PORT" in command(f"run config.yaml --scheduler {nonsense}", status=2).stderr


def test_a_failed_connection_leaves_no_thread_behind():
    before = set(threading.enumerate())
    with pytest.raises(pathens.InputError):
        pathens.run("config.yaml", scheduler="pigeon://127.0.0.1:1")
    assert not [thread for thread in set(threading.enumerate()) - before if thread.name == "IO loop"]


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "cluster" in command("run config.yaml --scheduler scheduler.json", status=2).stderr
