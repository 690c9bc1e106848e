"""What is counted, and what names a count: the same from the readers to the store."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

Measure = Literal["total", "dengue", "severe", "deaths"]
"""`total` is dengue and severe dengue not told apart; each of the others is one event."""

MEASURES: tuple[Measure, ...] = get_args(Measure)
PLANES: dict[Measure, int] = {measure: plane for plane, measure in enumerate(MEASURES)}
"""Each measure's position in an array by measure, place and week."""
EVENT_MEASURES: dict[int, Measure] = {210: "dengue", 220: "severe", 580: "deaths"}
"""By SIVIGILA's code."""
MAIN_MEASURES: frozenset[Measure] = frozenset(("total", "dengue"))
"""Either holds the bulk of a week's cases, so each replaces the other."""

Quantity = Literal["cases", "severe", "deaths"]
"""What users see. `cases` is `total`, or else `dengue` plus `severe`."""
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)

# A reader has the week as the file gives it (`When`), and a plan has it settled, as an integer.
AnyWeek = TypeVar("AnyWeek")
CountKey = tuple[str, AnyWeek, Measure]
"""Place, week and measure."""


def quantity_of(measures: Collection[Measure]) -> Quantity:
    """`cases`, or `severe` or `deaths` for a file of that event alone."""
    if not MAIN_MEASURES.isdisjoint(measures):
        return "cases"
    return "severe" if "severe" in measures else "deaths"


class CaseCount(NamedTuple, Generic[AnyWeek]):
    """What one table says of one `CountKey`. Drafts store these fields by position."""

    place: str
    week: AnyWeek
    measure: Measure
    cases: int | None
    """None where the table leaves the figure unknown."""
    rows: list[int]


@dataclass(frozen=True)
class CaseRow:
    """One measure of one place over consecutive weeks. NaN leaves a week as it was.

    The place is a municipality, a department's cases of unknown municipality (`68000`), a
    department's total (`68`) or the country's (`CO`).
    """

    place: str
    measure: Measure
    first_week: int
    counts: NDArray[np.float64]
