"""Standing orders to spray on an alarm, followed by each ensemble member for itself."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Flags


@dataclass(frozen=True)
class OrderTerms:
    in_force: slice
    delay: int
    weeks: int
    a_year: int


class StandingOrders:
    """Weeks are positions in `years`, which has each one's year. States are (orders, members).

    A campaign is seen through before the next is ordered, so only the latest is remembered.
    """

    def __init__(self, years: Sequence[int], members: int, orders: Sequence[OrderTerms]) -> None:
        columns = [(o.in_force.start, o.in_force.stop, o.delay, o.weeks, o.a_year) for o in orders]
        first, self._stop, self._delay, self._weeks, self._a_year = np.array(columns, np.int32).T
        self._new_year = np.diff(years, prepend=years[0]) != 0
        self._last = np.repeat(first[:, None] - 1, members, axis=1)
        self._first = self._last + 1
        self._this_year = np.zeros_like(self._last)

    def hear(self, week: int, alarm: Flags) -> Flags:
        """Call it for each week in turn, once the week has ended, from week -1.

        Tells who orders a campaign. It starts `delay` weeks after the next one.
        """
        start = week + 1 + self._delay
        in_force = start < self._stop
        self._this_year[self._new_year.take(start, mode="clip")] = 0
        allowed = (self._a_year * in_force)[:, None]
        ordered = alarm & (week >= self._last) & (self._this_year < allowed)
        self._this_year += ordered
        np.copyto(self._first, start[:, None], where=ordered)
        np.copyto(self._last, (start + self._weeks - 1)[:, None], where=ordered)
        return ordered

    def spraying(self, weeks: range) -> Flags:
        """(orders, weeks, members), for weeks that have not been heard yet."""
        each = np.arange(weeks.start, weeks.stop, dtype=np.int32)[:, None]
        return (self._first[:, None] <= each) & (each <= self._last[:, None])
