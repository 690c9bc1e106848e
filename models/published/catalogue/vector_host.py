"""Sánchez (2017), system 1.7 and figure 12."""

from models.errors import N_
from models.published.analysis import reproduction_number
from models.published.declaration import (
    MOSQUITOES,
    PEOPLE,
    PER_DAY,
    Finding,
    Model,
    Parameter,
    Remainder,
    State,
    StateSum,
)
from models.published.setup import configure

_MOSQUITOES, _PEOPLE = N_("Mosquitoes"), N_("People")

MODEL: Model = Model(
    name="vector-host",
    title=N_("Vector and host"),
    summary=N_(
        "SI mosquitoes and SIR people infect each other. The unit of time and the horizon are ours."
    ),
    citation="Sánchez (2017)",
    source=N_("Figure 12"),
    time_unit="day",
    horizon=120,
    states=(
        State(
            "S_V",
            N_("Susceptible mosquitoes"),
            MOSQUITOES,
            Remainder("N_V", ("I_V_0",)),
            (0, 10_000),
            "mu_V*N_V - lambda_V*S_V - mu_V*S_V",
            panel=_MOSQUITOES,
        ),
        State(
            "I_V",
            N_("Infected mosquitoes"),
            MOSQUITOES,
            1,
            (0, 50),
            "lambda_V*S_V - mu_V*I_V",
            panel=_MOSQUITOES,
            infected=True,
            otherwise="S_V",
        ),
        State(
            "S_H",
            N_("Susceptible people"),
            PEOPLE,
            Remainder("N_H", ("I_H_0", "R_H_0")),
            (0, 10_000),
            "mu_H*N_H - lambda_H*S_H - mu_H*S_H",
            panel=_PEOPLE,
        ),
        State(
            "I_H",
            N_("Infected people"),
            PEOPLE,
            1,
            (0, 50),
            "lambda_H*S_H - (gamma + mu_H)*I_H",
            panel=_PEOPLE,
            infected=True,
            otherwise="S_H",
        ),
        State(
            "R_H",
            N_("Recovered people"),
            PEOPLE,
            0,
            (0, 50),
            "gamma*I_H - mu_H*R_H",
            panel=_PEOPLE,
            otherwise="S_H",
        ),
    ),
    parameters=(
        Parameter("beta_V", N_("Transmission to mosquitoes"), PER_DAY, 0.72, (0, 2)),
        Parameter("beta_H", N_("Transmission to people"), PER_DAY, 0.36, (0, 2)),
        Parameter("gamma", N_("Recovery"), PER_DAY, 0.14, (0.02, 0.5)),
        Parameter("mu_V", N_("Mosquito births and deaths"), PER_DAY, 0.09, (0.02, 0.5)),
        Parameter("mu_H", N_("Human births and deaths"), PER_DAY, 4e-5, (1e-5, 1e-3)),
        Parameter("N_H", N_("Human population"), PEOPLE, 1000, (100, 10_000), positive=True),
        Parameter("N_V", N_("Mosquito population"), MOSQUITOES, 300, (50, 10_000)),
    ),
    definitions={"lambda_V": "beta_V*I_H/N_H", "lambda_H": "beta_H*I_V/N_H"},
    forces=("lambda_V", "lambda_H"),
    output=StateSum("I_H", N_("Infected people"), ("I_H",)),
    free=("beta_V", "beta_H", "gamma", "mu_V", "I_H_0"),
    findings=(
        Finding(
            N_("R0 with one mosquito a person, as in the thesis"),
            4.535,
            lambda: reproduction_number(configure(MODEL, {"N_V": 1000})),
            N_("The thesis gives formula 1.8; this is its value."),
        ),
        Finding(
            "R0",
            4.535,
            lambda: reproduction_number(configure(MODEL)),
            N_("Figure 12 has 300 mosquitoes for 1,000 people."),
        ),
    ),
    corrections=(N_("Contacts are divided by the human population; system 1.7 is in shares."),),
)
