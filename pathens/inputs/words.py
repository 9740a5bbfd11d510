"""Genotypes as words: written out in full, or as mutations of a wild type."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathens.errors import InputError
from pathens.inputs.text import counted, quoted

#: Rows times varying sites. Each costs about ten bytes while the neighbours are found.
LETTER_LIMIT = 500_000_000

_MUTATION = re.compile(r"([A-Za-z*-])([0-9]{1,9})([A-Za-z*-])")
_BETWEEN_MUTATIONS = re.compile(r"[:;,+/_\s]+")
_NO_MUTATION = {"", "wt", "wildtype", "wild type", "wild-type", "wild_type"}
_ROUNDED = re.compile(r"\d([.,]\d+)?[Ee]\+\d+")
# The two ways to keep a spreadsheet from reading 0011 as a number.
_PROTECTED = re.compile(r"""="(.*)"|'([^']*)'?""")


class Words(NamedTuple):
    """Words of one length, stored by the sites at which they may differ, so that a long constant part is free."""

    template: str  # Gives the letters at all other sites
    sites: np.ndarray  # int64, rising, from 0
    letters: np.ndarray  # (words, sites): code points, as uint8 or uint32

    def take(self, rows: np.ndarray) -> "Words":
        return self._replace(letters=self.letters[rows])

    def spell(self, row: int) -> str:
        word = list(self.template)
        for site, point in zip(self.sites.tolist(), self.letters[row].tolist(), strict=True):
            word[site] = chr(point)
        return "".join(word)

    def matches(self, word: str) -> np.ndarray:
        """The rows that spell `word`, which has the length of the template."""
        points = code_points(word)
        if np.delete(points != code_points(self.template), self.sites).any():
            return np.empty(0, np.int64)
        return np.flatnonzero((self.letters == points[self.sites]).all(axis=1))


def code_points(text: str) -> np.ndarray:
    if text.isascii():
        return np.frombuffer(text.encode(), np.uint8)
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def means_wild_type(text: str) -> bool:
    return len(text) < 10 and text.lower() in _NO_MUTATION


def looks_like_mutations(text: str) -> bool:
    return _MUTATION.match(text) is not None and all(map(_MUTATION.fullmatch, _BETWEEN_MUTATIONS.split(text)))


def parse_mutations(text: str, wild_type: str) -> dict[int, str]:
    """The new letter at each site, from 0, that `text` mutates. Callers add the place to an error."""
    changes: dict[int, str] = {}
    for part in () if means_wild_type(text) or text == wild_type else _BETWEEN_MUTATIONS.split(text):
        if not (mutation := _MUTATION.fullmatch(part)):
            raise InputError(f"{quoted(text)} is not a list of substitutions; write as in A42G:E104K, or WT for none")
        old, position, new = mutation[1], int(mutation[2]), mutation[3]
        if not 1 <= position <= len(wild_type):
            raise InputError(f"mutation {part} lies outside wild_type, whose sites count from 1 to {len(wild_type)}")
        if wild_type[position - 1] != old:
            raise InputError(
                f"mutation {part} starts from {old}, but wild_type has {wild_type[position - 1]} at site {position}; "
                "sites count from 1 at its first letter"
            )
        if position - 1 in changes:
            raise InputError(f"{quoted(text)} mutates site {position} twice; give each site one letter")
        changes[position - 1] = new
    return changes


def read_words(cells: Sequence[str], name: str, lines: Sequence[int], wild_type: str | None) -> Words:
    """Read one column of genotypes, which lie on `lines` of the file `name`."""
    cells = [_unprotected(cell) if cell.startswith(("=", "'")) else cell for cell in cells]
    if wild_type is None:
        # Mutations of equal length, such as A42G and E57K, would otherwise pass for words of four letters.
        rows = [row for row, cell in enumerate(cells[:1000]) if looks_like_mutations(cell)]
        if rows and 2 * len(rows) >= min(len(cells), 1000):
            raise InputError(
                f"{name}:{lines[rows[0]]}: genotype {quoted(cells[rows[0]])} looks like a mutation; "
                "set landscape.wild_type to the sequence that it changes"
            )
    elif any(map(looks_like_mutations, cells[:1000])) or not any(len(cell) == len(wild_type) for cell in cells):
        return _from_mutations(cells, name, lines, wild_type)
    else:
        # Where there are two sites, WT is tryptophan and threonine.
        cells = [wild_type if len(cell) != len(wild_type) and means_wild_type(cell) else cell for cell in cells]
    return spelled_words(cells, name, lines, wild_type)


