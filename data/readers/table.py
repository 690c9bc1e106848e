"""Find the table in a sheet: its heading row, the titles above it and the rows below."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise, zip_longest
from operator import itemgetter
from typing import Any

from data.places import named
from data.readers import cells
from data.readers.age_cells import ages_of_heading, sex_of_heading, with_bands_mended
from data.readers.delimited import UnendedRow, truncated
from data.readers.extracts import Extract
from data.readers.files import Sheet
from data.readers.headings import Heading, read_headings
from data.readers.refusals import UnrecognisedError, no_known_columns
from data.readers.zone_words import level_of_heading

Row = list[Any]
NumberedRow = tuple[int, Row]

_TITLE_ROWS = 60
_SAMPLED_ROWS = 300
_TIME_ROLES = {"year", "week", "week_date", "date", "onset", "notified_on", "consulted_on"}
_TIME_ROLES |= {"month", "quarter", "season"}


@dataclass
class Table:
    file: str
    sheet: str
    above: list[Row]
    """The rows over the headings, as text."""
    headings: list[Heading]
    has_heading_row: bool
    sample: list[Row]
    """The first rows, as text."""
    _rows: Iterator[NumberedRow]
    _values: dict[int, list[str]] = field(default_factory=dict)

    @property
    def titles(self) -> str:
        return " ".join(cell for row in self.above for cell in row if cell)

    @property
    def about(self) -> str:
        """All that is said of the table outside it."""
        return f"{self.titles} {self.sheet} {self.file}"

    def values(self, heading: Heading) -> list[str]:
        if (index := heading.index) not in self._values:
            column = [row[index] for row in self.sample if index < len(row)]
            given = {c for c in set(column) if not (cells.is_missing(c) or cells.is_total(c))}
            self._values[index] = [cell for cell in column if cell in given]
        return self._values[index]

    def share(self, heading: Heading, test: Callable[[str], object]) -> float:
        """The share of a column's first values that pass a test."""
        values = Counter(self.values(heading))
        return sum(n for value, n in values.items() if test(value)) / max(values.total(), 1)

    def find(self, role: str, test: Callable[[str], object] | None = None) -> list[Heading]:
        """The columns with this role. An inexact heading will do if its values pass `test`."""
        found = [heading for heading in self.headings if heading.role == role]
        return [heading for heading in found if heading.exact] or [
            heading for heading in found if test and self.share(heading, test) > 0.6
        ]

    @property
    def title_year(self) -> int:
        """The one year that the sheet's name, or else its titles, give; dates do not count."""
        dates = r"\d+[-/.]\d+[-/.]\d+|\d+ (de )?[^\W\d]{3,10}\.? (del? )?\d{4}"
        for text in (self.sheet, re.sub(dates, " ", self.titles.lower())):
            if len(years := years_in(text)) == 1:
                return years.pop()
        return 0

    def rows(self, *extracts: Extract) -> Iterator[NumberedRow]:
        """Rows as wide as the heading. Blank ones are dropped, and the others counted."""
        width, count, last_short = len(self.headings), 0, None
        for number, row in self._rows:
            first = row[0] if row else ""
            if not (first and str(first).strip()) and not any(map(cells.text_of, row)):
                continue
            count += 1
            last_short = row if len(row) < width else None
            if len(row) > width and any(map(cells.text_of, row[width:])):
                for extract in extracts:
                    extract.leave_out("misaligned", number)
                continue
            yield number, row + [""] * (width - len(row)) if last_short else row
        if last_short and self._was_cut(last_short):
            raise truncated()
        for extract in extracts:
            extract.rows_read = count

    def _was_cut(self, last: Row) -> bool:
        """Whether a short last row is the start of a row of data, and not a footnote."""
        width = max(heading.index for heading in self.headings if heading.label) + 1
        if len(last) >= width or any(map(cells.is_total, last)):
            return False
        others = [row for row in self.sample[:-1] if any(row)]
        if sum(len(row) >= width for row in others) < 0.9 * len(others):
            return False  # this file leaves empty cells off the ends of its rows
        first = cells.text_of(last[0])
        like_data = cells.number_of(first) is not None or bool(re.fullmatch(r"[\d/-]+", first))
        like_data = like_data or any(row[0].startswith(first) for row in others) or len(last) > 3
        return like_data and (isinstance(last, UnendedRow) or width - len(last) > 1)


