"""Line lists: a row for each notification, where a later row may adjust an earlier one.

An ID number is only ever hashed, with this process's random key, to match a case's rows. The
hashes stay in memory and are dropped with the tally.
"""

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from data.breakdowns.counts import DraftCounts
from data.case_counts import Measure
from data.places import all_places
from data.readers import cells
from data.readers.case_layout import CaseLayout
from data.readers.extracts import UNKNOWN_PLACE, CaseExtract, When
from data.readers.label_cells import LabelColumns
from data.readers.persons import Record, RecordColumns, person_of, plain_key, repeats
from data.readers.place_cells import TOTAL
from data.readers.refusals import not_weekly
from data.readers.subtotals import says_total
from data.readers.table import NumberedRow, Table, picker
from data.readers.tally import Tally
from data.readers.week_cells import DAY_FIRST, MONTH_FIRST, DateColumn

_ORIGINAL, _ADJUSTED, _DISCARDED = range(3)
_LAST_DAY = 10**6
_FEWEST_MONTHS = 3
_TOTALS = ("tot", "Tot", "TOT", "sub", "Sub", "SUB")
_EVENT_REASONS = {None: "no_event", "other": "other_event"}


class NotificationTally(Tally):
    def __init__(self, table: Table, layout: CaseLayout) -> None:
        super().__init__(table, layout)
        roles = ("identity", "identity_type", "provider", "site", "adjustment", "adjusted_on")
        found = {role: table.find(role)[:1] for role in roles}
        self.extract.columns += [heading.label for role in roles for heading in found[role]]
        self._identity = next((heading.index for heading in found["identity"]), None)
        self._pick_source = picker([h.index for role in roles[1:4] for h in found[role]])
        self._has_type = bool(found["identity_type"])
        adjusting = [*found["adjustment"], *self.status.headings, *found["adjusted_on"]]
        self._pick_adjustment = picker([heading.index for heading in adjusting])
        self._record_columns = RecordColumns(table, layout)
        self._has_adjustment = bool(found["adjustment"])
        self._adjusted_on = next(
            (DateColumn(h.index, table.values(h)) for h in found["adjusted_on"]), None
        )
        notifier = [h for h in self.places.notifier if h.role == "municipality"]
        self._pick_notifier = picker([h.index for h in found["provider"] or notifier[:1]])
        self._labels = LabelColumns(table)
        self.extract.columns += self._labels.headings
        self._groups: dict[tuple[str, When, int, Measure], int] = {}
        self._adjustments: list[tuple[int, int, int]] = []
        self._notified: Counter[tuple[tuple[object, ...], str]] = Counter()
        self._source_of = cache(self._read_source)
        self._adjustment_of = cache(self._read_adjustment)
        # A row's number, group and adjustment; then its notification, its person and its key in
        # `_record_columns`, which are 0 with no ID.
        self._records = array("q")
        self.kept = np.ones(0, dtype=bool)
        self.merged = np.zeros(0, dtype=bool)

    def add(self, rows: Iterable[NumberedRow]) -> None:
        extract, groups, identity = self.extract, self._groups, self._identity
        recorded, notified = [], []
        records: list[int] = []
        for number, row in rows:
            event = self.event_of(self.pick_event(row))
            place, remark = self.places.of(row)
            when, position = self.weeks.of(row)
            if isinstance(first := row[0], str) and first.startswith(_TOTALS) and says_total(first):
                place = TOTAL
            if when is None or event is None or event == "other" or place == TOTAL:
                is_notification = event == "other" and when
                if place == TOTAL or (not is_notification and self.is_total_or_note(row)):
                    extract.leave_out("total_or_note", number)
                    continue
                extract.leave_out(_EVENT_REASONS.get(event, "no_week"), number)
                if when:
                    self.other_places.add(place)
                continue
            if remark:
                extract.remark(remark, number)
            case = person = key = 0
            if identity is not None and (document := person_of(row[identity])):
                kind, provider = self._source_of(self._pick_source(row))
                # A death is no case of its own, and must not stand for one.
                person = hash((document, kind, event == "deaths"))
                case = hash((person, when, event, provider))
                key = self._record_columns.key_of(row)
            group = groups.setdefault((place, when, position, event), len(groups))
            adjustment = self._adjustment_of(self._pick_adjustment(row))
            records += number, group, adjustment, case, person, key
            notified.append((self._pick_notifier(row), place))
            recorded.append(row)
        self._records.fromlist(records)
        self._notified.update(notified)
        self._labels.add(recorded)

    def check_weekly(self) -> None:
        """To hide identities, some lists move every date to the first of its month."""
        for days in self.weeks.possible_days():
            shared = len(self.records) >= 2 * len(days) >= 2 * _FEWEST_MONTHS
            if shared and all(day.day == 1 for day in days):
                raise not_weekly("month" if any(day.month > 1 for day in days) else "year")

    @property
    def records(self) -> NDArray[np.int64]:
        return np.frombuffer(self._records, dtype=np.int64).reshape(-1, 6)

    @property
    def discarded(self) -> NDArray[np.bool_]:
        states = np.array([state for state, *_days in self._adjustments], dtype=np.int64)
        return np.asarray(self.kept & (states[self.records[:, 2]] == _DISCARDED))

    def person_records(self, chosen: NDArray[np.bool_], start: int) -> Iterator[Record]:
        """Positions count from `start`."""
        groups, columns = list(self._groups), self._record_columns
        rank_of = cache(columns.rank)
        for position in np.flatnonzero(chosen).tolist():
            _number, group, _adjustment, _case, person, key = self.records[position].tolist()
            _place, when, dated_by, event = groups[group]
            day = columns.day(key, self.weeks.settled(when, dated_by))
            yield Record(person, day, rank_of(key, event), start + position)

    def precedence(self, order: int) -> NDArray[np.int64]:
        """Of a case's rows, the highest wins. `order` reads dates whose column does not tell."""
        shown = (self._adjusted_on.orders if self._adjusted_on else None) or self.weeks.orders
        order = next(iter(shown)) if len(shown) == 1 else order
        ranks = [3 * days[order] + state for state, *days in self._adjustments]
        return np.array(ranks, dtype=np.int64)[self.records[:, 2]]

    def finish(self) -> CaseExtract:
        numbers, groups, _adjustments, cases, *_ = self.records.T
        left_out = {
            "superseded": ~self.kept,
            "discarded": self.discarded,
            "same_person": self.merged,
        }
        for reason, rows in left_out.items():
            if rows.any():
                self.extract.leave_out(reason, *numbers[rows].tolist())
        counted = self.kept & ~self.discarded & ~self.merged
        order = np.argsort(groups[counted], kind="stable")
        in_order = numbers[counted][order].tolist()
        ends = np.cumsum(np.bincount(groups[counted], minlength=len(self._groups))).tolist()
        for (place, when, position, event), index in self._groups.items():
            members = in_order[ends[index - 1] if index else 0 : ends[index]]
            self.extract.measures.add(event)
            self.extract.places_seen.add(place)
            if members and self.weeks.is_late(position):
                self.extract.remark("not_onset", *members)
            if members and place == UNKNOWN_PLACE:
                self.extract.leave_out("unknown_place", *members)
            else:
                self.count(
                    (place, self.weeks.settled(when, position), event), len(members), members
                )
        self.extract.has_identities = bool(cases.any())
        self.extract.notified_for_others = self._notified_for_others()
        super().finish()
        self.extract.breakdowns = self._broken_down()
        return self.extract

    def _broken_down(self) -> dict[str, DraftCounts]:
        """Labels are counted on each entry's own rows, so they add up to its cases."""
        members = [entry.rows for entry in self.extract.entries if entry.rows]
        if not members:
            return {}
        numbers = np.fromiter(chain.from_iterable(members), dtype=np.int64)
        first_rows = np.repeat([rows[0] for rows in members], list(map(len, members)))
        positions = np.searchsorted(self.records[:, 0], numbers)
        counted = self._labels.tabulate(positions, first_rows, self.weeks.orders)
        return {name: counts.to_draft() for name, counts in counted}

    def _notified_for_others(self) -> dict[str, int]:
        totals: Counter[str] = Counter()
        town_of = cache(_notifying_town)
        for (values, place), count in self._notified.items():
            if values and (town := town_of(values[0])):
                totals[town] += count * (town != place)
        return dict(totals)

    def _read_source(self, values: tuple[object, ...]) -> tuple[int, int]:
        """The kind of document, and the provider."""
        keys = tuple(map(plain_key, values))
        return hash(keys[: self._has_type]), hash(keys[self._has_type :])

    def _read_adjustment(self, values: tuple[object, ...]) -> int:
        code = values[0] if self._has_adjustment else ""
        if self.status.discards(values[self._has_adjustment :][: len(self.status.headings)]):
            state = _DISCARDED
        else:
            state = (
                _ORIGINAL if cells.is_missing(code) or cells.whole_number(code) == 0 else _ADJUSTED
            )
        day = self._adjusted_on.read(values[-1]) if self._adjusted_on else None
        undated = 0 if state == _ORIGINAL else _LAST_DAY  # it cannot precede what it adjusts
        first, second = (
            reading.toordinal() if reading else undated for reading in day or (None, None)
        )
        self._adjustments.append((state, first, second))
        return len(self._adjustments) - 1


