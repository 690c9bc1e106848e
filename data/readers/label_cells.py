"""The label that each row of a line list has in a breakdown."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from itertools import count
from typing import Any

from data.breakdowns.catalogue import BREAKDOWNS
from data.breakdowns.declaration import Breakdown, ListColumn
from data.readers import cells
from data.readers.headings import Heading, read_headings
from data.readers.table import Row, Table, picker
from data.readers.week_cells import DAY_FIRST, MONTH_FIRST, DateColumn


class LabelColumns:
    """Cells are labelled after the last row, as only then is the order of their dates known."""

    def __init__(self, breakdown: Breakdown[Any], headings: Sequence[Heading | None]) -> None:
        self.breakdown, self._headings = breakdown, headings
        self._pick = picker([heading.index for heading in headings if heading])
        self._distinct: dict[tuple[object, ...], int] = defaultdict(count().__next__)
        self._rows = array("i")

    def add(self, rows: Iterable[Row]) -> None:
        self._rows.extend(map(self._distinct.__getitem__, map(self._pick, rows)))

    def keys(self, orders: set[int]) -> list[str]:
        """A key for each row added. `orders` reads the dates of a column that shows none."""
        if not self._rows:
            return []
        found, blank = zip(*self._distinct, strict=True), [""] * len(self._distinct)
        values = [
            _values(column, next(found) if heading else blank, orders)
            for column, heading in zip(self.breakdown.columns, self._headings, strict=True)
        ]
        distinct = list(map(cache(self.breakdown.key_of), *values))
        return [distinct[position] for position in self._rows]


def label_columns(table: Table) -> list[LabelColumns]:
    """For each declared breakdown whose columns the table has."""
    readable = []
    for breakdown in BREAKDOWNS.values():
        found = [_heading(table, column) for column in breakdown.columns]
        pairs = zip(found, breakdown.columns, strict=True)
        if any(found) and all(heading or column.optional for heading, column in pairs):
            readable.append(LabelColumns(breakdown, found))
    return readable


def _heading(table: Table, column: ListColumn) -> Heading | None:
    wanted = [read_headings([text])[0] for text in column.headings]
    found = [h for each in wanted for h in table.headings if h.spelling == each.spelling]
    if "date" in column.kind:  # `fec_not` is also "Fecha de notificación", as it is for weeks
        found += [h for each in wanted if each.role and each.exact for h in table.find(each.role)]
    return next(iter(found), None)


def _values(column: ListColumn, found: Sequence[object], orders: set[int]) -> Sequence[object]:
    if "date" in column.kind:
        return _dates(found, orders, both=column.kind == "any_date")
    read = cells.text_of if column.kind == "text" else cells.whole_number
    values = {cell: None if cells.is_missing(cell) else read(cell) for cell in set(found)}
    return [values[cell] for cell in found]


def _dates(found: Sequence[object], orders: set[int], *, both: bool) -> list[tuple[date, ...]]:
    column = DateColumn(0, ())
    days = [column.read(cell) for cell in found]
    shown = () if both else column.orders or orders
    possible = sorted(shown or (DAY_FIRST, MONTH_FIRST))
    return [
        tuple(dict.fromkeys(filter(None, (day[order] for order in possible)))) if day else ()
        for day in days
    ]
