"""Lay tables out as weekly counts: zero where a table covers a week and has no row for it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from data.case_counts import MAIN_MEASURES, MEASURES, PLANES, CaseCount, CaseRow, Measure
from data.messages import InputError, Message
from data.places import parse_places
from data.weeks import year_of
from services.imports.answers import Answers, ImportQuestion
from services.imports.case_breakdowns import with_breakdowns
from services.imports.case_parts import SettledTable
from services.imports.findings import Findings, week_text
from services.imports.territory import Evidence, infer_territory, inside, members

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


@dataclass(frozen=True)
class _Laid:
    counts: PlannedCounts
    """By measure, place and week."""
    sources: list[tuple[tuple[int, int, int], CaseCount[int]]]
    """The cells with breakdowns that are part of `counts`, each with its position there."""

    def replaced(self, other: "_Laid", where: NDArray[np.bool_]) -> "_Laid":
        sources = [(position, cell) for position, cell in self.sources if not where[position]]
        sources += [(position, cell) for position, cell in other.sources if where[position]]
        return _Laid(np.where(where, other.counts, self.counts), sources)


@dataclass
class _Report:
    """Tables that are one report, such as the sheets of a long list, and what it covers."""

    parts: list[SettledTable]
    territory: tuple[str, ...]
    weeks: set[int]
    measures: set[Measure]

    @property
    def places(self) -> list[str]:
        """A department given as a total is stored as one: that says nothing of its towns."""
        seen = {place for part in self.parts for place in part.places_seen}
        totals = {place for place in seen if len(place) == 2}
        listed = [place for place in seen if place[:2] in totals and inside(place, self.territory)]
        rest = [place for place in members(self.territory) if place[:2] not in totals]
        if totals:
            rest = [place for place in rest if place[:2] in {code[:2] for code in seen}]
        return listed + rest


def plan_cases(
    parts: Sequence[SettledTable], answers: Answers, findings: Findings
) -> CasePlan | None:
    """None if no count is left."""
    reports = [_report(group, answers, findings) for group in _grouped(_distinct(parts, findings))]
    _share_coverage(reports)
    reports = sorted(reports, key=lambda report: max(report.weeks, default=0))
    covered = {week for report in reports for week in report.weeks}
    weeks = range(min(covered, default=0), max(covered, default=-1) + 1)
    places = sorted({place for report in reports for place in report.places})
    whole, used = None, []
    for pool in _pools(reports):
        if (laid := _lay_out(pool, places, weeks, findings)) is not None:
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
    rows = with_breakdowns(rows, (cell for _position, cell in whole.sources))
    return CasePlan(territory, weeks, rows, totals_of(rows))


def totals_of(rows: Sequence[CaseRow]) -> CaseTotals:
    """A town inside a department's total is counted once."""
    departments = {row.place for row in rows if len(row.place) == 2}
    unsplit = {row.place: ~np.isnan(row.counts) for row in rows if row.measure == "total"}
    cases, totals = 0, Counter[Measure]()
    for row in rows:
        if row.place[2:] and row.place[:2] in departments:
            continue
        totals[row.measure] += int(np.nansum(row.counts))
        if row.measure != "deaths":
            included = unsplit.get(row.place, False) if row.measure == "severe" else False
            cases += int(np.nansum(np.where(included, 0, row.counts)))
    return CaseTotals(cases, dict(totals))


def _distinct(parts: Sequence[SettledTable], findings: Findings) -> list[SettledTable]:
    """Without copies, and without a workbook's summaries of its own list of cases."""
    listed = {part.extract.file for part in parts if part.is_line_list and part.cells}
    kept: list[SettledTable] = []
    for part in parts:
        summary = part.extract.sheet and not part.is_line_list and part.extract.file in listed
        copy = not part.extract.has_identities and any(_same_counts(part, other) for other in kept)
        if summary or copy:
            findings.leave_out(part.extract, "repeated", (r for c in part.cells for r in c.rows))
        elif part.cells:
            kept.append(part)
    return kept


def _same_counts(one: SettledTable, other: SettledTable) -> bool:
    """Breakdowns are not compared, so that declaring one cannot change a total."""
    return len(one.cells) == len(other.cells) and all(
        a._replace(breakdowns=b.breakdowns) == b
        for a, b in zip(one.cells, other.cells, strict=True)
    )


def _grouped(parts: Sequence[SettledTable]) -> list[list[SettledTable]]:
    def key(part: SettledTable) -> object:
        extract = part.extract
        continues = extract.sheet and part.is_line_list
        return (extract.file, extract.columns) if continues else id(part)

    return [list(group) for _key, group in groupby(parts, key)]


