"""When a file's cases were notified, and the day on which it was cut off."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from data.breakdowns.catalogue import NOTIFIED
from data.breakdowns.counts import LabelCounts, week_of_cells
from data.case_counts import MAIN_MEASURES, CaseRow
from data.editions import UNDATED_CASE, Delays, Notifications
from data.messages import InputError
from data.readers.extracts import CaseExtract
from data.weeks import saturday_of, this_day, week_label, year_of
from models.nowcast import OPEN_DAYS, OPEN_WEEKS
from models.nowcast.cut_off import likeliest_cut_off
from services.imports.case_breakdowns import CellSource, breakdowns_of

# Weeks are sometimes numbered one off, so a notification may seem to come before its week.
_DAYS_EARLY = 7
_DAYS_TO_CLOSE, _DAYS_TO_BE_OLD = 14, 56
_MOST_MISNUMBERED = 3
_FEWEST_TO_JUDGE, _NEARLY_ALL = 8, 0.97


@dataclass(frozen=True)
class Timing:
    cut_off: int
    delays: Delays
    closed: bool


def with_days_settled(breakdowns: dict[str, LabelCounts]) -> dict[str, LabelCounts]:
    """Each case's day of notification is the earliest that its date can be, or else unknown."""
    if (counts := breakdowns.get(NOTIFIED.name)) is None:
        return breakdowns
    labels = NOTIFIED.labels_of(counts.keys)
    readings = np.array([np.resize(label or 0, 2) for label in labels])[counts.label]
    earliest = 7 * week_of_cells(counts.cell)[:, None] - _DAYS_EARLY
    first, second = (readings * ((earliest <= readings) & (readings <= this_day()))).T
    days, label = np.unique(np.where(first, first, second), return_inverse=True)
    keys = [str(day) if day else UNDATED_CASE for day in days.tolist()]
    return {**breakdowns, NOTIFIED.name: LabelCounts.of(keys, counts.cell, label, counts.cases)}


def misnumbered_last_week(sources: Iterable[CellSource], last: int) -> bool:
    """Whether the last week has only a few cases, and all were notified before it began."""
    own = [(extract, cell) for extract, cell in sources if cell.week == last]
    cases = sum(cell.cases or 0 for _extract, cell in own)
    if not 0 < cases <= _MOST_MISNUMBERED:
        return False
    settled = with_days_settled(breakdowns_of(own, [NOTIFIED.name]))
    dated = Notifications.of(settled.get(NOTIFIED.name))
    return bool(dated.cases[dated.day < 7 * last].sum() == cases)


def timing_of(
    rows: Sequence[CaseRow],
    breakdowns: dict[str, LabelCounts],
    weeks: range,
    extracts: Sequence[CaseExtract],
    given: int | None,
) -> Timing | None:
    """`given` is the user's cut-off. None for a table of severe cases or deaths alone."""
    last = weeks[-1]
    if given is not None and given < 7 * last:
        raise InputError(
            "The cut-off date comes before the file's last week, {week}. Correct the date, or "
            "choose an earlier last week.",
            field="cut_off",
            week=week_label(last),
        )
    dated = Notifications.of(breakdowns.get(NOTIFIED.name))
    if not any(row.measure in MAIN_MEASURES for row in rows):  # too few to show a pace
        return Timing(given or int(dated.day.max()), "dated", False) if dated.day.size else None
    dated = dated[dated.are_cases]
    # By the latest weeks alone, as tables of earlier years may come with this year's list.
    latest = sum(np.nansum(row.counts[-OPEN_WEEKS:]) for row in rows if row.measure != "deaths")
    is_dated = dated.cases.size and 2 * dated.cases[dated.week > last - OPEN_WEEKS].sum() >= latest
    cut_off = given or min(saturday_of(last), this_day())
    if is_dated and not given:
        possible = range(7 * last, min(7 * last + OPEN_DAYS, this_day() + 1))
        stated = [day for extract in extracts for day in extract.exported_on]
        cut_off = likeliest_cut_off(dated.week, dated.day, dated.cases, possible, stated)
    delays: Delays = "dated" if is_dated else "undated"
    if _is_by_notification(dated, extracts, cut_off):
        delays = "none"
    return Timing(cut_off, delays, _is_closed(dated, last, cut_off, is_given=bool(given)))


def _is_by_notification(
    dated: Notifications, extracts: Sequence[CaseExtract], cut_off: int
) -> bool:
    if all(extract.by_notification for extract in extracts):
        return True
    earlier = dated[dated.week < cut_off // 7]  # the last week can only show its own cases
    total, same = earlier.cases.sum(), earlier.cases[earlier.day // 7 == earlier.week].sum()
    return bool(total >= _FEWEST_TO_JUDGE and same >= _NEARLY_ALL * total)


def _is_closed(dated: Notifications, last: int, cut_off: int, *, is_given: bool) -> bool:
    """An old file whose notifications go on past its last week was cut by onset, not by date."""
    end = saturday_of(last)
    if this_day() - end < _DAYS_TO_BE_OLD:
        return False
    if is_given or year_of(last) == year_of(last + 1):
        return cut_off >= end + _DAYS_TO_CLOSE
    # A village's closed year may have only one notification in the next.
    is_quiet = dated.cases[dated.week >= last - 1].sum() < _FEWEST_TO_JUDGE
    return cut_off >= end + 7 or bool(is_quiet and np.any(dated.day > end))
