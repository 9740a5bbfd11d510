"""MAGELLAN's `.fl` format: a line of allele counts, then rows of one allele for each site and a fitness."""

import re
import string

import numpy as np

from pathens.errors import InputError
from pathens.inputs.numbers import is_number, parse_numbers
from pathens.inputs.text import Source, content_lines, decode, quoted
from pathens.inputs.workbook import is_workbook

#: A genotype has one character a site, so alleles from 10 on become letters. They sort as the numbers do.
ALLELES = string.digits + string.ascii_uppercase + string.ascii_lowercase

_COUNT = re.compile("[0-9]{1,9}")


def is_magellan(source: Source) -> bool:
    if is_workbook(source) or source.has_suffix(".csv"):
        return False
    if source.has_suffix(".fl"):
        return True
    top = [words for _, words in content_lines(decode(source)[:100_000])[:2]]
    return len(top) == 2 and _are_counts(top[0]) and len(top[1]) == len(top[0]) + 1 and _are_counts(top[1][:-1])


def read_magellan(source: Source) -> tuple[list[str], np.ndarray, list[int]]:
    """Each row's genotype, fitness (NaN if it has none) and line."""
    entries = content_lines(decode(source))
    first = next((index for index, (_, words) in enumerate(entries) if is_number(words[0])), None)
    if first is None or not _are_counts(entries[first][1]) or first == len(entries) - 1:
        place = source.name if first is None else f"{source.name}:{entries[first][0]}"
        raise InputError(
            f"{place}: expected the number of alleles at each site, as in 2 2 2, and below it rows such as 0 1 0 1.25"
        )
    (header_line, header), *rows = entries[first:]
    counts = [int(word) for word in header]
    if not all(1 <= count <= len(ALLELES) for count in counts):
        raise InputError(
            f"{source.name}:{header_line}: found the allele counts {quoted(' '.join(header))}; "
            f"each must be from 1 to {len(ALLELES)}"
        )
    symbols = [{str(allele): ALLELES[allele] for allele in range(count)} for count in counts]

    genotypes = []
    for line, words in rows:
        if len(words) != len(counts) + 1:
            raise InputError(
                f"{source.name}:{line}: the row has {len(words)} fields; "
                f"give {len(counts)} alleles, as line {header_line} says, and a fitness (NA if there is none)"
            )
        letters = [known.get(word, "") for known, word in zip(symbols, words, strict=False)]
        if "" in letters:
            site = letters.index("")
            raise InputError(
                f"{source.name}:{line}: site {site + 1} has the allele {quoted(words[site])}; "
                f"line {header_line} allows 0 to {counts[site] - 1}"
            )
        genotypes.append("".join(letters))
    lines = [line for line, _ in rows]
    values = parse_numbers([words[-1] for _, words in rows], source.name, lines, "fitness", optional=True)
    return genotypes, values, lines


def _are_counts(words: list[str]) -> bool:
    return all(map(_COUNT.fullmatch, words))
