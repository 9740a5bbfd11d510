"""Kills, full disks and rival processes: each ends in the right result or a clear error."""

import contextlib
import itertools
import multiprocessing
import os
import random
import resource
import signal
import sys
import time
from pathlib import Path

import h5py
import psutil
import pytest
from cli.driving import (
    TABLE,
    TOTAL,
    bits,
    checkpointed,
    command,
    finish,
    held_back,
    left_behind,
    program,
    refusal,
    wait_for,
)

import pathens
from pathens.statistics.point import Point

pytestmark = pytest.mark.usefixtures("folder", "expected")


def workers_of(run):
    return wait_for(lambda: len(found := psutil.Process(run.pid).children()) == 2 and found, run)


def is_gone(worker):
    try:
        return worker.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def interrupted(monkeypatch):
    """Work in progress on the first sweep point, with the path of its checkpoint."""
    compute = Point.compute

    def failing(point, first, stop):
        if point.scenario.dynamics.population > 10:
            raise MemoryError
        return compute(point, first, stop)

    with monkeypatch.context() as patch:
        patch.setattr(Point, "compute", failing)
        patch.setattr("pathens.experiment.tasks.SLAB_VALUES", 100)
        patch.setattr("pathens.experiment.tasks.TASK_BYTES", 0)
        assert "out of memory" in command("run config.yaml -j 1", status=1).stderr
    assert checkpointed() >= 30
    return next(Path("out.h5.partial").glob("*.log"))


def test_kills_at_random_moments_lose_no_finished_work(expected, computed):
    moments, safe = random.Random(0), 0
    for jobs in 1, 2, 1, 2:
        with held_back(f"run config.yaml -j {jobs}") as run:
            wait_for(lambda safe=safe: checkpointed() > safe or safe > TOTAL / 2, run)
            time.sleep(moments.uniform(0, 0.3))
            os.killpg(run.pid, signal.SIGKILL)
            finish(run, -signal.SIGKILL)
        assert checkpointed() >= safe
        safe = checkpointed()
        assert "has not finished" in refusal("export out.h5")
    command("run config.yaml -j 1")
    assert len(computed) == TOTAL - safe < TOTAL
    assert bits("out.h5") == expected
    assert not left_behind()


def killed_at(step, line):
    """Run a command in a process that is killed before its `step`-th action on the output. False if it has fewer."""

    def run():
        actions = itertools.count()

        def watch(event, arguments):
            changes = event in ("open", "os.mkdir", "os.rename", "os.remove", "os.rmdir")
            if changes and "out.h5" in str(arguments[0]) and next(actions) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.addaudithook(watch)
        command(line)

    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    child.join()
    assert child.exitcode in (0, -signal.SIGKILL)
    return bool(child.exitcode)


def test_a_kill_at_every_step_of_an_extension_leaves_the_old_result_or_the_new(expected):
    command("run config.yaml -j 1 --set realizations=39")
    old, found_new = Path("out.h5").read_bytes(), set()
    for step in itertools.count():
        Path("out.h5").write_bytes(old)
        if not killed_at(step, "run config.yaml -j 1 -q"):
            break
        found_new.add(is_new := Path("out.h5").read_bytes() != old)
        assert not is_new or bits("out.h5") == expected
        command("run config.yaml -j 1 -q")
        assert bits("out.h5") == expected
        assert not left_behind()
    assert found_new == {False, True}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_a_signal_stops_the_run_and_its_workers(number, expected):
    with held_back("run config.yaml -j 2") as run:
        workers = workers_of(run)
        os.killpg(run.pid, number)
        assert f"stopped by {number.name}" in finish(run, 128 + number)
    wait_for(lambda: all(map(is_gone, workers)))
    assert "already done" in command("run config.yaml -j 1").stderr
    assert bits("out.h5") == expected


def test_workers_do_not_outlive_a_killed_run():
    with held_back("run config.yaml -j 2") as run:
        workers = workers_of(run)
        run.kill()
        wait_for(lambda: all(map(is_gone, workers)))


def test_a_worker_that_dies_is_a_clear_error(expected):
    with held_back("run config.yaml -j 2") as run:
        for worker in workers_of(run):  # Both, since one may have had its last task.
            with contextlib.suppress(psutil.NoSuchProcess):
                worker.kill()
        assert "a worker was killed by signal 9. Finished work is kept" in finish(run, 1)
    assert not Path("out.h5").exists()
    command("run config.yaml -j 1")
    assert bits("out.h5") == expected


def test_a_second_run_at_the_same_output_is_turned_away(expected):
    with held_back("run config.yaml -j 1") as first:
        wait_for(checkpointed, first)
        for options in "", "--force --set seed=4":
            assert "another run is writing it" in command(f"run config.yaml {options}", status=1).stderr
        Path("hold").unlink()
        finish(first)
    assert bits("out.h5") == expected
    assert not left_behind()


