"""An output path: what it already holds, the work in progress beside it, and the publishing of a result."""

import contextlib
import os
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path

from pathens.errors import InputError, RunError
from pathens.results.drafts import published
from pathens.results.layout import Layout
from pathens.results.lock import Busy, locked
from pathens.results.log import GrowingLog, Log
from pathens.results.stored import StoredFile, StoredResult, work_folder
from pathens.results.write import write_result, write_shard


def check_writable(output: Path, where: str, example: str = "result.h5") -> None:
    """Refuse an output that could not be published, without creating anything. `where` opens the message."""
    try:
        target = Path(os.path.realpath(output))
        if target.exists() and not target.is_file():
            raise InputError(f"{where}: {output} is not a regular file; give a file name such as {example}")
        folder = next(folder for folder in target.parents if folder.exists())
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{where}: cannot write {output}: {cause}; choose another output") from None
    if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"{where}: cannot write {output}: {folder} is not a writable folder; choose another output")


def read_checkpoints(folder: Path) -> list[Log]:
    """The logs in a folder of work in progress, oldest first. Each run writes one of its own."""
    logs = (Log.read(path) for path in sorted(folder.glob("*.log"), key=os.path.getmtime))
    return [log for log in logs if log and log.end > log.start]


def obstacle(found: Layout, wanted: Layout) -> str | None:
    """Why work that was `found` cannot go towards what is `wanted`, or None if it can."""
    if difference := found.difference(wanted):
        return f"another experiment ({difference})"
    if found.shard != wanted.shard:
        return f"shard {found.shard} of this experiment" if found.shard else "the whole result of this experiment"
    return None


@contextlib.contextmanager
def claim(output: Path, layout: Layout, *, force: bool, where: str) -> Iterator["Destination"]:
    """Take sole charge of `output`, or refuse if that would lose finished work."""
    check_writable(output, where)
    with contextlib.ExitStack() as stack:
        try:
            stack.enter_context(locked(work_folder(output)))
            destination = Destination(output, layout, force)
        except Busy:
            raise RunError(
                f"{output}: another run is writing it; wait for that one, or choose another output"
            ) from None
        except OSError as error:
            raise InputError(f"{where}: cannot write {output}: {error.strerror}; choose another output") from None
        stack.callback(destination.close)
        yield destination


class Destination:
    def __init__(self, output: Path, layout: Layout, force: bool) -> None:
        self.output = output
        self.layout = layout
        self._folder = work_folder(output)
        self._log: GrowingLog | None = None
        self._kept: set[Path] = set()  # checkpoints that outlast this run
        earlier = self._read_earlier(force)
        self.up_to_date = earlier is not None and earlier.layout.realizations == layout.realizations
        #: All finished work that belongs to this experiment.
        self.sources: list[StoredResult | Log] = [earlier] if earlier else []
        self.sources += self._read_checkpoints(force)

    def _read_earlier(self, force: bool) -> StoredResult | Log | None:
        # An empty file, such as mktemp makes, holds nothing that could be lost.
        if not self.output.exists() or self.output.stat().st_size == 0:
            return None
        try:
            earlier = StoredFile(self.output).contents()
            if found := obstacle(earlier.layout, self.layout):
                raise InputError(f"{self.output}: holds {found}")
            if isinstance(earlier, StoredResult):
                if (earlier.layout.shape[:-1], earlier.layout.widths) != (self.layout.shape[:-1], self.layout.widths):
                    raise InputError(f"{self.output}: has been altered since it was written")
                earlier.verify(self.layout.widths)
        except InputError as error:
            if force:
                return None
            raise InputError(f"{error}. Choose another output, or pass --force to replace it") from None
        if earlier.layout.realizations > self.layout.realizations and not force:
            raise InputError(
                f"{self.output}: holds {earlier.layout.realizations} realizations, more than the "
                f"{self.layout.realizations} asked for. Choose another output, or pass --force to drop the rest"
            )
        return earlier

    def _read_checkpoints(self, force: bool) -> Iterator[Log]:
        for log in read_checkpoints(self._folder):
            found = obstacle(log.layout, self.layout)
            if self.up_to_date:
                # Work on more realizations, or on another experiment, is still worth resuming.
                if found or log.layout.realizations > self.layout.realizations:
                    self._kept.add(log.path)
            elif not found:
                yield log
            elif force:
                log.path.unlink()
            else:
                raise InputError(
                    f"{self.output}: {self._folder.name} holds unfinished work on {found}. "
                    "Choose another output, or pass --force to discard that work"
                )

    def checkpoint(self, record: bytes) -> None:
        with self._writing():
            if self._log is None:
                self._log = GrowingLog(self._folder / f"{uuid.uuid4().hex}.log", self.layout)
                self.sources.append(self._log)
            self._log.append(record)

    def publish(self, shards: Sequence[Log] = ()) -> None:
        """Put the complete file in place, and remove the work that went into it."""
        with self._writing():
            self._remove("*.draft")  # of a run that was killed while publishing
            if self.up_to_date:
                self.output.touch()
            else:
                with published(Path(os.path.realpath(self.output)), self._folder) as draft:
                    if self.layout.shard:
                        write_shard(draft, self.layout, [log for log in self.sources if isinstance(log, Log)])
                    else:
                        write_result(draft, self.layout, shards or self.sources)
                    self.close()
            self._remove("*.log")

    def close(self) -> None:
        for source in self.sources:
            if isinstance(source, StoredResult):
                source.stored.close()

    def _remove(self, pattern: str) -> None:
        for path in set(self._folder.glob(pattern)) - self._kept:
            path.unlink(missing_ok=True)

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError as error:
            raise RunError(
                f"{self.output}: {error.filename} was removed, perhaps by another run with the same output; "
                "run the same command again"
            ) from None
        except OSError as error:
            raise RunError(
                f"{self.output}: cannot write: {error.strerror or error}. "
                "Finished work is kept: once that is mended, the same command carries on"
            ) from None
