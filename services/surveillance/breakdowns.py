"""A place's weekly cases, split by the labels of a breakdown."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic

import numpy as np
from numpy.typing import NDArray

from data.breakdowns.counts import Integers, cells_of
from data.breakdowns.declaration import Breakdown, CaseLabel
from data.case_counts import PLANES, Measure, Quantity
from data.case_grid import CountOrigins, Counts
from data.snapshot import Snapshot
from services.snapshot_cache import per_snapshot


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


@dataclass(frozen=True)
class LabelsInForce(Generic[CaseLabel]):
    """Every case of a place and span, in groups that share a label and a count of the grid."""

    labels: list[CaseLabel | None]
    """Each once. The first stands for the cases that came without this breakdown."""
    label: Integers
    plane: Integers
    row: Integers
    week: Integers
    cases: Counts

    def each(self, value: Callable[[Any], int], lacking: int) -> Integers:
        """For each group, `value` of its label, or `lacking` if it is not broken down."""
        return np.array([lacking, *map(value, self.labels[1:])], dtype=np.int64)[self.label]

    def is_of(self, measure: Measure) -> NDArray[np.bool_]:
        return np.asarray(self.plane == PLANES[measure])

    def sums(self, group: Integers, size: int) -> Counts:
        """`group` puts each in one of so many classes, or in none if it is -1."""
        return np.bincount(group + 1, self.cases, size + 1)[1:].astype(float)

    def by_label(self) -> dict[CaseLabel, int]:
        """The cases of each known label, over all the weeks."""
        totals = zip(self.labels, self.sums(self.label, len(self.labels)), strict=True)
        return {label: int(cases) for label, cases in totals if label is not None}


def labels_in_force(
    snapshot: Snapshot,
    breakdown: Breakdown[CaseLabel] | None,
    codes: Sequence[str],
    weeks: range,
    quantity: Quantity = "cases",
) -> LabelsInForce[CaseLabel]:
    """Only the import that gave a count is read, so labels are replaced and undone with it.

    Weeks whose total is unknown are left out. With no `breakdown`, no case has a label.
    """
    origins = _origins(snapshot, tuple(codes), weeks, quantity)
    cells, rest = cells_of(origins), origins.cases.copy()
    numbers: dict[str, int] = defaultdict(count(1).__next__)
    parts = []
    for layer in np.unique(origins.layer[origins.layer > 0]).tolist():
        if breakdown and (counts := snapshot.label_counts(breakdown.name, layer)):
            own = np.flatnonzero(origins.layer == layer)
            own = own[np.argsort(cells[own])]
            kept = counts.moved(cells[own], own)
            used = np.flatnonzero(np.bincount(kept.label))
            renumbered = np.zeros(len(kept.keys), dtype=np.int64)
            renumbered[used] = [numbers[kept.keys[n]] for n in used.tolist()]
            parts.append([renumbered[kept.label], kept.cell, kept.cases])
            rest -= np.bincount(kept.cell, kept.cases, len(rest))
    bare = np.flatnonzero(rest > 0)
    label, at, cases = np.concatenate([*parts, [0 * bare, bare, rest[bare].astype(int)]], axis=1)
    labels = [None, *(breakdown.labels_of(numbers) if breakdown else ())]
    position = origins.plane[at], origins.row[at], origins.week[at]
    return LabelsInForce(labels, label, *position, cases.astype(float))


def cases_by(
    snapshot: Snapshot,
    breakdown: Breakdown[CaseLabel],
    codes: Sequence[str],
    weeks: range,
    quantity: Quantity = "cases",
) -> LabelledCases[CaseLabel]:
    """`codes` are places that do not overlap, as `parse_places` gives them."""
    total: Counts = getattr(snapshot.grid.series(codes, weeks), quantity)
    found = labels_in_force(snapshot, breakdown, codes, weeks, quantity)
    cells = found.label * len(weeks) + found.week - weeks.start
    lacking, *weekly = found.sums(cells, len(found.labels) * len(weeks)).reshape(-1, len(weeks))
    by_label = {name: each + 0 * total for name, each in zip(found.labels[1:], weekly, strict=True)}
    unknown = by_label.pop(None, 0 * total)
    named = {label: each for label, each in by_label.items() if label is not None}
    return LabelledCases(weeks, total, named, unknown, lacking + 0 * total)


def layers_behind(snapshot: Snapshot, codes: tuple[str, ...], weeks: range) -> set[int]:
    """The uploads that gave these cases."""
    return set(np.unique(_origins(snapshot, codes, weeks, "cases").layer).tolist()) - {0}


@per_snapshot(12)
def _origins(
    snapshot: Snapshot, codes: tuple[str, ...], weeks: range, quantity: Quantity
) -> CountOrigins:
    return snapshot.grid.origins(codes, weeks, quantity)
