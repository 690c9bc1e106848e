"""The child of `isolation`. Each message that it sends gets one reply.

It has a single thread, so nothing waits on its standard input while a library loads, which would
hang on Windows. It ends at its next message if its parent has died.
"""

import gc
import io
import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple

from data.messages import InputError
from data.readers.allowance import ANYTHING, TooHeavy
from data.readers.files import Upload

Ending = tuple[Literal["done", "refused", "memory", "too_large", "fault"], Any]
_PIECE = 1 << 19
_NICENESS = 10
_REPORT_SECONDS = 0.1
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # rows make millions of objects, and no cycles


class Request(NamedTuple):
    work: Callable[..., Any]
    files: list[tuple[str, int]]
    """Names and sizes."""
    largest_answer: int


def ending_of(work: Callable[[], object]) -> Ending:
    try:
        return "done", work()
    except TooHeavy:
        raise
    except InputError as error:
        return "refused", error
    except MemoryError:
        return "memory", None
    except OSError as error:
        return "refused", error
    except Exception as error:
        # Its text may quote a cell, so only its kind and place are told.
        return "fault", "".join([*traceback.format_tb(error.__traceback__), type(error).__name__])


def send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


class _Parent:
    def __init__(self) -> None:
        self.pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's words would garble ours
        self._reported = 0.0

    def ask(self, kind: str, content: object) -> Any:
        try:
            send(self.pipe, (kind, content))
            return pickle.load(sys.stdin.buffer)
        except (OSError, EOFError, pickle.UnpicklingError):
            os._exit(1)

    def report(self, share: float) -> None:
        if time.monotonic() - self._reported > _REPORT_SECONDS:
            self.ask("share", share)
            self._reported = time.monotonic()


class _ParentsFile(io.RawIOBase):
    def __init__(self, parent: _Parent, position: int, size: int) -> None:
        self._parent, self._position, self._size, self._at = parent, position, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = max((0, self._at, self._size)[whence] + offset, 0)
        return self._at

    def readinto(self, buffer: Any) -> int:
        if self._at >= self._size:
            return 0
        piece = self._parent.ask("piece", (self._position, self._at, min(len(buffer), _PIECE)))
        buffer[: len(piece)] = piece
        self._at += len(piece)
        return len(piece)


def _give_way() -> None:
    # Whoever stops the parent may signal this process too, which must not read as a bad file.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a dump would hold personal details
        with suppress(OSError):
            os.nice(_NICENESS)
            Path("/proc/self/oom_score_adj").write_bytes(b"1000")  # Linux then kills this one first


def main() -> None:
    _give_way()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    parent = _Parent()
    work, files, largest_answer = pickle.load(sys.stdin.buffer)
    parent.ask("started", os.getpid())
    buffer = _PIECE // len(files) + io.DEFAULT_BUFFER_SIZE
    uploads = [
        Upload(name, io.BufferedReader(_ParentsFile(parent, position, size), buffer))
        for position, (name, size) in enumerate(files)
    ]
    answer = pickle.dumps(ending_of(lambda: work(uploads, parent.report, ANYTHING)))
    parent.pipe.write(
        answer if len(answer) <= largest_answer else pickle.dumps(("too_large", None))
    )
    parent.pipe.flush()


if __name__ == "__main__":
    main()
