"""What the three models of Sánchez (2017) share: rain, populations and the way they count."""

import math
from collections.abc import Iterator, Mapping
from typing import Literal, TypedDict

from models.errors import N_
from models.published.analysis import reproduction_number
from models.published.declaration import (
    MOSQUITOES,
    NO_UNIT,
    PEOPLE,
    PER_WEEK,
    Caveat,
    Configured,
    Experiment,
    Indicator,
    Input,
    Option,
    Parameter,
    Remainder,
    Reported,
    State,
    Variant,
    Window,
    Yearly,
    YearlyRow,
)
from models.published.setup import configure

FIRST_YEAR, FITTED_WEEKS = 2005, 572
_QUARTER = 13
_QUARTERS = (0.75, 1.17, 0.94, 1.14)
# Table 7, by year.
_ENSO = {
    year: factor
    for first, last, factor in (
        (2005, 2007, 1.53),
        (2009, 2010, 0.89),
        (2011, 2013, 1.52),
        (2014, 2016, 0.83),
    )
    for year in range(first, last + 1)
}
# Our reading of section 4.1, with the factors of table 7's latest episodes.
_OUTLOOK = {2016: 0.83, 2017: 1.52, 2018: 1.52}
# Table 6: millimetres by quarter, 2005–2015.
_RAIN = (
    *(195.2, 685.5, 443.3, 476.7),
    *(379.1, 715.4, 363.1, 567.5),
    *(240.2, 532.8, 641.7, 632.8),
    *(493.6, 847.8, 756.4, 456.4),
    *(343.3, 499.6, 243.1, 417.9),
    *(100.2, 375.1, 444.9, 653.9),
    *(298.6, 442.5, 401.6, 595.1),
    *(277.3, 464.3, 219.6, 564.7),
    *(520.2, 284.6, 271.9, 278.3),
    *(249.5, 222.5, 268.6, 389.3),
    *(251.6, 156.9, 166.6, 92.6),
)


