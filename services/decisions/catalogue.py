"""The purchases that a search may choose from, and their entries in a scenario document.

A search chooses dates and amounts only. Efficacy, intensity and the like come free in the
document, so they stay as the user has them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from data.weeks import week_label, year_of
from models.arrays import Array, Indices
from models.decisions.menu import Basket, Menu
from models.decisions.screening import Screen, typical_member
from services.decisions.limits import SearchLimits
from services.planning.delivery import Intervention
from services.planning.document import EntryDocument, Scenario
from services.planning.interventions import INTERVENTIONS
from services.planning.setting import Setting

CAMPAIGNS = ("fumigation", "larval_control")
_TECHNIQUE = {
    "fumigation": {"weeks", "intensity"},
    "larval_control": {"weeks", "intensity"},
    "ovillantas": set(),
    "vaccination": {"efficacy", "doses", "price_per_dose"},
    "bite_protection": {"efficacy"},
    "wolbachia": {"weeks", "efficacy"},
}
_LEAST_LASTING_COVERAGE = 0.05
# Nets are priced by the week, but nobody buys one for a fortnight.
_SHORTEST_STRETCH = 13
_MOST_STRETCH_ENDS = 11
_MOST_KNOTS = 64


def technique(scenario: Scenario, kind: str) -> EntryDocument:
    """How a tool is applied: as in the document's first entry of that kind, else by default."""
    given = next((entry for entry in scenario.interventions if entry.kind == kind), None)
    fields = INTERVENTIONS[kind].model_fields
    names = [name for name in fields if name in _TECHNIQUE[kind]]
    return {name: getattr(given, name) if given else fields[name].default for name in names}


def interventions_of(entries: list[EntryDocument]) -> tuple[Intervention, ...]:
    return tuple(INTERVENTIONS[entry["kind"]].model_validate(entry) for entry in entries)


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
        self._weeks = setting.weeks[limits.lead_weeks :]
        self._technique: dict[str, EntryDocument] = {
            kind: technique(scenario, kind) for kind in limits.tools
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
        epidemic = typical.epidemic
        return menu, Screen(epidemic.transmission, epidemic.cases, epidemic.new_forcing(), effects)

    def _options_of(self, kind: str) -> Iterator[_Option]:
        weeks = self._weeks
        if kind in CAMPAIGNS:  # it must end inside the period
            length, least = self._technique[kind]["weeks"], self._limits.least_coverage
            for start in range(weeks.start, weeks.stop - length + 1):
                yield _Option(kind, range(start, start + length), least, year_of(start))
            return
        if kind == "vaccination" and not self._pace():
            return
        least = 1e-9 if INTERVENTIONS[kind].size_field else _LEAST_LASTING_COVERAGE
        upkeep = kind == "ovillantas" and self._setting.assumptions.ovillanta_upkeep > 0
        stretches = _stretches(weeks) if upkeep or kind == "bite_protection" else [weeks]
        yield from (_Option(kind, stretch, least) for stretch in stretches)

    def _entries(self, option: _Option, size: float) -> list[EntryDocument]:
        kind, weeks = option.kind, option.weeks
        entry = {"kind": kind, "start": week_label(weeks.start), **self._technique[kind]}
        if kind == "vaccination":
            pace = self._pace()
            full_weeks, rest = divmod(_whole(size * self._most_vaccinated()), pace)
            last = {"start": week_label(weeks.start + int(full_weeks)), "weeks": 1}
            parts = (
                {**entry, "weeks": int(full_weeks), "people_per_week": pace},
                {**entry, **last, "people_per_week": rest},
            )
            return [part for part in parts if part["weeks"] and part["people_per_week"]]
        if weeks.stop < self._weeks.stop:
            entry["weeks"] = len(weeks)
        if kind == "ovillantas":
            count = _whole(size * math.ceil(self._setting.ovillantas_for_full_cover))
            return [{**entry, "count": min(count, 1_000_000_000)}] if count else []
        return [{**entry, "coverage": max(_whole(1000 * size) / 1000, option.least)}]

    def _pace(self) -> int:
        """People a week."""
        doses = self._limits.most_doses(self._setting.epidemic.population[0])
        return int(doses // self._technique["vaccination"]["doses"])

    def _most_vaccinated(self) -> int:
        return min(int(self._setting.epidemic.population[0]), self._pace() * len(self._weeks))

    def _delivered(self, option: _Option, typical: Setting) -> tuple[float, Array]:
        """Its full price, and what it adds to the forcing at each of a few sizes."""
        knots = _MOST_KNOTS if option.kind == "vaccination" else 1  # more doses take longer
        climate, effects, price = typical.epidemic.new_forcing().values, [], 0.0
        for knot in range(1, knots + 1):
            forcing = typical.epidemic.new_forcing()
            if entries := interventions_of(self._entries(option, knot / knots)):
                price = INTERVENTIONS[option.kind].deliver(entries, typical, forcing).outlay.sum()
            effects.append((forcing.values - climate)[..., 0])
        return price, np.array(effects)


def _typical(setting: Setting) -> Setting:
    member, cases = typical_member(setting.epidemic.transmission, setting.epidemic.inverted_cases)
    return replace(
        setting,
        epidemic=replace(setting.epidemic, transmission=member, inverted_cases=cases, cases=cases),
        assumptions=setting.assumptions.model_copy(update={"effect_spread": 0}),
    )


def _stretches(weeks: range) -> list[range]:
    ends = np.linspace(weeks.start, weeks.stop, _MOST_STRETCH_ENDS).round().astype(int)
    stretches = (range(*pair) for pair in combinations(np.unique(ends).tolist(), 2))
    return [stretch for stretch in stretches if len(stretch) >= min(_SHORTEST_STRETCH, len(weeks))]


def _whole(amount: float) -> int:
    return math.floor(amount * (1 + 1e-11))
