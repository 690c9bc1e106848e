"""The loops of a worker process."""

import logging
import threading
from collections.abc import Callable

from services.jobs.attempt import Attempt
from services.jobs.queues import SHARED, local_queue_name, open_queue
from services.jobs.recovery import Recovery, forget_old_jobs

_POLL_SECONDS = 0.1
_BEAT_SECONDS = 0.25
_SWEEP_SECONDS = 1.0
_CHORE_SECONDS = 5.0
_PAUSE_AFTER_FAULT_SECONDS = 2.0
_A_DAY = 24 * 3600
_log = logging.getLogger(__name__)


class Worker:
    """Runs a few jobs at a time, so that a long fit does not hold up an import."""

    def __init__(self, slots: int) -> None:
        self._slots = slots
        self._queues = (local_queue_name(), SHARED)
        self._running: set[Attempt] = set()
        self._stopping = threading.Event()

    def start(self, *chores: Callable[[], None]) -> None:
        """`chores` are called every few seconds."""
        for chore in chores:
            self._repeat(chore, _CHORE_SECONDS)
        self._repeat(self._beat, _BEAT_SECONDS)
        self._repeat(Recovery(self._queues).sweep, _SWEEP_SECONDS)
        self._repeat(forget_old_jobs, _A_DAY)
        for _slot in range(self._slots):
            self._repeat(self.run_pending, _POLL_SECONDS)

    def stop(self) -> None:
        """Leave the jobs at hand to another worker."""
        self._stopping.set()
        for attempt in self._running.copy():
            attempt.hand_back()

    def run_pending(self) -> None:
        while not self._stopping.is_set() and (job_id := self._take()):
            if attempt := Attempt.claim(job_id):
                self._running.add(attempt)
                try:
                    attempt.run()
                finally:
                    self._running.discard(attempt)

    def _take(self) -> str | None:
        return next(filter(None, (open_queue(name).take() for name in self._queues)), None)

    def _beat(self) -> None:
        for attempt in self._running.copy():
            attempt.beat()

    def _repeat(self, task: Callable[[], None], seconds: float) -> None:
        def loop() -> None:
            pause = 0.0
            while not self._stopping.wait(pause):
                try:
                    task()
                    pause = seconds
                except Exception as error:  # the store or the queue is away, and may come back
                    _log.warning("The worker will try again: %s", getattr(error, "orig", error))
                    pause = _PAUSE_AFTER_FAULT_SECONDS

        threading.Thread(target=loop, daemon=True).start()


def run_pending() -> None:
    """Run every queued job in this thread, for scripts and tests that have no worker."""
    Worker(slots=1).run_pending()