def _rain(options: Mapping[str, str], until: float) -> Iterator[Window]:
    factors = _ENSO if options["rain"] == "enso" else {}
    factors = factors | (_OUTLOOK if options["outlook"] == "enso" else {})
    mean = math.fsum(_RAIN) / len(_RAIN)
    for quarter in range(int(until // _QUARTER) + 1):
        start = float(quarter * _QUARTER)
        if options["rain"] == "measured" and quarter < len(_RAIN):
            yield Window(_RAIN[quarter] / mean, start, _QUARTER)
        else:
            scale = factors.get(FIRST_YEAR + quarter // 4, 1.0)
            yield Window(f"k{quarter % 4 + 1}", start, _QUARTER, scale)


RAIN = Input("delta", N_("Rain, as a multiple of the mean quarter's"), _rain, neutral=1.0)
_RAIN_CHOICES = {
    "quarters": N_("Mean quarters"),
    "enso": N_("Mean quarters with El Niño and La Niña (table 7)"),
    "measured": N_("Measured rain (table 6)"),
}
_OUTLOOK_CHOICES = {
    "mean": N_("Mean quarters"),
    "enso": N_("Assumed: El Niño in 2016, La Niña in 2017–2018"),
}
_QUARTER_LABELS = (
    N_("Rain in the first quarter"),
    N_("Rain in the second quarter"),
    N_("Rain in the third quarter"),
    N_("Rain in the fourth quarter"),
)


def shared_parameters(
    people: float, mosquitoes: float, mu_h: float, mu_v: float, beta_v: float
) -> tuple[Parameter, ...]:
    return (
        Parameter("beta_V", N_("Transmission to mosquitoes"), PER_WEEK, beta_v, (0, 4)),
        Parameter("mu_V", N_("Mosquito births and deaths"), PER_WEEK, mu_v, (0.02, 1)),
        Parameter("mu_H", N_("Human births and deaths"), PER_WEEK, mu_h, (1e-4, 0.03)),
        Parameter("N_H", N_("Human population"), PEOPLE, people, (100, 10_000), positive=True),
        Parameter("N_V", N_("Mosquito population"), MOSQUITOES, mosquitoes, (50, 10_000)),
        *(
            Parameter(f"k{n}", label, NO_UNIT, level, (0.2, 2.5), source=N_("Table 6"))
            for n, (label, level) in enumerate(zip(_QUARTER_LABELS, _QUARTERS, strict=True), 1)
        ),
    )


def susceptible_mosquitoes(rate: str) -> State:
    label = N_("Susceptible mosquitoes")
    return State("S_V", label, MOSQUITOES, Remainder("N_V"), (50, 10_000), rate, panel=label)


def susceptible_people(rate: str) -> State:
    label = N_("Susceptible people")
    return State("S_H", label, PEOPLE, Remainder("N_H"), (100, 10_000), rate, panel=label)


def infected_mosquitoes(name: str, label: str, initial: float, rate: str) -> State:
    panel = N_("Infected mosquitoes")
    return State(
        name,
        label,
        MOSQUITOES,
        initial,
        (0, 100),
        rate,
        panel=panel,
        otherwise="S_V",
        infected=True,
    )


def infected_people(name: str, label: str, initial: float, rate: str, panel: str) -> State:
    return State(
        name, label, PEOPLE, initial, (0, 200), rate, panel=panel, otherwise="S_H", infected=True
    )


def recovered_people(name: str, label: str, initial: float, rate: str) -> State:
    return State(
        name, label, PEOPLE, initial, (0, 500), rate, panel=N_("Recovered people"), otherwise="S_H"
    )


def r0_with_equal_populations(setup: Configured) -> float | None:
    changes = {**setup.changes, "N_V": setup.values["N_H"]}
    return reproduction_number(configure(setup.model, changes))


def history(*published: YearlyRow) -> Yearly:
    reported = (5697, 6953, 3536, 1535, 2591, 2156, 500, 2034, 6297, 5112, 2319)
    return Yearly(
        N_("Cases by year, 2005–2015"),
        N_(
            "The thesis shows its rain only in a figure, so its yearly cases cannot be matched "
            "exactly. Cases are the sum of each week's infected people, as in the thesis."
        ),
        range(FIRST_YEAR, 2016),
        0,
        (*published, YearlyRow(N_("Reported, according to the thesis (table 19)"), reported)),
    )


class _CommonFields(TypedDict):
    citation: str
    time_unit: Literal["week"]
    horizon: int
    options: tuple[Option, ...]
    indicators: tuple[Indicator, ...]
    reported: Reported


COMMON: _CommonFields = {
    "citation": "Sánchez (2017)",
    "time_unit": "week",
    "horizon": FITTED_WEEKS,
    "options": (
        Option("rain", N_("Rain in 2005–2015"), _RAIN_CHOICES),
        Option("outlook", N_("Rain from 2016"), _OUTLOOK_CHOICES),
    ),
    "indicators": (
        Indicator(
            "r0_equal_populations",
            N_("R0 with one mosquito a person, as in the thesis"),
            r0_with_equal_populations,
        ),
    ),
    "reported": Reported(("68001", "68276", "68307", "68547"), (FIRST_YEAR, 1)),
}
RAIN_EXPERIMENT = Experiment(
    "rain",
    N_("Three readings of the rain"),
    N_("The thesis gives its rain in tables 6 and 7, and the signal it used only in figure 23."),
    tuple(Variant(label, {"rain": name}) for name, label in _RAIN_CHOICES.items()),
)
SCALE = Caveat(
    N_(
        "The thesis's numbers appear only if its thousands of inhabitants are read as single "
        "people, and each week's infected people are counted as new cases. That is the default "
        "here, so the curve is no estimate of real infections."
    ),
    lambda setup: setup.values["N_H"] < 100_000,
)
WEEKLY_RATES = N_("Every rate is per week, although tables 1–3 label some per day.")
NO_RAIN_SIGNAL = N_(
    "The thesis shows its rain only in a figure; ours is the mean quarters. The other readings of "
    "the rain leave a gap too, so it may not be the only cause."
)
