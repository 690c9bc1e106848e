"""The purchases that a search may choose from, and their entries in a scenario document.

A search chooses dates and amounts only. Efficacy, intensity and the like come free in the
document, so they stay as the user has them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from data.weeks import year_of
from models.arrays import Indices
from models.decisions.menu import Basket, Menu
from models.decisions.screening import Screen, typical_member
from models.planning.forcing import Effects
from services.decisions.limits import SearchLimits
from services.planning.campaign import Campaign
from services.planning.document import EntryDocument, Scenario
from services.planning.interventions import TOOLS, interventions_of
from services.planning.purchase import PurchaseTerms
from services.planning.setting import Setting


def technique(scenario: Scenario, kind: str) -> dict[str, float]:
    """How a tool is applied: as in the document's first entry of that kind, else by default."""
    given = next((entry for entry in scenario.interventions if entry.kind == kind), None)
    fields, names = TOOLS[kind].model_fields, TOOLS[kind].technique_fields()
    return {name: getattr(given, name) if given else fields[name].default for name in names}


@dataclass(frozen=True)
class _Option:
    kind: str
    weeks: range
    least: float
    year: int | None = None
    """Of a campaign. A plan has one at most of any other tool."""


class Catalogue:
    def __init__(self, scenario: Scenario, setting: Setting, limits: SearchLimits) -> None:
        limits.check_against(scenario)
        self._setting, self._limits = setting, limits
        self._terms = {
            kind: PurchaseTerms(
                kind,
                technique(scenario, kind),
                setting,
                setting.weeks[limits.lead_weeks :],
                least_campaign=limits.least_coverage,
                doses_a_week=limits.most_doses(setting.epidemic.population[0]),
            )
            for kind in limits.tools
        }
        self._options = [option for kind in limits.tools for option in self._options_of(kind)]

    def __bool__(self) -> bool:
        return bool(self._options)

    def offered(self, *kinds: str) -> Indices:
        return np.flatnonzero([option.kind in kinds for option in self._options])

    def entries(self, plan: Basket) -> list[EntryDocument]:
        """Amounts are rounded down, so they never cost more than the plan."""
        parts = zip(plan.options.tolist(), plan.sizes.tolist(), strict=True)
        entries = [e for option, size in parts for e in self._entries(self._options[option], size)]
        return sorted(entries, key=lambda entry: entry["start"])

    def menu_and_screen(self) -> tuple[Menu, Screen]:
        """Prices and effects are read off the interventions themselves."""
        typical, options = _typical(self._setting), self._options
        prices, effects = zip(*(self._delivered(o, typical) for o in options), strict=True)
        price, first = np.array(prices), typical.weeks.start
        groups = {key: n for n, key in enumerate(dict.fromkeys((o.kind, o.year) for o in options))}
        menu = Menu(
            tool=np.array([self._limits.tools.index(o.kind) for o in options]),
            start=np.array([o.weeks.start - first for o in options]),
            stop=np.array([o.weeks.stop - first for o in options]),
            group=np.array([groups[o.kind, o.year] for o in options]),
            capacity=np.array([self._limits.campaigns_a_year if o.year else 1 for o in options]),
            price=price,
            least=np.where(price > 0, [o.least for o in options], 1),
        )
        epidemic, climate = typical.epidemic, typical.epidemic.new_forcing()
        return menu, Screen(epidemic.transmission, epidemic.cases, climate, effects, menu.tool)

    def _options_of(self, name: str) -> Iterator[_Option]:
        kind, terms = TOOLS[name], self._terms[name]
        for weeks in kind.offers(terms):
            year = year_of(weeks.start) if issubclass(kind, Campaign) else None
            yield _Option(name, weeks, kind.least_share(terms), year)

    def _entries(self, option: _Option, size: float) -> list[EntryDocument]:
        return TOOLS[option.kind].purchase(option.weeks, size, self._terms[option.kind])

    def _delivered(self, option: _Option, typical: Setting) -> tuple[float, Effects]:
        """Its full price, and its effects (sizes, weeks) at each of a few sizes."""
        kind, price = TOOLS[option.kind], 0.0
        shape = kind.knots, len(typical.weeks)
        sampled = {lever: np.full(shape, lever.at_rest) for lever in kind.acts_on}
        for knot in range(kind.knots):
            if entries := interventions_of(self._entries(option, (knot + 1) / kind.knots)):
                delivery, effects = kind.by_itself(entries, typical)
                price = delivery.outlay.sum()
                for lever, effect in effects.items():
                    sampled[lever][knot] = effect[:, 0]
        return price, sampled


def _typical(setting: Setting) -> Setting:
    member, cases = typical_member(setting.epidemic.transmission, setting.epidemic.inverted_cases)
    return replace(
        setting,
        epidemic=replace(setting.epidemic, transmission=member, inverted_cases=cases, cases=cases),
        assumptions=setting.assumptions.model_copy(update={"effect_spread": 0}),
    )
