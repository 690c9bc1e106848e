"""Files that arrive over HTTP, on their way to a draft.

They hold personal details, so they never enter the store or the queue. A small one is read
during its request. A large one waits in a private folder for a worker on the same machine,
which keeps the pages responsive, and is deleted when its job ends in any way. Workers make that
folder, so where they all run elsewhere no file is written to it.
"""

import secrets
import shutil
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

import sqlalchemy as sa

from data.messages import InputError, NotFoundError
from data.readers.extracts import Reading
from data.readers.files import MEGABYTE, Upload, check_size
from data.settings import home_folder
from services.actors import Actor
from services.imports.drafts import discard_draft, forget_old_drafts, open_draft, save_draft
from services.imports.importing import read_uploads
from services.jobs import Job, cancel_job, find_job, local_job, submit
from services.progress import Cancelled, Progress

_SMALL = 5 * MEGABYTE
_PACKING = 20
_PATIENCE_SECONDS = 5.0
_POLL_SECONDS = 0.1
_LONGEST_COPY_SECONDS = 120
_JOB_FILE = "job"


def hand_to_worker(actor: Actor, uploads: Sequence[Upload]) -> str | None:
    """The id of a job whose result is a draft; None if the caller should read the files itself.

    That is so for small files, and when no worker on this machine is free.
    """
    actor.require("editor")
    check_size(sum(upload.size for upload in uploads))
    if sum(upload.size * (_PACKING if upload.is_packed else 1) for upload in uploads) <= _SMALL:
        return None
    if not _inbox().is_dir():
        return None
    folder = _inbox() / secrets.token_hex(12)
    try:
        folder.mkdir(mode=0o700)
        for position, upload in enumerate(uploads):
            with (folder / str(position)).open("wb") as copy:
                shutil.copyfileobj(upload.file, copy)
            upload.file.seek(0)
        job_id = submit(read_folder, actor, folder=folder.name, names=[u.name for u in uploads])
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    with suppress(FileNotFoundError):  # a quick worker has already finished
        (folder / _JOB_FILE).write_text(job_id, encoding="ascii")
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while find_job(job_id).state == "queued":
        if time.monotonic() > deadline and cancel_job(actor, job_id).state == "cancelled":
            shutil.rmtree(folder, ignore_errors=True)
            return None
        time.sleep(_POLL_SECONDS)
    return job_id


def read_and_wait(actor: Actor, uploads: Sequence[Upload]) -> Reading:
    job_id = hand_to_worker(actor, uploads)
    if job_id is None:
        return read_uploads(uploads)
    while not (job := find_job(job_id)).ended:
        time.sleep(_POLL_SECONDS)
    delete_leftovers()
    if job.state != "done":
        raise job.error or InputError("Cancelled.")
    reading = open_draft(actor, job.result)
    discard_draft(actor, job.result)
    return reading


@local_job
def read_folder(actor: Actor, progress: Progress, folder: str, names: list[str]) -> str:
    path, again = _inbox() / folder, False
    try:
        with ExitStack() as stack:
            files = [stack.enter_context((path / str(n)).open("rb")) for n in range(len(names))]
            reading = read_uploads(list(map(Upload, names, files)), progress.part(0, 0.95))
        return save_draft(actor, reading, progress)
    except (Cancelled, sa.exc.DBAPIError):
        again = True  # unless the job has ended, another attempt will need the files
        raise
    finally:
        if not again or _has_ended(path):
            shutil.rmtree(path, ignore_errors=True)


def tidy_up() -> None:
    """A worker's chore, which also opens the inbox."""
    _inbox().mkdir(mode=0o700, parents=True, exist_ok=True)
    delete_leftovers()


def delete_leftovers() -> None:
    """Delete the files of jobs that ended without doing so, and drafts that nobody accepted."""
    for folder in _inbox().glob("*"):
        if _has_ended(folder):
            shutil.rmtree(folder, ignore_errors=True)
    forget_old_drafts()


def draft_of(job: Job) -> str | None:
    """The draft that a job made, if it is one that reads files and it succeeded."""
    return job.result if job.state == "done" and isinstance(job.result, str) else None


def _has_ended(folder: Path) -> bool:
    with suppress(FileNotFoundError, NotFoundError):
        return find_job((folder / _JOB_FILE).read_text(encoding="ascii")).ended
    try:  # no job: it is still being copied, or its web process died doing so
        changed = max(path.stat().st_mtime for path in (folder, *folder.iterdir()))
    except FileNotFoundError:
        return False
    return time.time() - changed > _LONGEST_COPY_SECONDS


def _inbox() -> Path:
    return home_folder() / "uploads"
