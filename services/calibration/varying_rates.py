"""The Hopfield estimator on the two models of García-Garaluz (2014)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from data.messages import InputError, Message
from models.arrays import Array
from models.calibration.batches import Box
from models.calibration.goodness import goodness
from models.errors import ModelError
from models.published import get_model
from models.published.hidden_ratio import detection_threshold, growth_rate
from models.published.setup import Setup, configure
from models.published.solver import simulate
from services.calibration import state_records
from services.calibration.results import (
    HopfieldResult,
    RatesThroughTime,
    SolvedRates,
    UnsolvedRates,
    fit_quality,
    gapped,
    listed,
)
from services.calibration.series import weekly_series
from services.calibration.settings import Hopfield
from services.calibration.state_records import StateRecord
from services.documents.refusals import checked_choice
from services.progress import Progress


@dataclass(frozen=True)
class Study:
    levels: Mapping[str, tuple[float, ...]]
    """The rates to estimate, each with its successive values in the simulated series."""
    highest: float
    observed: tuple[str, ...]
    threshold: str
    step: float
    """Of the simulated series, as in the thesis's data."""


STUDIES = {
    "havana": Study({"beta": (0.09, 0.02, 0.07, 0.01)}, 0.6, ("I",), "R0", 1),
    "cuba-hiv": Study(
        {"k1": (0.38, 0.25, 0.42), "k2": (0.25, 0.08, 0.16)}, 2, ("Y1", "Y2"), "D0", 1 / 3
    ),
}
_FEWEST_SOURCES = 1.0  # people: with fewer to have caught it from, cases say nothing of β
FEW_ILL = 10
"""Below this many people ill on a usual day before, chance alone moves β by about half."""
_NEAR_HIGHEST = 0.98
_SLOWEST_GROWTH = 1e-3  # a year


def check_hopfield(settings: Hopfield) -> StateRecord | None:
    """The record of a given series; None if one is to be simulated."""
    checked_choice(settings.model, STUDIES, "model")
    setup = configure(get_model(settings.model), settings.changes)
    weekly = bool(setup.model.delay)
    if (settings.table if weekly else settings.series) is not None:
        raise InputError(
            "havana takes a weekly series, and cuba-hiv a table.",
            field="table" if weekly else "series",
        )
    if settings.series:
        return state_records.daily_record(setup, weekly_series(settings.series))
    return None if settings.table is None else state_records.detection_record(setup, settings.table)


def run_hopfield(settings: Hopfield, progress: Progress) -> HopfieldResult:
    from models.calibration.hopfield import hopfield_rates

    progress(0, Message("Estimating the rates"))
    record = check_hopfield(settings) or _simulated(settings)
    study, setup, times = STUDIES[settings.model], record.setup, record.times
    names = list(study.levels)
    # A and b are taken halfway through each step, so the estimates suit an accurate solver too.
    middle = (times[:-1] + times[1:]) / 2
    states = {name: np.interp(middle, times, values) for name, values in record.states.items()}
    sources = _delayed(record, middle)
    slopes, drift = _linear_form(setup, study, states, sources)
    observed = np.column_stack([record.states[name] for name in study.observed])
    ranges = Box(np.zeros(len(names)), np.full(len(names), study.highest))
    estimates = hopfield_rates(observed, slopes, drift, np.diff(times), ranges, settings.iterations)
    rates = dict(zip(names, estimates.T, strict=True))

    progress(0.6, Message("Simulating {model}", model=settings.model))
    again = _simulated_again(record, rates)
    silent = sources < _FEWEST_SOURCES if setup.model.delay else np.zeros(len(middle), dtype=bool)
    few = FEW_ILL * sum(_lag_weights(setup).values()) if settings.series else 0
    found: RatesThroughTime = {
        "series": record.about,
        "time": listed(times),
        "rate_time": listed(middle),
        "rates": {name: gapped(np.where(silent, np.nan, values)) for name, values in rates.items()},
        "true_rates": {name: listed(values) for name, values in record.true_rates.items()},
        "threshold": gapped(np.where(silent, np.nan, _threshold(setup, states, rates))),
        "few_cases": (sources < few).tolist(),
        "growing_below_one": 0 if setup.model.delay else _growing_below_one(setup, rates),
        "at_highest": int(
            np.sum((estimates > _NEAR_HIGHEST * study.highest).any(axis=1) & ~silent)
        ),
        "observed": {name: listed(record.states[name]) for name in study.observed},
        "simulated": {name: listed(again[name]) for name in study.observed} if again else None,
    }
    if not again:
        unsolved: UnsolvedRates = {**found, "verdict": "poor"}
        return unsolved
    output = np.sum([again[name] for name in study.observed], axis=0)
    solved: SolvedRates = {**found, **fit_quality(goodness(observed.sum(axis=1), output))}
    return solved


