"""The breakdowns that imports count. Declare one at the end of this file."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from data.breakdowns.declaration import Breakdown, CaseLabel, ListColumn
from data.weeks import day_number

BREAKDOWNS: dict[str, Breakdown[Any]] = {}


def declare(
    name: str, columns: Sequence[ListColumn], label: Callable[..., CaseLabel | None]
) -> Breakdown[CaseLabel]:
    if name in BREAKDOWNS:
        raise ValueError(f"The breakdown {name} is already declared.")
    BREAKDOWNS[name] = Breakdown(name, columns, label)
    return BREAKDOWNS[name]


def _days_notified(
    notified: tuple[date, ...], consulted: tuple[date, ...]
) -> int | tuple[int, ...] | None:
    """A reading long before the consultation is not the right one."""
    days = sorted(map(day_number, notified))
    earliest = min(map(day_number, consulted), default=0) - 7
    days = [day for day in days if day >= earliest] or days
    return tuple(days) if len(days) > 1 else next(iter(days), None)


# The number of the day of notification. A spreadsheet may have swapped day and month in some rows
# alone, so a draft keeps both readings, and the import chooses once it knows the week.
NOTIFIED = declare(
    "notified",
    [ListColumn(["fec_not"], "any_date"), ListColumn(["fec_con_"], "date", optional=True)],
    _days_notified,
)
