"""Worker processes that can be stopped at any moment, and that never outlive their parent."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import time
import types
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, wait
from typing import Any

from pathens import jit
from pathens.errors import PathensError, RunError
from pathens.experiment.resources import one_blas_thread
from pathens.experiment.tasks import Computer, Outcome, Plan, Task

# Forking shares the loaded kernels and input tables, but is safe only on Linux.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"

_COMPILING = "compiling"


def run_in_pool(computer: Computer, plan: Plan, count: int, compiling: Callable[[], None]) -> Iterator[Outcome]:
    with contextlib.ExitStack() as stack:
        workers = [stack.enter_context(Worker(computer)) for _ in range(min(count, plan.waiting))]
        idle, busy = list(workers), {}

        def hand_out() -> None:
            while idle and plan.waiting:
                worker = idle.pop()
                worker.send(plan.take(len(workers)))
                busy[worker.connection] = worker

        hand_out()
        while busy:
            for connection in wait(busy):
                outcome = busy[connection].receive()
                if outcome is None:
                    compiling()
                    continue
                idle.append(busy.pop(connection))
                plan.finish(outcome)
                hand_out()  # first, so that no worker waits for the disk
                yield outcome


class Worker:
    """A process that carries out one task at a time."""

    def __init__(self, computer: Computer) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.connection, remote = context.Pipe()
        self._process = context.Process(target=_serve, args=(computer, remote), daemon=True)
        try:
            with remote, _main_module_hidden():
                self._process.start()
        except OSError as error:
            raise RunError(f"cannot start a worker: {error.strerror}; try fewer --jobs") from None

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()

    def send(self, task: Task) -> None:
        try:
            self.connection.send(task)
        except OSError:
            raise self._died() from None

    def receive(self) -> Outcome | None:
        """The outcome of the task, or None as word that kernels are being compiled and it is still to come."""
        try:
            message = self.connection.recv()
        except (EOFError, OSError):
            raise self._died() from None
        if isinstance(message, BaseException):
            raise message
        return None if message == _COMPILING else message

    def _died(self) -> RunError:
        self._process.join()
        status = self._process.exitcode
        if status == -signal.SIGTERM:
            time.sleep(1)  # A batch system signals a job's processes one by one, and this one's turn may be next.
        cause = f"was killed by signal {-status}" if status < 0 else f"failed with status {status}"
        return RunError(
            f"a worker {cause}. Finished work is kept: the same command carries on; "
            "if memory ran out, use fewer --jobs or ask for more memory"
        )


@contextlib.contextmanager
def _main_module_hidden() -> Iterator[None]:
    """A spawned worker would otherwise run the user's script again, unless that guards against it."""
    main = sys.modules["__main__"]
    if START_METHOD == "spawn":
        sys.modules["__main__"] = types.ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _serve(computer: Computer, connection: Connection) -> None:
    # Ctrl-C reaches the whole process group, and is the parent's to handle.
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()

    jit.on_compile[:] = [lambda: connection.send(_COMPILING)]
    # A forked worker has its parent's limit already.
    limit = one_blas_thread() if START_METHOD == "spawn" else contextlib.nullcontext()
    with limit, contextlib.suppress(EOFError, ConnectionError):  # The parent is gone.
        while True:
            task = connection.recv()
            try:
                connection.send(computer(task))
            except (PathensError, MemoryError) as error:
                connection.send(error)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
