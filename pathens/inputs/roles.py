"""Which columns of a table hold the genotype, the fitness and its error."""

import re
from typing import NamedTuple

from pathens.inputs.columns import Columns, plain_name
from pathens.inputs.numbers import is_missing, is_number

GENOTYPE_NAMES = tuple(
    name + plural
    for name in ("genotype", "sequence", "seq", "variant", "mutant", "mutation", "haplotype")
    for plural in ("", "s")
)

# Columns that describe a measurement. They get a role only when the config gives them one.
_BOOKKEEPING = re.compile(
    r"|unnamed:_0|id|index|row|n|no|counts?|reads|(rep|replicate|batch|plate|run|day|time)_?\d*|missing|flag"
    r"|env|environment|condition|notes?|comments?|(.*_)?(error|err|se|sem|sd|std|stdev|stderr|sigma|var|variance)"
)


class Roles(NamedTuple):
    genotype: list[int]  # One column of whole genotypes, or one for each site
    fitness: int
    error: int | None
    notes: list[str]  # Choices that did not follow from a name, for the user to see


def assign_roles(
    columns: Columns, genotype: str | tuple[str, ...] | None, fitness: str | None, error: str | None
) -> Roles:
    """Find the columns that the config names, and those that it leaves out where only one choice makes sense."""
    sites = [columns.find(name) for name in ((genotype,) if isinstance(genotype, str) else genotype or ())]
    value = None if fitness is None else columns.find(fitness)
    spread = None if error is None else columns.find(error)
    named = [column for column in (*sites, value, spread) if column is not None]
    if repeated := [column for column in named if named.count(column) > 1]:
        raise columns.refuse(f"the config names the column {columns.names[repeated[0]]} twice; give it one role")

    def free() -> list[int]:
        return [column for column in range(len(columns.names)) if column not in (*sites, value, spread)]

    notes = []
    if not sites:
        sites = [column for column in columns.named(*GENOTYPE_NAMES) if column in free()]
        if len(sites) > 1:
            raise columns.refuse(
                f"the genotype could be in any of {columns.listing(sites)}; choose one with landscape.genotype"
            )
    if value is None and any(column in free() for column in columns.named("fitness")):
        value = columns.find("fitness")
    if value is None:
        value = _only_measurement(columns, free(), genotype_known=bool(sites))
        notes.append(f"took the fitness from the column {columns.names[value]}")
    if not sites:
        sites = _remaining_genotype(columns, free())
        notes.append(f"took the genotype from the column{'s' * (len(sites) > 1)} {columns.listing(sites)}")
    return Roles(sites, value, spread, notes)


def _only_measurement(columns: Columns, free: list[int], genotype_known: bool) -> int:
    def measures(column: int) -> bool:
        cells = [cell for cell in columns.cells(column) if not is_missing(cell)][:1000]
        could_be_genotype = len(set(map(len, cells))) == 1 and "".join(cells).isdecimal()
        return 2 * sum(map(is_number, cells)) > len(cells) and (genotype_known or not could_be_genotype)

    found = [column for column in free if not _is_bookkeeping(columns, column) and measures(column)]
    if len(found) > 1:
        raise columns.refuse(
            f"the fitness could be in any of {columns.listing(found)}; choose one with landscape.fitness"
        )
    if not found:
        raise columns.refuse(
            f"found no column of fitness values among {columns.listing()}; add one, or name it with landscape.fitness"
        )
    return found[0]


def _remaining_genotype(columns: Columns, free: list[int]) -> list[int]:
    found = [column for column in free if not _is_bookkeeping(columns, column)]
    lettered = [column for column in free if columns.names[column] and all(len(r[column]) == 1 for r in columns.rows)]
    # A flag or a replicate number looks just like a site. It gives itself away by its name, or by standing apart.
    side_by_side = bool(found) and found[-1] - found[0] == len(found) - 1
    if side_by_side and (found == lettered or (len(found) == 1 and found[0] not in lettered)):
        return found
    likely = [column for column in lettered if column in found]
    sites = f"[{columns.listing(likely)}]" if len(likely) > 1 else "[site1, site2]"
    raise columns.refuse(
        f"cannot tell which of {columns.listing()} hold the genotype; "
        f"set landscape.genotype to one column, or to a list with one for each site, such as {sites}"
    )


def _is_bookkeeping(columns: Columns, column: int) -> bool:
    return _BOOKKEEPING.fullmatch(plain_name(columns.names[column])) is not None
