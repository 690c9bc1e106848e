"""What every intervention has, and what delivering it yields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

from data.messages import N_
from data.weeks import parse_week
from models.arrays import Array
from models.planning.transmission import Forcing
from services.documents.fields import About, DocumentPart, Week, Weeks
from services.planning.result import RuleRecord
from services.planning.setting import Setting

PERCENT = (0, 100, 1)


def about_start(help_text: str, *, main: bool = True) -> About:
    return About(N_("Start"), help=help_text, main=main)


def about_duration(help_text: str, longest: int, *, main: bool = True) -> About:
    return About(N_("Duration"), N_("weeks"), help_text, slider=(1, longest, 1), main=main)


def about_coverage(help_text: str) -> About:
    return About(N_("Coverage"), "%", help_text, slider=PERCENT)


@dataclass(frozen=True)
class Delivery:
    """What one kind of intervention spends, in dollars a week, and how many doses it gives."""

    outlay: Array
    """(weeks,), or (weeks, members) where it depends on what happens."""
    doses: float = 0
    rule: RuleRecord | None = None


class Intervention(DocumentPart):
    title: ClassVar[str]
    presets: ClassVar[Mapping[str, Mapping[str, float]]] = {}
    size_field: ClassVar[str | None] = None
    """The field that counts things, and so grows with the place."""
    outlasts_its_weeks: ClassVar[bool] = False

    kind: str
    start: Week
    weeks: Weeks | None = None

    def span(self, period: range) -> slice:
        """Its weeks, as positions in the period. With no `weeks` it lasts to the end."""
        first = parse_week(self.start) - period.start
        return slice(first, min(first + (self.weeks or len(period)), len(period)))

    def active_span(self, period: range) -> slice:
        """The weeks in which it is in force."""
        span = self.span(period)
        return slice(span.start, len(period)) if self.outlasts_its_weeks else span

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        """Lay all of a scenario's entries of this kind on `forcing`."""
        raise NotImplementedError
