"""Long work, done by worker processes.

A job's row in the store is the truth about it. huey only carries its id to a worker, so a lost
or doubled message does no harm.
"""

from services.jobs.kinds import job, local_job
from services.jobs.records import Job, cancel_job, find_job, recent_jobs, submit
from services.jobs.worker import run_pending

__all__ = [
    "Job",
    "cancel_job",
    "find_job",
    "job",
    "local_job",
    "recent_jobs",
    "run_pending",
    "submit",
]
