"""Lay tables out as weekly counts, by place and measure."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from data.breakdowns.counts import LabelCounts
from data.case_counts import MEASURES, PLANES, CaseRow, Measure
from data.case_grid import CaseGrid
from data.messages import InputError, Message
from data.places import COUNTRY, parse_places
from data.weeks import year_of
from services.imports.answers import Answers, ImportQuestion
from services.imports.case_breakdowns import CellSource, breakdowns_of
from services.imports.case_parts import SettledTable
from services.imports.coverage import CaseReport, report_of, share_coverage
from services.imports.findings import Findings, week_text
from services.imports.missing_events import MissingEvents, missing_events
from services.imports.timing import Timing, timing_of, with_days_settled
from services.imports.zeros import Gap, implied_zeros

PlannedCounts = NDArray[np.float32]


@dataclass(frozen=True)
class CaseTotals:
    cases: int
    """Including the severe ones."""
    by_measure: dict[Measure, int]
    """For each measure that the import covers."""


@dataclass(frozen=True)
class CasePlan:
    territory: tuple[str, ...]
    weeks: range
    rows: list[CaseRow]
    totals: CaseTotals
    gaps: list[Gap] = field(default_factory=list)
    timing: Timing | None = None
    breakdowns: dict[str, LabelCounts] = field(default_factory=dict)
    missing_events: list[MissingEvents] = field(default_factory=list)


@dataclass(frozen=True)
class _Laid:
    counts: PlannedCounts
    """By measure, place and week."""
    sources: list[tuple[tuple[int, int, int], CellSource]]
    """The cells with breakdowns that are part of `counts`, each with its position there."""

    def replaced(self, other: "_Laid", where: NDArray[np.bool_]) -> "_Laid":
        sources = [(position, cell) for position, cell in self.sources if not where[position]]
        sources += [(position, cell) for position, cell in other.sources if where[position]]
        return _Laid(np.where(where, other.counts, self.counts), sources)


def plan_cases(
    parts: Sequence[SettledTable], answers: Answers, findings: Findings, stored: CaseGrid
) -> CasePlan | None:
    """None if no count is left."""
    groups = _grouped(_distinct(parts, findings))
    reports = [report_of(group, answers, stored, findings) for group in groups]
    share_coverage(reports)
    reports = sorted(reports, key=lambda report: max(report.weeks, default=0))
    covered = {week for report in reports for week in report.weeks}
    weeks = range(min(covered, default=0), max(covered, default=-1) + 1)
    places = sorted({place for report in reports for place in report.places})
    whole, used, gaps = None, [], []
    missing = [] if answers.gaps == "zero" else missing_events(reports)
    for pool in _pools(reports):
        zeros, own_gaps = _zeros(pool, places, weeks, stored, answers)
        gaps += own_gaps
        _withhold(zeros, missing, weeks)
        if (laid := _lay_out(pool, zeros, places, weeks, findings)) is not None:
            whole = laid if whole is None else _merged(whole, laid, pool, answers, places, weeks)
            used += pool
    if whole is None:
        return None
    counts = whole.counts
    territory = parse_places([code for report in used for code in report.territory])
    known = ~np.isnan(counts).all(axis=2)
    rows = [
        CaseRow(places[place], MEASURES[measure], weeks.start, counts[measure, place].astype(float))
        for measure, place in np.argwhere(known)
    ]
    rows.sort(key=lambda row: len(row.place) == 2)  # departments' totals last, as the grid needs
    breakdowns = with_days_settled(breakdowns_of(source for _position, source in whole.sources))
    extracts = [part.extract for report in used for part in report.parts]
    timing = timing_of(rows, breakdowns, weeks, extracts, answers.cut_off)
    gaps = _still_open(gaps, counts, places, weeks)
    return CasePlan(territory, weeks, rows, totals_of(rows), gaps, timing, breakdowns, missing)


def totals_of(rows: Sequence[CaseRow]) -> CaseTotals:
    """All rows have the same weeks. A place inside another's total is counted once."""
    wholes: dict[str, NDArray[np.bool_]] = {}
    for row in rows:
        if len(row.place) == 2:
            wholes[row.place] = ~np.isnan(row.counts) | wholes.get(row.place, False)
    unsplit = {row.place: ~np.isnan(row.counts) for row in rows if row.measure == "total"}
    cases, totals = 0, Counter[Measure]()
    for row in rows:
        counts = row.counts
        for whole in wholes.keys() & {row.place[:2], COUNTRY} - {row.place}:
            counts = np.where(wholes[whole], 0, counts)
        totals[row.measure] += int(np.nansum(counts))
        if row.measure != "deaths":
            included = unsplit.get(row.place, False) if row.measure == "severe" else False
            cases += int(np.nansum(np.where(included, 0, counts)))
    return CaseTotals(cases, dict(totals))


def _distinct(parts: Sequence[SettledTable], findings: Findings) -> list[SettledTable]:
    """Without copies, and without a workbook's summaries of its own list of cases."""
    listed = {part.extract.file for part in parts if part.is_line_list and part.cells}
    kept: list[SettledTable] = []
    for part in parts:
        summary = part.extract.sheet and not part.is_line_list and part.extract.file in listed
        copy = not part.extract.has_identities and any(part.cells == other.cells for other in kept)
        if summary or copy:
            findings.leave_out(part.extract, "repeated", (r for c in part.cells for r in c.rows))
        elif part.cells:
            kept.append(part)
    return kept


