"""Turn one station's dated readings into monthly figures."""

import calendar
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from data.readers.extracts import ContextFigure, FigureExtract
from data.readers.rain_series import Frequency, is_daily_mean
from data.readers.subjects import names_a_running_total

# Assumed bounds, meant to be above anything that even the Pacific coast's gauges record.
MOST_RAIN_A_MONTH, _MOST_RAIN_A_DAY = 3000, 600
_FEWEST_DAYS_SHARE = 0.9
_FEWEST_RISES = 5


class GaugeReading(NamedTuple):
    day: date
    moment: object
    """Equal for two readings of the same time, which are copies and do not add up."""
    value: float
    row: int


class _Day(NamedTuple):
    value: float
    readings: int
    rows: list[int]


def add_months(
    extract: FigureExtract,
    place: str,
    readings: Iterable[GaugeReading],
    frequency: Frequency | None,
    *,
    said: str,
) -> None:
    """Unless the frequency is stated, a figure is a month's if no month has two.

    `said` is what the table says of its figures, in its titles, heading and cells.
    """
    is_rain = extract.kind == "rain"
    months = _days_by_month(readings, add_up=is_rain)
    counts = [day.readings for days in months.values() for day in days]
    usual = max(counts) if frequency == "hour" else median(counts)
    several = usual > 1 or any(len(days) > 1 for days in months.values())
    is_daily = frequency != "month" if frequency else several
    for (year, month), days in months.items():
        length = calendar.monthrange(year, month)[1] if is_daily else 1
        total = sum(day.value for day in days)
        if names_a_running_total(said) and _only_rises(days):
            extract.leave_out("running_rain", *(row for day in days for row in day.rows))
            continue
        if is_rain and total > MOST_RAIN_A_MONTH:
            rows = [row for day in days for row in day.rows]
            extract.impossible += [ContextFigure(place, year, month, total, row) for row in rows]
            continue
        sound = [day for day in days if not (is_rain and is_daily and day.value > _MOST_RAIN_A_DAY)]
        for day in (day for day in days if day not in sound):
            extract.impossible += [
                ContextFigure(place, year, month, day.value, r) for r in day.rows
            ]
        whole = [day for day in sound if 2 * day.readings >= usual]
        if len(whole) < _FEWEST_DAYS_SHARE * length:
            extract.leave_out("incomplete_month", *(row for day in sound for row in day.rows))
            continue
        if is_daily_mean(said) and (frequency == "month" or not several):
            length = calendar.monthrange(year, month)[1]
        value = fmean(day.value for day in whole) * (length if is_rain else 1)
        extract.figures.append(ContextFigure(place, year, month, round(value, 6), whole[0].rows[0]))


def _only_rises(days: list[_Day]) -> bool:
    steps = [later.value - earlier.value for earlier, later in pairwise(days)]
    return sum(step > 0 for step in steps) >= _FEWEST_RISES and min(steps) >= 0


def _days_by_month(
    readings: Iterable[GaugeReading], *, add_up: bool
) -> dict[tuple[int, int], list[_Day]]:
    by_day: dict[date, dict[object, list[GaugeReading]]] = defaultdict(lambda: defaultdict(list))
    for reading in readings:
        by_day[reading.day][reading.moment].append(reading)
    months = defaultdict(list)
    for day, moments in sorted(by_day.items()):
        values = [fmean(copy.value for copy in copies) for copies in moments.values()]
        rows = [copy.row for copies in moments.values() for copy in copies]
        months[day.year, day.month].append(
            _Day(sum(values) if add_up else fmean(values), len(values), rows)
        )
    return months
