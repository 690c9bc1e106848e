"""García-Garaluz (2014), system 2.10 and table 2.1."""

from functools import partial

from models.errors import N_
from models.published import hidden_ratio
from models.published.declaration import (
    OURS,
    PEOPLE,
    PER_YEAR,
    Caveat,
    Configured,
    Experiment,
    Finding,
    Indicator,
    Model,
    Parameter,
    State,
    StateSum,
    Variant,
)
from models.published.setup import configure

_infected = partial(
    State, unit=PEOPLE, bounds=(0, 2000), panel=N_("People with HIV"), infected=True, source=OURS
)
_CHAPTER_3 = {"k1": 0.2, "k2": 0.228}
_RECOVERED_VALUES = N_("Table 3.1 repeats λ and λ′ by mistake. k1 = 0.2 and k2 = 0.228 come close.")


def _values(**changes: float) -> hidden_ratio.Values:
    return configure(MODEL, changes).values


def _d0_misleads(setup: Configured) -> bool:
    d0 = hidden_ratio.detection_threshold(setup.values)
    return d0 is not None and d0 < 1 and hidden_ratio.growth_rate(setup.values) > 0


MODEL: Model = Model(
    name="cuba-hiv",
    title=N_("Cuba: HIV and hidden infections"),
    summary=N_(
        "Not dengue, but the same problem of cases that are never reported: people with HIV are "
        "found by random testing or by tracing contacts."
    ),
    citation="García-Garaluz (2014)",
    source=N_("Table 2.1"),
    time_unit="year",
    horizon=20,
    states=(
        _infected(
            "X",
            N_("Undetected"),
            initial=200,
            rate="(lambda - k1 - beta - mu)*X + lambda_prime*Y - k2*X*Y/(X + Y)",
        ),
        _infected(
            "Y1", N_("Detected by random testing"), initial=90, rate="k1*X - (mu + beta_prime)*Y1"
        ),
        _infected(
            "Y2",
            N_("Detected by contact tracing"),
            initial=10,
            rate="k2*X*Y/(X + Y) - (mu + beta_prime)*Y2",
        ),
        _infected(
            "Z",
            N_("People with AIDS"),
            initial=5,
            rate="beta*X + beta_prime*Y - mu_prime*Z",
            panel=N_("People with AIDS"),
        ),
    ),
    parameters=(
        Parameter(
            "k1", N_("Detection by random testing"), PER_YEAR, 0.38, (0, 1), source=N_("Chapter 2")
        ),
        Parameter(
            "k2", N_("Detection by contact tracing"), PER_YEAR, 0.12, (0, 1), source=N_("Chapter 2")
        ),
        Parameter("lambda", N_("Transmission by the undetected"), PER_YEAR, 0.575, (0, 1.5)),
        Parameter("lambda_prime", N_("Transmission by the detected"), PER_YEAR, 0.0403, (0, 0.3)),
        Parameter("beta", N_("AIDS among the undetected"), PER_YEAR, 0.13, (0, 0.5)),
        Parameter("beta_prime", N_("AIDS among the detected"), PER_YEAR, 0.166, (0, 0.5)),
        Parameter("mu", N_("Mortality with HIV"), PER_YEAR, 0.011, (0, 0.05)),
        Parameter("mu_prime", N_("Mortality with AIDS"), PER_YEAR, 0.774, (0.1, 2)),
    ),
    definitions={"Y": "Y1 + Y2"},
    output=StateSum("Y", N_("Detected people"), ("Y1", "Y2")),
    free=("k1", "k2", "X_0", "Y1_0"),
    threshold=Indicator(
        "D0",
        N_("D0, the detection threshold"),
        lambda setup: hidden_ratio.detection_threshold(setup.values),
    ),
    indicators=(
        Indicator(
            "hidden_ratio",
            N_("Undetected for each detected, in the long run"),
            lambda setup: hidden_ratio.settled_ratio(setup.values),
        ),
        Indicator(
            "growth",
            N_("Yearly growth rate, in the long run"),
            lambda setup: hidden_ratio.growth_rate(setup.values),
        ),
        Indicator(
            "k2_needed",
            N_("Contact tracing at which D0 is 1"),
            lambda setup: hidden_ratio.tracing_needed(setup.values),
        ),
    ),
    experiments=(
        Experiment(
            "tracing",
            N_("More contact tracing"),
            N_("Figure 2.4. With the thesis's values, the epidemic stops growing once D0 is 1."),
            tuple(
                Variant(N_("Tracing of {value} a year"), {"k2": k2}, k2)
                for k2 in (0, 0.12, 0.24, 0.36)
            ),
        ),
    ),
    findings=(
        Finding(
            N_("D0, the detection threshold"),
            None,
            lambda: hidden_ratio.detection_threshold(_values()),
            N_("The thesis shows D0 only in a figure."),
        ),
        Finding(
            N_("Contact tracing at which D0 is 1"),
            None,
            lambda: hidden_ratio.tracing_needed(_values()),
        ),
        Finding(
            N_("Undetected for each detected, in the long run"),
            None,
            lambda: hidden_ratio.settled_ratio(_values()),
        ),
        Finding(
            N_("Hidden ratio in chapter 3"),
            1.1,
            lambda: hidden_ratio.settled_ratio(_values(**_CHAPTER_3)),
            _RECOVERED_VALUES,
        ),
        Finding(
            N_("Yearly growth rate in chapter 3"),
            0.1636,
            lambda: hidden_ratio.growth_rate(_values(**_CHAPTER_3)),
            _RECOVERED_VALUES,
        ),
    ),
    corrections=(
        N_("Contact tracing feeds Y2, as in the equations; the text swaps Y1 and Y2."),
        N_("Equation 3.6 swaps the names of the positive and the negative root."),
        N_("The Lyapunov function subtracts its minimum; equation 3.12 adds it."),
    ),
    caveats=(
        Caveat(
            N_(
                "With little random testing, D0 can be below 1 while the epidemic grows. That is "
                "an artefact of the thesis's formula: go by the growth rate."
            ),
            _d0_misleads,
        ),
        Caveat(N_("The thesis gives no initial state. The default one is ours.")),
    ),
)
