"""The genotypes of a table: any set of words of one length. Cost follows the rows, not the space of all words."""

import bisect
from functools import cached_property
from typing import Any

import numpy as np

from pathens.errors import InputError
from pathens.inputs.text import quoted
from pathens.inputs.words import Words, code_points, looks_like_mutations, means_wild_type, parse_mutations
from pathens.landscapes.space import Genotypes, Grid


class ListedGenotypes(Genotypes):
    """The genotypes `words`, which are distinct and in alphabetical order.

    `wild_type` lets `find` read mutations. The table's `name`, and its `unmeasured` words with their lines, serve
    to explain why a genotype does not exist. Two spaces are equal if they have the same labels.
    """

    def __init__(
        self,
        words: Words,
        *,
        name: str = "the table",
        wild_type: str | None = None,
        unmeasured: tuple[Words, np.ndarray] | None = None,
    ) -> None:
        self.name, self.wild_type, self._unmeasured = name, wild_type, unmeasured
        self._first = words.spell(0)
        varies = words.letters.min(axis=0) != words.letters.max(axis=0)
        if varies.any():
            sites, columns = words.sites[varies], words.letters.T[varies]
        else:  # A single genotype keeps one site, so that kernels never meet a grid without any.
            sites, columns = np.zeros(1, np.int64), code_points(self._first[0])[None]

        codes = np.empty(columns.shape, np.uint8)
        alphabets = []
        for site, column in enumerate(columns):
            seen = np.bincount(column) > 0
            if seen.sum() > 255:
                raise InputError(f"{name}: site {sites[site] + 1} has {seen.sum()} letters; the limit is 255")
            alphabets.append("".join(map(chr, np.flatnonzero(seen))))
            codes[site] = (np.cumsum(seen) - 1)[column]
        #: Where each site of `grid` lies in a label, from 0, and the letters seen there.
        self.positions: tuple[int, ...] = tuple(sites.tolist())
        self.alphabets: tuple[str, ...] = tuple(alphabets)
        self._codes = np.ascontiguousarray(codes.T)

    @property
    def size(self) -> int:
        return len(self._codes)

    @property
    def letter_counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.alphabets))

    @cached_property
    def grid(self) -> Grid:
        codes = np.require(self._codes, requirements=["C", "W"])  # Some ways of unpickling give read-only arrays.
        return Grid(self.size, len(self.positions), 0, np.empty(0, np.int64), codes, *_list_lines(codes))

    def codes(self, states: np.ndarray) -> np.ndarray:
        return self._codes[np.asarray(states, np.int64)]

    def labels(self, states: np.ndarray) -> list[str]:
        codes = self.codes(states)
        points = np.tile(code_points(self._first).astype(np.uint32), (len(codes), 1))
        for site, (position, alphabet) in enumerate(zip(self.positions, self.alphabets, strict=True)):
            points[:, position] = code_points(alphabet)[codes[:, site]]
        return points.view(f"U{len(self._first)}").ravel().tolist()

    def find(self, label: str) -> int:
        word = self._spell(label)
        if len(word) != len(self._first):
            remedy = f"write one like {quoted(self._first)}"
            if means_wild_type(label) or looks_like_mutations(label):
                remedy += ", or set landscape.wild_type"
            raise InputError(
                f"genotype {quoted(label)} has {len(word)} sites, "
                f"those of {self.name} have {len(self._first)}; {remedy}"
            )
        state = bisect.bisect_left(range(self.size), word, key=self._label)
        if state < self.size and self._label(state) == word:
            return state
        raise InputError(f"genotype {quoted(label)} {self._why_absent(word)}")

    def _label(self, state: int) -> str:
        word = list(self._first)
        for position, alphabet, code in zip(self.positions, self.alphabets, self._codes[state].tolist(), strict=True):
            word[position] = alphabet[code]
        return "".join(word)

    def _spell(self, label: str) -> str:
        # Where there are two sites and W can stand at the first, WT is a genotype like any other.
        is_word = len(label) == len(self._first) and label[0] in self._letters_at(0)
        if self.wild_type is None or not (looks_like_mutations(label) or (means_wild_type(label) and not is_word)):
            return label
        changes = parse_mutations(label, self.wild_type)
        return "".join(changes.get(position, letter) for position, letter in enumerate(self.wild_type))

    def _letters_at(self, position: int) -> str:
        return self.alphabets[self.positions.index(position)] if position in self.positions else self._first[position]

    def _why_absent(self, word: str) -> str:
        if self._unmeasured is not None:
            words, lines = self._unmeasured
            if (rows := words.matches(word)).size:
                return f"has no fitness on line {lines[rows[0]]} of {self.name}, so it does not exist; give it one"
        for position, letter in enumerate(word):
            if letter not in (seen := self._letters_at(position)):
                return f"has no row in {self.name}: at site {position + 1} it has {letter}, and the rows have {seen}"
        return f"has no row in {self.name}, so it does not exist; add a row, or choose a genotype that was measured"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ListedGenotypes):
            return NotImplemented
        return self._outline() == other._outline() and np.array_equal(self._codes, other._codes)

    def __hash__(self) -> int:
        return hash(self._outline())

    def _outline(self) -> tuple[Any, ...]:
        return self.size, self._first, self.positions, self.alphabets

    def __getstate__(self) -> dict[str, Any]:
        # The grid is many times larger than the rest, and quick to make again.
        return {key: value for key, value in self.__dict__.items() if key != "grid"}

    def __repr__(self) -> str:
        return f"<{self.size} genotypes of {self.name}>"


def _list_lines(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The `line_of`, `line_starts` and `members` of a Grid, in time proportional to the size of `codes`.

    Two states share a line at a site if they agree before it and after it. This is a radix sort from the last site
    to the first. On reaching a site, the states are in the order of what follows it, and among equals in their own
    alphabetical order: so each line is a run of states, by rising letter.
    """
    size, sites = codes.shape
    columns = np.ascontiguousarray(codes.T)
    first_change = np.concatenate([[0], (codes[1:] != codes[:-1]).argmax(axis=1)])
    order = np.arange(size, dtype=np.int32)
    suffix = np.zeros(size, np.int32)  # Along `order`: equal where the states agree after the site
    line_of = np.zeros((size, sites), np.int32)
    lengths, members = [np.zeros(1, np.int64)], []
    count = 1
    for site in reversed(range(sites)):
        prefix = np.cumsum(first_change < site, dtype=np.int32)[order]
        continues = _repeats(prefix) & _repeats(suffix)
        has_neighbour = continues | np.append(continues[1:], False)
        states = order[has_neighbour]
        numbers = np.cumsum(~continues[has_neighbour]) - 1
        line_of[states, site] = count + numbers
        members.append(states)
        lengths.append(np.bincount(numbers))
        count += len(lengths[-1])

        letters = columns[site, order]
        by_letter = np.argsort(letters, kind="stable")
        order = order[by_letter]
        suffix = np.cumsum(~(_repeats(letters[by_letter]) & _repeats(suffix[by_letter])), dtype=np.int32)
    starts = np.concatenate([[0], np.cumsum(np.concatenate(lengths))]).astype(np.int32)
    return line_of, starts, np.concatenate(members)


def _repeats(values: np.ndarray) -> np.ndarray:
    """Where a value equals the one before it."""
    return np.concatenate([[False], values[1:] == values[:-1]])