def settle_cases(tallies: Sequence[NotificationTally]) -> None:
    """Leave one row for each case, across all these tables."""
    if tallies:
        _keep_latest_rows(tallies)
        _merge_persons(tallies)


def _merge_persons(tallies: Sequence[NotificationTally]) -> None:
    persons = np.concatenate([t.records[:, 4] * (t.kept & ~t.discarded) for t in tallies])
    _distinct, which, counts = np.unique(persons, return_inverse=True, return_counts=True)
    several = (counts[which] > 1) & (persons != 0)
    starts = np.cumsum([0, *(len(tally.records) for tally in tallies)]).tolist()
    parts = list(zip(tallies, starts, starts[1:], strict=False))
    records = (
        r for tally, start, stop in parts for r in tally.person_records(several[start:stop], start)
    )
    merged = np.zeros(len(persons), dtype=bool)
    merged[list(repeats(records))] = True
    for tally, start, stop in parts:
        tally.merged = merged[start:stop]


def _keep_latest_rows(tallies: Sequence[NotificationTally]) -> None:
    """Of a notification and its adjustments."""
    cases = np.concatenate([tally.records[:, 3] for tally in tallies])
    kept, otherwise = (
        _latest(cases, np.concatenate([tally.precedence(order) for tally in tallies]))
        for order in (DAY_FIRST, MONTH_FIRST)
    )
    start = 0
    for tally in tallies:
        own = slice(start, start + len(tally.records))
        tally.kept, start = kept[own], own.stop
        if (doubtful := kept[own] & ~otherwise[own]).any():
            tally.extract.remark("adjusted_day_first", *tally.records[doubtful, 0].tolist())


def _latest(cases: NDArray[np.int64], precedence: NDArray[np.int64]) -> NDArray[np.bool_]:
    order = np.lexsort((precedence, cases))  # stable, so the later of two equal rows wins
    kept = np.ones(len(cases), dtype=bool)
    kept[order[:-1]] = cases[order[:-1]] != cases[order[1:]]
    return kept | (cases == 0)


def _notifying_town(cell: object) -> str | None:
    """A provider's ten-digit code starts with its municipality's."""
    number = cells.whole_number(cell) or 0
    code = f"{number // 100_000 if number > 99_999 else number:05d}"
    return code if code in all_places() else None