def test_two_runs_at_one_output_are_safe_without_locks(expected, monkeypatch):
    with held_back("run config.yaml -j 1") as first:
        wait_for(checkpointed, first)
        monkeypatch.setattr("pathens.results.lock._try_lock", lambda descriptor: True)
        command("run config.yaml -j 1")
        Path("hold").unlink()
        assert "perhaps by another run with the same output" in finish(first, 1)
    assert bits("out.h5") == expected


def test_readers_keep_the_old_result_while_it_is_replaced(expected):
    command("run config.yaml -j 1 --set realizations=5")
    with h5py.File("out.h5") as plain, pathens.load("out.h5") as loaded:
        with program("run config.yaml -j 1") as run:
            finish(run)
        assert plain["visits"][()].shape == loaded["visits"].shape == (2, 5, 8)
    assert bits("out.h5") == expected


def with_room_for(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


@pytest.mark.parametrize(("room", "safe"), [(5_000, range(1, 70)), (16_000, [70])], ids=["checkpoint", "result"])
def test_a_full_disk_keeps_the_earlier_result_and_the_finished_work(room, safe, expected, computed):
    command("run config.yaml -j 1 --set realizations=5")
    earlier = Path("out.h5").read_bytes()
    with program("run config.yaml -j 1", **with_room_for(room)) as run:
        assert "out.h5: cannot write: File too large. Finished work is kept" in finish(run, 1)
    assert Path("out.h5").read_bytes() == earlier
    assert not list(Path().rglob("*.draft"))
    assert (kept := checkpointed()) in safe

    computed.clear()
    command("run config.yaml -j 1")
    assert len(computed) == TOTAL - 10 - kept
    assert bits("out.h5") == expected
    assert not left_behind()


def test_a_full_disk_under_a_merge_or_an_export(monkeypatch):
    command("run config.yaml -j 1 --shard 0/1 -o shard.h5")
    with program("merge -o out.h5 shard.h5", **with_room_for(3000)) as merge:
        assert "cannot write: File too large" in finish(merge, 1)
    assert not Path("out.h5").exists()
    assert not left_behind()

    command("merge -o out.h5 shard.h5")
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")  # as job scripts often have it
    with open("out.csv", "w") as file, program("export out.h5", stdout=file, **with_room_for(1000)) as export:
        assert "File too large" in finish(export, 1)


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda data: b"", id="emptied"),
        pytest.param(lambda data: data[:100], id="cut in its header"),
        pytest.param(lambda data: data[:-1000], id="cut in its values"),
        pytest.param(lambda data: data[:-1000] + bytes(1000), id="ends in zeros"),
        pytest.param(lambda data: data[:-1000] + bytes([data[-1000] ^ 1]) + data[-999:], id="one bit"),
    ],
)
def test_a_damaged_checkpoint_costs_only_what_is_damaged(spoil, interrupted, expected, computed):
    before = checkpointed()
    interrupted.write_bytes(spoil(interrupted.read_bytes()))
    safe = checkpointed()
    assert before - 16 < safe < before if interrupted.stat().st_size > 100 else safe == 0
    command("run config.yaml -j 1")
    assert len(computed) == TOTAL - safe
    assert bits("out.h5") == expected
    assert not left_behind()


def test_force_still_resumes(interrupted, expected, computed):
    safe = checkpointed()
    command("run config.yaml -j 1 --force")
    assert len(computed) == TOTAL - safe
    assert bits("out.h5") == expected


@pytest.mark.parametrize("change", ["config", "table", "version"])
def test_unfinished_work_is_never_mixed_with_another_experiment(change, interrupted, computed, monkeypatch):
    line = "run config.yaml -j 1" + " --set seed=4" * (change == "config")
    if change == "table":
        Path("valley.csv").write_text(TABLE.replace("1.4", "1.5"))
    if change == "version":
        monkeypatch.setattr(pathens, "__version__", "99")
    cause = {"config": "seed is 3, not 4", "table": "input file differ", "version": ", not 99"}[change]
    assert cause in refusal(line)
    command(f"{line} --force")
    assert len(computed) == TOTAL
    assert not left_behind()


def test_an_unfinished_extension_survives_a_run_that_is_up_to_date(interrupted):
    Path("out.h5.partial").rename("aside")
    command("run config.yaml -j 1 --set realizations=2")
    Path("aside").rename("out.h5.partial")
    assert "up to date" in command("run config.yaml --set realizations=2").stderr
    assert interrupted.exists()
    assert "newer work is in progress" in command("summary out.h5").stderr
    assert f"unfinished: {checkpointed() + 2} of 80" in command("summary out.h5.partial").stderr
