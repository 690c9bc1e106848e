"""A plan's weekly counts beside those that are stored."""

from dataclasses import dataclass, field

import numpy as np

from data.case_grid import Counts
from data.messages import Message
from data.snapshot import current_snapshot
from services.imports.plan import Plan

_WEEKS_BEFORE = 26
_SUSPICIOUS_LOSS = 0.3
_FEWEST_LOST = 10
_SUSPICIOUS_OUTSIDE = 0.15


@dataclass(frozen=True)
class Comparison:
    measure: str = "cases"
    """`cases`, or `severe` or `deaths` for a file of that event alone."""
    weeks: range = range(0)
    stored: Counts = field(default_factory=lambda: np.empty(0))
    new: Counts = field(default_factory=lambda: np.empty(0))
    """Unknown outside the weeks of the plan."""
    warnings: list[Message] = field(default_factory=list)


def compare(plan: Plan) -> Comparison:
    if not plan.cases:
        return Comparison()
    cases, grid = plan.cases, current_snapshot().grid
    alone = not cases.totals.keys() & {"total", "dengue"}
    measure = ("severe" if "severe" in cases.totals else "deaths") if alone else "cases"
    weeks = range(cases.weeks.start - _WEEKS_BEFORE, cases.weeks.stop)
    stored = getattr(grid.series(cases.territory, weeks), measure)
    new = getattr(grid.overlaid(cases.rows).series(cases.territory, weeks), measure)
    new[:_WEEKS_BEFORE] = np.nan
    both = ~np.isnan(stored) & ~np.isnan(new)
    before, after = int(stored[both].sum()), int(new[both].sum())
    warnings = []
    if before - after >= max(_FEWEST_LOST, _SUSPICIOUS_LOSS * before):
        warnings.append(
            Message(
                "In the weeks that are already stored, the count falls from {before} to {after}. "
                "Check that the file is complete for this territory and these weeks.",
                before=before,
                after=after,
            )
        )
    outside = plan.summary["skipped"].get("outside_territory", 0)
    if outside > _SUSPICIOUS_OUTSIDE * plan.summary["rows_read"]:
        warnings.append(
            Message(
                "{count} rows are outside the territory. Widen it if the file is complete for "
                "those places too.",
                count=outside,
            )
        )
    return Comparison(measure, weeks, stored, new, warnings)
