"""Running tasks on a Dask cluster. Workers need the same pathens, and no access to the input or output files."""

import contextlib
import json
import logging
import pickle
import queue
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

import pathens
from pathens.errors import InputError, PathensError, RunError
from pathens.experiment.resources import one_blas_thread
from pathens.experiment.tasks import TASK_SECONDS, Computer, Outcome, Plan

_CARRY_ON = "Finished work is kept: the same command carries on"
_CENSUS_SECONDS = 1.0
# Beyond this many workers tasks grow longer, so that the scheduler is not the bottleneck.
_WORKERS_AT_FULL_PACE = 32

_on_worker = threading.local()


def run_on_cluster(computer: Computer, plan: Plan, scheduler: str, timeout: float) -> Generator[Outcome, None, None]:
    """Carry out `plan`, waiting at most `timeout` seconds for the scheduler, or at any time for a worker."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler: needs Dask; install pathens with its extra, pathens[cluster]") from None

    address = _address(scheduler, timeout)
    try:
        client = _connect(distributed.Client, address, timeout)
    except ValueError as error:
        raise InputError(f"--scheduler: {address}: {error}; give tcp://HOST:PORT or a scheduler file") from None
    except (OSError, RuntimeError) as error:
        raise RunError(f"no Dask scheduler answered at {address} within {timeout:g} s ({error})") from None
    # On losing its scheduler, the client would log pages of tracebacks ahead of our one line.
    logger, no_tracebacks = logging.getLogger("distributed.client"), lambda record: not record.exc_info
    logger.addFilter(no_tracebacks)
    try:
        yield from _distribute(client, computer, plan, timeout)
    except distributed.KilledWorker:
        raise RunError(f"one task has killed several Dask workers; give them more memory. {_CARRY_ON}") from None
    except (OSError, CancelledError, distributed.client.ClosedClientError):
        raise RunError(f"lost the Dask scheduler at {address}. {_CARRY_ON}") from None
    finally:
        client.close(timeout=timeout)
        logger.removeFilter(no_tracebacks)


def _connect(client_type: Any, address: str, timeout: float) -> Any:
    """A client that fails to connect is closed here. Left to the garbage collector, it can deadlock the next one."""
    client = client_type.__new__(client_type)
    try:
        client.__init__(address, timeout=timeout, set_as_default=False)
    except Exception:
        with contextlib.suppress(AttributeError):  # It failed before there was anything to close.
            client.close(timeout=timeout)
        raise
    return client


def _address(scheduler: str, timeout: float) -> str:
    """The scheduler's address, from its file if need be: Dask itself would wait for ever for a missing one."""
    path = Path(scheduler)
    if "://" in scheduler or (scheduler.rpartition(":")[2].isdigit() and ":" in scheduler and not path.exists()):
        return scheduler
    deadline = time.monotonic() + timeout
    while True:
        try:
            return str(json.loads(path.read_bytes())["address"])
        except OSError as error:
            problem = error.strerror
        except (ValueError, KeyError, TypeError):  # Perhaps it is still being written.
            problem = "it names no address"
        if time.monotonic() > deadline:
            raise RunError(
                f"{path}: no Dask scheduler file after {timeout:g} s: {problem}; "
                f"start one with dask scheduler --scheduler-file {path}"
            )
        time.sleep(0.1)


def _distribute(client: Any, computer: Computer, plan: Plan, timeout: float) -> Iterator[Outcome]:
    name = f"pathens-{uuid.uuid4().hex}"
    with warnings.catch_warnings():
        # Scattered data would be lost with its worker. As a task, the scheduler can hand it out again.
        warnings.filterwarnings("ignore", "Sending large graph")
        shared = client.submit(bytes, pickle.dumps(computer), key=f"inputs-{name}")
    remote = _remote_function(name)
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    pending: set[Any] = set()
    threads, counted, staffed = 0, -_CENSUS_SECONDS, time.monotonic()

    while plan.waiting or pending:
        if (now := time.monotonic()) > counted + _CENSUS_SECONDS or not threads:
            threads, counted = sum(client.nthreads(callback_timeout=timeout).values()), now
            if threads:
                staffed = now
            elif now > staffed + timeout:
                raise RunError(
                    f"the Dask scheduler has had no workers for {timeout:g} s; "
                    f"start some, or raise --scheduler-timeout. {_CARRY_ON}"
                )
        # Two tasks a thread hide the round trip to the scheduler.
        while plan.waiting and len(pending) < 2 * threads:
            task = plan.take(2 * threads, TASK_SECONDS * min(10, max(1, threads / _WORKERS_AT_FULL_PACE)))
            future = client.submit(remote, shared, pickle.dumps(task), pure=False)
            future.add_done_callback(finished.put)
            pending.add(future)
        try:
            future = finished.get(timeout=0.2)
            # The worker may have died with the result; then Dask computes it again, once there is a worker.
            answer = future.result(timeout=timeout)
        except queue.Empty:
            continue
        except TimeoutError:
            finished.put(future)
            continue
        pending.remove(future)
        if isinstance(answer, str):
            raise RunError(f"{answer}, and this is pathens {pathens.__version__}; install the same on every worker")
        if isinstance(answer, PathensError):
            raise answer
        plan.finish(answer)
        yield answer


def _remote_function(name: str) -> Callable[[bytes, bytes], object]:
    """A closure travels by value, so it can test a worker's pathens before anything of ours is unpickled there."""
    version = pathens.__version__

    def realizations(computer: bytes, task: bytes) -> object:
        import socket

        try:
            import pathens
        except ImportError:
            return f"a Dask worker on {socket.gethostname()} has no pathens"
        if pathens.__version__ != version:
            return f"a Dask worker on {socket.gethostname()} has pathens {pathens.__version__}"
        from pathens.experiment.cluster import carry_out

        return carry_out(name, computer, task)

    return realizations


def carry_out(name: str, computer: bytes, task: bytes) -> Outcome | PathensError:
    """On a worker: one task of the run called `name`, whose inputs each thread unpacks once."""
    if getattr(_on_worker, "name", None) != name:
        _on_worker.computer = pickle.loads(computer)
        _on_worker.name = name
        one_blas_thread()  # and never lifted, since other threads may be in the middle of a task
    try:
        return _on_worker.computer(pickle.loads(task))
    except PathensError as error:  # Were it raised, Dask would log a traceback for what is only bad input.
        return error
