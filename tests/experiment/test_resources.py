"""Workers, threads and memory stay within the allocation."""

import os
import tracemalloc
from collections import deque
from pathlib import Path

import pytest
import threadpoolctl
from cli.driving import command

import pathens
from pathens.experiment import resources, tasks
from pathens.experiment.resources import PROCESS_BYTES, allotted_cpus, allotted_memory, worker_count
from pathens.results import export, layout, write
from pathens.results.merge import merge_shards
from pathens.results.stored import open_result
from pathens.results.summary import summarize
from pathens.statistics.point import Point

GB = 2**30


@pytest.fixture
def node(tmp_path, monkeypatch):
    """A node with 64 CPUs. Call it with this process's cgroups, and the files in them."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(64)), raising=False)
    monkeypatch.setattr(resources, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(resources, "_CGROUPS", tmp_path)
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)

    def confine(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return confine


@pytest.mark.parametrize(("slurm", "cpus"), [("4", 4), ("128", 64), ("", 64), ("0", 64), ("many", 64)])
def test_slurm_limits_the_cpus(slurm, cpus, node, monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", slurm)
    assert allotted_cpus() == cpus


def test_any_cgroup_above_the_process_may_set_the_limit(node):
    files = {"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}
    node("0::/job/step", files | {"job/memory.max": GB, "job/step/memory.max": "max"})
    assert (allotted_cpus(), allotted_memory()) == (3, GB)


def test_cgroups_of_version_1(node):
    files = {"cpu,cpuacct/job/cpu.cfs_quota_us": 500000, "cpu,cpuacct/job/cpu.cfs_period_us": 100000}
    files |= {"cpu,cpuacct/cpu.cfs_quota_us": -1, "cpu,cpuacct/cpu.cfs_period_us": 100000}
    node("4:cpu,cpuacct:/job\n3:memory:/job", files | {"memory/job/memory.limit_in_bytes": GB})
    assert (allotted_cpus(), allotted_memory()) == (5, GB)


def test_workers_are_as_many_as_fit_in_memory(node, monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "4")
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "512")
    assert allotted_memory() == 2 * GB
    assert [worker_count(jobs, 0) for jobs in (None, 1, 6)] == [4, 1, 6]
    assert worker_count(None, GB // 2 - PROCESS_BYTES) == 3
    assert worker_count(None, 10 * GB) == 1


def test_a_run_says_when_memory_limits_its_workers(folder, monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "500")
    assert "using 1 of 8 workers" in command("run config.yaml -j 8 --set realizations=1").stderr


def test_blas_has_one_thread_during_a_run_and_its_own_number_afterwards(folder, monkeypatch):
    def threads():
        return {library["num_threads"] for library in threadpoolctl.threadpool_info()}

    seen, compute = set(), Point.compute
    pathens.run("config.yaml", overrides={"realizations": 1}, jobs=1)
    monkeypatch.setattr(Point, "compute", lambda *arguments: seen.update(threads()) or compute(*arguments))
    with threadpoolctl.threadpool_limits(2):
        before = threads()
        pathens.run("config.yaml", overrides={"realizations": 2}, jobs=1)
        assert (seen, threads()) == ({1}, before)


def test_memory_does_not_grow_with_the_realizations(folder, monkeypatch):
    """With every buffer made small, so that a few realizations fill them. One landscape repeats, for speed."""
    for module in layout, tasks:
        monkeypatch.setattr(module, "SLAB_VALUES", 2**14)
    monkeypatch.setattr(tasks, "TASK_BYTES", 2**14)
    monkeypatch.setattr(write, "LABELS_AT_ONCE", 2**10)
    config = {
        "landscape": {"model": "table", "file": "fixed.csv"},
        "paths": {"start": "0000"},
        "analysis": {"statistics": ["partition_function", "min_length", "commitment"]},
    }
    Path("fixed.csv").write_text("genotype,fitness\n" + "".join(f"{i:04b},{1 + i}\n" for i in range(16)))

    def peaks(count):
        result, shard = Path(f"{count}.h5"), Path(f"{count}.shard")
        steps = {
            "run": lambda: pathens.run(config | {"realizations": count}, output=result, jobs=1),
            "shard": lambda: pathens.run(config | {"realizations": count}, output=shard, jobs=1, shard="0/1"),
            "merge": lambda: merge_shards([shard], Path(f"{count}.merged")),
            "summary": lambda: summarize(result),
            "export": lambda: deque(export.as_csv(open_result(result), ["commitment"], nonzero=True), 0),
        }
        for name, step in steps.items():
            tracemalloc.start()
            step()
            yield name, tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()

    pathens.run(config, jobs=1)  # which loads the kernels
    few, many = dict(peaks(8_000)), dict(peaks(80_000))
    assert {name for name in few if many[name] > 1.5 * few[name]} == set(), (few, many)
