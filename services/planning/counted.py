"""Interventions whose size is a number of things, and so grows with the place."""

import math
from collections.abc import Mapping, Sequence
from typing import ClassVar, Self

from data.messages import Message
from services.documents.fields import RawDocument
from services.planning.evidence import Evidence
from services.planning.intervention import Intervention
from services.planning.plan_facts import PlanFacts, Writer
from services.planning.purchase import PurchaseTerms, rounded_down
from services.planning.setting import Setting

_MOST = 1_000_000_000


class Counted(Intervention):
    """A kind gives its `size_field`, `starting_size`, `full_size` and `size_text`."""

    starting_size: ClassVar[float]
    """Of a new entry, for each resident."""
    smallest_share = 0.01

    @classmethod
    def full_size(cls, setting: Setting) -> float:
        raise NotImplementedError

    @classmethod
    def size_text(cls, size: float, write: Writer) -> Message:
        raise NotImplementedError

    @classmethod
    def summary(cls, entries: Sequence[Self], facts: PlanFacts) -> Message:
        return cls.size_text(sum(entry.size for entry in entries), facts.write)

    @classmethod
    def new_entry(cls, week: int, people: float, evidence: Evidence) -> RawDocument:
        size = int(float(f"{whole_size(cls.starting_size * people):.2g}"))
        return {**super().new_entry(week, people, evidence), cls.size_field: size}

    def townwide(self, people_share: float) -> Self:
        return self.model_copy(update={self.size_field: self.size / people_share})

    @classmethod
    def room_for(cls, entries: Sequence[Self], setting: Setting) -> float:
        return sum(entry.size for entry in entries) / cls.full_size(setting)

    @classmethod
    def slider_end(cls, setting: Setting) -> float:
        return cls.full_size(setting)

    @classmethod
    def round_sizes(cls, setting: Setting) -> list[float]:
        """Three significant digits keep a cut within half a point of its target."""
        sizes = {float(f"{d}e{power}") for d in range(100, 1000) for power in range(-4, 8)}
        if cls.model_fields[cls.size_field].annotation is int:
            sizes = {int(size) for size in sizes}
        largest = min(math.ceil(cls.full_size(setting)), _MOST)
        return [0, *sorted(size for size in sizes if 0 < size < largest), largest]

    @classmethod
    def covering(cls, share: float, setting: Setting) -> Mapping[str, float]:
        return {cls.size_field: round(share * cls.full_size(setting))}

    @classmethod
    def least_share(cls, terms: PurchaseTerms) -> float:
        return 1e-9

    @classmethod
    def purchase(cls, weeks: range, share: float, terms: PurchaseTerms) -> list[RawDocument]:
        count = rounded_down(share * math.ceil(cls.full_size(terms.setting)))
        return [{**terms.entry(weeks), cls.size_field: min(count, _MOST)}] if count else []


def whole_size(size: float) -> int:
    """Something never rounds to nothing."""
    return max(round(size), 1) if size else 0
