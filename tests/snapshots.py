"""Snapshots with other data than the example's, made in memory."""

import numpy as np

from data.case_counts import CaseRow
from data.case_grid import CaseGrid
from data.enso import Oni
from data.places import municipalities
from data.snapshot import Snapshot, current_snapshot


def with_cases(code, first_week, counts, *, over=None, measure="total"):
    """The counts laid over a snapshot, or alone."""
    example = current_snapshot()
    row = CaseRow(code, measure, first_week, np.array(counts, dtype=float))
    return Snapshot(
        example.store, example.layers, (over.grid if over else CaseGrid()).overlaid([row])
    )


def ending_at(week, last_oni_month):
    """The example data with no later week of any place, and no later month of the ONI."""
    example = current_snapshot()
    weeks = range(example.grid.weeks.start, week + 1)
    cases = example.grid.by_place(municipalities(), weeks).cases
    rows = [
        CaseRow(c, "total", weeks.start, row)
        for c, row in zip(municipalities(), cases, strict=True)
    ]
    snapshot = Snapshot(example.store, example.layers, CaseGrid().overlaid(rows))
    oni = Oni({})
    oni.monthly = {m: value for m, value in oni.monthly.items() if m <= last_oni_month}
    vars(snapshot)["oni"] = oni
    return snapshot
