"""Starting runs, and keeping them with their settings."""

import re
import secrets
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import Any, get_args, get_type_hints

import sqlalchemy as sa
from typing_extensions import TypedDict

from data.messages import ForbiddenError
from data.store import open_store
from data.store.run_tables import model_runs
from services import audit
from services.actors import Actor
from services.calibration import analyses, fits, varying_rates
from services.calibration.factors import Factors
from services.calibration.results import RunResult
from services.calibration.run_records import ListedRun, SavedRun, missing_run_error
from services.calibration.settings import (
    RUN_KINDS,
    AnySettings,
    Comparison,
    Fit,
    Hopfield,
    MonteCarlo,
    OneAtATime,
    Sobol,
    Subcontour,
    parse_settings,
)
from services.jobs import job, submit
from services.jobs.records import pack, unpack
from services.progress import Progress

_RUN_CLASSES: dict[type[AnySettings], Callable[..., SavedRun]] = {
    get_type_hints(run_class)["settings"]: run_class for run_class in get_args(SavedRun)
}


class FinishedRun(TypedDict):
    """The result of a run's job."""

    run: str
    """The id under which the run was saved."""


def start_run(actor: Actor, document: object) -> str:
    """Check the settings and queue the work. Gives the job's id; its result names the run."""
    return submit(perform_run, actor, settings=_checked(actor, document).to_json())


@job
def perform_run(actor: Actor, progress: Progress, settings: object) -> FinishedRun:
    parsed = _checked(actor, settings)
    result = _result_of(parsed, progress)
    run = _saved_run(secrets.token_hex(8), actor.name, datetime.now(UTC), parsed, result)
    saved: FinishedRun = {"run": run.id}
    insert = model_runs.insert().values(
        id=run.id,
        kind=run.kind,
        author=run.author,
        created_at=run.created_at,
        settings=parsed.to_json(),
        headline=pack(run.headline),
        result=pack(result),
    )
    with open_store().writing() as connection:
        connection.execute(insert)
        progress.commit(connection, saved)
    return saved


def find_run(run_id: str) -> SavedRun:
    wanted = model_runs.c.id == run_id
    found = _select(model_runs.c.result, wanted, 1) if re.fullmatch("[0-9a-f]+", run_id) else []
    if not found:
        raise missing_run_error()
    row = found[0]
    settings = parse_settings(row.settings)
    return _saved_run(row.id, row.author, row.created_at, settings, unpack(row.result))


def saved_runs(kinds: Sequence[str] = tuple(RUN_KINDS), limit: int = 50) -> list[ListedRun]:
    """Newest first."""
    rows = _select(model_runs.c.headline, model_runs.c.kind.in_(kinds), limit)
    return [
        ListedRun(r.id, r.author, r.created_at, parse_settings(r.settings), unpack(r.headline))
        for r in rows
    ]


def delete_run(actor: Actor, run_id: str) -> None:
    if not find_run(run_id).may_be_deleted_by(actor):
        raise ForbiddenError("Only whoever made a run, or an administrator, may delete it.")
    with open_store().writing() as connection:
        if connection.execute(model_runs.delete().where(model_runs.c.id == run_id)).rowcount:
            audit.record(connection, actor, "delete_run", run_id, id=run_id)


def _checked(actor: Actor, document: object) -> AnySettings:
    """Quick checks, which refuse bad settings before they are queued."""
    actor.require("editor")
    settings = parse_settings(document)
    match settings:
        case Fit():
            fits.fit_problem(settings)
        case Comparison():
            fits.check_comparison(settings)
        case Hopfield():
            varying_rates.check_hopfield(settings)
        case _:
            Factors.of(settings)
    return settings


def _result_of(settings: AnySettings, progress: Progress) -> RunResult:
    match settings:
        case Fit():
            return fits.run_fit(settings, progress)
        case Comparison():
            return fits.run_comparison(settings, progress)
        case MonteCarlo():
            return analyses.run_bands(settings, progress)
        case OneAtATime():
            return analyses.run_one_at_a_time(settings, progress)
        case Subcontour():
            return analyses.run_subcontour(settings, progress)
        case Sobol():
            return analyses.run_sobol(settings, progress)
        case Hopfield():
            return varying_rates.run_hopfield(settings, progress)


def _saved_run(
    run_id: str, author: str, created_at: datetime, settings: AnySettings, result: RunResult
) -> SavedRun:
    """The one place where a result is trusted to be of the kind that its settings name."""
    return _RUN_CLASSES[type(settings)](run_id, author, created_at, settings, result)


def _select(
    figures: sa.Column[Any], which: sa.ColumnElement[bool], limit: int
) -> Sequence[sa.Row[*tuple[Any, ...]]]:
    query = sa.select(*model_runs.c["id", "author", "created_at", "settings"], figures).where(which)
    with open_store().reading() as connection:
        return connection.execute(query.order_by(model_runs.c.created_at.desc()).limit(limit)).all()
