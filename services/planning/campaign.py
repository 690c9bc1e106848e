"""Interventions that kill mosquitoes for some weeks, and may be repeated."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from data.messages import N_
from models.arrays import Array
from models.planning.forcing import Effects
from services.documents.fields import About, Number, Share, Weeks
from services.planning.intervention import Delivery, Intervention
from services.planning.purchase import PurchaseTerms
from services.planning.setting import Setting

KillRate = Annotated[Number, Field(ge=0, le=10)]


def about_intensity(help_text: str) -> About:
    return About(N_("Intensity"), N_("a week"), help_text, slider=(0, 2, 0.01))


class Campaign(Intervention):
    """A pulse of killing, paid for in its first week. Overlapping pulses multiply survival.

    Its effect depends on its dates, so no single amount of it meets a target.
    """

    priced_by = N_("a covered resident and campaign")

    weeks: Weeks
    intensity: KillRate
    coverage: Share

    @property
    def standard_campaigns(self) -> float:
        """One price buys the default campaign; else length and strength would come free."""
        fields = type(self).model_fields
        standard: float = fields["weeks"].default * fields["intensity"].default
        return max(1.0, self.weeks * self.intensity / standard) if self.intensity else 0.0

    def kill_rate(self, setting: Setting) -> Array:
        return self.intensity * self.coverage * self.strength(setting)

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, effects: Effects) -> Delivery:
        outlay = np.zeros(len(setting.weeks))
        for entry in entries:
            span = entry.span(setting.weeks)
            for kill in effects.values():
                kill[span] += entry.kill_rate(setting)
            covered = entry.coverage * setting.epidemic.population[span.start]
            outlay[span.start] += entry.unit_price(setting) * covered * entry.standard_campaigns
        return Delivery(outlay)

    @classmethod
    def offers(cls, terms: PurchaseTerms) -> Iterator[range]:
        """It must end inside the period."""
        length = int(terms.technique["weeks"])
        for start in range(terms.weeks.start, terms.weeks.stop - length + 1):
            yield range(start, start + length)

    @classmethod
    def least_share(cls, terms: PurchaseTerms) -> float:
        return terms.least_campaign
