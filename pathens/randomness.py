"""Random numbers that depend only on where they are used.

The generator is Philox4x64-10 (Salmon et al. 2011), keyed by (seed, realization), with the counter
(position, attempt, stream, 0). Any number can be had without those before it, so neither the order of work nor the
rest of the config changes it. Distributions are formed here, so a new NumPy cannot change them either.
"""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from pathens.jit import kernel


class Draw(NamedTuple):
    """One attempt, counted from 0, at one realization."""

    seed: int
    realization: int
    attempt: int


class Stream(IntEnum):
    """Independent sequences within a draw. Seeded results rest on these numbers, so they never change."""

    VALUES = 0
    FOLD = 1
    BIND = 2
    BEST_BINDER = 3
    PREVIOUS_BIND = 4
    PREVIOUS_BEST_BINDER = 5
    PARTNERS = 6
    START = 7
    PATHS = 8
    ACCEPTANCE = 9


class Law(NamedTuple):
    """A distribution as kernels see it: `location` + `scale` x a standard variate of that `kind`."""

    kind: int
    location: float
    scale: float


UNIFORM, NORMAL, EXPONENTIAL = range(3)


@intrinsic
def _high_product(_context: Any, left: Any, right: Any) -> Any:
    """The upper 64 bits of a 128-bit product: one machine instruction that Python has no operator for."""

    def emit(_context: Any, builder: Any, _signature: Any, factors: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(factor, wide) for factor in factors))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), emit


@kernel
def philox(draw: Draw, stream: int, position: int) -> tuple[Any, Any, Any, Any]:
    """Four random 64-bit words."""
    first, second = np.uint64(0xD2E7470EE14C6C93), np.uint64(0xCA5A826395121157)
    left, right = np.uint64(draw.seed), np.uint64(draw.realization)
    a, b, c, d = np.uint64(position), np.uint64(draw.attempt), np.uint64(stream), np.uint64(0)
    for _ in range(10):
        a, b, c, d = _high_product(second, c) ^ b ^ left, second * c, _high_product(first, a) ^ d ^ right, first * a
        left += np.uint64(0x9E3779B97F4A7C15)
        right += np.uint64(0xBB67AE8584CAA73B)
    return a, b, c, d


@kernel
def _unit(word: Any) -> float:
    """Uniform strictly between 0 and 1, so that its logarithm is finite."""
    return (np.int64(word >> np.uint64(12)) + 0.5) * 2.0**-52


@kernel
def uniforms(draw: Draw, stream: int, position: int) -> tuple[float, float, float, float]:
    """The four from index 4 x `position` on."""
    a, b, c, d = philox(draw, stream, position)
    return _unit(a), _unit(b), _unit(c), _unit(d)


@kernel
def uniform(draw: Draw, stream: int, index: int) -> float:
    """The number that `fill` puts at `index` for the standard uniform law."""
    return _unit(philox(draw, stream, index >> 2)[index & 3])


@kernel
def fill(out: np.ndarray, law: Law, draw: Draw, stream: int, skip: int) -> None:
    """Fill `out` with independent variates. `skip` leaves room in the stream for that many arrays of this size."""
    blocks = (out.size + 3) // 4
    for block in range(blocks):
        a, b, c, d = uniforms(draw, stream, skip * blocks + block)
        if law.kind == NORMAL:  # Box and Muller's transform
            near, far = math.sqrt(-2 * math.log(a)), math.sqrt(-2 * math.log(c))
            a, b = near * math.cos(2 * math.pi * b), near * math.sin(2 * math.pi * b)
            c, d = far * math.cos(2 * math.pi * d), far * math.sin(2 * math.pi * d)
        elif law.kind == EXPONENTIAL:
            a, b, c, d = -math.log(a), -math.log(b), -math.log(c), -math.log(d)
        variates = a, b, c, d
        for lane in range(min(4, out.size - 4 * block)):
            out[4 * block + lane] = law.location + law.scale * variates[lane]
