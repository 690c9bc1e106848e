"""Tables of rain or of the Oceanic Niño Index, as a figure for each month."""

import calendar
import re
from collections import defaultdict
from contextlib import suppress
from datetime import date
from functools import cache
from statistics import fmean
from typing import Literal

from data.messages import InputError
from data.places import COUNTRY, fold
from data.readers import cells, refusals
from data.readers.extracts import ABROAD, NO_PLACE, UNKNOWN_PLACE, ContextFigure, FigureExtract
from data.readers.gauges import MOST_RAIN_A_MONTH, GaugeReading, add_months
from data.readers.headings import Heading, concepts_in
from data.readers.month_cells import (
    Months,
    first_of_month,
    month_of,
    month_or_quarter,
    periods_across,
    quarter_of,
    season_of,
)
from data.readers.persons import plain_key
from data.readers.place_cells import TOTAL, PlaceColumns
from data.readers.rain_series import (
    Frequency,
    Variable,
    describing_columns,
    is_daily_mean,
    is_unit,
    not_an_amount,
    variable_of,
)
from data.readers.subjects import climate_variable, names_a_code
from data.readers.table import Row, Table, lone_text, picker, year_columns, year_of_rows, years_in
from data.readers.week_cells import DAY_FIRST, DateColumn

ClimateKind = Literal["oni", "rain"]
_ValueColumn = tuple[Heading, int | None, Months]
_Series = tuple[str, tuple[str, ...], Frequency | None]
"""A place, a station and how often it was read."""

_UNIT = re.compile(r"(?<=\d) ?(mm|°c)$", re.IGNORECASE)
_STATION = re.compile(r"estacion|station|codigosensor")
_HOUR = re.compile(r"^(hora|hour|time|minuto|minute)s?$")
_NO_MEASUREMENT = (-99, -99.9, -99.99, -999, -9999)
_STRONGEST_ONI = 5


