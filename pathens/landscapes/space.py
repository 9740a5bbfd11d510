"""Sets of states: their labels and, for genotypes, who neighbours whom."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pathens.errors import InputError, suggest
from pathens.jit import Integer, inlined


class Grid(NamedTuple):
    """Genotypes as kernels see them.

    A *line* is the genotypes that agree everywhere but at one site: they are all neighbours. Where every genotype
    exists, a state's number spells its letters in base `letters`, and lines follow by arithmetic. Otherwise
    `letters` is 0 and the lines are listed. The arrays that do not apply are empty.
    """

    size: int
    sites: int
    letters: int
    strides: np.ndarray  # int64 (sites,): what one step through the alphabet at a site adds to a state's number
    codes: np.ndarray  # uint8 (size, sites): each state's letters, as positions in that site's alphabet
    line_of: np.ndarray  # int32 (size, sites): line 0 is empty, and stands for every line without a neighbour
    line_starts: np.ndarray  # int32 (lines + 1,): where each line begins in `members`
    members: np.ndarray  # int32: the states of each line, by rising letter


@inlined
def line(grid: Grid, state: int, site: int) -> tuple[Integer, Integer, int]:
    """The range of positions, for `member`, of the line through `state`. It includes `state` unless it is empty."""
    if grid.letters:
        stride = grid.strides[site]
        first = state - state // stride % grid.letters * stride
        return first, first + grid.letters * stride, stride
    number = grid.line_of[state, site]
    return np.int64(grid.line_starts[number]), np.int64(grid.line_starts[number + 1]), 1


@inlined
def member(grid: Grid, position: int) -> Integer:
    return position if grid.letters else np.int64(grid.members[position])


@inlined
def letter(grid: Grid, state: int, site: int) -> Integer:
    return state // grid.strides[site] % grid.letters if grid.letters else np.int64(grid.codes[state, site])


class States(ABC):
    """States numbered from 0, each with a label."""

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def labels(self, states: np.ndarray) -> list[str]: ...

    @abstractmethod
    def find(self, label: str) -> int:
        """The number of a state. The InputError for an unknown label gives cause and remedy; callers add the place."""


@dataclass(frozen=True)
class NamedStates(States):
    """The nodes of a network."""

    names: Sequence[str]

    @property
    def size(self) -> int:
        return len(self.names)

    def labels(self, states: np.ndarray) -> list[str]:
        return [self.names[state] for state in states]

    def find(self, label: str) -> int:
        if label not in self._numbers:
            remedy = suggest(label, self.names) if self.size <= 30 else f"its states look like {self.names[0]}"
            raise InputError(f'the network has no state "{label}"; {remedy}')
        return self._numbers[label]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}


class Genotypes(States):
    """States that are words, numbered in the order of their letters. Sites that never vary may be left out."""

    @property
    @abstractmethod
    def letter_counts(self) -> tuple[int, ...]:
        """The size of the alphabet at each site of `grid`."""

    @property
    @abstractmethod
    def grid(self) -> Grid: ...

    @abstractmethod
    def codes(self, states: np.ndarray) -> np.ndarray:
        """The letters of `states`, as uint8 of shape (len(states), sites)."""

    @cached_property
    def moves(self) -> int:
        """The number of ordered pairs of neighbours."""
        if self.size == math.prod(self.letter_counts):
            return self.size * sum(count - 1 for count in self.letter_counts)
        members = np.diff(self.grid.line_starts).astype(np.int64)
        return int((members * (members - 1)).sum())


@dataclass(frozen=True)
class AllGenotypes(Genotypes):
    """Every word of `sites` letters from one alphabet."""

    sites: int
    alphabet: str

    @property
    def size(self) -> int:
        return len(self.alphabet) ** self.sites

    @property
    def letter_counts(self) -> tuple[int, ...]:
        return (len(self.alphabet),) * self.sites

    @cached_property
    def grid(self) -> Grid:
        strides = len(self.alphabet) ** np.arange(self.sites - 1, -1, -1, dtype=np.int64)
        unused = np.empty((0, 0), np.uint8), np.empty((0, 0), np.int32), np.empty(0, np.int32), np.empty(0, np.int32)
        return Grid(self.size, self.sites, len(self.alphabet), strides, *unused)

    def codes(self, states: np.ndarray) -> np.ndarray:
        return (np.asarray(states)[:, None] // self.grid.strides % len(self.alphabet)).astype(np.uint8)

    def labels(self, states: np.ndarray) -> list[str]:
        return np.array(list(self.alphabet))[self.codes(states)].view(f"U{self.sites}").ravel().tolist()

    def find(self, label: str) -> int:
        if len(label) != self.sites:
            example = self.alphabet[0] * self.sites
            raise InputError(
                f'genotype "{label}" has {len(label)} sites, the landscape has {self.sites}; write one like {example}'
            )
        state = 0
        for symbol in label:
            if symbol not in self.alphabet:
                raise InputError(
                    f'genotype "{label}" has the letter "{symbol}"; use only {self.alphabet}, or set landscape.alphabet'
                )
            state = state * len(self.alphabet) + self.alphabet.index(symbol)
        return state
