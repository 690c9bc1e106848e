"""Whether the store answers, told in bounded time even when it is frozen."""

import threading

import sqlalchemy as sa

from data.store import open_store

PATIENCE_SECONDS = 3.0


class _Probe(threading.Thread):
    answered = False

    def run(self) -> None:
        try:
            with open_store().reading() as connection:
                connection.execute(sa.select(1))
        except (sa.exc.SQLAlchemyError, OSError):
            return
        self.answered = True


_probe = _Probe()
_starting = threading.Lock()


def store_answers() -> bool:
    """Callers share the probe that is under way, so a frozen store holds one thread in all."""
    global _probe
    with _starting:
        if not _probe.is_alive():
            _probe = _Probe(daemon=True)
            _probe.start()
        probe = _probe
    probe.join(PATIENCE_SECONDS)
    return probe.answered