class ClimateReader:
    def __init__(self, table: Table, kind: ClimateKind, certain: bool) -> None:
        self._table = table
        self._extract = FigureExtract(
            file=table.file, sheet=table.sheet, kind=kind, certain=certain
        )
        self._places = PlaceColumns(table, departments_are_totals=True)
        self._year = year_of_rows(table)
        periods = [(h, quarter_of) for h in table.find("quarter")]
        periods += [(h, month_of) for role in ("month", "season") for h in table.find(role)]
        self._period = next(iter(periods), None)
        dates = table.find("date", cells.day_of_cell)
        self._day = next((h for h in dates if table.share(h, _day_of_month) > 0.9), None)
        dates = [heading for heading in dates if heading != self._day]
        dated = next(iter(dates or [h for h, _read in periods if not self._year]), None)
        self._date = DateColumn(dated.index, table.values(dated)) if dated else None
        self._describing = describing_columns(table) if kind == "rain" else []
        stations = [h for h in table.headings if _STATION.search(h.spelling)]
        stations = [h for h in stations if table.share(h, cells.is_number) > 0.9] or stations
        self._pick_station = picker([heading.index for heading in stations])
        self._station_of = cache(lambda values: tuple(fold(plain_key(cell)) for cell in values))
        self._pick_variable = picker([heading.index for heading in self._describing])
        self._pick_hour = picker([h.index for h in table.headings if _HOUR.match(h.spelling)])
        self._variable_of = cache(self._read_variable)
        self._values = self._value_columns(year_columns(table.headings))
        used = [*self._places.headings, self._year, self._period and self._period[0], self._day]
        used += [dated, *self._describing, self._values[0][0], self._values[-1][0]]
        self._extract.columns = list(dict.fromkeys(heading.label for heading in used if heading))
        mark = self._decimal_mark()
        self._number_of = cache(lambda c: cells.number_of(_UNIT.sub("", cells.text_of(c)), mark))
        self._dated: dict[_Series, list[tuple[cells.Day, object, float, int]]] = defaultdict(list)
        self._others: list[str] = []
        self._is_daily_mean = is_daily_mean(f"{table.titles} {self._values[0][0].label}")
        # Tables may be stacked in one sheet, each under a title of its own.
        self._block_year = table.title_year if self._day else 0
        self._in_other_block = False

    def read(self) -> FigureExtract:
        extract = self._extract
        for number, row in self._table.rows(extract):
            if reason := self._read_row(number, row):
                extract.leave_out(reason, number)
        if self._others and not (extract.figures or extract.impossible or self._dated):
            raise refusals.not_rain(self._others[0])
        order = self._day_order()
        described = {cell for heading in self._describing for cell in self._table.values(heading)}
        said = " ".join([self._table.titles, self._values[0][0].label, *sorted(described)])
        for (place, _station, frequency), found in self._dated.items():
            readings = [GaugeReading(day, *each[1:]) for each in found if (day := each[0][order])]
            add_months(extract, place, readings, frequency, said=said)
        return extract

    def _value_columns(self, years_across: list[tuple[Heading, int]]) -> list[_ValueColumn]:
        table, is_rain = self._table, self._extract.kind == "rain"
        named = [h for h in table.headings if self._extract.kind in h.concepts]
        named = [h for h in named if table.share(h, _has_digits) > 0.6]
        title = f"{table.titles} {table.sheet}"
        if is_rain and not named and not self._describing and (other := not_an_amount(title)):
            raise refusals.not_rain(other)
        across = periods_across(table.headings, season_of)
        across = across or periods_across(table.headings, month_or_quarter)
        if across and not self._period:
            return [(heading, None, months) for heading, months in across]
        if years_across and not self._year:
            return [(heading, year, ()) for heading, year in years_across]
        found = named or table.find("value") or table.find("total")[-1:] * is_rain
        found = found or [
            heading
            for heading in table.headings
            if not heading.role
            and not names_a_code(heading.label)
            and table.share(heading, cells.is_number) > 0.8
        ]
        others = {h: climate_variable(h.label) or not_an_amount(h.label) for h in found if is_rain}
        if others and all(others.values()):
            raise refusals.not_rain(next(filter(None, others.values())))
        found = [heading for heading in found if not others.get(heading)]
        if len(found) > 1:
            found = [h for h in found if h.exact and "unwanted" not in h.concepts]
        if len(found) != 1:
            raise InputError(
                "It is not clear which column has the figures. Head just one of them “{heading}”.",
                heading="lluvia" if is_rain else "ONI",
            )
        return [(found[0], None, ())]

    def _decimal_mark(self) -> str | None:
        """The mark that the table shows to be decimal, by a value that cannot be thousands."""
        values = [_UNIT.sub("", c) for h, *_ in self._values for c in self._table.values(h)]
        marks = {
            match[1]
            for cell in values
            if not cells.has_thousands_mark(cell) and (match := re.search(r"([.,])\d+$", cell))
        }
        return marks.pop() if len(marks) == 1 else None

    def _read_variable(self, values: tuple[object, ...]) -> Variable:
        texts = list(zip(self._describing, map(cells.text_of, values), strict=True))
        unit = next((text for heading, text in texts if is_unit(heading)), "")
        variable = variable_of(" ".join(t for heading, t in texts if not is_unit(heading)), unit)
        self._others += [variable.other] if variable.other else []
        return variable

    def _start_block(self, title: str) -> None:
        other = climate_variable(title) or not_an_amount(title)
        if self._extract.kind == "rain" and (other or "rain" in concepts_in(title)):
            self._in_other_block = bool(other)
        if self._day and len(years := years_in(title)) == 1:
            self._block_year = years.pop()

    def _read_row(self, number: int, row: Row) -> str | None:
        place, remark = self._places.of(row)
        if place == TOTAL or not any(_has_digits(row[h.index]) for h, *_ in self._values):
            self._start_block(lone_text(row))
            blank = self._year and _year(row[self._year.index]) and place != TOTAL
            return "no_value" if blank else "total_or_note"
        if self._in_other_block or self._variable_of(self._pick_variable(row)).other:
            return "not_rain"
        if place in (UNKNOWN_PLACE, ABROAD) or place.endswith("000"):
            return "unknown_place"
        if remark:
            self._extract.remark(remark, number)
        place, is_rain = NO_PLACE if place == COUNTRY else place, self._extract.kind == "rain"
        reason = None
        for heading, year, months in self._values:
            cell = row[heading.index]
            value = self._number_of(cell)
            if value in _NO_MEASUREMENT or (value in (None, -89) and cells.is_missing(cell)):
                reason = reason or ("no_value" if len(self._values) == 1 else None)
            elif value is None or (not is_rain and abs(value) > _STRONGEST_ONI):
                reason = "unreadable_value"
            elif is_rain and value < 0:
                reason = "negative_count"
            else:
                reason = self._add(place, year, months, value, number, row) or reason
        return reason

    def _add(
        self, place: str, year: int | None, months: Months, value: float, number: int, row: Row
    ) -> str | None:
        extract = self._extract
        year = year or (_year(row[self._year.index]) if self._year else self._block_year)
        if self._period and not months:
            months = self._period[1](row[self._period[0].index])
        if day := self._day_of(row, year, months):
            moment = self._date and row[self._date.index], self._pick_hour(row)
            stated = self._variable_of(self._pick_variable(row)).frequency
            series: _Series = (
                place,
                self._station_of(self._pick_station(row)),
                "day" if self._day else stated,
            )
            self._dated[series].append((day, moment, value, number))
            return None
        if not year or not months or self._day:
            return "total_or_note" if any(map(cells.is_total, row)) else "no_week"
        if len(months) > 1:
            extract.remark("quarters", number)
        share = value / len(months) if extract.kind == "rain" else value
        if self._is_daily_mean or self._variable_of(self._pick_variable(row)).is_daily_mean:
            share = value * fmean(calendar.monthrange(year, month)[1] for month in months)
        if share > MOST_RAIN_A_MONTH:
            extract.impossible.append(ContextFigure(place, year, months[0], value, number))
        else:
            extract.figures += [ContextFigure(place, year, m, share, number) for m in months]
        return None

    def _day_of(self, row: Row, year: int | None, months: Months) -> cells.Day | None:
        if self._day and year and len(months) == 1:
            with suppress(ValueError):
                day = date(year, months[0], _day_of_month(row[self._day.index]))
                return cells.Day(day, day)
        if self._date is None or len(self._values) > 1:
            return None
        cell = row[self._date.index]
        return self._date.read(cell) or first_of_month(cell)

    def _day_order(self) -> int:
        days = {day for found in self._dated.values() for day, *_ in found}
        doubtful = [day for day in days if day[0] != day[1]]
        if not doubtful or self._date is None:
            return DAY_FIRST
        orders = self._date.orders or {
            order for order in (0, 1) if all((d := day[order]) and d.day == 1 for day in days)
        }
        if len(orders) != 1:
            raise InputError(
                "The dates do not show whether the day or the month comes first. "
                "Write them as 2024-04-03."
            )
        return min(orders)


def _has_digits(cell: object) -> bool:
    return bool(re.search(r"\d", str(cell)))


def _day_of_month(cell: object) -> int:
    number = cells.whole_number(cell) or 0
    return number if 1 <= number <= 31 else 0


def _year(cell: object) -> int | None:
    """Climate records start long before surveillance does."""
    year = cells.whole_number(cell)
    return year if year and 1850 <= year <= 2100 else None
