"""How far apart two replays of evolution run, in Hamming distance. `codes` holds the letters of the chain's states."""

import math

import numpy as np

from pathens.errors import Reason, Undefined, Unreliable
from pathens.jit import kernel
from pathens.randomness import Draw
from pathens.solvers.paths import Paths
from pathens.solvers.recursion import occupancies
from pathens.statistics.ensemble import Ensemble, sampling_error

_TOLERANCE = 1e-9
#: Stepping gives up after this many multiplications. Chains with up to this many states can square their matrix.
_MOST_WORK, _MOST_SQUARED = 2e10, 1500


def divergence(ensemble: Ensemble, codes: np.ndarray) -> float:
    """The paper's D: the sum over steps of d(s, s') P(s) P(s').

    Two states differ at a site with a chance that follows from the letter frequencies there, so a step costs time
    linear in the states. Stepping ends when the rest is negligible, or falls geometrically.
    """
    chain, total = ensemble.chain, 0.0
    period = 1 if chain.acyclic else chain.period
    patience = _MOST_WORK / (len(chain.targets) + codes.size + 10_000)
    if chain.size <= _MOST_SQUARED:
        patience = min(patience, 100 + chain.size**2 / 50)
    check_at, window = 16 * period, []
    for step, here in enumerate(occupancies(chain, ensemble.jumps, ensemble.start)):
        if not chain.acyclic and step >= check_at:
            window.append(here)
            if len(window) == period:
                rest = _rest(ensemble, codes, window, total)
                if rest is not None:
                    return total + rest
                total += sum(_mean_distance(earlier, codes) for earlier in window)
                check_at, window = 2 * step, []
        else:
            total += _mean_distance(here, codes)
        if not chain.acyclic and step > patience:
            return _by_squaring(ensemble, codes)
    return total + sum(_mean_distance(earlier, codes) for earlier in window)


def _rest(ensemble: Ensemble, codes: np.ndarray, window: list[np.ndarray], so_far: float) -> float | None:
    """The sum from the first step of `window`, one period long, onward; None if it is too early to tell."""
    inner, first = ensemble.chain.inner, window[0]
    relative = ensemble.arrival
    visits_ahead = ensemble.solver.forward(np.where(relative > 0, first / relative, 0)) * relative
    if codes.shape[1] * first.sum() * visits_ahead.sum() <= _TOLERANCE * so_far:
        return 0.0
    # If P now only shrinks by the same share in each period, all its later visits follow. The solver knows them.
    occupied = np.sum(window, axis=0)
    ending = occupied[inner:].sum() / first.sum()
    if not (abs(occupied - ending * visits_ahead) <= _TOLERANCE * occupied + 1e-280).all():
        return None
    return sum(_mean_distance(here, codes) for here in window) / (ending * (2 - ending))


def _by_squaring(ensemble: Ensemble, codes: np.ndarray) -> float:
    """For paths too long to step through: each squaring doubles the steps that `together` covers."""
    chain = ensemble.chain
    if chain.size > _MOST_SQUARED:
        raise Unreliable(Reason.TOO_COSTLY)
    leap, ended = chain.matrix(ensemble.jumps).toarray(), chain.is_end.astype(np.float64)
    together = np.outer(ensemble.start, ensemble.start)
    for _ in range(1000):
        together += leap.T @ together @ leap
        leap, ended = leap @ leap, ended + leap @ ended
        # Rounding would make or destroy walks, and squaring would compound it, so each row is rescaled to sum to 1.
        totals = leap.sum(axis=1) + ended
        leap, ended = leap / totals[:, None], ended / totals
        if leap.sum(axis=1).max() < 1e-30:
            return sum((together * (site[:, None] != site)).sum() for site in codes.T)
    raise Unreliable(Reason.OUT_OF_RANGE)


