"""Import files in one go, as the command and the route do."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import sqlalchemy as sa

from data.messages import Message
from data.readers.extracts import Reading
from data.readers.files import Upload
from data.readers.isolation import read_safely
from data.readers.reading import check_sent, read_files
from data.readers.refusals import out_of_memory
from data.snapshot import current_snapshot
from data.store import open_store
from services.actors import Actor
from services.imports.answers import Answers
from services.imports.comparison import compare
from services.imports.history import UPLOAD, record_import
from services.imports.losses import lowered_by
from services.imports.plan import ImportPlan, make_plan
from services.imports.reports import ImportReport
from services.progress import SILENT, Progress

_USUAL_THRESHOLDS, _OBJECTS_BETWEEN_COLLECTIONS = gc.get_threshold(), 100_000


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Rows make millions of objects and no cycles. Searching them took a fifth of an import."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*_USUAL_THRESHOLDS)


@_collecting_seldom()
def read_uploads(uploads: Sequence[Upload], progress: Progress = SILENT) -> Reading:
    step = Message("Reading the files")
    check_sent(uploads)
    return read_safely(read_files, uploads, lambda share: progress(share, step))


@_collecting_seldom()
def import_reading(
    actor: Actor, reading: Reading, answers: Answers, *, dry_run: bool = False
) -> ImportReport:
    actor.require("editor")
    try:
        plan = make_plan(reading, answers, current_snapshot())
        actor.require_territory(plan.territory)
        plan.notes.extend(compare(plan).warnings)
        if dry_run:
            return plan.report(None)
        with open_store().writing() as connection:
            return plan.report(store_plan(connection, actor, plan))
    except MemoryError:
        raise out_of_memory() from None


def store_plan(connection: sa.Connection, actor: Actor, plan: ImportPlan) -> int:
    cases = plan.cases.rows if plan.cases else []
    lowered = lowered_by(cases, plan.cases.territory, plan.stored) if plan.cases else []
    rows, breakdowns = plan.context.table_rows(), plan.cases.breakdowns if plan.cases else {}
    return record_import(connection, actor, UPLOAD, plan.summary, cases, rows, lowered, breakdowns)
