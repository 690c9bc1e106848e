"""A form's state is its page's query. This turns that into a run's settings, and back."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from app.pages.calibration.view_registry import VIEWS_BY_PATH
from app.present.published.address import model_query, read_model
from app.web.addresses import Address
from data.messages import InputError
from data.weeks import parse_week, week_at, week_label
from models.published import get_model
from models.published.setup import Setup, configure
from services.calibration.fits import A_WEEK
from services.calibration.plain_tables import pasted_table
from services.calibration.run_records import ComparisonRun, FitRun, HopfieldRun, SavedRun
from services.calibration.settings import RUN_KINDS, Comparison, Hopfield, OfFactors
from services.calibration.varying_rates import STUDIES
from services.published import DEFAULT_MODEL, parse_changes

Query = Mapping[str, str]

BOUNDS = "bounds"
"""As a spread: each value moves between its bounds."""
SIMULATED, GIVEN = "simulated", "given"
WORDS = ("method", "estimator", "summary")
NUMBERS = ("starts", "smoothing", "spread", "tolerance", "samples", "iterations", "noise", "seed")
_COMPARED = "bello,amb-severity,amb-two,amb-three"
_SHORTEST_DEFAULT_WEEKS = 52


def completed(path: str, query: Query) -> dict[str, str]:
    """With the choices that every form needs filled in."""
    kinds = list(VIEWS_BY_PATH[path])
    state = {"model": DEFAULT_MODEL, **query}
    state["kind"] = query["kind"] if query.get("kind") in kinds else kinds[0]
    if state["kind"] == "hopfield":
        if state["model"] not in STUDIES:
            state |= {"model": next(iter(STUDIES)), "set": ""}
        state.setdefault("source", GIVEN if takes_weeks(state) else SIMULATED)
    if state["kind"] == "comparison":
        state.setdefault("models", _COMPARED)
    if "series" in RUN_KINDS[state["kind"]].model_fields and "to" not in state:
        state = _usual_series(state) | state
    return state


def setup_of(state: Query) -> Setup:
    name, changes = read_model(Address("", state))
    return configure(get_model(name), changes)


def takes_weeks(state: Query) -> bool:
    if state["kind"] == "hopfield":
        return bool(get_model(state["model"]).delay) and state.get("source") != SIMULATED
    return "series" in RUN_KINDS[state["kind"]].model_fields


def free_of(state: Query, setup: Setup) -> list[str]:
    if "free" not in state:
        return list(setup.model.free)
    return [setup.factor(name).name for name in state["free"].split(",") if name.strip("-")]


def bounds_of(state: Query) -> dict[str, list[float | str]]:
    pairs = parse_changes(filter(None, state.get("bounds", "").split(",")))
    return {
        name: [_number(end) for end in f"{ends}:".split(":")[:2]] for name, ends in pairs.items()
    }


def settings_of(state: Query) -> dict[str, object]:
    """As typed, for `start_run` to check."""
    fields = RUN_KINDS[state["kind"]].model_fields
    settings: dict[str, object] = {"kind": state["kind"]}
    settings |= {name: state[name] for name in WORDS if name in fields and state.get(name)}
    settings |= {n: _number(state[n]) for n in NUMBERS if n in fields and state.get(n)}
    if settings.get("spread") == BOUNDS:
        settings["spread"] = None
    if "models" in fields:
        settings["models"] = [name for name in state["models"].split(",") if name]
    else:
        settings |= {"model": state["model"], "set": dict(setup_of(state).changes)}
    if "free" in fields:
        free = settings["free"] = free_of(state, setup_of(state))
        bounds = {name: ends for name, ends in bounds_of(state).items() if name in free}
        settings["bounds"] = bounds
        for name, ends in bounds.items():
            if any(isinstance(end, str) for end in ends):
                raise InputError("Each bound must be a number.", field=name)
    if takes_weeks(state):
        settings["series"] = {name: state.get(name) or None for name in ("place", "from", "to")}
    elif state.get("source") == GIVEN and "table" in fields:
        settings["table"] = pasted_table(state["table"]) if state.get("table", "").strip() else []
    return settings


def state_of(run: SavedRun) -> dict[str, str]:
    """The form that would make this run again, as far as a form can."""
    settings, stored = run.settings, run.settings.to_json()
    state = {name: str(stored[name]) for name in ("kind", *WORDS, *NUMBERS) if name in stored}
    if state.get("spread") == "None":
        state["spread"] = BOUNDS
    if isinstance(settings, Comparison):
        state["models"] = ",".join(settings.models)
    else:
        state |= model_query(settings.model, settings.changes)
    if isinstance(settings, OfFactors):
        if settings.free is not None:
            state["free"] = ",".join(dict.fromkeys([*settings.free, *settings.bounds]))
        if settings.bounds:
            state["bounds"] = bounds_text(settings.bounds)
    if isinstance(run, FitRun | ComparisonRun | HopfieldRun):
        series = run.settings.series
        if series and (place := run.result["series"].get("place")):
            state |= {"place": place, "from": series.first or "", "to": series.last or ""}
    if isinstance(settings, Hopfield):
        state["source"] = GIVEN if settings.series or settings.table else SIMULATED
        state["table"] = "\n".join("\t".join(map(str, row)) for row in settings.table or ())
    return state


def bounds_text(bounds: Mapping[str, Sequence[float | str]]) -> str:
    return ",".join(f"{name}:{low}:{high}" for name, (low, high) in bounds.items())


def _number(text: str) -> float | str:
    """Text that is no number is passed on, for the settings to refuse by name."""
    try:
        return float(text)
    except ValueError:
        return text


def _usual_series(state: Query) -> dict[str, str]:
    """The paper's own series, or else that of the default model."""
    setup = setup_of(state)
    if not setup.model.reported:
        setup = configure(get_model(DEFAULT_MODEL))
    reported = setup.model.reported
    assert reported
    first = week_at(*reported.start)
    with suppress(InputError):
        first = parse_week(state.get("from", ""))
    weeks = max(int(setup.horizon / A_WEEK[setup.model.time_unit]), _SHORTEST_DEFAULT_WEEKS)
    last = first + weeks - 1
    return {"place": ",".join(reported.places), "from": week_label(first), "to": week_label(last)}
