"""The functions that workers may run: `work(actor, progress, **arguments) -> result`."""

import importlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from data.messages import InputError
from services.jobs.names import FUNCTIONS, name_of_path

JobFunction = TypeVar("JobFunction", bound=Callable[..., Any])


@dataclass(frozen=True)
class JobKind:
    work: Callable[..., Any]
    local: bool


_kinds: dict[str, JobKind] = {}


def job(work: JobFunction) -> JobFunction:
    """Let a function be submitted. It can still be called directly."""
    _kinds[kind_name(work)] = JobKind(work, local=False)
    return work


def local_job(work: JobFunction) -> JobFunction:
    """A job that reads private files in the home folder.

    Only a worker with that folder runs it, and the text of an unforeseen error, which might
    quote those files, is kept out of the log.
    """
    _kinds[kind_name(work)] = JobKind(work, local=True)
    return work


def kind_name(work: Callable[..., Any]) -> str:
    return name_of_path(f"{work.__module__}:{work.__name__}")


def find_kind(name: str) -> JobKind:
    if name not in _kinds:
        module = FUNCTIONS.get(name, name).partition(":")[0]
        with suppress(ModuleNotFoundError):
            importlib.import_module(module)
    if name not in _kinds:
        raise InputError("This task was started by another version of Zancudo. Start it again.")
    return _kinds[name]
