"""The processors and memory that this process may really use, which on a cluster is less than the node has."""

import math
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

#: What a process holds before it computes anything: Python, NumPy, numba and a task's values.
PROCESS_BYTES = 200 * 2**20
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

_MEMBERSHIP = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")


def allotted_cpus() -> int:
    """The least of the affinity mask, `SLURM_CPUS_PER_TASK` and the cgroup quota."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    limits += _positive(os.environ.get("SLURM_CPUS_PER_TASK", ""))
    for folder in _cgroup_folders("cpu"):
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            match _positive(" ".join(_read(folder / name) for name in names)):
                case [quota, period]:
                    limits.append(math.ceil(quota / period))
    return min(limits)


def allotted_memory() -> int:
    """Bytes: the least of physical memory, the cgroup limit and SLURM's allocation."""
    # Windows has no sysconf; there, only what no machine could hold is refused.
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if hasattr(os, "sysconf") else 2**40]
    for folder in _cgroup_folders("memory"):
        limits += _positive(_read(folder / "memory.max")) + _positive(_read(folder / "memory.limit_in_bytes"))
    limits += [megabytes * 2**20 for megabytes in _positive(os.environ.get("SLURM_MEM_PER_NODE", ""))]
    for megabytes in _positive(os.environ.get("SLURM_MEM_PER_CPU", "")):
        cpus = _positive(os.environ.get("SLURM_CPUS_ON_NODE", "")) or [allotted_cpus()]
        limits.append(megabytes * 2**20 * cpus[0])
    return min(limits)


def worker_count(jobs: int | None, working_bytes: int) -> int:
    """`jobs` (by default the allotted CPUs), or as many as fit in memory with `working_bytes` each."""
    fitting = (allotted_memory() - PROCESS_BYTES) // (PROCESS_BYTES + working_bytes)
    return max(1, min(jobs or allotted_cpus(), fitting))


def one_blas_thread() -> AbstractContextManager[Any]:
    """Limit BLAS to one thread, from now until the context is left: its sums depend on the number of threads."""
    from threadpoolctl import threadpool_limits

    if any(os.environ.get(variable) != "1" for variable in THREAD_VARIABLES):
        # SciPy brings a BLAS of its own, and only a library that is already loaded can be limited.
        import scipy.linalg  # noqa: F401
    return threadpool_limits(1)


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """This process's cgroup (version 1 or 2) and those above it, any of which may set the limit."""
    for line in _read(_MEMBERSHIP).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            yield from (_CGROUPS / controllers / folder for folder in (group, *group.parents))


def _read(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


def _positive(text: str) -> list[int]:
    """The positive whole numbers in `text`. "No limit" is spelt max, -1 or 0."""
    return [int(word) for word in text.split() if word.isdecimal() and int(word) > 0]
