"""A timing or a set of targets as a job, for the few that take too long for a page to wait."""

from services.actors import Actor
from services.decisions.results import TargetPlan, TimingCurve
from services.decisions.targets import reach_with_each
from services.decisions.timing import timing
from services.documents.fields import RawDocument
from services.jobs import job
from services.planning.document import parse_scenario
from services.progress import Progress


@job
def long_timing(
    _actor: Actor, progress: Progress, *, scenario: RawDocument, alone: bool
) -> TimingCurve:
    return timing(parse_scenario(scenario), progress, alone=alone)


@job
def long_targets(
    _actor: Actor, progress: Progress, *, scenario: RawDocument, cut: float, alone: bool
) -> list[TargetPlan]:
    return reach_with_each(parse_scenario(scenario), cut, alone=alone, progress=progress)
