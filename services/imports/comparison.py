"""A plan's weekly counts beside those that are stored."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from data.case_counts import MAIN_MEASURES, Quantity
from data.case_grid import Counts
from data.enso import month_at
from data.messages import Message
from data.snapshot import current_snapshot
from services.imports.context_plan import ContextPlan
from services.imports.findings import week_text
from services.imports.plan import ImportPlan

Month = tuple[int, int]

_WEEKS_BEFORE = 26
_SUSPICIOUS_LOSS = 0.3
_FEWEST_LOST = 10
_SUSPICIOUS_OUTSIDE = 0.15
_SUSPICIOUS_SILENCE = 4
_BUSY_WEEK = 5


@dataclass(frozen=True)
class StoredComparison:
    measure: Quantity = "cases"
    """`cases`, or `severe` or `deaths` for a file of that event alone."""
    weeks: range = range(0)
    stored: Counts = field(default_factory=lambda: np.empty(0))
    new: Counts = field(default_factory=lambda: np.empty(0))
    """Unknown outside the weeks of the plan."""
    warnings: list[Message] = field(default_factory=list)


def compare(plan: ImportPlan) -> StoredComparison:
    if not plan.cases:
        return StoredComparison()
    cases, grid = plan.cases, current_snapshot().grid
    covered = cases.totals.by_measure.keys()
    alone = not covered & MAIN_MEASURES
    measure: Quantity = ("severe" if "severe" in covered else "deaths") if alone else "cases"
    weeks = range(cases.weeks.start - _WEEKS_BEFORE, cases.weeks.stop)
    stored = getattr(grid.series(cases.territory, weeks), measure)
    new = getattr(grid.overlaid(cases.rows).series(cases.territory, weeks), measure)
    new[:_WEEKS_BEFORE] = np.nan
    found = (_loss(weeks, stored, new), _silence(weeks, new))
    warnings = [warning for warning in found if warning]
    outside = plan.summary["skipped"].get("outside_territory", 0)
    if outside > _SUSPICIOUS_OUTSIDE * plan.summary["rows_read"]:
        warnings.append(
            Message(
                "{count} rows are outside the territory. Widen it if the file is complete for "
                "those places too.",
                count=outside,
            )
        )
    return StoredComparison(measure, weeks, stored, new, warnings)


def compare_context(context: ContextPlan) -> tuple[str, dict[Month, float], dict[Month, float]]:
    """A plan's first kind of figure, then its stored and new values by year and month.

    Population is added up over the places, and rain is averaged. A period in which any of them
    has no stored figure has no stored value.
    """
    kind, figures = next(iter(context.figures.items()))
    snapshot = current_snapshot()
    people = cache(lambda place: snapshot.population.known_years([place]))

    def held(place: str, year: int, month: int) -> float:
        if kind == "population":
            return people(place).get(year, np.nan)
        months = snapshot.oni.loaded if kind == "oni" else snapshot.rain.get(place, {})
        return months.get(month_at(year, month), np.nan)

    pairs = defaultdict(list)
    for key, value in figures.items():
        pairs[key[1:]].append((held(*key), value))
    combine = np.sum if kind == "population" else np.mean
    both = {month: combine(pairs[month], axis=0) for month in sorted(pairs)}
    return kind, {m: pair[0] for m, pair in both.items()}, {m: pair[1] for m, pair in both.items()}


def _loss(weeks: range, stored: Counts, new: Counts) -> Message | None:
    both = ~np.isnan(stored) & ~np.isnan(new)
    before, after = int(stored[both].sum()), int(new[both].sum())
    if before - after >= max(_FEWEST_LOST, _SUSPICIOUS_LOSS * before):
        return Message(
            "In the weeks that are already stored, the count falls from {before} to {after}. "
            "Check that the file is complete for this territory and these weeks.",
            before=before,
            after=after,
        )
    # A few late cases of last December would replace those weeks whole.
    halved = np.flatnonzero(stored - new >= np.maximum(_FEWEST_LOST, stored / 2))
    if not halved.size:
        return None
    return Message(
        "Weeks that lose half or more of their stored cases: {count}. The first is {week}, from "
        "{before} to {after}. If the file is not complete there, change its first or last week.",
        count=halved.size,
        week=week_text(weeks[halved[0]]),
        before=int(stored[halved[0]]),
        after=int(new[halved[0]]),
    )


def _silence(weeks: range, new: Counts) -> Message | None:
    """One mistyped date stretches a file over months, which would all become zero."""
    edges = np.flatnonzero(np.diff(np.r_[False, new == 0, False])).reshape(-1, 2)
    start, stop = max(edges.tolist(), key=lambda run: run[1] - run[0], default=(0, 0))
    others = np.r_[new[:start], new[stop:]]
    if stop - start < _SUSPICIOUS_SILENCE or not (others > 0).any():
        return None
    if np.nanmedian(others) < _BUSY_WEEK:
        return None
    return Message(
        "The file has no case from {first} to {last}, so those weeks become zero. If a stray row "
        "stretches its period, change its first or last week.",
        first=week_text(weeks[start]),
        last=week_text(weeks[stop - 1]),
    )
