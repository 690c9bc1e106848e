"""Tables that give cases their context: population, the Oceanic Niño Index and rain."""

import calendar
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from typing import Literal

from data.messages import InputError
from data.places import fold
from data.readers import cells
from data.readers.extracts import ABROAD, UNKNOWN_PLACE, ContextFigure, FigureExtract
from data.readers.headings import Heading, concepts_in
from data.readers.place_cells import TOTAL, PlaceColumns
from data.readers.table import Row, Table, week_columns, year_columns
from data.readers.week_cells import DAY_FIRST, DateColumn

ContextKind = Literal["population", "oni", "rain"]
Months = tuple[int, ...]

_SEASONS = ("djf", "jfm", "fma", "mam", "amj", "mjj", "jja", "jas", "aso", "son", "ond", "ndj")
_QUARTER = re.compile(
    r"(?:t|q|tri\w*?|quarter)? ?([1-4]|i{1,3}|iv)(?: ?(?:to?|e?r|d?o))?(?: ?trim\w*)?"
)
_ORDINALS = {
    word: number
    for number, words in enumerate(
        ("i primer primero", "ii segundo", "iii tercer tercero", "iv cuarto"), 1
    )
    for word in (str(number), *words.split())
}
_UNIT = re.compile(r"(?<=\d) ?(mm|°c)$", re.IGNORECASE)
_RANGES = {"population": (0, 30e6), "oni": (-5, 5), "rain": (0, 10_000)}
_NO_MEASUREMENT = (-99, -99.9, -99.99, -999, -9999)
_FEWEST_DAYS_SHARE = 0.9


def read_context(table: Table) -> FigureExtract | None:
    """None if the table is not one of these kinds."""
    found = _kind(table)
    if found is None:
        return None
    kind, certain = found
    extract = FigureExtract(file=table.file, sheet=table.sheet, kind=kind, certain=certain)
    _ContextReader(table, extract).read()
    return extract


def _kind(table: Table) -> tuple[ContextKind, bool] | None:
    roles = {heading.role for heading in table.headings if heading.exact}
    weekly = week_columns(table.headings) and not _periods_across(table.headings, _quarter)
    if not any(table.share(heading, cells.is_number) for heading in table.find("count")):
        roles.discard("count")  # IDEAM's "Frecuencia" is daily or monthly
    if weekly or roles & {"week", "count", "event", "identity", "onset"}:
        return None
    about = concepts_in(f"{table.titles} {table.sheet} {table.file}")
    labels = " ".join(cell for row in table.sample[:1] for cell in row)
    seasonal = _periods_across(table.headings, _season)
    if "oni" in roles or "season" in roles or seasonal:
        return "oni", True
    if table.find("rain", cells.is_number):
        return "rain", True
    if "rain" in concepts_in(labels) and "value" in roles:  # IDEAM names the variable in each row
        return "rain", True
    by_period = roles & {"month", "quarter"} or _periods_across(table.headings, _month_or_quarter)
    if by_period or roles >= {"date", "value"}:
        if "oni" in about:
            return "oni", True
        if "rain" in about:
            return "rain", True
        return ("rain", False) if by_period and not about & {"dengue", "count"} else None
    has_years = "year" in roles or year_columns(table.headings)
    if has_years and ("population" in roles or "population" in about or "area" in roles):
        return "population", True
    return None


def _season(cell: object) -> Months:
    """A season of three months stands for its middle one: DJF is January."""
    name = fold(cells.text_of(cell))
    return (_SEASONS.index(name) + 1,) if name in _SEASONS else ()


def _month(cell: object) -> Months:
    month = cells.month_named(cell) or cells.whole_number(cell)
    return (month,) if month and 1 <= month <= 12 else _season(cell) or _quarter(cell)


