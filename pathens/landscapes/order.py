"""Heights: integers that order genotypes as their fitness does in exact arithmetic.

Every decision about what is fitter reads heights, never fitness, which may have rounded two genotypes together.
Heights compare exactly between neighbours, and they single out the top and the bottom of a landscape.
"""

import numpy as np


def heights_of(values: np.ndarray) -> np.ndarray:
    """int64 in the order of the floats `values`, equal just where they are equal."""
    bits = (values + 0.0).view(np.int64)  # Adding zero turns -0.0 into 0.0.
    return np.where(bits < 0, -(bits & np.iinfo(np.int64).max), bits)
