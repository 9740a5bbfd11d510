"""The local maxima of a drawn landscape, sought among the genotypes that have only candidate letters."""

import numpy as np

from pathens.jit import kernel
from pathens.landscapes.model import Survey
from pathens.shortcuts.digits import Digits, at, letter_at


@kernel
def list_maxima(digits: Digits, drawn: Survey, maxima: np.ndarray, spare: np.ndarray) -> int:
    """Fill `maxima` and return their number. A genotype that some letter improves is improved by a candidate too."""
    sites, letters, powers = digits
    heights, steps, options = drawn.heights, np.empty((sites, letters), np.int64), np.zeros(sites, np.int64)
    for site in range(sites):
        for letter in range(letters):
            steps[site, options[site]] = letter * powers[site + 1, 0]
            options[site] += drawn.candidates[site, letter]

    spare[0], heads, last = 0, 1, sites - 1
    for site in range(last):
        for option in range(options[site] - 1, -1, -1):  # Backwards, so that the shorter words are overwritten last.
            for head in range(heads):
                spare[at(option * heads + head)] = spare[head] + steps[site, option]
        heads *= options[site]
    count = 0
    for head in range(heads):
        top = -(2**63) + 1
        for option in range(options[last]):
            top = max(top, heights[at(spare[head] + steps[last, option])])
        for option in range(options[last]):
            maxima[at(count)] = spare[head] + steps[last, option]
            count += heights[at(spare[head] + steps[last, option])] == top

    for site in range(last):
        kept = 0
        for index in range(count):
            state = maxima[index]
            first, top = state - letter_at(digits, state, site) * powers[site + 1, 0], -(2**63) + 1
            for option in range(options[site]):
                top = max(top, heights[at(first + steps[site, option])])
            maxima[at(kept)] = state
            kept += heights[at(state)] >= top
        count = kept
    return count


@kernel
def mean_distance_to(digits: Digits, best: np.ndarray, maxima: np.ndarray) -> float:
    """From the maxima to the nearest genotype that has only the `best` letters."""
    worse = 0
    for state in maxima:
        for site in range(digits.sites):
            worse += not best[site, at(letter_at(digits, state, site))]
    return worse / maxima.size
