"""A place's weekly cases, split by the labels of a breakdown."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from data.breakdowns.declaration import Breakdown, CaseLabel
from data.case_counts import Quantity
from data.case_grid import Counts
from data.snapshot import Snapshot


@dataclass(frozen=True)
class LabelledCases(Generic[CaseLabel]):
    """Counts by week. The labels, `unknown` and `not_broken_down` add up to `total`.

    All are NaN in a week whose total is unknown.
    """

    weeks: range
    total: Counts
    by_label: dict[CaseLabel, Counts]
    """The labels that have a case in these weeks, in no set order."""
    unknown: Counts
    """Cases whose file had the columns, and whose row gave no label."""
    not_broken_down: Counts
    """Cases from a table of counts, a week typed by hand, or a list without the columns."""


def cases_by(
    snapshot: Snapshot,
    breakdown: Breakdown[CaseLabel],
    codes: Sequence[str],
    weeks: range,
    quantity: Quantity = "cases",
) -> LabelledCases[CaseLabel]:
    """`codes` are places that do not overlap, as `parse_places` gives them."""
    total: Counts = getattr(snapshot.grid.series(codes, weeks), quantity)
    zeros = 0 * total
    by_key: dict[str, Counts] = defaultdict(zeros.copy)
    for week, counts in snapshot.label_counts(breakdown.name, codes, weeks, quantity):
        for key, cases in counts.items():
            by_key[key][week - weeks.start] += cases
    labelled = {breakdown.label_of(key): counts for key, counts in by_key.items()}
    return LabelledCases(
        weeks=weeks,
        total=total,
        by_label={label: counts for label, counts in labelled.items() if label is not None},
        unknown=labelled.get(None, zeros),
        not_broken_down=total - sum(by_key.values(), zeros),
    )
