"""The additive landscape that is closest to a given one, and how close it is."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pathens.errors import Reason, Unreliable
from pathens.jit import inlined, kernel
from pathens.landscapes.space import Genotypes

#: A mean coefficient below this share of the range of the values is rounding error around 0.
_NO_SLOPE = 1e-13


class Fit(NamedTuple):
    roughness: float
    roughness_to_slope: float


def additive_fit(space: Genotypes, values: np.ndarray) -> Fit:
    """Fit a constant plus one coefficient for each letter but the first at each site, by least squares.

    `roughness` is the sum of the squared residuals. `roughness_to_slope` (r/s) is their root mean square over the
    mean absolute coefficient, averaged within each varying site and then over sites. It is NaN where that mean is 0,
    and where the genotypes do not determine every coefficient, as when two mutations only ever occur together.

    Raises Unreliable if the roughness overflows, or if the fit to an incomplete table cannot be verified.
    """
    values = np.require(values, np.float64, ["C", "W"])
    lowest = float(values.min())
    spread = float(values.max()) - lowest
    if spread == 0:
        return Fit(0.0, math.nan)
    if not math.isfinite(spread):
        raise Unreliable(Reason.OUT_OF_RANGE)

    # Both fits see values from 0 to 1, so that neither a large offset nor the unit costs any digits.
    counts = np.array(space.letter_counts, np.int64)
    if math.prod(space.letter_counts) == space.size:
        squares, effects = _fit_complete(counts, values, lowest, spread)
    else:
        squares, effects = _fit_incomplete(space, (values - lowest) / spread)
    slope = _mean_coefficient(counts, effects)
    if math.isinf(roughness := squares * spread * spread):
        raise Unreliable(Reason.OUT_OF_RANGE)
    return Fit(roughness, math.sqrt(squares / space.size) / slope if slope > _NO_SLOPE else math.nan)


@kernel
def _mean_coefficient(counts: np.ndarray, effects: np.ndarray) -> float:
    total = 0.0
    for site in range(len(counts)):
        for letter in range(1, counts[site]):
            total += abs(effects[site, letter] - effects[site, 0]) / (counts[site] - 1)
    return total / len(counts)


@kernel
def _fit_complete(counts: np.ndarray, values: np.ndarray, lowest: float, spread: float) -> tuple[float, np.ndarray]:
    """The sum of squared residuals and the effect of each (site, letter), where every genotype exists.

    The sites are then orthogonal, and a letter's effect is the mean of its genotypes less the mean of all. The states
    are counted through like an odometer, each site passing its sum up when its letter changes: so the cost is a few
    operations a state, and no sum has so many terms that rounding adds up.
    """
    last, widest = len(counts) - 1, 0
    for count in counts:
        widest = max(widest, count)
    effects = np.zeros((last + 1, widest))
    lost = np.zeros((last + 1, widest))
    letters = np.zeros(last + 1, np.int64)
    sums = np.zeros(last + 1)
    total = 0.0
    for state in range(len(values)):
        total = (values[state] - lowest) / spread
        for site in range(last, -1, -1):
            _add(effects, lost, site, letters[site], total)
            sums[site] += total
            letters[site] += 1
            if letters[site] < counts[site]:
                break
            total, sums[site], letters[site] = sums[site], 0.0, 0
    mean = total / len(values)
    for site in range(last + 1):
        for letter in range(counts[site]):
            effects[site, letter] = effects[site, letter] * counts[site] / len(values) - mean

    fitted = np.zeros(last + 2)  # The mean plus the effects of the sites before each
    fitted[0] = mean
    changed = 0
    for state in range(len(values)):
        for site in range(changed, last + 1):
            fitted[site + 1] = fitted[site] + effects[site, letters[site]]
        total = ((values[state] - lowest) / spread - fitted[last + 1]) ** 2
        for changed in range(last, -1, -1):
            sums[changed] += total
            letters[changed] += 1
            if letters[changed] < counts[changed]:
                break
            total, sums[changed], letters[changed] = sums[changed], 0.0, 0
    return total, effects


@inlined
def _add(sums: np.ndarray, lost: np.ndarray, site: int, letter: int, term: float) -> None:
    """Kahan's summation: what rounding takes from one addition is given back in the next."""
    term += lost[site, letter]
    before = sums[site, letter]
    sums[site, letter] = before + term
    lost[site, letter] = term - (sums[site, letter] - before)


class _Design(NamedTuple):
    """The least-squares problem of an incomplete table. It does not depend on the values."""

    matrix: Any  # Sparse (states, 1 + coefficients), with columns of length 1
    lengths: np.ndarray  # What the columns were divided by
    fitted: np.ndarray  # bool (sites, letters): which letters have a column
    determined: bool


def _fit_incomplete(space: Genotypes, values: np.ndarray) -> tuple[float, np.ndarray]:
    """As `_fit_complete`. The residuals are unique even where the effects are not: those are then NaN."""
    design = _design(space)
    solution = _least_squares(design.matrix, values)
    residuals = values - design.matrix @ solution
    effects = np.zeros(design.fitted.shape)
    effects[design.fitted] = (solution / design.lengths)[1:] if design.determined else np.nan
    return float(residuals @ residuals), effects


@lru_cache(maxsize=1)  # A table with measurement errors is fitted again for every realization.
def _design(space: Genotypes) -> _Design:
    from scipy import sparse

    codes, counts = space.codes(np.arange(space.size)), np.array(space.letter_counts)
    # Measured against each site's commonest letter, a mutant has only as many entries as it has mutations.
    commonest = np.array([np.bincount(column).argmax() for column in codes.T], np.uint8)
    fitted = np.arange(counts.max()) < counts[:, None]
    fitted[np.arange(len(counts)), commonest] = False
    column_of = np.cumsum(fitted).reshape(fitted.shape)
    states, sites = np.nonzero(codes != commonest)
    rows = np.concatenate([np.arange(space.size), states])
    columns = np.concatenate([np.zeros(space.size, np.int64), column_of[sites, codes[states, sites]]])
    lengths = np.sqrt(np.bincount(columns))
    matrix = sparse.csr_array((1 / lengths[columns], (rows, columns)))

    # Made-up coefficients come back from their own landscape just if the genotypes determine them. Otherwise their
    # part in the null space, of order 1, is lost. This also measures the accuracy of the solver on this matrix.
    probe = np.random.Generator(np.random.PCG64(0)).standard_normal(len(lengths))
    error = np.abs(_least_squares(matrix, matrix @ probe) - probe).max()
    if 1e-10 < error < 1e-6:
        raise Unreliable(Reason.NOT_VERIFIED)
    return _Design(matrix, lengths, fitted, bool(error <= 1e-10))


def _least_squares(matrix: Any, values: np.ndarray) -> np.ndarray:
    """The shortest solution, by LSQR and one round of refinement."""
    from scipy.sparse.linalg import lsqr

    solution = np.zeros(matrix.shape[1])
    residuals = values
    for _ in range(2):
        step, outcome = lsqr(matrix, residuals, atol=1e-13, btol=1e-13, iter_lim=1000 + 20 * matrix.shape[1])[:2]
        if outcome in (3, 6, 7):  # Too ill-conditioned, or out of iterations
            raise Unreliable(Reason.NOT_VERIFIED)
        solution += step
        residuals = values - matrix @ solution
    return solution
