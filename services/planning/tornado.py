"""Which assumptions move a scenario's cases averted and net saving most, one at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from data.messages import N_, Message
from models.arrays import Array
from services.documents.fields import About
from services.planning.assumptions import COST_OF_A_CASE
from services.planning.document import Assumptions, Scenario
from services.planning.interventions import INTERVENTIONS
from services.planning.setting import Setting
from services.planning.simulation import Outcome, run_programme

TornadoFigure = Literal["cases_averted", "net_saving"]
SWING = 0.25
"""How far an assumption with no range of its own is moved each way."""
_DISCOUNT_SWING = 0.03
_FACTORS = (1 - SWING, 1 + SWING)
_ENSEMBLE_RANGES = {
    "outside_share": (N_("Infections out of the programme's reach"), "%"),
    "mosquito_mortality": (N_("Natural mosquito mortality"), N_("a week")),
}


@dataclass(frozen=True)
class TornadoBar:
    """One assumption: the two values tried, and the medians that each gives."""

    name: str
    label: Message
    unit: str
    """English. `%` is a share, and `×` a factor on the scenario's own value."""
    values: tuple[float, float]
    ends: dict[TornadoFigure, list[float]]


@dataclass(frozen=True)
class Tornado:
    centre: dict[TornadoFigure, float]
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


def tornado(scenario: Scenario) -> Tornado:
    """The ensemble's medians with each assumption low and high, widest swing in money first.

    An assumption that moves neither figure is left out.
    """
    outcome = run_programme(scenario.setting(), scenario.interventions)
    centre = _medians(outcome)
    bars: list[TornadoBar] = []
    for trial in _trials(scenario, outcome) if scenario.interventions else ():
        ends = [_medians(end) for end in trial.outcomes]
        if ends != [centre, centre]:
            figures = {figure: [end[figure] for end in ends] for figure in centre}
            bars.append(TornadoBar(trial.name, trial.label, trial.unit, trial.values, figures))
    bars.sort(key=lambda bar: -np.ptp([*bar.ends["net_saving"], centre["net_saving"]]))
    return Tornado(centre, bars)


def _medians(outcome: Outcome) -> dict[TornadoFigure, float]:
    return {
        "cases_averted": float(np.median(outcome.cases_averted())),
        "net_saving": float(np.median(outcome.net_saving())),
    }


def _trials(scenario: Scenario, outcome: Outcome) -> Iterator[_Trial]:
    setting, assumed = outcome.setting, scenario.assumptions

    def assuming(**changes: float) -> Outcome:
        changed = scenario.model_copy(update={"assumptions": assumed.model_copy(update=changes)})
        return run_programme(changed.setting(), scenario.interventions)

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
        scaled = (_ScaledEffect(setting.snapshot, setting.epidemic, assumed, kind, f) for f in ends)
        outcomes = [run_programme(each, scenario.interventions) for each in scaled]
        label_of_effect = Message("{intervention}: effect", intervention=title)
        yield _Trial(f"{kind}_effect", label_of_effect, "×", ends, outcomes)
        priced = (replace(delivery, outlay=delivery.outlay * factor) for factor in _FACTORS)
        outcomes = [replace(outcome, deliveries={**outcome.deliveries, kind: d}) for d in priced]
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
    for kind in outcome.deliveries:
        for name, doubt in INTERVENTIONS[kind].doubts(setting).items():
            unit = described[name].unit
            ranges[name] = doubt if isinstance(doubt, tuple) else _around(doubt, unit)
    return ranges


def _around(value: float, unit: str = "") -> tuple[float, float]:
    low, high = (value * factor for factor in _FACTORS)
    return low, min(high, 1) if unit == "%" else high