def _quarter(cell: object) -> Months:
    text = fold(cells.text_of(cell))
    words = text.split()
    if len(named := [m for m in map(cells.month_named, words) if m]) > 1:  # "Ene-Mar"
        return tuple(range(named[0], named[-1] + 1)) if named[-1] - named[0] == 2 else ()
    match = _QUARTER.fullmatch(text)
    quarter = _ORDINALS.get(match[1] if match else re.sub(r" trim\w*$", "", text))
    return tuple(range(3 * quarter - 2, 3 * quarter + 1)) if quarter else ()


def _month_or_quarter(label: object) -> Months:
    month = cells.month_named(label)
    return (month,) if month else () if cells.whole_number(label) else _quarter(label)


def _periods_across(
    headings: Sequence[Heading], read: Callable[[object], Months]
) -> list[tuple[Heading, Months]]:
    found = [(h, read(h.label)) for h in headings if not h.label.isdecimal()]
    found = [(heading, months) for heading, months in found if months]
    return found if len(found) >= 3 else []


class _ContextReader:
    def __init__(self, table: Table, extract: FigureExtract) -> None:
        self.table, self.extract, kind = table, extract, extract.kind
        self.places = PlaceColumns(table, departments_are_totals=True)
        years_across = year_columns(table.headings)
        spread = {heading for heading, _year in years_across}
        self.year = next((h for h in table.find("year") if h not in spread), None)
        periods = [(h, _quarter) for h in table.find("quarter")]
        periods += [(h, _month) for role in ("month", "season") for h in table.find(role)]
        self.period = next(iter(periods), None) if kind != "population" else None
        self.area = next(iter(table.find("area")), None) if kind == "population" else None
        dates = table.find("date", cells.day_of_cell) if kind != "population" else []
        dated = next(iter(dates or [h for h, _read in periods if not self.year]), None)
        self.date = DateColumn(dated.index, table.values(dated)) if dated else None
        self.values = self._value_columns(years_across)
        used = [*self.places.headings, self.year, self.period and self.period[0], dated, self.area]
        used += [self.values[0][0], self.values[-1][0]]
        extract.columns = list(dict.fromkeys(heading.label for heading in used if heading))
        self.decimal_mark = self._decimal_mark()
        self.dated: list[tuple[str, cells.Day, float, int]] = []

    def read(self) -> None:
        for number, row in self.table.rows(self.extract):
            if reason := self._read_row(number, row):
                self.extract.leave_out(reason, number)
        self._add_dated()

    def _value_columns(
        self, years_across: list[tuple[Heading, int]]
    ) -> list[tuple[Heading, int | None, Months]]:
        table, kind = self.table, self.extract.kind
        across = _periods_across(table.headings, _season)
        across = across or _periods_across(table.headings, _month_or_quarter)
        if across and kind != "population" and not self.period:
            return [(heading, None, months) for heading, months in across]
        if years_across and not self.year:
            return [(heading, year, ()) for heading, year in years_across]
        found = table.find(kind, cells.is_number) or table.find("value")
        found = found or [h for h in table.find("total") if kind != "oni"][-1:]
        found = found or [
            h for h in table.headings if not h.role and table.share(h, cells.is_number) > 0.8
        ]
        if len(found) != 1:
            raise InputError(
                "It is not clear which column has the figures. Head just one of them “{heading}”.",
                heading={"population": "población", "oni": "ONI", "rain": "lluvia"}[kind],
            )
        return [(found[0], None, ())]

    def _decimal_mark(self) -> str | None:
        """The mark that the table shows to be decimal, by a value that cannot be thousands."""
        values = [_UNIT.sub("", c) for h, *_ in self.values for c in self.table.values(h)]
        marks = {
            match[1]
            for cell in values
            if not cells.has_thousands_mark(cell) and (match := re.search(r"([.,])\d+$", cell))
        }
        return marks.pop() if len(marks) == 1 and self.extract.kind != "population" else None

    def _read_row(self, number: int, row: Row) -> str | None:
        kind = self.extract.kind
        place, remark = self.places.of(row)
        if place == TOTAL or not any(re.search(r"\d", str(row[h.index])) for h, *_ in self.values):
            blank = self.year and _year(row[self.year.index]) and place != TOTAL
            return "no_value" if blank else "total_or_note"
        if self.area and not cells.is_total(row[self.area.index]):
            return "other_area"
        if place in (UNKNOWN_PLACE, ABROAD) or place.endswith("000"):
            return "unknown_place"
        if remark:
            self.extract.remark(remark, number)
        reason = None
        for heading, year, months in self.values:
            cell = row[heading.index]
            value = cells.number_of(_UNIT.sub("", cells.text_of(cell)), self.decimal_mark)
            if cells.is_missing(cell) or value in _NO_MEASUREMENT:
                reason = reason or ("no_value" if len(self.values) == 1 else None)
            elif value is None or not _RANGES[kind][0] <= value <= _RANGES[kind][1]:
                negative = value is not None and value < 0 and kind != "oni"
                reason = "negative_count" if negative else "unreadable_value"
            else:
                reason = self._add(place, year, months, value, number, row) or reason
        return reason

    def _add(
        self, place: str, year: int | None, months: Months, value: float, number: int, row: Row
    ) -> str | None:
        year = year or (_year(row[self.year.index]) if self.year else None)
        if self.period and not months:
            months = self.period[1](row[self.period[0].index])
        if self.extract.kind == "population":
            months = (0,)
        elif self.date and not (year and months):
            cell = row[self.date.index]
            if day := self.date.read(cell) or _first_of_month(cell):
                self.dated.append((place, day, value, number))
                return None
        if not year or not months:
            return "total_or_note" if any(map(cells.is_total, row)) else "no_week"
        if len(months) > 1:
            self.extract.remark("quarters", number)
        share = value / len(months) if self.extract.kind == "rain" else value
        self.extract.figures += [
            ContextFigure(place, year, month, share, number) for month in months
        ]
        return None

    def _add_dated(self) -> None:
        """A dated figure is a month's if no month has two; else days are added up."""
        if not self.dated or self.date is None:
            return
        orders = self.date.orders or {
            order
            for order in (0, 1)
            if all(d[order].day == 1 for _, d, *_ in self.dated)  # type: ignore[union-attr]
        }
        if len(orders) != 1 and any(day[0] != day[1] for _place, day, *_ in self.dated):
            raise InputError(
                "The dates do not show whether the day or the month comes first. "
                "Write them as 2024-04-03."
            )
        order = min(orders, default=DAY_FIRST)
        months: dict[tuple[str, int, int], list[tuple[date, float, int]]] = defaultdict(list)
        for place, readings, value, number in self.dated:
            if day := readings[order]:
                months[place, day.year, day.month].append((day, value, number))
        daily = any(len({day for day, *_ in days}) > 1 for days in months.values())
        for (place, year, month), days in months.items():
            by_day: dict[date, list[float]] = defaultdict(list)
            for day, value, _number in days:
                by_day[day].append(value)
            length = calendar.monthrange(year, month)[1] if daily else 1
            if len(by_day) < _FEWEST_DAYS_SHARE * length:
                self.extract.leave_out("incomplete_month", *(number for *_, number in days))
                continue
            mean = sum(sum(values) / len(values) for values in by_day.values()) / len(by_day)
            value = mean * length if self.extract.kind == "rain" else mean
            self.extract.figures.append(ContextFigure(place, year, month, value, days[0][2]))


def _year(cell: object) -> int | None:
    """Climate records start long before surveillance does."""
    year = cells.whole_number(cell)
    return year if year and 1850 <= year <= 2100 else None


def _first_of_month(cell: object) -> cells.Day | None:
    """For `2019-03`, `03/2019` and `marzo 2019`."""
    text = cells.text_of(cell)
    day = cells.day_of_cell(f"{text}-01" if text[:4].isdecimal() else f"01/{text}")
    return day and cells.Day(day.day_first, day.day_first)
