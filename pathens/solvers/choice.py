"""Which solver a chain gets. Only its structure decides, so a result never depends on the machine's size."""

from collections.abc import Callable
from functools import partial

from pathens.chain.chain import Chain
from pathens.solvers.acyclic import OnePass
from pathens.solvers.elimination import Elimination, envelope_of
from pathens.solvers.solver import Solver, System

#: Multiplications that elimination may take as the first choice, and as the last resort.
EAGER_WORK, MOST_WORK = 4e9, 4e11
#: Each entry takes 16 bytes, and as much again for `returns`.
MOST_ENTRIES = 4e7


def method_for(chain: Chain, systems: int = 1) -> Callable[[System], Solver]:
    """The kind of solver for `chain`, if it is to be solved with that many sets of weights."""
    if chain.acyclic:
        return OnePass
    envelope = envelope_of(chain)
    fits = envelope.entries <= MOST_ENTRIES
    if fits and envelope.work <= max(EAGER_WORK / systems, 10_000 * len(chain.targets)):
        return partial(Elimination, envelope=envelope)
    from pathens.solvers.iterative import Iteration  # SciPy's solvers are slow to import

    return partial(Iteration, envelope=envelope if fits and envelope.work <= MOST_WORK / systems**0.5 else None)