def picker(columns: Sequence[int]) -> Callable[[Row], tuple[Any, ...]]:
    """A fast way to take these cells from a row, always as a tuple."""
    if len(columns) > 1:
        return itemgetter(*columns)
    return (lambda row: (row[columns[0]],)) if columns else lambda _row: ()


def lone_text(row: Row) -> str:
    """A title between two tables of one sheet: a nearly empty row's first cell, if it has words."""
    filled = [cell for cell in row if cell != ""]
    text = cells.text_of(filled[0]) if 0 < len(filled) <= 2 else ""
    return text if re.search(r"[^\W\d]{3}", text) else ""


def years_in(text: str) -> set[int]:
    return {int(year) for year in re.findall(r"(?<!\d)(?:19[89]|20\d)\d(?!\d)", text)}


def week_columns(headings: Sequence[Heading]) -> list[tuple[Heading, int | None, int]]:
    """Columns that are each one week (`SEMANA_07`, `2019-W07`, or 1, 2, 3…), with year and week."""
    found = []
    for heading in headings:
        if heading.role == "week" and heading.exact and heading.numbers:
            week = cells.week_of_cell("w" + " ".join(map(str, heading.numbers)))
        else:
            week = cells.week_of_cell(heading.label)
        if week:
            found.append((heading, *week))
    steps = [b[2] - a[2] for a, b in pairwise(found)]
    in_sequence = len(steps) > 1 and max(steps.count(1), steps.count(-1)) > 0.7 * len(steps)
    labelled = [column for column in found if column[0].role == "week"]
    return found if in_sequence else labelled


def year_columns(headings: Sequence[Heading]) -> list[tuple[Heading, int]]:
    """Columns that are each one year: `2019`, `Casos 2019`."""
    roles = ("year", "count", "total", "severe", "deaths", "population", "rain")
    found = [(heading, cells.year_of_cell(heading.label)) for heading in headings]
    found += [
        (heading, cells.year_of_cell(heading.numbers[0]))
        for heading in headings
        if heading.role in roles and len(heading.numbers) == 1
    ]
    return sorted(((h, year) for h, year in found if year), key=lambda pair: pair[0].index)


def year_of_rows(table: Table) -> Heading | None:
    """The column that gives each row's year, as against those that are each one year."""
    across = {heading for heading, _year in year_columns(table.headings)}
    found = (heading for heading in table.find("year") if heading not in across)
    return next((heading for heading in found if not ages_of_heading(heading.label)), None)


def find_table(file: str, sheet: Sheet) -> Table:
    rows = enumerate(sheet.rows, 1)
    top = list(islice(rows, _TITLE_ROWS + _SAMPLED_ROWS))
    texts = [[cells.text_of(cell) for cell in row] for _number, row in top]
    if not any(map(any, texts)):
        raise UnrecognisedError("The file is empty.")
    texts[:_TITLE_ROWS] = map(with_bands_mended, texts[:_TITLE_ROWS])
    scores = [_score(row) for row in texts[:_TITLE_ROWS]]
    position = scores.index(max(scores))
    if not any(heading.exact and heading.role for heading in read_headings(texts[position])):
        # Under such headings, 1990 and 2010 are people and not years.
        position = next((n for n in range(position) if _heads_people(texts[n])), position)
    labels = _labels_from_values(texts) if max(scores) < 3 else None
    if labels:
        start = position = 0
    elif max(scores):
        labels, start = _with_row_above(texts, position), position + 1
        if len(texts) > start and _continues_heading(texts[start], labels):
            labels, position, start = _with_row_above(texts, start), start, start + 1
    else:
        raise no_known_columns()
    above, below = texts[:position], chain(top[start:], rows)
    return Table(file, sheet.name, above, read_headings(labels), start > 0, texts[start:], below)


