"""Measured landscapes: a table of genotypes and their fitness."""

import decimal
import math
import statistics
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathens.errors import InputError
from pathens.inputs.columns import Columns, read_columns
from pathens.inputs.magellan import is_magellan, read_magellan
from pathens.inputs.numbers import is_number
from pathens.inputs.roles import GENOTYPE_NAMES, assign_roles
from pathens.inputs.sheet import read_sheet
from pathens.inputs.text import Source, counted, quoted
from pathens.inputs.words import Words, looks_like_mutations, read_words, spelled_words
from pathens.landscapes.listed import ListedGenotypes


@dataclass(frozen=True)
class Table:
    space: ListedGenotypes
    values: np.ndarray  # float64, finite, in the order of the states, as are the next two
    errors: np.ndarray | None  # Standard errors
    lines: np.ndarray  # int64: the first line that gives the state a fitness
    notes: tuple[str, ...]  # What the user should know about how the file was read


class _Rows(NamedTuple):
    """A table in the order of its file, with repeated genotypes, and with NaN for a missing fitness."""

    words: Words
    values: np.ndarray
    errors: np.ndarray | None
    lines: np.ndarray
    notes: list[str]


def read_table(
    source: Source,
    *,
    genotype: str | tuple[str, ...] | None = None,
    fitness: str | None = None,
    error: str | None = None,
    duplicates: str = "error",
    wild_type: str | None = None,
) -> Table:
    """Read CSV, TSV, xlsx or MAGELLAN's .fl. The arguments are the config's keys of the same names."""
    if duplicates not in ("error", "mean", "median"):
        raise InputError(f"duplicates: found {quoted(duplicates)}; use one of error, mean, median")
    if is_magellan(source):
        if genotype or fitness or error:
            raise InputError(f"{source.name}: a .fl file has no named columns; leave out genotype, fitness and error")
        genotypes, values, lines = read_magellan(source)
        rows = _Rows(spelled_words(genotypes, source.name, lines, wild_type), values, None, np.array(lines), [])
    else:
        rows = _read_rows(source, genotype, fitness, error, wild_type)

    measured = ~np.isnan(rows.values)
    if not measured.any():
        raise InputError(f"{source.name}:{rows.lines[0]}: no row has a fitness; fill the column, or choose another")
    order, genotype_of = _sort(rows.words)
    if duplicates == "error":
        _refuse_repeats(source.name, rows, order, genotype_of)

    kept = order[measured[order]]
    starts = np.flatnonzero(np.diff(genotype_of[kept], prepend=-1))
    absent = np.flatnonzero(~np.isin(genotype_of, genotype_of[kept]))
    words, first_lines = rows.words.take(kept[starts]), rows.lines[kept[starts]]
    space = ListedGenotypes(
        words,
        name=source.name,
        wild_type=wild_type,
        unmeasured=(rows.words.take(absent), rows.lines[absent]),
    )
    values = _combine_values(rows.values[kept], starts, duplicates)
    errors = None if rows.errors is None else _combine_errors(rows.errors[kept], starts, duplicates)
    notes = rows.notes + _notes(len(absent), len(order) - len(kept), _sizes(starts, kept), duplicates, errors)
    notes += _oddities(space, words, first_lines)
    return Table(space, values, errors, first_lines, tuple(f"{source.name}: {note}" for note in notes))


def _read_rows(
    source: Source, genotype: str | tuple[str, ...] | None, fitness: str | None, error: str | None, wild: str | None
) -> _Rows:
    named = [genotype] if isinstance(genotype, str) else list(genotype or GENOTYPE_NAMES)
    expected = [*named, fitness or "fitness", error or "error"]
    columns = read_columns(read_sheet(source), expected, "genotype,fitness")
    roles = assign_roles(columns, genotype, fitness, error)
    values = columns.numbers(roles.fitness, "fitness", optional=True)
    if len(roles.genotype) == 1:
        words = read_words(columns.cells(roles.genotype[0]), source.name, columns.lines, wild)
    else:
        words = spelled_words(_join_sites(columns, roles.genotype), source.name, columns.lines, wild)
    columns.refuse_rows_above(lambda row: is_number(row[roles.fitness]) and _is_genotype(row, roles.genotype, words))

    errors = None
    if roles.error is not None:
        errors = columns.numbers(roles.error, "standard error", optional=True, signed=False)
        if (lacking := np.isnan(errors) & ~np.isnan(values)).any():
            raise InputError(
                f"{source.name}:{columns.lines[lacking.argmax()]}: the row has a fitness but no standard error; "
                "give one, or 0 to hold the fitness fixed"
            )
    notes = roles.notes
    if skipped := columns.commented_rows():
        if "#" in words.template or (words.letters == ord("#")).any():
            raise InputError(
                f"{source.name}:{skipped[0]}: this may be a comment or a row, since some genotypes have the letter #; "
                "use another letter"
            )
        notes = [*notes, f"skipped {counted(len(skipped), 'row')} starting with #, the first on line {skipped[0]}"]
    return _Rows(words, values, errors, np.array(columns.lines, np.int64), notes)


def _is_genotype(row: list[str], columns: list[int], words: Words) -> bool:
    """Whether `row` has a genotype much like `words`. Sorting may have taken all the rows of some letter with it."""
    word = "".join(row[column] for column in columns)
    if word == "WT" or looks_like_mutations(word):
        return True
    letters = set(words.template).union(map(chr, np.unique(words.letters[:1000]).tolist()))
    return len(word) == len(words.template) and (set(word) <= letters or word == word.upper())


