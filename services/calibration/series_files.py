"""Series that come in a file or are pasted, and are not imported into the store."""

import io
from collections import Counter
from itertools import islice, pairwise
from typing import Any

from data.messages import InputError, Message
from data.readers import cells
from data.readers.delimited import UnrecognisedError
from data.readers.extracts import REASONS, REMARKS, CaseExtract, When
from data.readers.files import Sheet, Unpacker, Upload, contents
from data.readers.reading import read_files
from data.weeks import parse_week, week_at, week_label
from services.planning.fields import MOST_WEEKS

_HARMLESS = {"total_or_note", "no_value", "other_event", "discarded", "superseded"}
_MOST_PASTED_ROWS = 5000
_ROWS_NAMED = 5


def series_in_file(
    upload: Upload, first: str | None = None, last: str | None = None
) -> tuple[dict[str, Any], list[Message]]:
    """The `series` of a run's settings, and what was assumed in reading it.

    Takes any table of one place's cases that an import would, or a lone column of weekly counts.
    """
    try:
        extract = _only_table(upload)
    except UnrecognisedError:
        column = _lone_column(upload)
        if column is None:
            raise
        counts, dated, remarks = dict(enumerate(column)), False, []
    else:
        counts, dated = _weekly_counts(extract)
        remarks = [Message(REMARKS[k], rows=_some(rows)) for k, rows in extract.remarks.items()]
    if (first or last) and not dated:
        raise InputError("The file gives no years, so a period cannot be chosen.", field="data")
    start = parse_week(first, "from") if first else min(counts)
    stop = (parse_week(last, "to") if last else max(counts)) + 1
    if stop <= start:
        raise InputError("The last week comes before the first.", field="to")
    if stop - start > MOST_WEEKS:
        raise InputError("A period lasts at most 20 years ({most} weeks).", most=MOST_WEEKS)
    values = [counts.get(week) for week in range(start, stop)]
    series = {"name": upload.name, "values": values, "from": week_label(start) if dated else None}
    return series, remarks


def pasted_table(text: str) -> list[list[float]]:
    """Rows of numbers, under an optional heading."""
    rows = _filled_rows(Upload("", io.BytesIO(text.encode())))
    if rows and all(cells.number_of(cell) is None for cell in rows[0][1]):
        rows = rows[1:]
    # Times such as 1986.333 and counts such as 1.250 look alike, so a mark is always decimal.
    mark = "," if any("," in cell for _number, row in rows for cell in row) else "."
    return [[_number(cell, number, mark) for cell in row] for number, row in rows]


def _only_table(upload: Upload) -> CaseExtract:
    tables = read_files([upload]).cases
    if len(tables) != 1:
        raise InputError("The file must hold exactly one table of weekly cases.", field="data")
    if len(tables[0]) > 1:
        raise InputError(
            "It is not clear which column has the cases. Head just one of them “casos”.",
            field="data",
        )
    extract = tables[0][0]
    for reason, rows in extract.left_out.items():
        if reason not in _HARMLESS:
            raise InputError(
                "{reason} (rows {rows}). Mend the file.",
                field="data",
                reason=Message(REASONS[reason]),
                rows=_some(rows),
            )
    if extract.layout == "counts" and len({entry.place for entry in extract.entries}) > 1:
        raise InputError("The file has several places. Import it, then choose one.", field="data")
    return extract


def _weekly_counts(extract: CaseExtract) -> tuple[dict[int, float | None], bool]:
    """By week, and whether those are real weeks or only positions."""
    measures = {"total"} if "total" in extract.measures else {"dengue", "severe"}
    entries = [entry for entry in extract.entries if entry.measure in measures]
    if not entries:
        raise InputError("No column of weekly cases was found. Head it “casos”.", field="data")
    dated = all(entry.when.year or entry.when.day_first for entry in entries)
    if not dated and any(len(entry.rows) > 1 for entry in entries):
        raise InputError("Week numbers repeat. Add a column with the year.", field="data")
    if not dated and any(b.when.number < a.when.number - 1 for a, b in pairwise(entries)):
        raise InputError("Week numbers start again. Add a column with the year.", field="data")
    weeks = [_week(entry.when) if dated else entry.when.number for entry in entries]
    totals: Counter[int] = Counter()
    for week, entry in zip(weeks, entries, strict=True):
        totals[week] += entry.cases or 0
    if extract.layout == "notifications":  # a week with no row had no case
        return {week: totals[week] for week in range(min(weeks), max(weeks) + 1)}, dated
    unknown = {week for week, entry in zip(weeks, entries, strict=True) if entry.cases is None}
    return {week: None if week in unknown else totals[week] for week in weeks}, dated


def _week(when: When) -> int:
    if when.year:
        return week_at(when.year, when.number, "data")
    if when.day_first != when.month_first:
        raise InputError(
            "The dates do not show whether the day or the month comes first. "
            "Write them as 2024-04-03.",
            field="data",
        )
    return when.day_first


def _lone_column(upload: Upload) -> list[float | None] | None:
    """None if the file has more than one column. A blank line within it is an unknown week."""
    rows = _filled_rows(upload) if Unpacker().members(upload) is None else []
    if any(len(row) > 1 for _number, row in rows):
        return None
    while rows and cells.number_of(rows[0][1][0]) is None and not cells.is_missing(rows[0][1][0]):
        rows = rows[1:]
    found = {n: None if cells.is_missing(row[0]) else _number(row[0], n) for n, row in rows}
    return [found.get(n) for n in range(min(found), max(found) + 1)] if found else None


def _filled_rows(upload: Upload) -> list[tuple[int, list[str]]]:
    upload.file.seek(0)
    parts = contents(upload)
    sheet = next(parts, None)
    rows = []
    for number, row in (
        enumerate(islice(sheet.rows, _MOST_PASTED_ROWS), 1) if isinstance(sheet, Sheet) else ()
    ):
        texts = [cells.text_of(cell) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append((number, texts))
    return rows


def _number(cell: str, row: int, decimal_mark: str | None = None) -> float:
    number = cells.number_of(cell, decimal_mark)
    if number is None or number < 0:
        raise InputError(
            "Row {row} has “{text}” where a number, 0 or more, is needed.",
            row=str(row),
            text=cell[:40],
        )
    return number


def _some(rows: list[int]) -> list[str]:
    return [*map(str, rows[:_ROWS_NAMED]), *["…"] * (len(rows) > _ROWS_NAMED)]