def _score(row: list[str]) -> float:
    """How much a row looks like the headings: the number of different things that it names."""
    filled = [cell for cell in row if cell]
    if not filled or filled[0].endswith(":") or any(map(cells.day_of_cell, filled[:12])):
        return 0
    headings = read_headings(row)
    across: list[list[Any]] = [week_columns(headings), year_columns(headings)]
    spread = {column[0].index for columns in across for column in columns}
    named_roles = {h.role: h.exact for h in sorted(headings, key=lambda h: h.exact) if h.role}
    is_timed = bool(spread or _TIME_ROLES & named_roles.keys())
    if not is_timed:
        named_roles |= dict.fromkeys(_cuts(filled), True)
    if not is_timed and (len(filled) < 2 or not any(named_roles.values())):
        return 0
    numbers = sum(cells.number_of(h.label) is not None for h in headings if h.index not in spread)
    if numbers > len(filled) / 2 or (numbers and not named_roles):
        return 0
    roles = sum(1 if exact else 0.4 for exact in named_roles.values()) / (1 if is_timed else 1.5)
    wide = max(min(len(columns), 3) for columns in across)
    return max(roles + wide * (0.7 if wide > 1 else 0.1) + min(len(filled), 9) / 20 - numbers, 0)


def _cuts(row: list[str]) -> list[str]:
    """What headings divide a population by. These have no role among cases."""
    has_sexes = {"men", "women"} <= set(map(sex_of_heading, row))
    return ["zones"] * any(map(level_of_heading, row)) + ["sexes"] * has_sexes


def _heads_people(row: list[str]) -> bool:
    roles = {heading.role for heading in read_headings(row)}
    return bool(_score(row) and _cuts(row)) and not roles & (_TIME_ROLES - {"year"})


def _with_row_above(texts: list[Row], position: int) -> Row:
    """Merged cells leave some headings in the row above the others."""
    above = texts[position - 1] if position and sum(map(bool, texts[position - 1])) > 1 else []
    return [own or upper for own, upper in zip_longest(texts[position], above, fillvalue="")]


def _continues_heading(row: Row, labels: Row) -> bool:
    """A second row of headings lists weeks, years, ages or sexes under a merged cell."""
    parts = [c for c in row if sex_of_heading(c) or (ages_of_heading(c) and not cells.is_number(c))]
    is_weekly = (_TIME_ROLES - {"year"}) & {heading.role for heading in read_headings(labels)}
    if len(parts) > 1 and not row[0] and not is_weekly and not all(labels[: len(row)]):
        return 2 * len(parts) > sum(map(bool, row))
    headings = read_headings(row)
    across: list[Any] = week_columns(headings) or year_columns(headings)
    under_blanks = sum(not any(labels[column[0].index :][:1]) for column in across)
    return len(across) > 1 and under_blanks >= len(across) - 1


def _labels_from_values(texts: list[Row]) -> list[str] | None:
    """Headings for a table that has none: [place,] year, week, cases or [place,] date, cases."""
    rows = [[cell for cell in row if cell] for row in texts if any(row)]
    tests: dict[str, Callable[[str], object]] = {
        "lugar": lambda cell: named(cell) or (cell.isdecimal() and len(cell) in (4, 5)),
        "año": cells.year_of_cell,
        "semana": cells.week_of_cell,
        "fecha": cells.day_of_cell,
        "casos": lambda cell: cells.number_of(cell) is not None,
    }
    for order in ("año semana casos", "fecha casos", "lugar año semana casos", "lugar fecha casos"):
        labels = order.split()
        fits = [
            len(row) == len(labels) and all(tests[k](c) for k, c in zip(labels, row, strict=True))
            for row in rows
        ]
        if fits[0] and sum(fits) > 0.8 * len(fits):
            return labels
    return None