def _report(parts: list[SettledTable], answers: Answers, findings: Findings) -> _Report:
    territory = answers.territory or infer_territory(_evidence(parts))
    weeks = _covered_weeks({week for part in parts for week in part.weeks_seen}, answers, findings)
    return _Report(parts, territory, weeks, {m for part in parts for m in part.extract.measures})


def _evidence(parts: list[SettledTable]) -> Evidence:
    cases, weeks, notified = Counter[str](), defaultdict(set), Counter[str]()
    for part in parts:
        notified.update(part.extract.notified_for_others)
        for cell in part.cells:
            cases[cell.place] += cell.cases or 0
            weeks[cell.place].add(cell.week)
    seen = {place for part in parts for place in part.places_seen}
    is_list = parts[0].is_line_list
    return Evidence(cases, weeks, seen, is_list, is_list or parts[0].extract.has_events, notified)


def _covered_weeks(seen: set[int], answers: Answers, findings: Findings) -> set[int]:
    """From the first row to the last, but not across a year that has none."""
    first, last = answers.first_week, answers.last_week
    marks = sorted(w for w in {*seen, first, last} if w and (first or 0) <= w <= (last or w))
    covered = set(marks)
    for before, after in pairwise(marks):
        if year_of(after) - year_of(before) <= 1 or first == before or last == after:
            covered.update(range(before, after))
        else:
            findings.note(
                Message(
                    "There is no row between {first} and {last}; those weeks stay as they were.",
                    first=week_text(before),
                    last=week_text(after),
                )
            )
    return covered


def _share_coverage(reports: list[_Report]) -> None:
    """Severe cases and deaths are too few to show a file's reach; dengue's file beside it does."""
    main = [report for report in reports if report.measures & MAIN_MEASURES]
    for report in reports:
        if report.measures & MAIN_MEASURES:
            continue
        years = set(map(year_of, report.weeks))
        seen = {place for part in report.parts for place in part.places_seen}
        partners = [
            other
            for other in main
            if years & set(map(year_of, other.weeks))
            and any(inside(p, other.territory) for p in seen)
        ]
        if partners:
            report.territory = parse_places([c for other in partners for c in other.territory])
            report.weeks |= {week for other in partners for week in other.weeks}


def _pools(reports: list[_Report]) -> list[list[_Report]]:
    """Lists with IDs have had their shared cases matched, so they simply add up."""
    matched = [r for r in reports if any(part.extract.has_identities for part in r.parts)]
    return [[r] for r in reports if not any(r is other for other in matched)] + [matched] * bool(
        matched
    )


def _lay_out(
    pool: list[_Report], places: list[str], weeks: range, findings: Findings
) -> _Laid | None:
    row_of = {place: row for row, place in enumerate(places)}
    counts = np.full((len(MEASURES), len(places), len(weeks)), np.nan, dtype=np.float32)
    for report in pool:
        planes = [PLANES[measure] for measure in report.measures]
        columns = [week - weeks.start for week in report.weeks]
        if all(part.implies_zeros for part in report.parts):
            counts[np.ix_(planes, [row_of[place] for place in report.places], columns)] = 0
            continue
        for place, week, measure, *_ in (cell for part in report.parts for cell in part.cells):
            if place in row_of and week in report.weeks and inside(place, report.territory):
                counts[PLANES[measure], row_of[place], week - weeks.start] = 0
    own_places = {place for report in pool for place in report.places}
    own_weeks = {week for report in pool for week in report.weeks}
    any_known, sources = False, []
    for part in (part for report in pool for part in report.parts):
        outside: dict[str, list[int]] = defaultdict(list)
        for source in part.cells:
            place, week, measure, count, rows, breakdowns = source
            if place not in own_places:
                outside["outside_territory"] += rows
            elif week not in own_weeks:
                outside["outside_weeks"] += rows if count is not None else []
            else:
                cell = PLANES[measure], row_of[place], week - weeks.start
                counts[cell] += np.nan if count is None else count
                if breakdowns:
                    sources.append((cell, source))
                any_known |= count is not None
                if count and np.isnan(counts[cell]) and part.is_line_list:
                    outside["outside_territory"] += rows
        for reason, rows in outside.items():
            findings.leave_out(part.extract, reason, rows)
    sources = [(cell, source) for cell, source in sources if not np.isnan(counts[cell])]
    return _Laid(counts, sources) if any_known else None


def _merged(
    first: _Laid,
    second: _Laid,
    pool: list[_Report],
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