def _grouped(parts: Sequence[SettledTable]) -> list[list[SettledTable]]:
    def key(part: SettledTable) -> object:
        extract = part.extract
        continues = extract.sheet and part.is_line_list
        return (extract.file, extract.columns) if continues else id(part)

    return [list(group) for _key, group in groupby(parts, key)]


def _pools(reports: list[CaseReport]) -> list[list[CaseReport]]:
    """Lists with IDs have had their shared cases matched, so they simply add up."""
    matched = [r for r in reports if any(part.extract.has_identities for part in r.parts)]
    return [[r] for r in reports if not any(r is other for other in matched)] + [matched] * bool(
        matched
    )


def _zeros(
    pool: list[CaseReport], places: list[str], weeks: range, stored: CaseGrid, answers: Answers
) -> tuple[PlannedCounts, list[Gap]]:
    """The counts before any row is added: zero where no row would mean that, else unknown."""
    counts = np.full((len(MEASURES), len(places), len(weeks)), np.nan, dtype=np.float32)
    gaps = []
    for report in pool:
        if report.weeks and all(part.implies_zeros for part in report.parts):
            believed, kept = answers.gaps == "zero", answers.strays == "keep"
            zeros, own = implied_zeros(
                report, places, weeks, stored, all_believed=believed, keep_strays=kept
            )
            gaps += own
            for measure in report.measures:
                counts[PLANES[measure]][zeros] = 0
    return counts, gaps


def _withhold(zeros: PlannedCounts, missing: list[MissingEvents], weeks: range) -> None:
    for each in missing:
        in_year = [year_of(week) == each.year for week in weeks]
        for measure in each.measures:
            zeros[PLANES[measure]][:, in_year] = np.nan


def _still_open(
    gaps: list[Gap], counts: PlannedCounts, places: list[str], weeks: range
) -> list[Gap]:
    """Without those that another table has filled."""
    known = np.asarray(~np.isnan(counts).all(axis=0))
    rows = {
        code: [row for row, place in enumerate(places) if place.startswith(code or "")]
        for code in {gap.place for gap in gaps}
    }
    return [
        gap
        for gap in dict.fromkeys(gaps)
        if not known[rows[gap.place], gap.weeks.start - weeks.start :][:, : len(gap.weeks)].all()
    ]


def _lay_out(
    pool: list[CaseReport],
    counts: PlannedCounts,
    places: list[str],
    weeks: range,
    findings: Findings,
) -> _Laid | None:
    row_of = {place: row for row, place in enumerate(places)}
    reaches = [(set(report.places), report.weeks) for report in pool]
    any_known, sources, given = False, [], set()
    for report, part in ((each, part) for each in pool for part in each.parts):
        outside: dict[str, list[int]] = defaultdict(list)
        for source in part.cells:
            place, week, measure, count, rows = source
            weeks_of_place = [own_weeks for own, own_weeks in reaches if place in own]
            if not weeks_of_place:
                outside["outside_territory"] += rows
            elif not any(week in own_weeks for own_weeks in weeks_of_place):
                reason = "stray_week" if week in report.strays else "outside_weeks"
                outside[reason] += rows if count is not None else []
            elif (place, week) in report.stray_cells:
                outside["stray_week"] += rows
            elif rows or count != 0:
                cell = PLANES[measure], row_of[place], week - weeks.start
                before = counts[cell] if cell in given else 0
                counts[cell] = np.nan if count is None else before + count
                given.add(cell)
                if part.extract.breakdowns:
                    sources.append((cell, (part.extract, source)))
                any_known |= count is not None
            else:  # all its rows were discarded, so it is zero only as a silence would be
                any_known = True
        for reason, rows in outside.items():
            findings.leave_out(part.extract, reason, rows)
    sources = [(cell, source) for cell, source in sources if not np.isnan(counts[cell])]
    return _Laid(counts, sources) if any_known else None


def _merged(
    first: _Laid,
    second: _Laid,
    pool: list[CaseReport],
    answers: Answers,
    places: list[str],
    weeks: range,
) -> _Laid:
    title = pool[0].parts[0].extract.title
    earlier, later = first.counts, second.counts
    for one, other in ((earlier, later), (later, earlier)):
        if (~np.isnan(one[PLANES["total"]]) & ~np.isnan(other[PLANES["dengue"]])).any():
            raise InputError(
                "{file} overlaps another table, and only one of them tells dengue from severe "
                "dengue. Import them one at a time.",
                file=title,
            )
    if answers.overlap == "add":
        added = np.where(np.isnan(earlier), later, earlier + np.nan_to_num(later))
        return _Laid(added, first.sources + second.sources)
    if answers.overlap == "latest":
        return first.replaced(second, ~np.isnan(later))
    clashes = (earlier > 0) & (later > 0)
    if not pool[0].parts[0].is_line_list:  # two tables of counts may agree
        clashes &= earlier != later
    if clashes.any():
        _measure, place, week = np.argwhere(clashes)[0]
        raise ImportQuestion(
            "{file} and another table both have cases for {place} in {week}. Are they to be "
            "added (add), or does the more recent table replace the other (latest)?",
            field="overlap",
            file=title,
            place=places[place],
            week=week_text(weeks[week]),
        ).offering(
            [
                ("add", Message("Add them: they are different cases")),
                ("latest", Message("Keep the table that reaches the latest week")),
            ]
        )
    return first.replaced(second, np.isnan(earlier) | (later > earlier))
