"""Drawing a protein landscape in compiled code.

exp(beta E) is a product over sites, so no genotype needs an exponential. Rounding is monotonic: a letter that is no
worse than another in both energies never gets the larger cost, but it may get the same one. So a height is the cost's
bits, plus the ranks of the genotype's letters, negated; the ranks separate what rounding joined, in the exact order.
Where the two energies disagree, drawn costs come within rounding of each other about once in 1e14 comparisons.
"""

import math
from typing import NamedTuple

import numpy as np

from pathens.jit import Integer, implements, inlined, kernel
from pathens.landscapes.model import NO_OPTIMUM, UNSURE, Survey, survey
from pathens.randomness import Draw, Law, Stream, fill, uniform

#: Beyond this beta E, the product xy could leave the range of a float.
_LARGEST_EXPONENT = 340.0


class Energies(NamedTuple):
    drawn: bool
    law: Law
    given: np.ndarray  # (sites, letters)


class Recipe(NamedTuple):
    fold: Energies
    bind: Energies
    previous_bind: Energies
    fold_offset: float
    bind_offset: float
    beta: float
    binding_sites: int
    has_x: bool
    has_y: bool
    has_xy: bool


@kernel
def draw_energies(recipe: Recipe, draw: Draw) -> np.ndarray:
    """The energies of folding, binding and previous binding, of shape (3, sites, letters)."""
    sites, letters = recipe.fold.given.shape
    energies = np.empty((3, sites * letters))
    sources = recipe.fold, recipe.bind, recipe.previous_bind
    streams = Stream.FOLD.value, Stream.BIND.value, Stream.PREVIOUS_BIND.value
    binder_streams = -1, Stream.BEST_BINDER.value, Stream.PREVIOUS_BEST_BINDER.value
    for kind in range(3):
        source, out = sources[kind], energies[kind]
        if source.drawn:
            fill(out, source.law, draw, streams[kind], 0)
        for site in range(sites):
            best_binder = int(uniform(draw, binder_streams[kind], site) * letters) if kind and source.drawn else -1
            for letter in range(letters):
                if letter == best_binder or (kind and site >= recipe.binding_sites):
                    out[site * letters + letter] = 0.0
                elif not source.drawn:
                    out[site * letters + letter] = source.given[site, letter]
    return energies.reshape(3, sites, letters)


@kernel
def _weigh(energies: np.ndarray, offset: float, beta: float, weights: np.ndarray, best: np.ndarray) -> bool:
    """Fill in factors whose product over sites is exp(beta E), and mark each site's best letters. False on overflow."""
    sites, letters = energies.shape
    least, spread = offset, 0.0
    for site in range(sites):
        low, high = np.inf, -np.inf
        for letter in range(letters):
            low, high = min(low, energies[site, letter]), max(high, energies[site, letter])
        for letter in range(letters):
            weights[site, letter] = math.exp(beta * (energies[site, letter] - low))
            best[site, letter] = energies[site, letter] == low
        least, spread = least + low, spread + high - low
    for letter in range(letters):
        weights[0, letter] *= math.exp(beta * least)
    return beta * max(-least, least + spread, spread) < _LARGEST_EXPONENT


@kernel
def _rank_letters(fold: np.ndarray, bind: np.ndarray, ranks: np.ndarray) -> None:
    """Count the letters that beat each one in one energy, and are no worse in the other. A maximum has only zeros."""
    sites, letters = fold.shape
    for site in range(sites):
        for letter in range(letters):
            folding, binding, rank = fold[site, letter], bind[site, letter], 0
            for other in range(letters):
                no_worse = (fold[site, other] <= folding) & (bind[site, other] <= binding)
                rank += no_worse & ((fold[site, other] < folding) | (bind[site, other] < binding))
            ranks[site, letter] = rank


@kernel
def _words(x: np.ndarray, y: np.ndarray, ranks: np.ndarray, worst_rank: Integer) -> tuple[np.ndarray, ...]:
    """For each word over these sites with no letter past `worst_rank`: x, y, the sum of ranks, and its number."""
    sites, letters = x.shape
    most = 1
    for site in range(sites):
        allowed = 0
        for letter in range(letters):
            allowed += ranks[site, letter] <= worst_rank
        most *= allowed
    word_x, word_y = np.empty(most), np.empty(most)
    word_rank, number = np.empty(most, np.int64), np.empty(most, np.int64)
    word_x[0], word_y[0], word_rank[0], number[0] = 1.0, 1.0, 0, 0
    count, stride = 1, 1
    for site in range(sites - 1, -1, -1):
        allowed = 0
        for letter in range(letters):
            allowed += ranks[site, letter] <= worst_rank
        slot = allowed
        for letter in range(letters - 1, -1, -1):  # Backwards, so that the shorter words are overwritten last.
            if ranks[site, letter] <= worst_rank:
                slot -= 1
                for word in range(count):
                    longer = np.uint64(slot * count + word)
                    word_x[longer], word_y[longer] = x[site, letter] * word_x[word], y[site, letter] * word_y[word]
                    word_rank[longer] = ranks[site, letter] + word_rank[word]
                    number[longer] = letter * stride + number[word]
        count, stride = count * allowed, stride * letters
    return word_x, word_y, word_rank, number


@inlined
def _height(recipe: Recipe, x: float, y: float, rank: int) -> Integer:
    cost = x * recipe.has_x + y * (recipe.has_y + x * recipe.has_xy)
    return -(np.float64(cost).view(np.int64) + rank)


@kernel
def _optimum(recipe: Recipe, x: np.ndarray, y: np.ndarray, ranks: np.ndarray) -> int:
    """The fittest genotype, sought among the few that have only unbeaten letters."""
    word_x, word_y, _, number = _words(x, y, ranks, np.int64(0))
    optimum, top = NO_OPTIMUM, -(2**63) + 1
    for word in range(number.size):
        height = _height(recipe, word_x[word], word_y[word], 0)
        if height >= top:
            optimum, top = number[word] if height > top else NO_OPTIMUM, height
    return optimum


@implements(survey, Recipe)
def survey_protein(recipe: Recipe, draw: Draw, out: Survey) -> int:
    energies = draw_energies(recipe, draw)
    fold, bind, previous = energies[0], energies[1], energies[2]
    sites, letters = fold.shape
    x, y, ranks = np.empty_like(fold), np.empty_like(fold), np.empty(fold.shape, np.int64)

    in_range = _weigh(fold, recipe.fold_offset, recipe.beta, x, out.best_folding)
    in_range &= _weigh(previous, recipe.bind_offset, recipe.beta, y, out.best_binding)
    _rank_letters(fold, previous, ranks)
    previous_optimum = _optimum(recipe, x, y, ranks)
    in_range &= _weigh(bind, recipe.bind_offset, recipe.beta, y, out.best_binding)
    if not in_range:
        return UNSURE
    _rank_letters(fold, bind, ranks)
    for site in range(sites):
        for letter in range(letters):
            out.candidates[site, letter] = ranks[site, letter] == 0

    half = sites // 2
    head_x, head_y, head_rank, _ = _words(x[:half], y[:half], ranks[:half], letters)
    tail_x, tail_y, tail_rank, _ = _words(x[half:], y[half:], ranks[half:], letters)
    for head in range(head_x.size):
        row, first_x, first_y, rank = out.heights[head * tail_x.size :], head_x[head], head_y[head], head_rank[head]
        for tail in range(tail_x.size):
            row[tail] = _height(recipe, first_x * tail_x[tail], first_y * tail_y[tail], rank + tail_rank[tail])
    return previous_optimum
