"""Run the papers' models, and set their results beside the papers' and beside reported cases."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypedDict

from data.messages import InputError, Message
from data.places import parse_places
from data.snapshot import current_snapshot
from models.arrays import Array
from models.published import all_models, get_model
from models.published.analysis import Stability, equilibria, reproduction_number
from models.published.declaration import (
    PEOPLE,
    Experiment,
    Finding,
    Model,
    Settings,
    Yearly,
    YearlyRow,
)
from models.published.setup import Setup, configure
from models.published.solver import Trajectory, simulate
from models.published.yearly import yearly_row
from services.surveillance.lookup import territory_name
from services.workload import expect

DEFAULT_MODEL = "bello"
_SECONDS = 1.2  # mostly to load SymPy and to compile, which a web process is better without
_FEWEST_TO_SCORE = 3


class ModelHeading(TypedDict):
    """A published model, in brief."""

    name: str
    title: Message
    citation: str
    time_unit: Literal["week", "day", "year"]
    horizon: int
    """The last time of a run, unless it is set."""
    states: list[str]


class ModelList(TypedDict):
    """The published models."""

    models: list[ModelHeading]


class ModelParameter(TypedDict):
    """A number that a run can set: a rate, an initial state or part of a pulse."""

    label: Message
    unit: Message
    default: float
    bounds: tuple[float, float]
    """Where a fit searches. They limit nothing else."""
    source: Message


class ModelFinding(TypedDict):
    """A figure as the paper prints it, beside ours."""

    label: Message
    published: float | None
    computed: float | None
    reason: Message | None
    """Why they differ, if they do."""


class ModelDescription(ModelHeading):
    """A published model in full."""

    equations: dict[str, str]
    """Each state's rate of change, in the paper's symbols."""
    definitions: dict[str, str]
    """The symbols that the equations use for longer expressions."""
    parameters: dict[str, ModelParameter]
    options: dict[str, list[str]]
    """Settings with named values. The first is the default."""
    findings: list[ModelFinding]
    corrections: list[Message]
    """Misprints of the paper, and how they were read."""


class ModelEquilibrium(TypedDict):
    """States at which the model rests."""

    kind: Literal["disease_free", "endemic"]
    stability: Stability
    states: dict[str, float]


class ModelYears(TypedDict):
    """The output added up by 52-week year, as in one of the paper's tables."""

    cases: dict[str, float]
    illness_cost: float | None
    programme_cost: float | None


class ModelSolution(TypedDict):
    """One run of a published model, at each whole time."""

    model: str
    time: list[int]
    output: Array
    """The curve that is compared with reported cases."""
    states: dict[str, Array]
    r0: float | None
    """Null where it is undefined, as when nobody ever recovers."""
    indicators: dict[str, float | None]
    """The paper's own thresholds and measures."""
    equilibria: list[ModelEquilibrium]
    yearly: list[ModelYears]
    caveats: list[Message]


@dataclass(frozen=True)
class LabelledRun:
    label: Message
    setup: Setup
    trajectory: Trajectory


@dataclass(frozen=True)
class Overlay:
    """Reported weekly cases on a model's clock. Unknown weeks are NaN."""

    place: Message
    weeks: range
    times: NDArray[np.int64]
    cases: NDArray[np.float64]

    def score(self, run: LabelledRun) -> tuple[float, float | None] | None:
        """RMSE and Pearson's r over the known weeks, if there are enough."""
        known = ~np.isnan(self.cases)
        if known.sum() < _FEWEST_TO_SCORE:
            return None
        cases, output = self.cases[known], run.trajectory.output[self.times[known]]
        varies = np.ptp(cases) > 0 and np.ptp(output) > 1e-9
        rmse = float(np.sqrt(np.mean((output - cases) ** 2)))
        return rmse, float(np.corrcoef(cases, output)[0, 1]) if varies else None


def parse_changes(pairs: Iterable[str]) -> dict[str, str]:
    """From `name=value` or `name:value`. The last of a repeated name holds."""
    changes = {}
    for pair in pairs:
        name, *value = (part.strip() for part in re.split("[=:]", pair, maxsplit=1))
        if not name or not value:
            raise InputError(
                "Write “{text}” as name=value, as in beta=0.5.", field="set", text=pair[:40]
            )
        changes[name] = value[0]
    return changes


def run(setup: Setup, label: Message | None = None) -> LabelledRun:
    expect(_SECONDS + 1e-4 * setup.horizon + 1e-3 * len(setup.changes))
    return LabelledRun(label or Message("These values"), setup, simulate(setup))


