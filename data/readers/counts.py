"""Tables of counts: official totals, INS's routine reports and tables typed by hand."""

from collections.abc import Iterable
from functools import cache

from data.case_counts import CountKey, Measure
from data.readers import cells
from data.readers.case_layout import CaseLayout, CountColumn
from data.readers.extracts import UNKNOWN_PLACE, CaseExtract, When
from data.readers.place_cells import DISTRICTS, TOTAL
from data.readers.table import NumberedRow, Row, Table, picker
from data.readers.tally import Tally

# Above any real week, and below ID and phone numbers, which must not be kept by mistake.
MOST_CASES_A_WEEK = 500_000


class CountTally(Tally):
    def __init__(self, table: Table, layout: CaseLayout) -> None:
        super().__init__(table, layout)
        counted = [column.heading.label for column in layout.counts]
        self.extract.columns += counted if len(counted) < 5 else [f"{counted[0]} … {counted[-1]}"]
        self._label_columns = sorted({heading.index for heading in self.labels})
        self._pick_labels = picker([0, *self._label_columns])
        self._times = {heading.index for heading in (layout.week, *layout.dates) if heading}
        self._above: Row | None = None
        self._read_count = cache(_read_count)
        self._is_plain = cache(lambda cell: bool(cells.text_of(cell)) and not cells.is_total(cell))
        # A pivot table leaves a week with no case blank; a person leaves an unknown one blank.
        listed = bool(layout.events or self.places.headings)
        self._blank_is_zero = listed and layout.counts[0].week is not None
        self._cells: list[tuple[str, When, int, Measure, int | None, int]] = []

    def add(self, rows: Iterable[NumberedRow]) -> None:
        for number, row in rows:
            if not all(map(self._is_plain, self._pick_labels(row))):
                if self.is_total_or_note(row):
                    self.extract.leave_out("total_or_note", number)
                    continue
                row = self._filled_down(number, row)
            if reason := self._add_row(number, row):
                excused = reason != "other_event" and self.is_total_or_note(row)
                self.extract.leave_out("total_or_note" if excused else reason, number)
            self._above = row

    def finish(self) -> CaseExtract:
        seen: dict[CountKey[When], int] = {}
        for place, when, position, measure, count, number in self._cells:
            key = place, self.weeks.settled(when, position), measure
            if seen.setdefault(key, number) != number and position < 0 and not self.layout.events:
                self.extract.remark("added_up", number)
            self.count(key, count, [number])
            if self.places.by_department and place in DISTRICTS:
                self._add_to_department(key, count, number)
        return super().finish()

    def _add_to_department(self, key: CountKey[When], count: int | None, row: int) -> None:
        """A table by department lists districts apart, but they are part of its total."""
        if (department := key[0][:2]) in self.extract.places_seen:
            self.count((department, *key[1:]), count, [])
            self.extract.remark("districts", row)

    def _filled_down(self, number: int, row: Row) -> Row:
        """Pivot tables and merged cells give a label once, for the rows below it too."""
        filled = list(row)
        for index in self._label_columns:
            if self._above is None or index in self._times or cells.text_of(row[index]):
                break
            filled[index] = self._above[index]
        year = self.layout.year
        if year and self._above and not cells.text_of(filled[year.index]):
            filled[year.index] = self._above[year.index]
        if filled != row:
            self.extract.remark("filled_down", number)
        return filled

    def _add_row(self, number: int, row: Row) -> str | None:
        """Gives the reason if the row, or any of its counts, is left out."""
        event, located = self.event_of(self.pick_event(row)), self.places.of(row)
        if located.place == TOTAL:
            return "total_or_note"
        own_week = self.weeks.of(row)
        reasons, known = [], False
        for column in self.layout.counts:
            when, position = own_week
            if column.year or column.week is not None:
                when, position = self.weeks.across(row, column.year, column.week), -1
            cell = row[column.heading.index]
            count, fault = self._read_count(cell)
            if count is None and not fault and self._blank_is_zero and cells.text_of(cell) in "-":
                continue
            if when is None:
                reasons.append("no_week")
                continue
            if count is not None or fault:
                self.weeks_seen.add((when, position))
            if event is None or event == "other" or located.place == UNKNOWN_PLACE:
                continue
            known |= count is not None
            reasons += [fault] if fault else []
            if count and count >= 1000 and cells.has_thousands_mark(cell):
                self.extract.remark("thousands", number)
            place, measure = column.place or located.place, self._measure(column, event)
            self._cells.append((place, when, position, measure, count, number))
            self.extract.places_seen.add(place)
            if count is not None:
                self.extract.measures.add(measure)
        if self.places.headings:
            self.extract.places_seen.add(located.place)
        if event in (None, "other"):
            return "other_event" if event else "no_event"
        if located.place == UNKNOWN_PLACE:
            return "unknown_place"
        if located.remark:
            self.extract.remark(located.remark, number)
        return reasons[0] if reasons else None if known or self._blank_is_zero else "no_value"

    def _measure(self, column: CountColumn, event: Measure) -> Measure:
        return event if self.layout.events else column.measure


def _read_count(cell: object) -> tuple[int | None, str | None]:
    """The count, or what is wrong with it; neither if it is simply not given."""
    if cells.is_missing(cell) and not cells.text_of(cell).startswith("#"):
        return None, None
    number = cells.number_of(cell)
    if number is None or number > MOST_CASES_A_WEEK:
        return None, "unreadable_value"
    if number < 0:
        return None, "negative_count"
    return (int(number), None) if number.is_integer() else (None, "fractional_count")
