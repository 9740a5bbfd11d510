"""Publishing by rename: a path holds a complete file, or what it held before."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

_unfinished: set[Path] = set()


@contextlib.contextmanager
def published(target: Path, folder: Path) -> Iterator[Path]:
    """A unique path in `folder` to write to. If all goes well, the file is synced and becomes `target`."""
    draft = folder / f"{uuid.uuid4().hex}.draft"
    _unfinished.add(draft)
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(target)
        _sync_folder(target.parent)
    finally:
        draft.unlink(missing_ok=True)
        _unfinished.discard(draft)


def discard_unfinished() -> None:
    """For a process that is about to exit without unwinding."""
    for draft in list(_unfinished):
        with contextlib.suppress(OSError):
            draft.unlink()


def _sync_folder(folder: Path) -> None:
    """Make a rename last, where the system can, before the checkpoints are deleted."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