def _join_sites(columns: Columns, sites: list[int]) -> list[str]:
    letters = [columns.cells(site) for site in sites]
    for site, cells in zip(sites, letters, strict=True):
        if set(map(len, cells)) != {1}:
            row = next(row for row, cell in enumerate(cells) if len(cell) != 1)
            raise InputError(
                f"{columns.sheet.name}:{columns.lines[row]}: site {columns.names[site]} has {quoted(cells[row])}; "
                "a column for one site needs one letter or digit in every row"
            )
    return list(map("".join, zip(*letters, strict=True)))


def _sort(words: Words) -> tuple[np.ndarray, np.ndarray]:
    """The rows in alphabetical order, equal ones in the file's order; and each row's rank among distinct words."""
    count = len(words.letters)
    order = np.lexsort(words.letters.T[::-1]) if words.sites.size else np.arange(count)
    ordered = words.letters[order]
    rank = np.zeros(count, np.int64)
    rank[order[1:]] = np.cumsum((ordered[1:] != ordered[:-1]).any(axis=1))
    return order, rank


def _refuse_repeats(name: str, rows: _Rows, order: np.ndarray, genotype_of: np.ndarray) -> None:
    repeats = order[1:][np.diff(genotype_of[order]) == 0]
    if repeats.size:
        row = int(repeats.min())
        earlier = np.argmax(genotype_of == genotype_of[row])
        raise InputError(
            f"{name}:{rows.lines[row]}: genotype {quoted(rows.words.spell(row))} is also on line "
            f"{rows.lines[earlier]}; keep one row, or set landscape.duplicates to mean or median"
        )


def _sizes(starts: np.ndarray, members: np.ndarray) -> np.ndarray:
    return np.diff(starts, append=len(members))


def _combine_values(values: np.ndarray, starts: np.ndarray, duplicates: str) -> np.ndarray:
    """One value for each group of rows. The groups begin at `starts`."""
    combined, sizes = values[starts], _sizes(starts, values)
    # Averaged as floats, 0.1 and 0.2 would come out above 0.15, and a tie would turn into an uphill step.
    with decimal.localcontext(decimal.Context(prec=60)):
        for group in np.flatnonzero(sizes > 1).tolist():
            rows = values[starts[group] : starts[group] + sizes[group]]
            numbers = [decimal.Decimal(repr(value)) for value in rows.tolist()]
            combined[group] = statistics.median(numbers) if duplicates == "median" else sum(numbers) / len(numbers)
    return combined


def _combine_errors(errors: np.ndarray, starts: np.ndarray, duplicates: str) -> np.ndarray:
    """The standard error of a mean of independent rows; for a median of three or more, its large-sample form."""
    sizes = _sizes(starts, errors)
    of_mean = np.hypot.reduceat(errors, starts) / sizes
    return np.where(sizes > 2, math.sqrt(math.pi / 2) * of_mean, of_mean) if duplicates == "median" else of_mean


def _notes(absent: int, empty: int, sizes: np.ndarray, duplicates: str, errors: np.ndarray | None) -> list[str]:
    notes = []
    if absent == 1:
        notes.append("1 row has no fitness, so that genotype does not exist")
    elif absent:
        notes.append(f"{absent:,} rows have no fitness, so those genotypes do not exist")
    if empty > absent:
        notes.append(f"skipped {counted(empty - absent, 'row')} with no fitness, of genotypes that have one elsewhere")
    if repeated := int((sizes > 1).sum()):
        notes.append(f"took the {duplicates} for {counted(repeated, 'genotype')} with several rows")
    if errors is not None and duplicates == "median" and (sizes > 2).any():
        notes.append("the standard error of a median is approximate: 1.25 times that of the mean")
    return notes


def _oddities(space: ListedGenotypes, words: Words, lines: np.ndarray) -> list[str]:
    """What is allowed, but is more often a slip than meant."""
    notes = []
    alone = ~space.grid.line_of.any(axis=1)
    if alone.any() and space.size > 1:
        notes.append(
            f"found {counted(int(alone.sum()), 'genotype')} with no measured neighbour, "
            f"the first on line {lines[alone].min()}; each counts as a local maximum"
        )
    letters = set("".join(space.alphabets))
    if any(letter.islower() and letter.upper() in letters for letter in letters):
        small = ((words.letters >= ord("a")) & (words.letters <= ord("z"))).any(axis=1)
        # Alleles written as a and A put small letters in most rows.
        if 0 < small.sum() <= space.size / 4:
            notes.append(
                f"found {counted(int(small.sum()), 'genotype')} with lower-case letters, "
                f"the first on line {lines[small].min()}; a and A are different letters"
            )
    return notes + _stray_letter(space, lines)


def _stray_letter(space: ListedGenotypes, lines: np.ndarray) -> list[str]:
    """In a table of most combinations, a letter that only one row has is often a typing error."""
    if not space.size < math.prod(space.letter_counts) <= 3 * space.size:
        return []
    codes = space.codes(np.arange(space.size))
    for position, alphabet, column in zip(space.positions, space.alphabets, codes.T, strict=True):
        alone = np.flatnonzero(np.bincount(column)[column] == 1)
        if len(alphabet) > 2 and alone.size:
            listed = ", ".join(f"{alphabet[column[state]]} (line {lines[state]})" for state in alone[:5])
            return [f"site {position + 1} has the letters {alphabet}, but only one genotype has {listed}"]
    return []