@kernel
def _mean_distance(here: np.ndarray, codes: np.ndarray) -> float:
    frequency, letters = np.zeros((codes.shape[1], 256)), 0
    for state in range(here.size):
        if here[state]:
            for site in range(codes.shape[1]):
                frequency[site, codes[state, site]] += here[state]
                letters = max(letters, codes[state, site] + 1)
    total = 0.0
    for site in range(codes.shape[1]):
        earlier = 0.0
        for letter in range(letters):
            total += 2 * earlier * frequency[site, letter]
            earlier += frequency[site, letter]
    return total


def pairwise_divergence(ensemble: Ensemble, codes: np.ndarray, draw: Draw, samples: int) -> tuple[float, float]:
    """Lobkovsky, Wolf and Koonin's D and its standard error, which is 0 where the paths can be listed."""
    chain = ensemble.chain
    if np.count_nonzero(chain.start * chain.is_end) > 1:
        raise Undefined  # The distance between two paths of no steps divides by zero.
    paths = ensemble.listed
    if paths is not None and len(paths.states) * chain.size <= 4e9:
        return _over_all_pairs(paths, ensemble.probabilities(paths), codes), 0.0
    paths = ensemble.sample(draw, 2 * samples)
    distances = _of_pairs(paths.offsets, paths.states, codes)
    return distances.mean(), sampling_error(distances.std(ddof=1) / math.sqrt(samples), samples)


def _over_all_pairs(paths: Paths, probabilities: np.ndarray, codes: np.ndarray) -> float:
    """One path of a pair matters only through its length and the states that it visits, so those are pooled."""
    lengths, group = np.unique(paths.lengths, return_inverse=True)
    pooled = np.zeros((len(codes), len(lengths)))
    np.add.at(pooled, (paths.states, group.repeat(paths.lengths + 1)), probabilities.repeat(paths.lengths + 1))
    inverse = 1 / np.maximum(lengths[:, None] + lengths, 1)
    by_length = (pooled[None] * inverse[:, None]).sum(axis=2)
    return 2 * (probabilities * _to_each_path(paths.offsets, paths.states, group, by_length, codes.T.copy())).sum()


@kernel
def _to_each_path(
    offsets: np.ndarray, states: np.ndarray, group: np.ndarray, weights: np.ndarray, by_site: np.ndarray
) -> np.ndarray:
    """For each path, the sum over all states of weights[its group, state] times the state's distance to the path."""
    totals = np.zeros(group.size)
    nearest, distance = np.empty((2, by_site.shape[1]), np.int32)
    for path in range(group.size):
        nearest[:] = len(by_site)
        for visited in states[offsets[path] : offsets[path + 1]]:
            distance[:] = 0
            for letters in by_site:
                held = letters[visited]
                for state in range(distance.size):
                    distance[state] += letters[state] != held
            for state in range(distance.size):
                nearest[state] = min(nearest[state], distance[state])
        for state in range(nearest.size):
            totals[path] += weights[group[path], state] * nearest[state]
    return totals


@kernel
def _of_pairs(offsets: np.ndarray, states: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """The distance between paths 0 and 1, 2 and 3, and so on."""
    distances = np.zeros((offsets.size - 1) // 2)
    visits, distinct = np.zeros((2, len(codes)), np.int64), np.empty((2, len(codes)), np.int64)
    counts = np.zeros(2, np.int64)
    for pair in range(distances.size):
        for side in range(2):
            counts[side] = 0
            for state in states[offsets[2 * pair + side] : offsets[2 * pair + side + 1]]:
                if visits[side, state] == 0:
                    distinct[side, counts[side]] = state
                    counts[side] += 1
                visits[side, state] += 1
        for side in range(2):
            for state in distinct[side, : counts[side]]:
                nearest = 0 if visits[1 - side, state] else codes.shape[1]
                for other in distinct[1 - side, : counts[1 - side]]:
                    if nearest <= 1:
                        break
                    apart = 0
                    for site in range(codes.shape[1]):
                        apart += codes[state, site] != codes[other, site]
                    nearest = min(nearest, apart)
                distances[pair] += visits[side, state] * nearest
        distances[pair] /= max(offsets[2 * pair + 2] - offsets[2 * pair] - 2, 1)
        for side in range(2):
            for state in distinct[side, : counts[side]]:
                visits[side, state] = 0
    return distances
