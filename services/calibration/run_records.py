"""A saved run. Its class says its kind, and so the types of its settings and its result."""

from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from data.messages import NotFoundError
from services.actors import Actor
from services.calibration.results import (
    BandsResult,
    ComparisonResult,
    FitResult,
    HopfieldResult,
    OneAtATimeResult,
    RunHeadline,
    SobolResult,
    SubcontourResult,
)
from services.calibration.settings import (
    AnySettings,
    Comparison,
    Fit,
    Hopfield,
    MonteCarlo,
    OneAtATime,
    Sobol,
    Subcontour,
)

RunOfKind = TypeVar("RunOfKind", bound="RunRecord")


def missing_run_error() -> NotFoundError:
    return NotFoundError("This run does not exist, or was deleted.", field="run")


@dataclass(frozen=True)
class RunRecord:
    id: str
    author: str
    created_at: datetime
    settings: AnySettings

    @property
    def kind(self) -> str:
        return self.settings.kind

    @property
    def headline(self) -> RunHeadline:
        return {}

    def may_be_deleted_by(self, actor: Actor) -> bool:
        return actor.has("administrator") or (actor.has("editor") and actor.name == self.author)

    def of_kind(self, kind: type[RunOfKind]) -> RunOfKind:
        """For code that can use one kind only. To it, a run of another kind does not exist."""
        if not isinstance(self, kind):
            raise missing_run_error()
        return self


@dataclass(frozen=True)
class ListedRun(RunRecord):
    """A run of any kind, read without its whole result."""

    result: RunHeadline

    @property
    def headline(self) -> RunHeadline:
        return self.result


@dataclass(frozen=True)
class FitRun(RunRecord):
    settings: Fit
    result: FitResult

    @property
    def headline(self) -> RunHeadline:
        return {
            "rmse": self.result["rmse"],
            "verdict": self.result["verdict"],
            "series": {"name": self.result["series"]["name"]},
        }


@dataclass(frozen=True)
class ComparisonRun(RunRecord):
    settings: Comparison
    result: ComparisonResult

    @property
    def headline(self) -> RunHeadline:
        return {"series": {"name": self.result["series"]["name"]}}


@dataclass(frozen=True)
class BandsRun(RunRecord):
    settings: MonteCarlo
    result: BandsResult


@dataclass(frozen=True)
class OneAtATimeRun(RunRecord):
    settings: OneAtATime
    result: OneAtATimeResult


@dataclass(frozen=True)
class SubcontourRun(RunRecord):
    settings: Subcontour
    result: SubcontourResult

    @property
    def headline(self) -> RunHeadline:
        return {"good_share": self.result["good_share"], "converged": self.result["converged"]}


@dataclass(frozen=True)
class SobolRun(RunRecord):
    settings: Sobol
    result: SobolResult

    @property
    def headline(self) -> RunHeadline:
        return {"converged": self.result["converged"]}


@dataclass(frozen=True)
class HopfieldRun(RunRecord):
    settings: Hopfield
    result: HopfieldResult

    @property
    def headline(self) -> RunHeadline:
        result = self.result
        error: RunHeadline = {"rmse": result["rmse"]} if "rmse" in result else {}
        return {**error, "verdict": result["verdict"], "series": {"name": result["series"]["name"]}}


SavedRun = (
    FitRun | ComparisonRun | BandsRun | OneAtATimeRun | SubcontourRun | SobolRun | HopfieldRun
)
