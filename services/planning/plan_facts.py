"""What an intervention is handed to say something about its part of a plan."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Protocol

from services.planning.assumptions import CommonAssumptions
from services.planning.evidence import Evidence
from services.planning.result import Basis, RuleSpending, Spending, zones_named


class Writer(Protocol):
    """Writes figures in the reader's language and currency."""

    def number(self, value: float, decimals: int | None = 0) -> str:
        """With `decimals=None`, as many as it has."""

    def significant(self, value: float, digits: int) -> str: ...

    def share(self, share: float) -> str:
        """A chosen share, with a decimal only where it has one."""

    def percent(self, share: float) -> str: ...

    def money(self, dollars: float) -> str: ...


@dataclass(frozen=True)
class PlanFacts:
    period: range
    assumptions: CommonAssumptions
    evidence: Evidence
    basis: Basis
    programme: Mapping[str, Spending | RuleSpending]
    write: Writer

    def people_share(self, zones: Collection[str]) -> float:
        return min(sum(zone["people_share"] for zone in zones_named(zones, self.basis)), 1)
