"""What can go wrong: with the input, with a run, and with a single value."""

import difflib
from collections.abc import Iterable, Sequence
from enum import IntEnum


class PathensError(Exception):
    """Any failure that pathens can explain. Its message says where, what was found and what would work."""


class InputError(PathensError, ValueError):
    """Bad usage or input. The command line exits with status 2."""


class RunError(PathensError):
    """A failure while running. The command line exits with status 1."""


class Reason(IntEnum):
    """Why a value that is defined was written as NaN. Result files hold these numbers, so they never change."""

    OUT_OF_RANGE = 1
    NOT_VERIFIED = 2
    TOO_COSTLY = 3
    NO_TAIL_FIT = 4

    @property
    def explanation(self) -> str:
        """The cause, and what to try."""
        return _EXPLANATIONS[self]


_EXPLANATIONS = {
    Reason.OUT_OF_RANGE: "it, or a step towards it, leaves the range of a float; "
    "try a smaller population or beta, a longer deadline or fewer moments",
    Reason.NOT_VERIFIED: "its accuracy could not be established; "
    "try fewer states (small chains are solved by elimination), weaker selection or another deadline",
    Reason.TOO_COSTLY: "it would take too much time or memory on this chain; "
    "try fewer states or samples, dynamics without cycles, or another statistic (visits for hit_probability)",
    Reason.NO_TAIL_FIT: "the recursion found no exponential tail by its cutoff; "
    "try a larger analysis.cutoff, or method: auto",
}


class Unreliable(Exception):
    """Raised in place of a value that might be wrong. It never reaches the user: the value becomes NaN.

    Of a statistic with an axis, `partial` holds the values that can be trusted, and NaN for the others.
    """

    def __init__(self, reason: Reason, partial: Sequence[float] | None = None) -> None:
        super().__init__(reason, partial)
        self.reason, self.partial = reason, partial


class Undefined(Exception):
    """Raised in place of a value that does not exist. It becomes NaN, with no reason recorded."""


def suggest(found: str, choices: Iterable[str]) -> str:
    """The remedy for a name that is not one of `choices`."""
    choices = list(choices)
    close = difflib.get_close_matches(found.lower(), choices, n=2, cutoff=0.7)
    # Among a few choices, a guess between two alike (log2 or log10 for log) would mislead more than the whole list.
    is_clear = len(close) == 1 or (close and len(choices) > 4)
    return f"did you mean {close[0]}?" if is_clear else f"use one of {', '.join(choices)}"
