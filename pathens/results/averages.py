"""Mean, standard error and count at each sweep point, in bounded memory and over the whole range of floats."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pathens.errors import Reason
from pathens.results.layout import Layout
from pathens.results.rows import Source, gather

#: The name of `failure_probability`, which is derived from `draws` and not stored.
FAILURE = "failure_probability"
_LOWEST_EXPONENT = -1100  # below that of any float


@dataclass(frozen=True)
class Average:
    """Of one scalar statistic; each array has the shape of the sweep.

    NaN values are left out of the count. An infinite value counts: it makes the mean infinite and the error NaN.
    """

    mean: np.ndarray
    standard_error: np.ndarray
    count: np.ndarray
    unreliable: np.ndarray  # how many of the values left out are defined, but could not be trusted


class Moments:
    """Running moments at each point, joined as by Chan, Golub and LeVeque.

    They are held in units of 2**exponent, the size of the largest value so far, so that squares stay in range.
    """

    def __init__(self, points: int) -> None:
        self.exponent = np.full(points, _LOWEST_EXPONENT, np.int32)
        self.finite = np.zeros(points, np.int64)
        self.mean = np.zeros(points)
        self.squares = np.zeros(points)  # the sum of squared deviations from the mean
        self.infinite = np.zeros(points, np.int64)
        self.infinite_sum = np.zeros(points)
        self.unreliable = np.zeros(points, np.int64)

    def add(self, points: slice, values: np.ndarray) -> None:
        """Take in values of shape (points, realizations)."""
        finite, infinite = np.isfinite(values), np.isinf(values)
        self.infinite[points] += infinite.sum(axis=1)
        with np.errstate(invalid="ignore"):  # Infinities of both signs rightly give NaN.
            self.infinite_sum[points] += values.sum(axis=1, where=infinite)

        values = np.where(finite, values, 0.0)
        largest = np.abs(values).max(axis=1)
        exponent = np.maximum(self.exponent[points], np.where(largest > 0, np.frexp(largest)[1], _LOWEST_EXPONENT))
        values = np.ldexp(values, -exponent[:, None])
        count = finite.sum(axis=1)
        mean = values.sum(axis=1) / np.maximum(count, 1)
        # This takes out the rounding of the sum, so that equal values have exactly no spread.
        mean += ((values - mean[:, None]) * finite).sum(axis=1) / np.maximum(count, 1)
        squares = ((values - mean[:, None]) ** 2 * finite).sum(axis=1)

        shift = self.exponent[points] - exponent
        earlier_count, earlier_mean = self.finite[points], np.ldexp(self.mean[points], shift)
        share, gap = count / np.maximum(earlier_count + count, 1), mean - earlier_mean
        self.squares[points] = np.ldexp(self.squares[points], 2 * shift) + squares + gap**2 * earlier_count * share
        self.mean[points] = earlier_mean + gap * share
        self.exponent[points] = exponent
        self.finite[points] += count

    def average(self, shape: tuple[int, ...]) -> Average:
        count = self.finite + self.infinite
        mean = np.where(count > 0, np.ldexp(self.mean, self.exponent) + self.infinite_sum, np.nan)
        variance = self.squares / np.maximum(count - 1, 1) / np.maximum(count, 1)
        error = np.where((count > 1) & (self.infinite == 0), np.ldexp(np.sqrt(variance), self.exponent), np.nan)
        return Average(*(array.reshape(shape) for array in (mean, error, count, self.unreliable)))


def averages(layout: Layout, sources: Sequence[Source], names: Sequence[str]) -> tuple[dict[str, Average], np.ndarray]:
    """The averages of these scalar statistics, and how many realizations the sources hold at each sweep point.

    For a result file: `result = open_result(path)`, then `averages(result.layout, [result], names)`.
    """
    moments = {name: Moments(layout.point_count) for name in names}
    held = np.zeros(layout.point_count, np.int64)
    for part in gather(layout, sources, names):
        if not part.present.any():
            continue
        points = slice(part.slab.start // layout.realizations, (part.slab.stop - 1) // layout.realizations + 1)
        shape = -1, part.slab.shape[-1]
        held[points] += part.present.reshape(shape).sum(axis=1)
        for name in names:
            moments[name].add(points, part.values[name].reshape(shape))
        for name, codes in part.reasons.items():
            moments[name].unreliable[points] += np.count_nonzero(codes.reshape(shape), axis=1)
    sweep = layout.shape[:-1]
    return {name: running.average(sweep) for name, running in moments.items()}, held.reshape(sweep)


def failure_probability(draws: Average) -> Average:
    """1 - 1/mean(draws), with its standard error to first order."""
    return Average(1 - 1 / draws.mean, draws.standard_error / draws.mean**2, draws.count, draws.unreliable)


def unreliable_warnings(sources: Sequence[Source]) -> list[str]:
    """For each reason why values were written as NaN: how many, and what to try."""
    layout = sources[-1].layout
    counts = {name: np.zeros(256, np.int64) for source in sources for name in source.unreliable}
    for group in layout.groups():
        if wanted := [name for name in group if name in counts]:
            for part in gather(layout, sources, wanted):
                for name, codes in part.reasons.items():
                    counts[name] += np.bincount(codes, minlength=256)
    warnings = []
    for reason in Reason:
        names_by_count = defaultdict(list)
        for name in layout.widths:
            if name in counts and counts[name][reason]:
                names_by_count[int(counts[name][reason])].append(name)
        if total := sum(count * len(names) for count, names in names_by_count.items()):
            listed = "; ".join(
                f"{', '.join(names)} in {count:,} realization{'s' * (count > 1)}"
                for count, names in names_by_count.items()
            )
            values, each = ("values were", "Each") if total > 1 else ("value was", "It")
            warnings.append(
                f"{total:,} unreliable {values} written as NaN: {listed}.\n  {each} is NaN because {reason.explanation}"
            )
    return warnings
