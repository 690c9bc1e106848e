"""Line lists: a row for each notification, where a later row may adjust an earlier one.

An ID number is only ever hashed, with this process's random key, to match a case's rows. The
hashes stay in memory and are dropped with the tally.
"""

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from data.case_counts import CaseCount, LabelCounts, Measure
from data.places import all_places, fold
from data.readers import cells
from data.readers.case_layout import CaseLayout
from data.readers.extracts import UNKNOWN_PLACE, CaseExtract, When
from data.readers.label_cells import label_columns
from data.readers.place_cells import TOTAL
from data.readers.table import NumberedRow, Table, picker
from data.readers.tally import Tally
from data.readers.week_cells import DAY_FIRST, MONTH_FIRST, DateColumn

_ORIGINAL, _ADJUSTED, _DISCARDED = range(3)
# Placeholders, and long numbers that Excel rounded to 1,09877E+11: many people share those.
_NO_IDENTITY = re.compile(
    r"0*|x+|9{6,}|89|sd|na|nan|null|(an[oó]nim|reservad|sin|no[a-z]{4}).*|\d{1,6}e\d\d"
)
_LAST_DAY = 10**6
_EVENT_REASONS = {None: "no_event", "other": "other_event"}


class NotificationTally(Tally):
    def __init__(self, table: Table, layout: CaseLayout) -> None:
        super().__init__(table, layout)
        roles = ("identity", "identity_type", "provider", "site", "adjustment", "adjusted_on")
        found = {role: table.find(role)[:1] for role in roles}
        self.extract.columns += [heading.label for role in roles for heading in found[role]]
        self._identity = next((heading.index for heading in found["identity"]), None)
        self._pick_source = picker([h.index for role in roles[1:4] for h in found[role]])
        self._pick_adjustment = picker([h.index for role in roles[4:] for h in found[role]])
        self._has_adjustment = bool(found["adjustment"])
        self._adjusted_on = next(
            (DateColumn(h.index, table.values(h)) for h in found["adjusted_on"]), None
        )
        notifier = [h for h in self.places.notifier if h.role == "municipality"]
        self._pick_notifier = picker([h.index for h in found["provider"] or notifier[:1]])
        self._label_columns = label_columns(table)
        self._groups: dict[tuple[str, When, int, Measure], int] = {}
        self._adjustments: list[tuple[int, int, int]] = []
        self._notified: Counter[tuple[tuple[object, ...], str]] = Counter()
        self._source_of = cache(lambda values: hash(tuple(map(_plain_key, values))))
        self._adjustment_of = cache(self._read_adjustment)
        # Four integers a row: its number, its group, its adjustment and its case (0 with no ID).
        self._records = array("q")
        self.kept = np.ones(0, dtype=bool)

    def add(self, rows: Iterable[NumberedRow]) -> None:
        extract, groups, identity = self.extract, self._groups, self._identity
        recorded = []
        for number, row in rows:
            event = self.event_of(self.pick_event(row))
            place, remark = self.places.of(row)
            when, position = self.weeks.of(row)
            if when is None or event is None or event == "other" or place == TOTAL:
                is_notification = event == "other" and when
                if place == TOTAL or (not is_notification and self.is_total_or_note(row)):
                    extract.leave_out("total_or_note", number)
                    continue
                extract.leave_out(_EVENT_REASONS.get(event, "no_week"), number)
                if when:
                    self.weeks_seen.add((when, position))
                    extract.places_seen.add(place)
                continue
            if remark:
                extract.remark(remark, number)
            case = 0
            if identity is not None and (person := _person(row[identity])):
                case = hash((person, when, event, self._source_of(self._pick_source(row))))
            group = groups.setdefault((place, when, position, event), len(groups))
            adjustment = self._adjustment_of(self._pick_adjustment(row))
            self._records.extend((number, group, adjustment, case))
            self._notified[self._pick_notifier(row), place] += 1
            recorded.append(row)
        for columns in self._label_columns:
            columns.add(recorded)

    @property
    def records(self) -> NDArray[np.int64]:
        return np.frombuffer(self._records, dtype=np.int64).reshape(-1, 4)

    def precedence(self, order: int) -> NDArray[np.int64]:
        """Of a case's rows, the highest wins. `order` reads dates whose column does not tell."""
        shown = (self._adjusted_on.orders if self._adjusted_on else None) or self.weeks.orders
        order = next(iter(shown)) if len(shown) == 1 else order
        ranks = [3 * days[order] + state for state, *days in self._adjustments]
        return np.array(ranks, dtype=np.int64)[self.records[:, 2]]

    def finish(self) -> CaseExtract:
        numbers, groups, adjustments, cases = self.records.T
        states = np.array([state for state, *_days in self._adjustments], dtype=np.int64)
        discarded = self.kept & (states[adjustments] == _DISCARDED)
        for reason, rows in (("superseded", ~self.kept), ("discarded", discarded)):
            if rows.any():
                self.extract.leave_out(reason, *numbers[rows].tolist())
        counted = self.kept & ~discarded
        order = np.argsort(groups[counted], kind="stable")
        in_order = numbers[counted][order].tolist()
        ends = np.cumsum(np.bincount(groups[counted], minlength=len(self._groups))).tolist()
        for (place, when, position, event), index in self._groups.items():
            members = in_order[ends[index - 1] if index else 0 : ends[index]]
            self.weeks_seen.add((when, position))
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
        if self._label_columns:
            self.extract.entries = self._broken_down(self.extract.entries)
        return self.extract

    def _broken_down(self, entries: list[CaseCount[When]]) -> list[CaseCount[When]]:
        """Labels are counted on each entry's own rows, so they add up to its cases."""
        numbers = self.records[:, 0].tolist()
        found: list[dict[str, LabelCounts]] = [{} for _entry in entries]
        for columns in self._label_columns:
            key_of = dict(zip(numbers, columns.keys(self.weeks.orders), strict=True))
            for entry, breakdowns in zip(entries, found, strict=True):
                counts = breakdowns[columns.breakdown.name] = {}
                for key in map(key_of.__getitem__, entry.rows):
                    counts[key] = counts.get(key, 0) + 1
        return [e._replace(breakdowns=own) for e, own in zip(entries, found, strict=True)]

    def _notified_for_others(self) -> dict[str, int]:
        totals: Counter[str] = Counter()
        town_of = cache(_notifying_town)
        for (values, place), count in self._notified.items():
            if values and (town := town_of(values[0])):
                totals[town] += count * (town != place)
        return dict(totals)

    def _read_adjustment(self, values: tuple[object, ...]) -> int:
        code = fold(cells.text_of(values[0])) if self._has_adjustment else ""
        number = cells.whole_number(values[0]) if code else None
        if number == 6 or re.match(r"6 |d\b|descart|error de digitacion", code):
            state = _DISCARDED
        else:
            state = (
                _ORIGINAL if number == 0 or not code or cells.is_missing(values[0]) else _ADJUSTED
            )
        day = self._adjusted_on.read(values[-1]) if self._adjusted_on else None
        undated = 0 if state == _ORIGINAL else _LAST_DAY  # it cannot precede what it adjusts
        first, second = (
            reading.toordinal() if reading else undated for reading in day or (None, None)
        )
        self._adjustments.append((state, first, second))
        return len(self._adjustments) - 1


def settle_adjustments(tallies: Sequence[NotificationTally]) -> None:
    """Keep the latest row of each case, across all these tables."""
    if not tallies:
        return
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


def _person(cell: object) -> str:
    if isinstance(cell, str) and cell.isdecimal() and "0" < cell[0] < "9":
        return cell
    key = _plain_key(cell)
    return "" if _NO_IDENTITY.fullmatch(key) else key


def _plain_key(cell: object) -> str:
    """Equal for `01`, `1` and `1.0`, as one file may have been through Excel and another not."""
    text = re.sub(r"\.0$", "", cells.text_of(cell).lower())
    return re.sub(r"[\W_]", "", text).lstrip("0")


def _notifying_town(cell: object) -> str | None:
    """A provider's ten-digit code starts with its municipality's."""
    number = cells.whole_number(cell) or 0
    code = f"{number // 100_000 if number > 99_999 else number:05d}"
    return code if code in all_places() else None
