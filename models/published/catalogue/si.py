"""Sánchez (2017), system 1.2 and figure 8."""

from models.errors import N_
from models.published.analysis import reproduction_number
from models.published.declaration import (
    PEOPLE,
    PER_WEEK,
    Finding,
    Model,
    Parameter,
    Remainder,
    State,
    StateSum,
)
from models.published.setup import configure

_PANEL = N_("People")

MODEL: Model = Model(
    name="si",
    title=N_("SI: infection for life"),
    summary=N_("Nobody recovers, as with mosquitoes. The unit of time and the horizon are ours."),
    citation="Sánchez (2017)",
    source=N_("Figure 8"),
    time_unit="week",
    horizon=20,
    states=(
        State(
            "S",
            N_("Susceptible people"),
            PEOPLE,
            Remainder("N", ("I_0",)),
            (0, 1000),
            "mu*N - lambda*S - mu*S",
            panel=_PANEL,
        ),
        State(
            "I",
            N_("Infected people"),
            PEOPLE,
            5,
            (0, 50),
            "lambda*S - mu*I",
            panel=_PANEL,
            infected=True,
            otherwise="S",
        ),
    ),
    parameters=(
        Parameter("beta", N_("Transmission for each pair of people"), PER_WEEK, 0.01, (0, 0.05)),
        Parameter("mu", N_("Human births and deaths"), PER_WEEK, 0.1, (0, 1)),
        Parameter("N", N_("Human population"), PEOPLE, 100, (50, 1000), positive=True),
    ),
    definitions={"lambda": "beta*I"},
    forces=("lambda",),
    output=StateSum("I", N_("Infected people"), ("I",)),
    free=("beta", "mu", "I_0"),
    findings=(
        Finding(
            "R0",
            0.9,
            lambda: reproduction_number(configure(MODEL)),
            N_("Equation 1.4, βN − μ, is the initial growth rate. R0 is βN/μ."),
        ),
    ),
)
