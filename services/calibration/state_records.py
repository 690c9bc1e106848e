"""A model's states through time, as the Hopfield estimator needs them: from data, or simulated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from data.messages import InputError, Message
from data.snapshot import current_snapshot
from data.weeks import year_of
from models.arrays import Array
from models.calibration.goodness import require_usable
from models.published.hidden_ratio import settled_ratio
from models.published.setup import Setup
from models.published.solver import simulate
from services.calibration.results import HopfieldSeries
from services.calibration.series import WeeklySeries

_FEWEST_ROWS = 6
_LONGEST_TABLE_YEARS = 100
_START_SHARE = 0.1


@dataclass(frozen=True)
class StateRecord:
    setup: Setup
    """It starts from the record's first state."""
    times: Array
    states: dict[str, Array]
    about: HopfieldSeries
    true_rates: dict[str, Array] = field(default_factory=dict)
    """For each step of a simulated record."""

    @classmethod
    def of(
        cls, setup: Setup, times: Array, states: dict[str, Array], about: HopfieldSeries
    ) -> "StateRecord":
        start = {f"{name}_0": float(values[0]) for name, values in states.items()}
        return cls(setup.changed(start), times, states, about)


def simulated_record(
    setup: Setup,
    times: Array,
    levels: Mapping[str, Sequence[float]],
    observed: Sequence[str],
    noise: float,
    seed: int,
) -> StateRecord:
    """Each rate holds its levels in turn, for equal spans. Observed states get relative noise."""
    stepped, true_rates = setup, {}
    for name, values in levels.items():
        starts = np.arange(len(values)) * (len(times) - 1) // len(values)
        stepped = stepped.with_steps(name, times[starts].tolist(), values)
        true_rates[name] = np.repeat(values, np.diff([*starts, len(times) - 1]))
    states, random = simulate(stepped, times).states, np.random.default_rng(seed)
    for name in observed:
        states[name][1:] *= random.lognormal(-(noise**2) / 2, noise, len(times) - 1)
    return StateRecord(setup, times, states, {"name": Message("Simulated series")}, true_rates)


def daily_record(setup: Setup, series: WeeklySeries) -> StateRecord:
    """Havana's S, I and R for each day, from weekly new cases.

    A monotone curve through the running total shares each week's cases among its days, which
    keeps every week's total. People then leave I at the model's own rates.
    """
    from scipy.interpolate import PchipInterpolator

    require_usable(series.cases)
    known = np.flatnonzero(~np.isnan(series.cases))
    cases = np.interp(np.arange(known[-1] + 1), known, series.cases[known])
    # With nobody ill at the start, the model could never take off when it is simulated again.
    skipped = int(known[np.argmax(cases[known] >= _START_SHARE * cases.mean())])
    cases = cases[skipped:]
    require_usable(series.cases[skipped : known[-1] + 1])
    first = None if series.first_week is None else series.first_week + skipped
    people = setup.values["N"]
    if series.codes and first is not None and "N" not in setup.changes:
        people = current_snapshot().population.total(series.codes, year_of(first)) or people

    days = np.arange(7.0 * len(cases) + 1)
    total = PchipInterpolator(days[::7], np.cumsum([0, *cases]))(days)
    mortality = setup.values["mu_H"]
    leaving = setup.values["r"] + mortality
    if not leaving:
        raise InputError("This must be more than {gt}.", field="r", gt=0)
    staying = np.exp(-leaving)
    ill, spared = np.empty((2, len(days)))
    ill[0] = cases[0] / 7 / leaving
    spared[0] = people - ill[0]
    for day, new in enumerate(np.diff(total)):
        ill[day + 1] = ill[day] * staying + new * (1 - staying) / leaving
        spared[day + 1] = spared[day] - new + mortality * (people - spared[day])
    if spared.min() <= 0:
        raise InputError("The series has more cases than the population.", field="N")
    states = {"S": spared, "I": ill, "R": np.maximum(people - spared - ill, 0)}
    used = WeeklySeries(cases, first, series.codes, series.name).document()
    filled = int(np.isnan(series.cases[skipped : known[-1] + 1]).sum())
    about: HopfieldSeries = {
        "name": used["name"],
        "place": used["place"],
        "from": used["from"],
        "cases": used["cases"],
        "filled": filled,
        "skipped": skipped,
    }
    return StateRecord.of(setup.changed({"N": people}), days, states, about)


def detection_record(setup: Setup, table: Sequence[Sequence[float]]) -> StateRecord:
    """Cuba's HIV states from rows of year, Y1, Y2 and, if it is known, X."""
    if len(table) < _FEWEST_ROWS or {len(row) for row in table} not in ({3}, {4}):
        raise InputError(
            "At least {count} rows are needed, each with the year, Y1 and Y2, and X in all rows "
            "or in none.",
            field="table",
            count=_FEWEST_ROWS,
        )
    years, tested, traced, *given = np.array(table).T
    times, detected = years - years[0], tested + traced
    if (np.diff(times) <= 0).any() or times[-1] > _LONGEST_TABLE_YEARS:
        raise InputError(
            "The years must increase, and span {most} years at most.",
            field="table",
            most=_LONGEST_TABLE_YEARS,
        )
    if not detected.all() or (given and not given[0].all()):
        raise InputError("Y1 + Y2, and X if given, must be above zero in every row.", field="table")
    hidden = given[0] if given else _undetected(setup, times, detected)
    # No rate that is estimated depends on Z.
    states = {"X": hidden, "Y1": tested, "Y2": traced, "Z": np.zeros(len(times))}
    about: HopfieldSeries = {
        "name": Message("Given series"),
        "first_year": float(years[0]),
        "inferred": not given,
    }
    return StateRecord.of(setup, times, states, about)


def _undetected(setup: Setup, times: Array, detected: Array) -> Array:
    """X + Y obeys a linear equation that has neither k1 nor k2, so X follows from Y.

    It is solved backwards from the model's settled ratio X/Y: that way the error of this one
    assumption dies out, where forwards it would grow exponentially.
    """
    values = setup.values
    growth = values["lambda"] - values["beta"] - values["mu"]
    gain = values["lambda_prime"] - values["mu"] - values["beta_prime"] - growth
    infected = detected * (1 + (settled_ratio(values) or 1))
    for n in reversed(range(len(times) - 1)):
        step = times[n + 1] - times[n]
        shrink = np.exp(-growth * step)
        added = gain * step * (detected[n] + shrink * detected[n + 1]) / 2
        infected[n] = shrink * infected[n + 1] - added
    if (infected <= detected).any():
        raise InputError(
            "The model cannot produce this series with any number of undetected people. Give X "
            "as a fourth column.",
            field="table",
        )
    return infected - detected
