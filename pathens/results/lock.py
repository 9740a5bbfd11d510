"""One run at a time for each output.

The operating system holds the lock, so it ends with its process, and forked workers do not inherit it. It only
saves duplicated work: no file is shared between writers, so a file system without locks is safe too.
"""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from pathlib import Path

# The system's locks do not keep apart the threads of one process.
_holders: dict[Path, object] = {}


class Busy(Exception):
    """Another run holds the lock."""


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create `folder` and hold its lock. On leaving, remove it if it is empty."""
    path, holder = folder / "lock", object()
    if _holders.setdefault(path, holder) is not holder:
        raise Busy
    try:
        descriptor = _acquire(path)
        try:
            yield
        finally:
            if sys.platform == "win32":  # which cannot remove an open file
                os.close(descriptor)
            with contextlib.suppress(OSError):
                path.unlink()
            if sys.platform != "win32":
                os.close(descriptor)
            with contextlib.suppress(OSError):
                folder.rmdir()
    finally:
        del _holders[path]


def _acquire(path: Path) -> int:
    # A run that is just finishing removes the folder and the file, and a lock on a removed file excludes nobody.
    for _ in range(10):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        except FileNotFoundError:
            continue
        if not _try_lock(descriptor):
            os.close(descriptor)
            break
        with contextlib.suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)
    raise Busy


def _try_lock(descriptor: int) -> bool:
    """False if another process has the lock; True if it is ours, or if there are no locks to be had."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True
