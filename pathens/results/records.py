"""Summaries for programs: one record for each statistic at each sweep point, as CSV or JSON."""

import itertools
import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

from pathens.results.cells import cell
from pathens.results.summary import Estimate, Summary, lines


def as_csv(summaries: Sequence[Summary], *, verbatim: bool = False) -> Iterator[str]:
    columns, records = _records(summaries)
    for record in itertools.chain([columns], records):
        yield ",".join(cell(value, verbatim=verbatim) for value in record) + "\n"


def as_json(summaries: Sequence[Summary]) -> Iterator[str]:
    """A list of objects. JSON has neither NaN nor infinity, so they are null and "inf"."""

    def allowed(value: Any) -> Any:
        if not isinstance(value, float) or math.isfinite(value):
            return value
        return None if math.isnan(value) else str(value)

    columns, records = _records(summaries)
    yield "["
    for position, record in enumerate(records):
        yield ("," if position else "") + "\n  " + json.dumps(dict(zip(columns, map(allowed, record), strict=True)))
    yield "\n]\n"


def _records(summaries: Sequence[Summary]) -> tuple[list[str], Iterator[list[Any]]]:
    """The columns, with keys named as in a result file, and the records."""
    keys, found = lines(summaries, name_files=True)
    records = ([*line.keys.values(), name, *estimate] for line in found for name, estimate in line.estimates.items())
    return [*(key.replace(".", "_") for key in keys), "statistic", *Estimate._fields], records
