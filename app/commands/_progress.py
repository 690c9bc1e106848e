"""A command's progress, on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

from app.i18n import language, percent, say, speaking
from data.messages import Message
from services.progress import Progress


class _Lines(Progress):
    """One line that rewrites itself on a terminal; in a log, a line every few seconds."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._language = language()  # reports may come from other threads
        self._share: float | None = None
        self._step: Message | None = None
        self._line = ""
        self._due = 0.0

    def __call__(self, share: float | None = None, step: Message | None = None) -> None:
        self._share = self._share if share is None else share
        self._step = step or self._step
        if time.monotonic() < self._due:
            return
        with speaking(self._language):
            figure = "" if self._share is None else percent(self._share)
            line = f"{figure:>5} {say(self._step) if self._step else ''}".rstrip()
        if line != self._line:
            self._due = time.monotonic() + (0.1 if self._live else 2.0)
            text = f"\r{line.ljust(len(self._line))}" if self._live else f"{line}\n"
            click.echo(text, err=True, nl=False)
            self._line = line

    def clear(self) -> None:
        if self._live and self._line:
            click.echo(f"\r{' ' * len(self._line)}\r", err=True, nl=False)


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    lines = _Lines()
    try:
        yield lines
    finally:
        lines.clear()
