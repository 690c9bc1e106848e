"""Run a programme in every member of the ensemble."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models.arrays import Array
from models.planning.forcing import Forcing, Lever
from services.planning.burden import illness_costs
from services.planning.intervention import Delivery, Intervention
from services.planning.interventions import INTERVENTIONS
from services.planning.setting import Setting
from services.planning.stacking import are_stacked, stacking_factors
from services.planning.zoning import check_zones


@dataclass(frozen=True)
class Illness:
    """(weeks, members). A vaccine prevents more of the grave illness than of the rest."""

    cases: Array
    grave: Array
    """The cases that the shares admitted, severe and fatal apply to."""

    def cost(self, setting: Setting, worth: Array, weeks: slice) -> Array:
        """By member, with each week's dollars at their `worth`."""
        per_case, per_grave = illness_costs(setting)
        cost = per_case * (worth[weeks] @ self.cases[weeks])
        return cost + per_grave * (worth[weeks] @ self.grave[weeks]) if per_grave else cost


@dataclass(frozen=True)
class Outcome:
    """A programme's effect. Totals are by member, and for the period unless `weeks` say others."""

    setting: Setting
    illness: Illness
    deliveries: dict[str, Delivery]

    @property
    def baseline(self) -> Illness:
        return Illness(self.setting.epidemic.cases, self.setting.epidemic.cases)

    @cached_property
    def averted(self) -> Illness:
        before, after = self.setting.epidemic.cases, self.illness
        cases = before - after.cases
        return Illness(cases, cases if after.grave is after.cases else before - after.grave)

    @cached_property
    def outlay(self) -> Array:
        """Dollars spent, not discounted: (weeks, 1), or (weeks, members) under a rule."""
        weeks = len(self.setting.weeks)
        outlays = (delivery.outlay.reshape(weeks, -1) for delivery in self.deliveries.values())
        return sum(outlays, np.zeros((weeks, 1)))

    @property
    def period(self) -> slice:
        return slice(len(self.setting.period))

    def spending(self, weeks: slice | None = None) -> Array:
        weeks = weeks or self.period
        return self.setting.discount[weeks] @ self.outlay[weeks]

    def programme_cost(self, weeks: slice | None = None) -> float:
        """The members' mean, which unlike a median adds up over years and tools."""
        return float(self.spending(weeks).mean())

    def cases_averted(self, weeks: slice | None = None) -> Array:
        return self.averted.cases[weeks or self.period].sum(axis=0)

    def share_averted(self) -> Array:
        total = self.setting.epidemic.cases[self.period].sum(axis=0)
        return np.divide(self.cases_averted(), total, out=np.zeros_like(total), where=total > 0)

    def net_saving(self, weeks: slice | None = None) -> Array:
        saved = self.averted.cost(self.setting, self.setting.discount, weeks or self.period)
        return saved - self.spending(weeks)

    def paying(self, deliveries: dict[str, Delivery]) -> "Outcome":
        return replace(self, deliveries=deliveries)


def lay_programme(
    setting: Setting, interventions: Sequence[Intervention]
) -> tuple[Forcing, dict[str, Delivery]]:
    check_zones((entry.zones for entry in interventions), setting)
    forcing = setting.epidemic.new_forcing()
    if are_stacked(interventions, setting):
        forcing.add(stacking_factors(interventions, setting))
    return forcing, lay_kinds(setting, interventions, forcing)


def lay_kinds(
    setting: Setting, interventions: Sequence[Intervention], forcing: Forcing
) -> dict[str, Delivery]:
    """Each as if it were alone on its comunas."""
    return {
        name: kind.lay(entries, setting, forcing)
        for name, kind in INTERVENTIONS.items()
        if (entries := [entry for entry in interventions if entry.kind == name])
    }


def run_programme(setting: Setting, interventions: Sequence[Intervention]) -> Outcome:
    epidemic = setting.epidemic
    if not interventions:
        return Outcome(setting, Illness(epidemic.cases, epidemic.cases), {})
    forcing, deliveries = lay_programme(setting, interventions)
    cases = epidemic.transmission.replay(forcing)
    cases *= epidemic.inverted_cases
    if not (forcing.moves(Lever.ILLNESS) or forcing.moves(Lever.ADMISSION)):
        return Outcome(setting, Illness(cases, cases), deliveries)
    return Outcome(setting, Illness(cases * forcing.illness, cases * forcing.admission), deliveries)
