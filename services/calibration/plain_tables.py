"""Tables of bare numbers, which an import would refuse: simulated, averaged or pasted series."""

import io
from collections.abc import Sequence
from itertools import islice

from data.messages import InputError, Message
from data.readers import cells
from data.readers.allowance import ANYTHING, Allowance
from data.readers.files import Sheet, Upload, contents
from data.readers.headings import read_headings
from data.weeks import week_at

NumberedRows = list[tuple[int, list[str]]]
WeeklyValues = tuple[dict[int, float | None], bool, list[Message]]
"""By week; whether those are real weeks or only positions; and what was assumed."""
_MOST_ROWS = 5000
_OTHER_DIMENSIONS = {"municipality", "department", "place", "event"}


def pasted_table(text: str) -> list[list[float]]:
    """Rows of numbers, under an optional heading."""
    _heading, rows = _heading_and_rows(Upload("", io.BytesIO(text.encode())), ANYTHING)
    # Times such as 1986.333 and counts such as 1.250 look alike, so a mark is always decimal.
    mark = _decimal_mark([cell for _line, row in rows for cell in row])
    return [[_number(cell, number, mark) for cell in row] for number, row in rows]


def plain_series(upload: Upload, allowance: Allowance) -> WeeklyValues | None:
    """A lone column, a time and a value, or headed weeks and cases. None for anything else."""
    heading, rows = _heading_and_rows(upload, allowance)
    width = max([len(heading), *(len(row) for _line, row in rows)])
    roles = {each.role: each.index for each in reversed(read_headings(heading))}
    value_at = roles.get("count", width - 1 if width <= 2 else None)
    week_column = roles.get(
        "week", 0 if width == 2 and not roles.keys() - {None, "count"} else None
    )
    if not rows or value_at is None or value_at == week_column:
        return None
    if (width > 1 and week_column is None) or roles.keys() & _OTHER_DIMENSIONS:
        return None
    rows = [(number, row + [""] * (width - len(row))) for number, row in rows]
    values = _values([(number, row[value_at]) for number, row in rows])
    if week_column is None:  # a blank line within the column is an unknown week
        return (
            {number: value for (number, _cells), value in zip(rows, values, strict=True)},
            False,
            [],
        )
    weeks, years = [], []
    for _line, row in rows:
        if not (found := cells.week_of_cell(row[week_column])):
            position = cells.whole_number(row[week_column])
            if position is None:
                return None
            found = None, position
        year = found[0] or (cells.year_of_cell(row[roles["year"]]) if "year" in roles else None)
        years.append(year)
        weeks.append(week_at(year, found[1], "data") if year else found[1])
    if any(years) != all(years) or weeks != sorted(set(weeks)):
        return None
    assumed = [] if "week" in roles else [Message("The first column was read as weeks.")]
    return dict(zip(weeks, values, strict=True)), all(years), assumed


def _values(column: Sequence[tuple[int, str]]) -> list[float | None]:
    """Once one value has decimals, 12.345 is no longer twelve thousand."""
    texts = [text for _row, text in column]
    fractional = [text for text in texts if (cells.number_of(text) or 0) % 1]
    mark = _decimal_mark(fractional) if fractional else None
    return [None if cells.is_missing(text) else _number(text, row, mark) for row, text in column]


def _decimal_mark(texts: Sequence[str]) -> str:
    return "," if any(text.rfind(",") > text.rfind(".") for text in texts) else "."


def _heading_and_rows(upload: Upload, allowance: Allowance) -> tuple[list[str], NumberedRows]:
    sheets = contents(upload, allowance)  # a sheet can be read only while this is open
    sheet, rows = next(sheets, None), []
    if isinstance(sheet, Sheet):
        for number, row in enumerate(islice(allowance.metered(sheet.rows), _MOST_ROWS), 1):
            texts = [cells.text_of(cell) for cell in row]
            while texts and not texts[-1]:
                texts.pop()
            rows += [(number, texts)] if texts else []
    first = rows[0][1] if rows else []
    if all(cells.number_of(cell) is None for cell in first) and not all(
        map(cells.is_missing, first)
    ):
        return first, rows[1:]
    return [], rows


def _number(cell: str, row: int, decimal_mark: str | None) -> float:
    number = cells.number_of(cell, decimal_mark)
    if number is None or number < 0:
        raise InputError(
            "Row {row} has “{text}” where a number, 0 or more, is needed.",
            row=str(row),
            text=cell[:40],
        )
    return number
