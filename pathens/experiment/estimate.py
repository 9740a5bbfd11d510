"""What a run would cost, from timing a few of its realizations."""

from collections.abc import Iterator

from pathens.config.experiment import Experiment
from pathens.experiment.pool import Worker
from pathens.experiment.report import Reporter
from pathens.experiment.resources import PROCESS_BYTES, allotted_memory, one_blas_thread
from pathens.experiment.tasks import Computer, Outcome, Task
from pathens.results.layout import Layout
from pathens.results.rows import Piece

SAMPLED_POINTS = 16
SAMPLE_SECONDS = 1.0
#: How long to wait for one realization, and for one kernel to compile.
PATIENCE_SECONDS = 10.0
COMPILE_SECONDS = 120.0


def estimates(experiment: Experiment, workers: int, reporter: Reporter) -> Iterator[str]:
    """Lines about the work, its time and memory, and the size of its file."""
    layout = Layout.of(experiment)
    points = experiment.points
    total = len(points) * experiment.realizations
    workers = min(workers, total)
    factors = f" ({len(points):,} sweep points x {experiment.realizations:,})" if experiment.axes else ""
    yield f"work: {total:,} realization{'s' * (total > 1)}{factors}"
    for description in dict.fromkeys(points[i].describe() for i in _spread(len(points))):
        yield f"each: {description}"

    on_workers = f"on {workers} worker{'s' if workers > 1 else ''}"
    if (seconds := _seconds_each(experiment, layout, reporter)) is None:
        yield f"time: unknown, since one realization took over {_duration(PATIENCE_SECONDS)}"
    else:
        yield f"time: about {_duration(seconds * total / workers)} {on_workers}, at {_duration(seconds)} a realization"
    memory = workers * (PROCESS_BYTES + max(point.memory for point in points)) + PROCESS_BYTES * (workers > 1)
    yield f"memory: about {_size(memory)} {on_workers}, of {_size(allotted_memory())} allotted"
    size = _size(8 * total * sum(layout.widths.values()) + 2**11 * (4 + len(layout.datasets)))
    yield f"file: about {size}{' before compression' if layout.extra_axes else ''}, at {experiment.output}"


def _spread(count: int) -> list[int]:
    """Sweep points from all over the sweep, in golden-ratio order so that they follow no row or column."""
    order = (
        range(count) if count <= SAMPLED_POINTS else (int(i * 0.6180339887 % 1 * count) for i in range(SAMPLED_POINTS))
    )
    return list(dict.fromkeys(order))


def _seconds_each(experiment: Experiment, layout: Layout, reporter: Reporter) -> float | None:
    """The mean time of a realization. It is measured in a worker, which can be stopped if one takes too long."""
    sample = _spread(len(experiment.points))
    times: list[float] = []
    with one_blas_thread(), Worker(Computer(experiment.points, layout)) as worker:

        def attempt(piece: Piece, seconds: float) -> Outcome | None:
            worker.send(Task([piece], seconds))
            patience = PATIENCE_SECONDS
            while worker.connection.poll(patience):
                if outcome := worker.receive():
                    return outcome
                reporter.compiling()
                patience = COMPILE_SECONDS
            return None

        spent = 0.0
        for point in sample:
            # The first call at a point may load kernels, so it is not timed.
            outcome = attempt(Piece(point, 0, 1), 0.0)
            outcome = outcome and attempt(Piece(point, 0, experiment.realizations), SAMPLE_SECONDS / len(sample) / 2)
            if outcome is None:
                return None
            times.append(outcome.seconds / outcome.done)
            if (spent := spent + outcome.seconds) > PATIENCE_SECONDS / 2:
                break
    return sum(times) / len(times)


def _duration(seconds: float) -> str:
    units = {"days": 86400, "hours": 3600, "minutes": 60, "s": 1, "ms": 1e-3, "microseconds": 1e-6}
    return _in_units(seconds, units)


def _size(count: float) -> str:
    return _in_units(count, {"TB": 1e12, "GB": 1e9, "MB": 1e6, "kB": 1e3})


def _in_units(amount: float, units: dict[str, float]) -> str:
    """To two digits, in the largest unit of which there are two or more."""
    name = next((name for name, unit in units.items() if amount >= 2 * unit), list(units)[-1])
    return f"{float(f'{amount / units[name]:.2g}'):,.12g} {name}"
