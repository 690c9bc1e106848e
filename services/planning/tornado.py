"""Which assumptions move a scenario's result most, one at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from data.messages import N_, Message
from models.arrays import Array
from services.documents.fields import About
from services.planning.assumptions import COST_OF_A_CASE, THRESHOLD
from services.planning.document import Assumptions, Scenario
from services.planning.interventions import INTERVENTIONS
from services.planning.lifetime import Gains
from services.planning.outcome import Outcome, run_programme
from services.planning.run_time import expect_runs
from services.planning.setting import Setting

TornadoFigure = Literal["cases_averted", "net_saving", "net_benefit"]
SWING = 0.25
"""How far an assumption with no range of its own is moved each way."""
_DISCOUNT_SWING = 0.03
_FACTORS = (1 - SWING, 1 + SWING)
_DRAW_ENDS = (0.05, 0.95)
_DALYS_PER_CASE = (0.018, 0.093)  # the interval of Zeng (2018)
_UNREPORTED_SWING = 3
_USUAL_RUNS = 40
_ENSEMBLE_RANGES = {
    "outside_share": (N_("Infections out of the programme's reach"), "%"),
    "mosquito_mortality": (N_("Natural mosquito mortality"), N_("a week")),
}


@dataclass(frozen=True)
class TornadoBar:
    """One assumption: the two values tried, and the figures that each gives."""

    name: str
    label: Message
    unit: str
    """English. `%` is a share, `×` a factor on the scenario's own value, and `P` a percentile."""
    values: tuple[float, float]
    ends: dict[TornadoFigure, list[float]]


@dataclass(frozen=True)
class Tornado:
    centre: dict[TornadoFigure, float]
    """Cases, then money: the period's medians or, under field evidence, ten-year means."""
    bars: list[TornadoBar]


@dataclass(frozen=True)
class _Trial:
    name: str
    label: Message
    unit: str
    values: tuple[float, float]
    outcomes: list[Outcome]


@dataclass(frozen=True)
class _ScaledEffect(Setting):
    """Members keep their own draws: to drop them would itself move the median."""

    kind: str
    factor: float

    def effect(self, kind: str, draw: str) -> Array:
        drawn = super().effect(kind, draw)
        return drawn * self.factor if kind == self.kind else drawn


@dataclass(frozen=True)
class _PinnedEffect(Setting):
    """Every member has the effect of one kind that lies at one position of its range."""

    kind: str
    position: float

    def drawn(self, kind: str, draw: str, value_at: Callable[[Array], Array]) -> Array:
        if kind != self.kind:
            return super().drawn(kind, draw, value_at)
        return np.repeat(value_at(np.array([self.position])), self.epidemic.cases.shape[1])


def tornado(scenario: Scenario) -> Tornado:
    """The figures with each assumption low and high, widest swing in money first.

    An assumption that moves neither figure is left out.
    """
    expect_runs(scenario, _USUAL_RUNS, long=scenario.evidence == "field")
    outcome = _run(scenario)
    centre = _figures(scenario, outcome)
    bars: list[TornadoBar] = []
    for trial in _trials(scenario, outcome) if scenario.interventions else ():
        ends = [_figures(scenario, end) for end in trial.outcomes]
        if ends != [centre, centre]:
            figures = {figure: [end[figure] for end in ends] for figure in centre}
            bars.append(TornadoBar(trial.name, trial.label, trial.unit, trial.values, figures))
    *_cases, money = centre
    bars.sort(key=lambda bar: -np.ptp([*bar.ends[money], centre[money]]))
    return Tornado(centre, bars)


def _run(scenario: Scenario) -> Outcome:
    return run_programme(scenario.deciding_setting(), scenario.interventions)


def _figures(scenario: Scenario, outcome: Outcome) -> dict[TornadoFigure, float]:
    if outcome.setting.in_field:
        gains = Gains.of(outcome, scenario.interventions)
        cases, benefit = float(gains.cases.mean()), float(gains.net_benefit.mean())
        return {"cases_averted": cases, "net_benefit": benefit}
    return {
        "cases_averted": float(np.median(outcome.cases_averted())),
        "net_saving": float(np.median(outcome.net_saving())),
    }


