"""INS's indicators of dengue (Instituto Nacional de Salud, 2024), for a place or by group."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from data.breakdowns.care import ABSENT, Care
from data.case_counts import PLANES, Quantity
from data.case_grid import Counts
from models.channel import PER
from services.profile.groups import NO_DETAIL, CaseGroup, Dimension, Grouped, grouped
from services.surveillance.span import CaseSpan

IndicatorName = Literal[
    "incidence",
    "mortality",
    "lethality",
    "severe_lethality",
    "confirmed",
    "confirmed_warning",
    "confirmed_severe",
    "admitted_warning",
    "admitted_severe",
]
INDICATOR_NAMES: tuple[IndicatorName, ...] = get_args(IndicatorName)
RATES = "incidence", "mortality"
MOST_LETHALITY = 0.10
FULL_TARGETS = INDICATOR_NAMES[-4:]
"""Those whose target is 100%."""

_CONFIRMED = {"laboratory", "link", "confirmed"}
_UNDER_STUDY = {"probable", None}


@dataclass(frozen=True)
class InsIndicator:
    name: IndicatorName
    numerator: int
    denominator: int

    @property
    def value(self) -> float | None:
        """Per 100,000 people for `RATES`, else a percentage."""
        scale = PER if self.name in RATES else 100
        return scale * self.numerator / self.denominator if self.denominator else None

    @property
    def meets_target(self) -> bool | None:
        """None where there is no target, or no value."""
        if self.value is None or self.name not in ("lethality", *FULL_TARGETS):
            return None
        return self.value < MOST_LETHALITY if self.name == "lethality" else self.value == 100


Indicators = dict[IndicatorName, InsIndicator | None]
"""None where the data cannot give it."""


@dataclass(frozen=True)
class Deaths:
    confirmed: int
    """Or compatible."""
    under_study: int
    unstated: int
    """From data that do not tell. They count, as published tables hold confirmed deaths."""

    @property
    def counted(self) -> int:
        return self.confirmed + self.unstated


@dataclass(frozen=True)
class GroupIndicators:
    group: CaseGroup | None
    """None for the cases that are in no group."""
    cases: int
    indicators: Indicators


def indicators(span: CaseSpan) -> Indicators:
    return _by_group(span, None)[0].indicators


def indicators_by(span: CaseSpan, by: Dimension) -> list[GroupIndicators]:
    """The groups with most cases first, and last the cases in none. Empty if all are in none."""
    *rows, unknown = _by_group(span, by)
    rows = [row for row in rows if _has_any(row)]
    if by != "age":
        rows.sort(key=lambda row: -row.cases)
    return [*rows, unknown] if rows and _has_any(unknown) else rows


def deaths_of(span: CaseSpan) -> Deaths | None:
    """None if no week's deaths are known."""
    if np.isnan(span.series.deaths).all():
        return None
    found = grouped(span, None, "deaths")
    under_study = int(found.totals(found.having(lambda c: c.confirmation in _UNDER_STUDY)).sum())
    unstated = int(found.totals(found.having(lambda care: care.confirmation == ABSENT)).sum())
    return Deaths(int(found.cases.sum()) - under_study - unstated, under_study, unstated)


class _Counter:
    """Counts one span's cases, severe cases and deaths into the same groups."""

    def __init__(self, span: CaseSpan, by: Dimension | None) -> None:
        quantities: tuple[Quantity, ...] = "cases", "severe", "deaths"
        self.parts = {quantity: grouped(span, by, quantity) for quantity in quantities}
        self._groups: dict[object, CaseGroup] = {}
        self._positions = {q: self._placed(found, by) for q, found in self.parts.items()}
        self.groups = list(self._groups.values())

    def count(self, quantity: Quantity, chosen: Any = True) -> Counts:
        """By group; the last figure is of those in none."""
        totals = self.parts[quantity].totals(chosen)
        counts = np.zeros(len(self.groups) + 1)
        np.add.at(counts, self._positions[quantity], totals)
        return counts

    def _placed(self, found: Grouped, by: Dimension | None) -> list[int]:
        if by == "age" and self._groups:  # the deaths' own bands may be narrower
            firsts = [group.ages[0] for group in self._groups.values() if group.ages]
            starts = [group.ages[0] for group in found.groups if group.ages]
            return [*(np.searchsorted(firsts, starts, "right") - 1).tolist(), -1, -1]
        keys = [group.code or group.label.casefold() for group in found.groups]
        for key, group in zip(keys, found.groups, strict=True):
            self._groups.setdefault(key, group)
        positions = {key: n for n, key in enumerate(self._groups)}
        return [*map(positions.__getitem__, keys), -1, -1]


