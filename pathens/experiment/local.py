"""Running tasks on this machine."""

import sys
from collections.abc import Callable, Generator, Iterator

from pathens import jit
from pathens.experiment.resources import one_blas_thread
from pathens.experiment.tasks import Computer, Outcome, Plan

# Starting workers does not pay for less work than this.
_WORTH_WORKERS_SECONDS = 0.4
# A first task that is slower than loading the kernels, or needs this much memory, should not run alone.
_WARM_UP_SECONDS = 2.0
_WARM_UP_BYTES = 2**27


def run_locally(
    computer: Computer, plan: Plan, workers: int, compiling: Callable[[], None]
) -> Generator[Outcome, None, None]:
    """Carry out `plan` in this process or, once that looks worthwhile, in `workers` others."""
    # A worker of someone else's pool may not have children.
    if "multiprocessing" in sys.modules and sys.modules["multiprocessing"].current_process().daemon:
        workers = 1
    jit.on_compile.append(compiling)
    try:
        with one_blas_thread():
            yield from _start_here(computer, plan, workers)
            if plan.waiting:
                from pathens.experiment.pool import run_in_pool

                yield from run_in_pool(computer, plan, workers, compiling)
    finally:
        jit.on_compile.remove(compiling)


def _start_here(computer: Computer, plan: Plan, workers: int) -> Iterator[Outcome]:
    """Compute until workers would pay. Those forked afterwards inherit the loaded kernels."""
    large = max(point.memory for point in computer.points) > _WARM_UP_BYTES
    if workers > 1 and plan.waiting > 1 and large:
        return
    warm = False
    while plan.waiting:
        outcome = computer(plan.take() if workers == 1 else plan.take(seconds=0.01))
        plan.finish(outcome)
        yield outcome
        slow = plan.waiting * plan.seconds_each > _WORTH_WORKERS_SECONDS if warm else outcome.seconds > _WARM_UP_SECONDS
        if workers > 1 and plan.waiting > 1 and slow:
            return
        warm = True
