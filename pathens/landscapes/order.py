"""Heights: integers that order genotypes as their fitness does in exact arithmetic.

Every decision about what is fitter reads heights, never fitness, which may have rounded two genotypes together.
Heights compare exactly between neighbours, and they single out the top and the bottom of a landscape.
"""

import numpy as np

from pathens.jit import kernel


def heights_of(values: np.ndarray) -> np.ndarray:
    """int64 in the order of the floats `values`, equal just where they are equal."""
    heights = np.array(values, np.float64).view(np.int64)
    order_bits(heights)
    return heights


@kernel
def order_bits(bits: np.ndarray) -> None:
    """Turn the bits of floats, a sign and a magnitude, into signed integers. Both zeros become 0."""
    for index in range(bits.size):
        bits[index] = -(bits[index] & (2**63 - 1)) if bits[index] < 0 else bits[index]
