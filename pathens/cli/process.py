"""Settings of the whole process, which the library leaves alone: signals, threads, garbage and encodings."""

import atexit
import contextlib
import gc
import io
import os
import signal
import socket
import sys
import threading
from typing import NoReturn

from pathens.experiment.resources import THREAD_VARIABLES
from pathens.results.drafts import discard_unfinished

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_stopping = threading.RLock()


def prepare() -> None:
    # Before NumPy loads, or its BLAS would start a thread for each of the node's cores in every job.
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    # Importing numba makes many objects and no garbage; searching them slows a short run, and its exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    _prepare_stdout()
    _stop_on_signals()


def _prepare_stdout() -> None:
    if not isinstance(sys.stdout, io.TextIOWrapper):
        return
    if sys.stdout.isatty():
        sys.stdout.reconfigure(errors="replace")
    else:
        # Always buffered: under PYTHONUNBUFFERED, what no longer fits on the disk would be dropped without an error.
        buffer = io.BufferedWriter(io.FileIO(sys.stdout.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffer, encoding="utf-8", errors="backslashreplace")


def _stop_on_signals() -> None:
    """Exit at once on Ctrl-C or SIGTERM. Nothing needs saving, since a run must survive SIGKILL anyway.

    Python runs a handler only between kernels, but it writes the signal to a socket at once, where a thread waits.
    """
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach())
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda number, frame: _stop(number))

    def watch() -> None:
        while (number := reader.recv(1)[0]) not in _STOP_SIGNALS:
            continue
        _stop(number)

    threading.Thread(target=watch, daemon=True).start()


def _stop(number: int) -> NoReturn:
    with _stopping:
        discard_unfinished()
        with contextlib.suppress(OSError):
            fresh_line = "\n" if os.isatty(2) else ""
            os.write(2, f"{fresh_line}stopped by {signal.Signals(number).name}\n".encode())
        os._exit(128 + number)