def _trials(scenario: Scenario, outcome: Outcome) -> Iterator[_Trial]:
    setting, assumed = outcome.setting, scenario.assumptions

    def assuming(**changes: float) -> Outcome:
        return _run(scenario.model_copy(update={"assumptions": assumed.model_copy(update=changes)}))

    for name, (label, unit) in _ENSEMBLE_RANGES.items():
        ends = getattr(assumed, f"{name}_low"), getattr(assumed, f"{name}_high")
        ends = ends if ends[0] < ends[1] else _around(ends[0], unit)
        outcomes = [assuming(**{f"{name}_low": end, f"{name}_high": end}) for end in ends]
        yield _Trial(name, Message(label), unit, ends, outcomes)

    described = dict(Assumptions.described_fields())
    for name, ends in _plain_ranges(outcome, described).items():
        about = described[name]
        outcomes = [assuming(**{name: end}) for end in ends]
        yield _Trial(name, Message(about.label), about.unit, ends, outcomes)

    case_costs = {name: getattr(assumed, name) for name in Assumptions.groups()[COST_OF_A_CASE]}
    outcomes = [assuming(**{n: cost * f for n, cost in case_costs.items()}) for f in _FACTORS]
    yield _Trial("cost_of_case", Message(COST_OF_A_CASE), "×", _FACTORS, outcomes)

    spread = assumed.effect_spread or SWING
    for kind, delivery in outcome.deliveries.items():
        title, ends = Message(INTERVENTIONS[kind].title), (1 - spread, 1 + spread)
        varied, unit = (_PinnedEffect, "P") if setting.in_field else (_ScaledEffect, "×")
        ends = _DRAW_ENDS if setting.in_field else ends
        shared = setting.snapshot, setting.epidemic, assumed, setting.evidence, setting.period
        outcomes = [run_programme(varied(*shared, kind, e), scenario.interventions) for e in ends]
        label_of_effect = Message("{intervention}: effect", intervention=title)
        yield _Trial(f"{kind}_effect", label_of_effect, unit, ends, outcomes)
        priced = (replace(delivery, outlay=delivery.outlay * factor) for factor in _FACTORS)
        outcomes = [outcome.paying({**outcome.deliveries, kind: d}) for d in priced]
        label_of_cost = Message("{intervention}: cost", intervention=title)
        yield _Trial(f"{kind}_cost", label_of_cost, "×", _FACTORS, outcomes)


def _plain_ranges(outcome: Outcome, described: dict[str, About]) -> dict[str, tuple[float, float]]:
    setting, assumed = outcome.setting, outcome.setting.assumptions
    discount = assumed.discount_rate
    ranges = {
        "reporting_rate": _around(setting.epidemic.reporting_rate, "%"),
        "severe_share": _around(setting.severe_share, "%"),
        "discount_rate": (max(discount - _DISCOUNT_SWING, 0), min(discount + _DISCOUNT_SWING, 1)),
    }
    if setting.in_field:
        ranges |= {
            "admitted_share": _around(assumed.admitted_share, "%"),
            "death_share": _around(assumed.death_share, "%"),
            "dalys_per_case": _DALYS_PER_CASE,
            "unreported_factor": (1, assumed.unreported_factor * _UNREPORTED_SWING),
            THRESHOLD.name: _around(THRESHOLD.of(assumed)),
        }
    for kind in outcome.deliveries:
        for name, doubt in INTERVENTIONS[kind].doubts(setting).items():
            unit = described[name].unit
            ranges[name] = doubt if isinstance(doubt, tuple) else _around(doubt, unit)
    return ranges


def _around(value: float, unit: str = "") -> tuple[float, float]:
    low, high = (value * factor for factor in _FACTORS)
    return low, min(high, 1) if unit == "%" else high