def find_experiment(model: Model, name: str) -> Experiment:
    for experiment in model.experiments:
        if experiment.name == name:
            return experiment
    raise InputError(
        "The model {model} has no such experiment. It has: {allowed}.",
        field="experiment",
        model=model.name,
        allowed=[experiment.name for experiment in model.experiments] or "—",
    )


def experiment_runs(setup: Setup, experiment: Experiment) -> list[LabelledRun]:
    return [
        run(setup.changed(variant.changes), Message(variant.label, value=variant.value))
        for variant in experiment.runs
    ]


def takes_overlay(model: Model) -> bool:
    return model.output_unit == PEOPLE and model.time_unit != "year"


def overlay(setup: Setup, place: str, first_week: int) -> Overlay:
    """`first_week` falls on time 0."""
    codes, spacing = parse_places(place), 7 if setup.model.time_unit == "day" else 1
    times = np.arange(0, setup.horizon + 1, spacing)
    weeks = range(first_week, first_week + len(times))
    cases = current_snapshot().grid.series(codes, weeks).cases
    return Overlay(territory_name(codes), weeks, times, cases)


def caveats(runs: Sequence[LabelledRun]) -> list[Message]:
    declared = runs[0].setup.model.caveats
    return [Message(c.text) for c in declared if any(c.applies(each.setup) for each in runs)]


def yearly_tables(
    runs: Sequence[LabelledRun], first: int = 0
) -> list[tuple[Yearly, list[YearlyRow]]]:
    """Each table that lies between `first` and the horizon, with a row for each run."""
    setup = runs[0].setup
    return [
        (table, [yearly_row(table, each.setup) for each in runs])
        for table in setup.model.yearly
        if first <= table.start and table.weeks[-1] <= setup.horizon
    ]


@cache
def findings(model: Model) -> list[tuple[Finding, float | None]]:
    expect(_SECONDS)
    return [(finding, finding.compute()) for finding in model.findings]


def list_models() -> ModelList:
    return {"models": [_heading(model) for model in all_models().values()]}


def describe_model(name: str) -> ModelDescription:
    model = get_model(name)
    return {
        **_heading(model),
        "equations": {f"{state.name}'": state.rate for state in model.states},
        "definitions": dict(model.definitions),
        "parameters": {
            factor.name: {
                "label": Message(factor.label),
                "unit": Message(factor.unit),
                "default": factor.default,
                "bounds": factor.bounds,
                "source": Message(factor.source or model.source),
            }
            for factor in configure(model).factors.values()
        },
        "options": {option.name: list(option.choices) for option in model.options},
        "findings": [
            {
                "label": Message(finding.label),
                "published": finding.published,
                "computed": value,
                "reason": Message(finding.reason) if finding.reason else None,
            }
            for finding, value in findings(model)
        ],
        "corrections": [Message(text) for text in model.corrections],
    }


def run_model(name: str, changes: Settings) -> ModelSolution:
    model = get_model(name)
    result = run(configure(model, changes))
    setup, trajectory = result.setup, result.trajectory
    indicators = [*filter(None, [model.threshold]), *model.indicators]
    return {
        "model": name,
        "time": list(range(setup.horizon + 1)),
        "output": trajectory.output,
        "states": trajectory.states,
        "r0": reproduction_number(setup),
        "indicators": {indicator.name: indicator.compute(setup) for indicator in indicators},
        "equilibria": [
            {"kind": each.kind, "stability": each.stability, "states": each.states}
            for each in equilibria(setup)
        ],
        "yearly": [
            {
                "cases": dict(zip(map(str, table.years), row.cases, strict=True)),
                "illness_cost": row.illness_cost,
                "programme_cost": row.programme_cost,
            }
            for table, (row,) in yearly_tables([result])
        ],
        "caveats": caveats([result]),
    }


def curve_rows(result: LabelledRun) -> list[list[str | float]]:
    """A header, then the time, the output, each total and each state."""
    trajectory = result.trajectory
    totals = {total.name: trajectory.total(total.states) for total in result.setup.model.totals}
    columns = {"output": trajectory.output, **totals, **trajectory.states}
    rows = np.column_stack(list(columns.values())).tolist()
    return [["time", *columns], *([time, *row] for time, row in enumerate(rows))]


def _heading(model: Model) -> ModelHeading:
    return {
        "name": model.name,
        "title": Message(model.title),
        "citation": model.citation,
        "time_unit": model.time_unit,
        "horizon": model.horizon,
        "states": model.state_names,
    }
