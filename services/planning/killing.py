"""Interventions that kill mosquitoes or their larvae, at some rate, in a share of the town."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from data.messages import N_
from models.arrays import Array
from models.planning.forcing import Effects, Lever
from models.planning.mosquitoes import cut_by_killing
from services.documents.fields import About, Number, Share
from services.planning.intervention import Delivery, Intervention
from services.planning.setting import Setting

KillRate = Annotated[Number, Field(ge=0, le=10)]


def about_intensity(help_text: str) -> About:
    return About(N_("Intensity"), N_("a week"), help_text, slider=(0, 2, 0.01))


class Killing(Intervention):
    """A kind gives one lever in `acts_on`, and its `outlay`."""

    intensity: KillRate
    coverage: Share

    def outlay(self, setting: Setting) -> Array:
        """Dollars in each week."""
        raise NotImplementedError

    def kill_rate(self, setting: Setting) -> Array:
        """As the papers have it: over the whole town, with the dose thinned by the coverage."""
        return self.intensity * self.coverage * self.strength(setting)

    def local_kill_rate(self, setting: Setting) -> Array:
        """Where it is applied."""
        return self.intensity * self.strength(setting)

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, effects: Effects) -> Delivery:
        rate = effects[cls.acts_on[0]]
        for entry in sorted(entries, key=lambda entry: not entry.zones):
            span, own = entry.span(setting.weeks), entry.kill_rate(setting)
            # A comuna that is named twice at once is treated once.
            rate[span] = np.maximum(rate[span], own) if entry.zones else rate[span] + own
        return cls._paid_for(entries, setting)

    @classmethod
    def deliver_in_field(
        cls, entries: Sequence[Self], setting: Setting
    ) -> tuple[Delivery, Effects]:
        alike: dict[object, list[Self]] = {}
        for entry in entries:
            alike.setdefault((entry.method_name, entry.intensity), []).append(entry)
        exposure, weeks = np.ones(setting.epidemic.cases.shape), setting.weeks
        for group in alike.values():
            cut = cut_by_killing(
                cls.acts_on[0],
                group[0].local_kill_rate(setting),
                [(entry.span(weeks), entry.coverage) for entry in group],
                len(weeks),
                setting.epidemic.transmission.mortality,
            )
            exposure *= 1 - cls.reach(group[0].own_backing, setting) * cut
        return cls._paid_for(entries, setting), {Lever.EXPOSURE: exposure}

    @classmethod
    def _paid_for(cls, entries: Sequence[Self], setting: Setting) -> Delivery:
        return Delivery(sum((e.outlay(setting) for e in entries), np.zeros(len(setting.weeks))))
