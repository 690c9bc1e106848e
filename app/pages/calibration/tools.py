"""A page that starts runs and shows them. All such pages share one form and its callbacks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dash.development.base_component import Component

from services.calibration.runs import Run
from services.spreadsheets import Rows

JOB = "run"
PATH, SHOWN, TABS, FORM = "run-path", "run-shown", "run-tabs", "run-form"
START, PROBLEM, RESULT, HISTORY = "run-start", "run-problem", "run-result", "run-history"
CARRIED, CONFIRM_DELETE, FREE_COUNT = "run-carried", "run-confirm-delete", "run-free-count"


def field_id(name: Any) -> dict[str, Any]:
    return {"run-field": name}


def factor_id(name: Any, part: str) -> dict[str, Any]:
    return {"run-factor": name, "part": part}


def action_id(name: Any) -> dict[str, Any]:
    return {"run-action": name}


@dataclass(frozen=True)
class RunView:
    """How one kind of run is explained, shown and exported."""

    introduction: str
    """English."""
    draw: Callable[[Run], list[Component]]
    sheets: Callable[[Run], Mapping[str, Rows]]


VIEWS_BY_PATH: dict[str, Mapping[str, RunView]] = {}
"""By path, the kinds of run that each page offers. The first is its default."""


def path_of(kind: str) -> str:
    return next(path for path, views in VIEWS_BY_PATH.items() if kind in views)
