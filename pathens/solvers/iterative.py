"""Chains too large to eliminate: GMRES with refinement, and a proof of the result.

A = I - W has a non-negative inverse. So if the residual of x is at most d x in every state, and some z has
A z >= x / 2, then the error of x is at most 2 d z. Both conditions are checked, in extended precision and with an
allowance for its rounding; how x and z were found does not matter. Complex weights are bounded by their moduli.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from pathens.errors import Reason, Unreliable
from pathens.jit import kernel
from pathens.solvers.elimination import Elimination, Envelope
from pathens.solvers.solver import Solver, System

#: The relative error that must be proven in every state. A statistic rests on at most a few solves in a row.
TOLERANCE = 1e-10
#: Values below this are only known to be below it.
_FLOOR = 1e-290
_ROUNDS = 8


class _Equations:
    """diagonal x - links x = b, where `links` has no diagonal."""

    def __init__(self, links: Any, diagonal: np.ndarray) -> None:
        self.links, self.diagonal = links, diagonal.astype(links.dtype)
        self.precise_links, self.precise_diagonal = links.astype(diagonal.dtype), diagonal
        self.rounding = (np.diff(links.indptr) + 4) * np.finfo(np.longdouble).eps

    def apply(self, x: np.ndarray) -> np.ndarray:
        return self.precise_diagonal * x - self.precise_links @ x

    def relax(self, x: np.ndarray, b: np.ndarray) -> np.ndarray:
        return _relax(self.links.indptr, self.links.indices, self.links.data, self.diagonal, x, b)

    def improve(self, residual: np.ndarray, scale: np.ndarray, reduction: float) -> np.ndarray:
        """Solve roughly, with each state measured against `scale`, so that rare states count as much as common ones."""

        def precondition(scaled: np.ndarray) -> np.ndarray:
            return self.relax(np.zeros_like(scaled), scaled * scale)

        def operate(scaled: np.ndarray) -> np.ndarray:
            x = precondition(scaled)
            return (self.diagonal * x - self.links @ x) / scale

        scaled = (residual / scale).astype(self.links.dtype)
        size = abs(scaled).max()
        if not 0 < size < np.inf:
            return np.zeros_like(scaled)
        operator = LinearOperator(self.links.shape, operate, dtype=self.links.dtype)
        return precondition(gmres(operator, scaled / size, rtol=reduction, restart=60, maxiter=5)[0]) * size

    def estimate(self, b: np.ndarray) -> np.ndarray:
        """A positive z with A z >= b / 2 where b is above the floor, and nearly A z = b, for real equations."""
        lower, reached = np.zeros(len(b)), -1
        while reached < (reached := int((lower > _FLOOR).sum())):
            lower = self.relax(lower, b)
        z = lower + _FLOOR
        for _ in range(_ROUNDS):
            residual = b - self.apply(z)
            if (abs(residual) <= 1e-6 * z).all() and (abs(residual[b > 0]) < b[b > 0] / 4).all():
                break
            z = self.relax(np.maximum(z + self.improve(residual, z, 1e-7), lower), b) + _FLOOR
        return z


class Iteration(Solver):
    """With an `envelope`, elimination is too slow to try first, but takes over from whatever cannot be proven."""

    smallest = 1e25 * _FLOOR

    def __init__(self, system: System, envelope: Envelope | None) -> None:
        super().__init__(system)
        chain, weights, leak = system
        moving = np.where(chain.sources == chain.targets, 0, weights)
        precise = np.result_type(weights, np.longdouble)
        self._diagonal = np.where(chain.is_end, 1, chain.row_sums(moving.astype(precise)) + leak)
        self._links, self._envelope, self._given_up = chain.matrix(moving), envelope, False
        self._equations: dict[bool, tuple[_Equations, _Equations]] = {}

    @cached_property
    def _elimination(self) -> Elimination:
        assert self._envelope is not None
        return Elimination(self.system, self._envelope)

    def _backward(self, gain: np.ndarray) -> np.ndarray:
        solution = self._proven(gain, transposed=False)
        return self._elimination.backward(gain) if solution is None else solution

    def _forward(self, supply: np.ndarray) -> np.ndarray:
        solution = self._proven(supply, transposed=True)
        return self._elimination.forward(supply) if solution is None else solution

    def _returns(self) -> np.ndarray:
        if self._envelope is None:
            raise Unreliable(Reason.TOO_COSTLY)
        return self._elimination.returns()

    def _proven(self, b: np.ndarray, *, transposed: bool) -> np.ndarray | None:
        if not b.any():
            return b
        if not self._given_up:
            if transposed not in self._equations:
                links = self._links.T.tocsr() if transposed else self._links
                equations = _Equations(links, self._diagonal)
                is_real = not np.iscomplexobj(b)
                self._equations[transposed] = (
                    equations,
                    equations if is_real else _Equations(abs(links), abs(self._diagonal)),
                )
            size = 2.0 ** np.frexp(abs(b).max())[1]
            solution, error = _solve(*self._equations[transposed], b / size)
            if error <= TOLERANCE:
                self.error = max(self.error, error)
                return solution * size
        self._given_up = True
        if self._envelope is None:
            raise Unreliable(Reason.NOT_VERIFIED)
        return None


def _solve(equations: _Equations, moduli: _Equations, b: np.ndarray) -> tuple[np.ndarray, float]:
    """The solution, and a bound on its error relative to the solution for the moduli."""
    scale = moduli.estimate(abs(b))
    spread = moduli.estimate(scale)
    allowance = 2 * moduli.rounding * moduli.precise_diagonal
    if not (moduli.apply(spread) - allowance * spread >= scale / 2).all():
        return b, np.inf
    x = (scale if equations is moduli else np.zeros_like(b)).astype(equations.precise_diagonal.dtype)
    error = np.inf
    for _ in range(_ROUNDS):
        residual = b - equations.apply(x)
        slack = (abs(residual) + allowance * np.maximum(abs(x), scale)) / scale
        previous, error = error, float(2 * slack.max() * (spread / scale).max())
        if error < 1e-14 or not error < previous / 4:
            break
        x, solution = x + equations.improve(residual, scale, 1e-7), x
    else:
        x = solution
    if equations is moduli and not (x >= scale / 2)[scale > 1e20 * _FLOOR].all():
        return b, np.inf
    return np.where(scale > 1e10 * _FLOOR, x, 0).astype(b.dtype), error


@kernel
def _relax(
    offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray, diagonal: np.ndarray, x: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """A Gauss-Seidel sweep down and then up the states. It only adds, so it keeps rare states accurate."""
    for turn in range(2 * x.size):
        state = x.size - 1 - turn if turn < x.size else turn - x.size
        total = b[state]
        for edge in range(offsets[state], offsets[state + 1]):
            total += weights[edge] * x[targets[edge]]
        x[state] = total / diagonal[state]
    return x
