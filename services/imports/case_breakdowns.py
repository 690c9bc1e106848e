"""Gather the breakdowns of a plan's cells."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np

from data.breakdowns.counts import LabelCounts, cell_at
from data.case_counts import CaseCount
from data.readers.extracts import CaseExtract

CellSource = tuple[CaseExtract, CaseCount[int]]


def breakdowns_of(
    sources: Iterable[CellSource], only: Collection[str] = ()
) -> dict[str, LabelCounts]:
    """By name, the labels of these cells' cases. Each cell comes with the table that gave it."""
    extracts: dict[int, CaseExtract] = {}
    cells: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for extract, (place, week, measure, cases, rows) in sources:
        if extract.breakdowns and cases:
            extracts[id(extract)] = extract
            cells[id(extract)].append((rows[0], cell_at(place, measure, week)))
    parts = defaultdict(list)
    for key, extract in extracts.items():
        first_rows, numbers = np.array(sorted(cells[key])).T
        for name, draft in extract.breakdowns.items():
            if not only or name in only:
                parts[name].append(LabelCounts.from_draft(draft).moved(first_rows, numbers))
    return {name: LabelCounts.joined(own) for name, own in parts.items()}
