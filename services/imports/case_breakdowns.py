"""Gather the breakdowns of a plan's cells into its rows."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from data.case_counts import CaseCount, CaseRow, LabelCounts, Measure


def with_breakdowns(rows: list[CaseRow], cells: Iterable[CaseCount[int]]) -> list[CaseRow]:
    """`cells` are those whose cases the rows count."""
    found: dict[tuple[str, Measure], dict[str, dict[int, LabelCounts]]] = defaultdict(dict)
    for cell in cells:
        for name, counts in (cell.breakdowns or {}).items():
            if counts:
                weeks = found[cell.place, cell.measure].setdefault(name, {})
                before = weeks.get(cell.week)
                weeks[cell.week] = dict(Counter(before) + Counter(counts)) if before else counts
    return [replace(row, breakdowns=found[row.place, row.measure]) for row in rows]
