"""How long work says how far it is, and learns that it should stop."""

from typing import TYPE_CHECKING

from data.messages import Message

if TYPE_CHECKING:
    import sqlalchemy as sa


class Cancelled(Exception):
    """Raised by a `Progress` whose work is no longer wanted. Let it pass."""


class Progress:
    """Call it often, from any thread: it is cheap. This base class tells nobody."""

    def __call__(self, share: float | None = None, step: Message | None = None) -> None:
        """Report the share done (0 to 1) and the step at hand; None leaves either as it was."""

    def commit(self, connection: "sa.Connection", result: object) -> None:
        """Work that changes the store calls this last in its transaction, with its result.

        The change and the end of the job then commit together, so a job that is run again after
        a crash cannot write twice, and a cancelled one cannot write at all.
        """

    def part(self, start: float, end: float) -> "Progress":
        """A stage whose own 0 to 1 is this stretch of the whole."""
        return _Part(self, start, end)


SILENT = Progress()


class _Part(Progress):
    def __init__(self, whole: Progress, start: float, end: float) -> None:
        self._whole, self._start, self._length = whole, start, end - start

    def __call__(self, share: float | None = None, step: Message | None = None) -> None:
        self._whole(None if share is None else self._start + share * self._length, step)

    def commit(self, connection: "sa.Connection", result: object) -> None:
        self._whole.commit(connection, result)
