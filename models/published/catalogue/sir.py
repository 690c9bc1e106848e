"""Sánchez (2017), system 1.5 and figure 10."""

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

_SUSCEPTIBLE, _INFECTED = N_("Susceptible people"), N_("Infected people")
_RECOVERED = N_("Recovered people")

MODEL: Model = Model(
    name="sir",
    title=N_("SIR with births and deaths"),
    summary=N_("The classic endemic model. The unit of time and the horizon are ours."),
    citation="Sánchez (2017)",
    source=N_("Figure 10"),
    time_unit="week",
    horizon=500,
    states=(
        State(
            "S",
            _SUSCEPTIBLE,
            PEOPLE,
            Remainder("N", ("I_0", "R_0")),
            (0, 100_000),
            "mu*N - lambda*S - mu*S",
            panel=_SUSCEPTIBLE,
        ),
        State(
            "I",
            _INFECTED,
            PEOPLE,
            5,
            (0, 200),
            "lambda*S - (gamma + mu)*I",
            panel=_INFECTED,
            infected=True,
            otherwise="S",
        ),
        State(
            "R", _RECOVERED, PEOPLE, 0, (0, 800), "gamma*I - mu*R", panel=_RECOVERED, otherwise="S"
        ),
    ),
    parameters=(
        Parameter("beta", N_("Transmission for each pair of people"), PER_WEEK, 1e-4, (0, 5e-4)),
        Parameter("gamma", N_("Recovery"), PER_WEEK, 0.9, (0.1, 2)),
        Parameter("mu", N_("Human births and deaths"), PER_WEEK, 0.01, (0, 0.05)),
        Parameter("N", N_("Human population"), PEOPLE, 10_005, (1000, 100_000), positive=True),
    ),
    definitions={"lambda": "beta*I"},
    forces=("lambda",),
    output=StateSum("I", _INFECTED, ("I",)),
    free=("beta", "gamma", "mu", "I_0"),
    findings=(
        Finding(
            "R0",
            0.00011,
            lambda: reproduction_number(configure(MODEL)),
            N_("Equation 1.6, β/(γ + μ), leaves out the population N."),
        ),
    ),
    corrections=(N_("Deaths are subtracted from the susceptible; system 1.5 adds them."),),
)
