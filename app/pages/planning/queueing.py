"""The order in which a web process answers a crowd of planners.

Python runs one thread at a time, so requests that work side by side only slow each other down.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_AT_WORK = 8
_MOST_WAITING_FOR_A_LULL = 24  # each holds one of the server's threads
_CROWD, _CROWD_SECONDS = 8, 2.0  # so many sliders had to wait, so lately
_LONGEST_PAUSE = 10  # lapses


class RequestQueue:
    """One works at a time, unless it has taken `lapse` seconds: a large plan holds up nobody."""

    def __init__(self, lapse: float = 0.05, patience: float = 0.5) -> None:
        self._lapse, self._patience, self._lock = lapse, patience, threading.Lock()
        self._urgent: deque[threading.Event] = deque()
        self._patient: deque[threading.Event] = deque()
        self._began: dict[threading.Event, float] = {}
        self._kept_waiting = deque([-math.inf] * _CROWD, _CROWD)

    @property
    def is_crowded(self) -> bool:
        """A gap between a crowd's sliders is no lull."""
        return time.monotonic() - self._kept_waiting[0] < _CROWD_SECONDS

    @contextmanager
    def turn(self, *, urgent: bool) -> Iterator[bool]:
        """Whether to work. What is not urgent waits for a lull, and for `patience` at most."""
        called = threading.Event()
        deadline = math.inf if urgent else time.monotonic() + self._patience
        with self._lock:
            if urgent:
                self._urgent.append(called)
                if self._began:
                    self._kept_waiting.append(time.monotonic())
            elif len(self._patient) < _MOST_WAITING_FOR_A_LULL:
                self._patient.append(called)
            else:
                deadline = 0
        try:
            yield self._wait(called, deadline)
        finally:
            with self._lock:
                self._began.pop(called, None)
                self._call_next()

    def _wait(self, called: threading.Event, deadline: float) -> bool:
        while True:
            with self._lock:
                self._call_next()
                if not called.is_set() and time.monotonic() >= deadline:
                    if called in self._patient:
                        self._patient.remove(called)
                    return False
                # Anybody may notice a lapse. Were all to look often, the work would wait for them.
                pause = self._lapse * min(len(self._urgent) + len(self._patient), _LONGEST_PAUSE)
            if called.wait(min(pause, deadline - time.monotonic())):
                return True

    def _call_next(self) -> None:
        now, latest = time.monotonic(), max(self._began.values(), default=-math.inf)
        if now - latest < self._lapse or len(self._began) >= _MOST_AT_WORK:
            return
        lull = not self.is_crowded and len(self._began) < _MOST_AT_WORK // 4
        if self._urgent:
            called = self._urgent.popleft()
        elif self._patient and lull:
            called = self._patient.pop()  # the newest, whose user is least likely to have moved on
        else:
            return
        self._began[called] = now
        called.set()
