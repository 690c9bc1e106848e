"""What is kept of a file: figures, known codes and row numbers, and no text from its rows.

An extract leaves open what the file does not settle (a year, a place, the order of day and
month), so the user's answers can be applied without the file.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from data.case_counts import CaseCount, Measure
from data.messages import N_
from data.outlines import MultiPolygon

NO_PLACE = ""
ABROAD = "abroad"
UNKNOWN_PLACE = "unknown"
CANDIDATE_MARK = "|"

# Why a row is left out. The keys are public, as are `impossible_week` and `future_week`, whose
# texts name the week.
REASONS = {
    "other_event": N_("Another disease"),
    "discarded": N_("Case discarded (adjustment 6 or D)"),
    "superseded": N_("Replaced by a later row for the same case"),
    "outside_territory": N_("Outside the territory, or abroad"),
    "outside_weeks": N_("Outside the chosen weeks"),
    "total_or_note": N_("Totals, notes or repeated headings"),
    "other_area": N_("Urban or rural part of a total"),
    "not_municipal": N_("Population of a department, not of a municipality"),
    "repeated": N_("Also in another file or sheet"),
    "no_value": N_("No figure, so it stays unknown"),
    "incomplete_month": N_("Month with days missing"),
    "unknown_place": N_("Place missing or not recognised"),
    "no_event": N_("Event missing or unreadable"),
    "no_week": N_("Week, year or date missing or unreadable"),
    "negative_count": N_("Negative figure"),
    "fractional_count": N_("Fractional count, not a whole number"),
    "unreadable_value": N_("Figure that is not a number, or is out of range"),
    "severe_above_cases": N_("More severe cases than cases"),
    "misaligned": N_("More cells than the heading has"),
    "bad_shape": N_("Not a polygon in degrees within Colombia"),
}
# What was assumed in reading some rows.
REMARKS = {
    "filled_down": N_("Blank labels were taken from the row above (rows {rows})."),
    "thousands": N_("A point or comma in a count was read as thousands (rows {rows})."),
    "added_up": N_("Rows for the same place and week were added together (rows {rows})."),
    "districts": N_("Districts were added to their department's total (rows {rows})."),
    "close_name": N_("A place was recognised from an inexact spelling (rows {rows})."),
    "name_over_code": N_("A place's code and name disagree, and the name was used (rows {rows})."),
    "not_onset": N_("With no week or onset date, the notification date was used (rows {rows})."),
    "adjusted_day_first": N_("Adjustment dates were read with the day first (rows {rows})."),
    "quarters": N_("Each quarter's rain was shared equally among its months (rows {rows})."),
    "no_heading": N_("The file has no headings, so columns were told by their values."),
}

RowsByKey = dict[str, list[int]]
FigureKind = Literal["population", "oni", "rain"]


class When(NamedTuple):
    """A week as the file gives it; 0 stands for what it does not give."""

    year: int = 0
    number: int = 0
    day_first: int = 0
    month_first: int = 0
    """With `day_first`, the week of a date under each reading; equal unless it is ambiguous."""


@dataclass(kw_only=True)
class Extract:
    file: str
    sheet: str = ""
    rows_read: int = 0
    columns: list[str] = field(default_factory=list)
    """The headings of the columns that were used."""
    left_out: RowsByKey = field(default_factory=dict)
    remarks: RowsByKey = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"{self.file} [{self.sheet}]" if self.sheet else self.file

    def leave_out(self, reason: str, *rows: int) -> None:
        self.left_out.setdefault(reason, []).extend(rows)

    def remark(self, key: str, *rows: int) -> None:
        self.remarks.setdefault(key, []).extend(rows)


@dataclass(kw_only=True)
class CaseExtract(Extract):
    layout: Literal["notifications", "counts"]
    choice: str = ""
    """Where a table can be read by any of several columns, the one that this reading took."""
    place_basis: str = ""
    has_events: bool = False
    has_identities: bool = False
    title_year: int = 0
    measures: set[Measure] = field(default_factory=set)
    entries: list[CaseCount[When]] = field(default_factory=list)
    """A place is a code, several candidates joined by `CANDIDATE_MARK`, `NO_PLACE` or `ABROAD`."""
    # Rows that add no case still show how far the file reaches.
    places_seen: set[str] = field(default_factory=set)
    weeks_seen: set[When] = field(default_factory=set)
    notified_for_others: dict[str, int] = field(default_factory=dict)
    """By municipality, the cases that it notified and that belong elsewhere."""


class ContextFigure(NamedTuple):
    place: str
    year: int
    month: int
    """0 in a yearly figure."""
    value: float
    row: int


@dataclass(kw_only=True)
class FigureExtract(Extract):
    kind: FigureKind
    certain: bool = True
    """False for a table by month or quarter that does not say what it measures."""
    figures: list[ContextFigure] = field(default_factory=list)


@dataclass(kw_only=True)
class ShapeExtract(Extract):
    shapes: list[tuple[str, MultiPolygon, int]] = field(default_factory=list)
    """Municipality, geometry and the feature's position in the file."""


@dataclass
class Reading:
    """Everything read from the files that were sent together."""

    cases: list[list[CaseExtract]] = field(default_factory=list)
    """For each table, its possible readings; nearly always one."""
    figures: list[FigureExtract] = field(default_factory=list)
    shapes: list[ShapeExtract] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    """Sheets, and files in a zip, that hold nothing to read."""
