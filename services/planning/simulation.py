"""Run a scenario, and summarise the ensemble as the result document."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from data.weeks import week_label, year_of
from models.arrays import Array
from models.planning.ensemble import PERCENTILES, Band, OpenBand, band, band_series
from models.planning.forcing import Forcing
from services.planning.basis import describe_basis, describe_climate, describe_reported
from services.planning.document import Scenario
from services.planning.intervention import Delivery, Intervention
from services.planning.interventions import INTERVENTIONS
from services.planning.result import (
    MODEL_VERSION,
    ArmTotals,
    PeriodTotals,
    RuleSpending,
    ScenarioResult,
    Spending,
)
from services.planning.setting import Setting

_ALL = slice(None)


@dataclass(frozen=True)
class Outcome:
    """A programme's effect in every member. Totals are by member, and money is discounted."""

    setting: Setting
    cases: Array
    deliveries: dict[str, Delivery]

    @cached_property
    def outlay(self) -> Array:
        """Dollars spent, not discounted: (weeks, 1), or (weeks, members) under a rule."""
        weeks = len(self.cases)
        outlays = (delivery.outlay.reshape(weeks, -1) for delivery in self.deliveries.values())
        return sum(outlays, np.zeros((weeks, 1)))

    def spending(self, weeks: slice = _ALL) -> Array:
        return self.setting.discount[weeks] @ self.outlay[weeks]

    def programme_cost(self, weeks: slice = _ALL) -> float:
        """The members' mean, which unlike a median adds up over years and tools."""
        return float(self.spending(weeks).mean())

    def illness_cost(self, cases: Array, weeks: slice = _ALL) -> Array:
        return self.setting.cost_of_case * (self.setting.discount[weeks] @ cases[weeks])

    @cached_property
    def _weekly_averted(self) -> Array:
        return self.setting.epidemic.cases - self.cases

    def cases_averted(self, weeks: slice = _ALL) -> Array:
        return self._weekly_averted[weeks].sum(axis=0)

    def share_averted(self) -> Array:
        total = self.setting.epidemic.cases.sum(axis=0)
        return np.divide(self.cases_averted(), total, out=np.zeros_like(total), where=total > 0)

    def net_saving(self, weeks: slice = _ALL) -> Array:
        return self.illness_cost(self._weekly_averted, weeks) - self.spending(weeks)


def lay_programme(
    setting: Setting, interventions: Sequence[Intervention]
) -> tuple[Forcing, dict[str, Delivery]]:
    forcing = setting.epidemic.new_forcing()
    return forcing, {
        name: kind.lay(entries, setting, forcing)
        for name, kind in INTERVENTIONS.items()
        if (entries := [entry for entry in interventions if entry.kind == name])
    }


def run_programme(setting: Setting, interventions: Sequence[Intervention]) -> Outcome:
    epidemic = setting.epidemic
    if not interventions:
        return Outcome(setting, epidemic.cases, {})
    forcing, deliveries = lay_programme(setting, interventions)
    cases = epidemic.inverted_cases * epidemic.transmission.replay(forcing)
    return Outcome(setting, cases, deliveries)


def simulate(scenario: Scenario) -> ScenarioResult:
    """The result document. It holds all that a page needs to draw it, in no language."""
    setting = scenario.setting()
    outcome = run_programme(setting, scenario.interventions)
    totals = _totals(outcome, _ALL)
    return {
        "model_version": MODEL_VERSION,
        "weeks": [week_label(week) for week in setting.weeks],
        "baseline": {**totals["baseline"], "weekly": band_series(setting.epidemic.cases)},
        "scenario": {**totals["scenario"], "weekly": band_series(outcome.cases)},
        "cases_averted": totals["cases_averted"],
        "severe_averted": totals["severe_averted"],
        "net_saving": totals["net_saving"],
        "mean_cases_averted": float(outcome.cases_averted().mean()),
        "share_averted": band(outcome.share_averted()),
        "cost_per_case_averted": _cost_per_case(outcome, totals["cases_averted"]),
        "programme_cost_range": band(outcome.spending()),
        "chance_of_saving": float(np.mean(outcome.net_saving() > 0)),
        "programme": {k: _spending(each, setting) for k, each in outcome.deliveries.items()},
        "by_year": [
            {"year": year, "weeks": span.stop - span.start, **_totals(outcome, span)}
            for year, span in _years(setting.weeks)
        ],
        "reported": describe_reported(scenario, setting),
        "climate": describe_climate(scenario, setting),
        "basis": describe_basis(scenario, setting),
    }


def _spending(delivery: Delivery, setting: Setting) -> Spending | RuleSpending:
    cost = float(np.mean(setting.discount @ delivery.outlay))
    if delivery.rule:
        return RuleSpending(cost=cost, doses=delivery.doses, **delivery.rule)
    return Spending(cost=cost, doses=delivery.doses)


def _totals(outcome: Outcome, weeks: slice) -> PeriodTotals:
    severe_share = outcome.setting.severe_share

    def severe(cases: Band) -> Band:
        low, median, high = (cases[end] * severe_share for end in PERCENTILES)
        return {"low": low, "median": median, "high": high}

    def arm(weekly: Array, programme_cost: float) -> ArmTotals:
        cases = band(weekly[weeks].sum(axis=0))
        return {
            "cases": cases,
            "severe": severe(cases),
            "illness_cost": band(outcome.illness_cost(weekly, weeks)),
            "programme_cost": programme_cost,
        }

    averted = band(outcome.cases_averted(weeks))
    return {
        "baseline": arm(outcome.setting.epidemic.cases, 0.0),
        "scenario": arm(outcome.cases, outcome.programme_cost(weeks)),
        "cases_averted": averted,
        "severe_averted": severe(averted),
        "net_saving": band(outcome.net_saving(weeks)),
    }


def _cost_per_case(outcome: Outcome, averted: Band) -> OpenBand | None:
    """Undefined where nothing is averted; with no upper end where that may be so."""
    if averted["median"] <= 0:
        return None
    spending, cost = outcome.spending(), outcome.programme_cost()
    if np.ptp(spending):  # a rule spends most where there is most to avert, so each has its ratio
        cases, spent = outcome.cases_averted(), spending > 0
        ratios = np.divide(spending, cases, out=np.full_like(cases, np.inf), where=cases > 0)
        with np.errstate(invalid="ignore"):
            found = band(ratios[spent])
        low, median, high = (found[e] if np.isfinite(found[e]) else None for e in PERCENTILES)
    else:
        high, median, low = (cost / averted[e] if averted[e] > 0 else None for e in PERCENTILES)
    return None if median is None else {"low": low, "median": median, "high": high}


def _years(period: range) -> list[tuple[int, slice]]:
    groups = groupby(range(len(period)), key=lambda position: year_of(period[position]))
    spans = ((year, list(positions)) for year, positions in groups)
    return [(year, slice(span[0], span[-1] + 1)) for year, span in spans]
