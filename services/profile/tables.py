"""A span's cases counted by one dimension, by age and sex, and by class and week."""

from dataclasses import dataclass

import numpy as np

from data.case_counts import Quantity
from data.case_grid import Counts
from models.channel import PER
from services.profile.groups import CLASSES, NO_DETAIL, UNKNOWN_GROUP, CaseGroup, Dimension, grouped
from services.surveillance.span import CaseSpan

_IN_THEIR_OWN_ORDER = "age", "sex", "class", "area", "admission", "confirmation", "pregnancy"
_WITH_ZEROS = "age", "sex", "municipality", "department"
_NOT_SEVERE, _SEVERE = CLASSES.index("not_severe"), CLASSES.index("severe")


@dataclass(frozen=True)
class ProfileRow:
    group: CaseGroup
    cases: int

    @property
    def incidence(self) -> float | None:
        return PER * self.cases / self.group.people if self.group.people else None


@dataclass(frozen=True)
class Profile:
    """The rows, `blank` and `no_detail` add up to the span's cases. With no known case, no rows."""

    by: Dimension
    rows: list[ProfileRow]
    blank: int
    """Their file has the column, and their row says nothing in it."""
    no_detail: int
    """From a table of counts, a typed week, an import that kept no detail, or a list without it."""

    @property
    def known(self) -> int:
        return sum(row.cases for row in self.rows)

    @property
    def unknown(self) -> int:
        return self.blank + self.no_detail

    @property
    def has_rates(self) -> bool:
        return any(row.incidence is not None for row in self.rows)

    def cases_of(self, *labels: str) -> int:
        return sum(row.cases for row in self.rows if row.group.label in labels)


def profile(span: CaseSpan, by: Dimension, quantity: Quantity = "cases") -> Profile:
    found = grouped(span, by, quantity)
    is_split = by == "class" and quantity == "cases"
    totals = class_weeks(span).sum(axis=1) if is_split else found.totals()
    rows = [
        ProfileRow(group, int(cases))
        for group, cases in zip(found.groups, totals, strict=False)
        if cases or by in _WITH_ZEROS or (by == "comuna" and group.people)
    ]
    if by not in _IN_THEIR_OWN_ORDER:
        rows.sort(key=lambda row: (-row.cases, row.group.label))
    has_any = totals[:NO_DETAIL].any()
    return Profile(by, rows if has_any else [], int(totals[UNKNOWN_GROUP]), int(totals[NO_DETAIL]))


def class_weeks(span: CaseSpan) -> Counts:
    """By class, as `Grouped.totals` orders them, and week. A total is split by its severe cases."""
    found, weeks = grouped(span, "class"), span.weeks
    table = np.zeros((len(found.groups) + 2, len(weeks)))
    np.add.at(table, (found.group, found.week - weeks.start), found.cases)
    # What is left of the week's severe cases lies inside the totals that have no class.
    inside = np.clip(span.series.severe - table[_SEVERE], 0, table[NO_DETAIL])
    known = ~np.isnan(inside)
    table[_SEVERE, known] += inside[known]
    table[_NOT_SEVERE, known] += table[NO_DETAIL, known] - inside[known]
    table[NO_DETAIL, known] = 0
    return table


def pyramid(span: CaseSpan) -> tuple[list[CaseGroup], Counts]:
    """The age groups, and their men and women."""
    ages, sexes = grouped(span, "age"), grouped(span, "sex")
    by_sex = [ages.totals(sexes.group == sex)[:NO_DETAIL] for sex in (0, 1)]
    return list(ages.groups), np.array(by_sex)