def _by_group(span: CaseSpan, by: Dimension | None) -> list[GroupIndicators]:
    counter, series = _Counter(span, by), span.series
    count, (cases, severe, deaths) = counter.count, counter.parts.values()
    people = np.array([*(group.people or 0 for group in counter.groups), 0])
    has_severe, has_deaths = ~np.isnan(series.severe), ~np.isnan(series.deaths)

    # A case whose class says severe is one, even under event 210, or in a list with no events.
    said_severe = cases.having(lambda care: care.clinical == "severe") & (
        (cases.plane == PLANES["dengue"]) | ~has_severe[cases.week - span.weeks.start]
    )
    warning = cases.having(lambda c: c.clinical == "warning") & (cases.plane != PLANES["severe"])

    def of_severe(test: Callable[[Care], bool]) -> Counts:
        return count("severe", severe.having(test)) + count(
            "cases", said_severe & cases.having(test)
        )

    def of_warning(test: Callable[[Care], bool]) -> Counts:
        return count("cases", warning & cases.having(test))

    def of_all(test: Callable[[Care], bool]) -> Counts:
        return count("cases", cases.having(test))

    ratios: dict[IndicatorName, tuple[Counts, Counts]] = {}
    if span.has_cases:
        ratios["incidence"] = count("cases"), people
    tells_status = deaths.care is not None or not ((own := deaths_of(span)) and own.under_study)
    if has_deaths.any() and tells_status and (by is None or _is_placed(deaths)):
        dead = count("deaths", deaths.having(lambda care: care.confirmation not in _UNDER_STUDY))
        alike = {q: has_deaths[found.week - span.weeks.start] for q, found in counter.parts.items()}
        ratios["mortality"] = dead, people
        if (has_deaths & ~np.isnan(series.cases)).sum() == has_deaths.sum():
            ratios["lethality"] = dead, count("cases", alike["cases"])
        if (has_severe | ~has_deaths).all():
            grave = count("severe", alike["severe"]) + count("cases", said_severe & alike["cases"])
            ratios["severe_lethality"] = dead, grave
    has_class = of_all(lambda care: care.clinical not in (ABSENT, None)).any()
    shares: list[tuple[IndicatorName, Any, str, set[str]]] = [
        ("confirmed", of_all, "confirmation", _CONFIRMED),
        ("confirmed_warning", has_class and of_warning, "confirmation", _CONFIRMED),
        ("confirmed_severe", of_severe, "confirmation", _CONFIRMED - {"link"}),
        ("admitted_warning", has_class and of_warning, "admission", {"yes"}),
        ("admitted_severe", of_severe, "admission", {"yes"}),
    ]
    for name, among, column, passing in shares:
        is_filled = _says(column, lambda said: said not in (ABSENT, None))
        if among and (of_all(is_filled).any() or of_severe(is_filled).any()):
            has_column = among(_says(column, lambda said: said != ABSENT))
            if has_column.any() or not among(lambda _care: True).any():
                ratios[name] = among(_says(column, passing.__contains__)), has_column
    if not span.has_cases:
        ratios.pop("confirmed", None)
    columns = {name: np.round(pair).astype(int).T.tolist() for name, pair in ratios.items()}
    return [
        GroupIndicators(
            group, int(total), {name: _indicator(name, columns, n) for name in INDICATOR_NAMES}
        )
        for n, (group, total) in enumerate(
            zip([*counter.groups, None], count("cases").tolist(), strict=True)
        )
    ]


def _says(column: str, test: Callable[[Any], bool]) -> Callable[[Care], bool]:
    return lambda care: test(getattr(care, column))


def _is_placed(found: Grouped) -> bool:
    """Not so deaths that came in a table, beside a list of cases."""
    return not found.totals()[NO_DETAIL]


def _indicator(
    name: IndicatorName, columns: dict[IndicatorName, list[list[int]]], position: int
) -> InsIndicator | None:
    if name not in columns:
        return None
    numerator, denominator = columns[name][position]
    return None if name in RATES and not denominator else InsIndicator(name, numerator, denominator)


def _has_any(row: GroupIndicators) -> bool:
    counts = (one.numerator or one.denominator * (one.name not in RATES) for one in _given(row))
    return bool(row.cases) or any(counts)


def _given(row: GroupIndicators) -> list[InsIndicator]:
    return [one for one in row.indicators.values() if one]