def _simulated(settings: Hopfield) -> StateRecord:
    study, setup = STUDIES[settings.model], configure(get_model(settings.model), settings.changes)
    times = np.arange(max(round(setup.horizon / study.step), 12) + 1.0) * study.step
    return state_records.simulated_record(
        setup, times, study.levels, study.observed, settings.noise, settings.seed
    )


def _lag_weights(setup: Setup) -> dict[int, float]:
    if not (delay := setup.model.delay):
        return {}
    lags = range(int(setup.values[delay.first]), int(setup.values[delay.last]) + 1)
    return {lag: float(np.exp(-setup.values[delay.decay] * lag)) for lag in lags}


def _delayed(record: StateRecord, times: Array) -> Array:
    total = np.zeros(len(times))
    if delay := record.setup.model.delay:
        for lag, weight in _lag_weights(record.setup).items():
            total += weight * np.interp(times - lag, record.times, record.states[delay.state])
    return total


def _linear_form(
    setup: Setup, study: Study, states: Mapping[str, Array], delayed: Array
) -> tuple[Array, Array]:
    """A and b of the observed states, read off the model's own equations."""
    from models.published.symbolic import system_of

    system, order = system_of(setup.model), setup.model.state_names

    def speeds(only: str | None) -> Array:
        values = setup.in_force(0) | {name: float(name == only) for name in study.levels}
        rates = system.rates(system.arguments([states[name] for name in order], values, delayed))
        return np.column_stack([rates[order.index(name)] for name in study.observed])

    drift = speeds(None)
    slopes = np.stack([speeds(name) - drift for name in study.levels], axis=-1)
    if not np.isfinite(slopes).all():
        raise ModelError("The model cannot be solved at its nominal values. Change them.")
    return slopes, drift


def _threshold(setup: Setup, states: Mapping[str, Array], rates: Mapping[str, Array]) -> Array:
    """R0 by the thesis's equation 4.4, or D0 by its 2.14."""
    if setup.model.delay:
        spared = states["S"] / np.sum(list(states.values()), axis=0)
        leaving = setup.values["r"] + setup.values["mu_H"] or np.nan
        return rates["beta"] * spared * sum(_lag_weights(setup).values()) / leaving
    return np.array(list(map(detection_threshold, _values_by_step(setup, rates))), dtype=float)


def _growing_below_one(setup: Setup, rates: Mapping[str, Array]) -> int:
    """Steps at which D0 misleads, as it does when k1 is small."""
    return sum(
        (detection_threshold(values) or 1) < 1 and (growth_rate(values) or 0) > _SLOWEST_GROWTH
        for values in _values_by_step(setup, rates)
    )


def _values_by_step(setup: Setup, rates: Mapping[str, Array]) -> list[dict[str, float]]:
    rows = np.column_stack(list(rates.values())).tolist()
    return [{**setup.values, **dict(zip(rates, row, strict=True))} for row in rows]


def _simulated_again(record: StateRecord, rates: Mapping[str, Array]) -> dict[str, Array] | None:
    setup = record.setup
    for name, levels in rates.items():
        setup = setup.with_steps(name, record.times[:-1].tolist(), levels.tolist())
    try:
        return simulate(setup, record.times).states
    except ModelError:
        return None
