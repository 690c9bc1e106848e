"""Keeping job workers running beside the web processes."""

import os
import subprocess
import sys
import time
from contextlib import suppress

_RESTART_PAUSE_SECONDS = 2.0
_STOP_PATIENCE_SECONDS = 2.0


class Workers:
    def __init__(self, count: int) -> None:
        self._count = count
        self._processes: list[subprocess.Popen[bytes]] = []
        self._next_start = 0.0

    def keep_running(self) -> None:
        """Start those that are missing. Call it every second or so."""
        self._processes = [process for process in self._processes if process.poll() is None]
        if len(self._processes) < self._count and time.monotonic() >= self._next_start:
            self._processes += [_start() for _ in range(self._count - len(self._processes))]
            self._next_start = time.monotonic() + _RESTART_PAUSE_SECONDS

    def disown(self) -> None:
        """In a forked child: let go of the pipes whose closing tells workers to stop."""
        for process in self._processes:
            if process.stdin:
                process.stdin.close()
        self._count, self._processes = 0, []

    def stop(self) -> None:
        processes = self._processes
        self.disown()
        for process in processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_STOP_PATIENCE_SECONDS)
            process.kill()


def _start() -> subprocess.Popen[bytes]:
    # With -P and our own path, a file such as app.py in the user's folder is not imported.
    command = [sys.executable, "-P", "-m", "app", "worker", "--attached"]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    priority = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)  # elsewhere it lowers its own
    return subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, creationflags=priority)
