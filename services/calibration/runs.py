"""Starting runs, and keeping them with their settings."""

import re
import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from data.messages import ForbiddenError, NotFoundError
from data.store import open_store
from data.store.run_tables import model_runs
from services import audit
from services.actors import Actor
from services.calibration import analyses, fits, varying_rates
from services.calibration.factors import Factors
from services.calibration.settings import AnySettings, parse_settings
from services.jobs import job, submit
from services.jobs.records import pack, unpack
from services.progress import Progress

RunResult = dict[str, Any]
# For each kind: a quick check that refuses bad settings before they are queued, and the work.
_STEPS: dict[str, tuple[Callable[[Any], object], Callable[[Any, Progress], RunResult]]] = {
    "fit": (fits.fit_problem, fits.run_fit),
    "comparison": (fits.check_comparison, fits.run_comparison),
    "bands": (Factors.of, analyses.run_bands),
    "one-at-a-time": (Factors.of, analyses.run_one_at_a_time),
    "csb": (Factors.of, analyses.run_subcontour),
    "sensitivity": (Factors.of, analyses.run_sobol),
    "hopfield": (varying_rates.check_hopfield, varying_rates.run_hopfield),
}
_HEADLINES = ("rmse", "verdict", "good_share", "converged")


@dataclass(frozen=True)
class Run:
    id: str
    author: str
    created_at: datetime
    settings: dict[str, Any]
    result: RunResult
    """NaN is None. In a list of runs it holds the headline figures only."""

    @property
    def kind(self) -> str:
        return self.settings["kind"]

    def may_be_deleted_by(self, actor: Actor) -> bool:
        return actor.has("administrator") or (actor.has("editor") and actor.name == self.author)


def start_run(actor: Actor, document: object) -> str:
    """Check the settings and queue the work. Gives the job's id; its result names the run."""
    return submit(perform_run, actor, settings=_checked(actor, document).to_json())


@job
def perform_run(actor: Actor, progress: Progress, settings: object) -> dict[str, str]:
    parsed = _checked(actor, settings)
    result = pack(_STEPS[parsed.kind][1](parsed, progress))
    headline = {name: result[name] for name in _HEADLINES if name in result}
    if "series" in result:
        headline["series"] = {"name": result["series"]["name"]}
    saved = {"run": secrets.token_hex(8)}
    with open_store().writing() as connection:
        connection.execute(
            model_runs.insert().values(
                id=saved["run"],
                kind=parsed.kind,
                author=actor.name,
                created_at=datetime.now(UTC),
                settings=parsed.to_json(),
                headline=headline,
                result=result,
            )
        )
        progress.commit(connection, saved)
    return saved


def find_run(run_id: str) -> Run:
    wanted = model_runs.c.id == run_id
    found = _select(model_runs.c.result, wanted, 1) if re.fullmatch("[0-9a-f]+", run_id) else []
    if not found:
        raise NotFoundError("This run does not exist, or was deleted.", field="run")
    return found[0]


def saved_runs(kinds: Sequence[str] = tuple(_STEPS), limit: int = 50) -> list[Run]:
    """Newest first."""
    return _select(model_runs.c.headline, model_runs.c.kind.in_(kinds), limit)


def delete_run(actor: Actor, run_id: str) -> None:
    if not find_run(run_id).may_be_deleted_by(actor):
        raise ForbiddenError("Only whoever made a run, or an administrator, may delete it.")
    with open_store().writing() as connection:
        if connection.execute(model_runs.delete().where(model_runs.c.id == run_id)).rowcount:
            audit.record(connection, actor, "delete_run", run_id, id=run_id)


def _checked(actor: Actor, document: object) -> AnySettings:
    actor.require("editor")
    settings = parse_settings(document)
    _STEPS[settings.kind][0](settings)
    return settings


def _select(figures: sa.Column[Any], which: sa.ColumnElement[bool], limit: int) -> list[Run]:
    query = sa.select(*model_runs.c["id", "author", "created_at", "settings"], figures).where(which)
    with open_store().reading() as connection:
        rows = connection.execute(query.order_by(model_runs.c.created_at.desc()).limit(limit))
        return [Run(r.id, r.author, r.created_at, r.settings, unpack(r[-1])) for r in rows]
