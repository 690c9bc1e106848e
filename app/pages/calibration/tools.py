"""A page that starts runs and shows them. All such pages share one form and its callbacks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from dash.development.base_component import Component

from app.components.dash_types import ComponentId
from services.calibration.run_records import RunOfKind, SavedRun
from services.spreadsheets import Rows

JOB = "run"
PATH, SHOWN, TABS, FORM = "run-path", "run-shown", "run-tabs", "run-form"
START, PROBLEM, RESULT, HISTORY = "run-start", "run-problem", "run-result", "run-history"
CARRIED, CONFIRM_DELETE, FREE_COUNT = "run-carried", "run-confirm-delete", "run-free-count"


def field_id(name: object) -> ComponentId:
    return {"run-field": name}


def factor_id(name: object, part: str) -> ComponentId:
    return {"run-factor": name, "part": part}


def action_id(name: object) -> ComponentId:
    return {"run-action": name}


@dataclass(frozen=True)
class RunView:
    """How one kind of run is explained, shown and exported."""

    introduction: str
    """English."""
    draw: Callable[[SavedRun], list[Component]]
    sheets: Callable[[SavedRun], Mapping[str, Rows]]

    @classmethod
    def of(
        cls,
        kind: type[RunOfKind],
        introduction: str,
        draw: Callable[[RunOfKind], list[Component]],
        sheets: Callable[[RunOfKind], Mapping[str, Rows]],
    ) -> "RunView":
        """From functions that take that kind only."""
        return cls(
            introduction, lambda run: draw(run.of_kind(kind)), lambda run: sheets(run.of_kind(kind))
        )


VIEWS_BY_PATH: dict[str, Mapping[str, RunView]] = {}
"""By path, the kinds of run that each page offers. The first is its default."""


def path_of(kind: str) -> str:
    return next(path for path, views in VIEWS_BY_PATH.items() if kind in views)
