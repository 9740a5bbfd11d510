"""A genotype's letters from its number, without the processor's slow division."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pathens.jit import Integer, inlined
from pathens.landscapes.space import AllGenotypes

#: An index of this type cannot be negative, which spares a test at every look-up.
at: Callable[[Integer], Integer] = np.uint64


class Digits(NamedTuple):
    sites: int
    letters: int
    #: A row for each power of `letters`, from the number of states down to 1: the power, and the factor and shift
    #: that divide any number below 2^31 by it (Granlund and Montgomery 1994). Row site + 1 has that site's stride.
    powers: np.ndarray


def digits_of(space: AllGenotypes) -> Digits:
    letters = len(space.alphabet)
    shifts = {letters**n: 31 + (letters**n - 1).bit_length() for n in range(space.sites, -1, -1)}
    rows = [(power, -(-(2**shift) // power), shift) for power, shift in shifts.items()]
    return Digits(space.sites, letters, np.array(rows, np.int64))


@inlined
def divided(state: Integer, factor: int, shift: int) -> int:
    return state * factor >> (shift & 63)


@inlined
def letter_at(digits: Digits, state: int, site: int) -> int:
    up_to = divided(state, digits.powers[site + 1, 1], digits.powers[site + 1, 2])
    return up_to - divided(state, digits.powers[site, 1], digits.powers[site, 2]) * digits.letters


@inlined
def distance(digits: Digits, one: int, other: int) -> int:
    apart = 0
    for site in range(digits.sites):
        apart += letter_at(digits, one, site) != letter_at(digits, other, site)
    return apart