def spelled_words(cells: Sequence[str], name: str, lines: Sequence[int], wild_type: str | None) -> Words:
    """Read genotypes that are written out in full."""
    _check_spelling(cells, name, lines)
    if wild_type is not None and len(wild_type) != len(cells[0]):
        raise InputError(
            f"{name}:{lines[0]}: the genotypes have {len(cells[0])} sites, but wild_type has {len(wild_type)}; "
            "give it at the same length, or leave it out"
        )
    letters = code_points("".join(cells)).reshape(len(cells), -1)
    sites = np.flatnonzero(letters.min(axis=0) != letters.max(axis=0))
    _check_size(name, len(cells), len(sites))
    return Words(cells[0], sites, letters[:, sites])


def _unprotected(cell: str) -> str:
    inner = _PROTECTED.fullmatch(cell)
    return (inner[1] or inner[2] or "") if inner else cell


def _from_mutations(cells: Sequence[str], name: str, lines: Sequence[int], wild_type: str) -> Words:
    rows: list[int] = []
    mutated: list[int] = []
    new: list[str] = []
    for row, cell in enumerate(cells):
        try:
            changes = parse_mutations(cell, wild_type)
        except InputError as error:
            raise InputError(f"{name}:{lines[row]}: {error}") from None
        rows += [row] * len(changes)
        mutated += changes.keys()
        new += changes.values()
    sites, columns = np.unique(np.array(mutated, np.int64), return_inverse=True)
    _check_size(name, len(cells), len(sites))
    letters = np.tile(code_points(wild_type)[sites], (len(cells), 1))
    letters[rows, columns] = code_points("".join(new))
    return Words(wild_type, sites, letters)


def _check_size(name: str, rows: int, sites: int) -> None:
    if rows * sites > LETTER_LIMIT:
        raise InputError(
            f"{name}: {rows:,} rows with {sites:,} varying sites are over the limit of {LETTER_LIMIT:,} letters; "
            "keep the rows of fewer sites"
        )


def _check_spelling(cells: Sequence[str], name: str, lines: Sequence[int]) -> None:
    def refuse(row: int, problem: str) -> InputError:
        return InputError(f"{name}:{lines[row]}: genotype {quoted(cells[row])} {problem}")

    lengths = Counter(map(len, cells))
    if 0 in lengths:
        raise InputError(f"{name}:{lines[cells.index('')]}: the genotype is empty; write it out, or delete the row")
    for row, cell in enumerate(cells):
        if "+" in cell and _ROUNDED.fullmatch(cell):
            raise refuse(row, "was rounded by a spreadsheet; format the column as text and enter the genotypes again")
    # TOTAL has as many letters as a genotype of five sites. MEAN is left alone, since it is a peptide.
    if cells[-1].lower() in ("total", "totals", "sum") or cells[-1] in ("Mean", "Average", "Median"):
        raise refuse(-1, "looks like a summary of the rows above; delete the row")
    if len(lengths) == 1:
        return

    stripped = all(cell.isdecimal() and (cell == "0" or cell[0] != "0") for cell in cells)
    usual = max(lengths) if stripped else lengths.most_common(1)[0][0]
    row, cell = next((row, cell) for row, cell in enumerate(cells) if len(cell) != usual)
    if cell.isdecimal() and len(cell) < usual:
        cause = "did a spreadsheet drop leading zeros? Format the column as text"
    elif cell.endswith(".0") and cell[:-2].isdecimal():
        cause = "was the column read as numbers? Keep it as text"
    elif len(cell) > usual and (cell.endswith(("*", "X", "_")) or cell[usual:].upper() in ("TAA", "TAG", "TGA")):
        cause = "an extra stop codon? Remove it, or the row"
    elif means_wild_type(cell) or looks_like_mutations(cell):
        cause = "for WT and mutations, set landscape.wild_type"
    else:
        cause = "an insertion, a deletion or a typo? Align the genotypes, with - for a gap"
    raise refuse(row, f"has {counted(len(cell), 'site')}, the others have {usual} ({cause})")
