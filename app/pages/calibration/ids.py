"""Component ids. All the pages of runs share one form, and so its ids and callbacks."""

from app.components.dash_types import ComponentId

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
