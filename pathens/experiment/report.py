"""What a run says on stderr."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pathens.results.averages import unreliable_warnings
from pathens.results.stored import StoredFile


class Reporter:
    """Messages and a progress bar. Warnings are about the numbers themselves, so they are never silenced."""

    def __init__(self, *, notes: bool, progress: bool) -> None:
        self._notes = notes
        self._progress = progress
        self._bar: Any = None
        self._compiling = False

    def warn(self, text: str) -> None:
        self._print(f"warning: {text}")

    def warn_of_unreliable(self, file: Path) -> None:
        for warning in unreliable_warnings([StoredFile(file).contents()]):
            self.warn(f"{file}: {warning}")

    def note(self, text: str) -> None:
        """Something about the input or the allocation that the user may not expect."""
        if self._notes:
            self._print(f"note: {text}")

    def status(self, text: str) -> None:
        if self._progress:
            self._print(text)

    def compiling(self) -> None:
        if not self._compiling:
            self._compiling = True
            self.status("compiling kernels for the first time; later runs will start at once")

    @contextlib.contextmanager
    def bar(self, done: int, total: int) -> Iterator[Callable[[int], object]]:
        """A function to call with each number of realizations finished. It draws only on a terminal."""
        if not (self._progress and sys.stderr.isatty()):
            yield lambda count: None
            return
        from tqdm import tqdm

        class Bar(tqdm):
            monitor_interval = 0  # no thread, which would make forking unsafe

        # Sweep points differ in cost, so the estimate takes the mean pace of the whole run.
        self._bar = Bar(total=total, initial=done, unit=" realizations", smoothing=0, miniters=1, leave=False)
        try:
            yield self._bar.update
        finally:
            self._bar.close()
            self._bar = None

    def _print(self, text: str) -> None:
        (self._bar.write if self._bar is not None else print)(text, file=sys.stderr)
