"""Matzumiya, equations 1–10 and tables 1 and 2."""

from functools import partial

from models.errors import N_
from models.published.analysis import reproduction_number
from models.published.declaration import (
    MOSQUITOES,
    PEOPLE,
    PER_WEEK,
    WEEKS,
    Configured,
    Experiment,
    Finding,
    Indicator,
    Input,
    Model,
    Parameter,
    State,
    StateSum,
    Variant,
    Window,
)
from models.published.setup import LONGEST_HORIZON, configure

_FITTED = N_("Section 3.2")
_ill_person = partial(State, panel=N_("Infected people"), infected=True, otherwise="S_H")
_ill_mosquito = partial(State, panel=N_("Infected mosquitoes"), infected=True, otherwise="S_V")


def _r0_under_control(setup: Configured) -> float | None:
    return reproduction_number(configure(setup.model, setup.changes), setup.values["t_control"])


_EXTRA_DEATHS = N_("The paper's R0 leaves out the extra deaths of infected mosquitoes.")

MODEL: Model = Model(
    name="punjab",
    title=N_("Punjab: R0 before and after control"),
    summary=N_(
        "One serotype in the 2011 epidemic of Punjab, Pakistan. The contact rate between people "
        "and mosquitoes drops when control begins."
    ),
    citation="Matzumiya",
    source=N_("Tables 1 and 2"),
    time_unit="week",
    horizon=35,
    states=(
        State(
            "S_H",
            N_("Susceptible people"),
            PEOPLE,
            1e6,
            (1e4, 1e7),
            "Pi_H - lambda_H*S_H - mu*S_H",
            panel=N_("Susceptible people"),
        ),
        _ill_person(
            "E_H", N_("Exposed people"), PEOPLE, 15, (0, 500), "lambda_H*S_H - (sigma_H + mu)*E_H"
        ),
        _ill_person(
            "I_H",
            N_("Infectious people"),
            PEOPLE,
            3,
            (0, 500),
            "sigma_H*E_H - (tau_H + mu + delta_H)*I_H",
        ),
        State(
            "R_H",
            N_("Recovered people"),
            PEOPLE,
            0,
            (0, 1e6),
            "tau_H*I_H - mu*R_H",
            panel=N_("Recovered people"),
            otherwise="S_H",
        ),
        State(
            "S_V",
            N_("Susceptible mosquitoes"),
            MOSQUITOES,
            1e5,
            (1e3, 1e6),
            "Pi_V - lambda_V*S_V - mu_V*S_V",
            panel=N_("Susceptible mosquitoes"),
        ),
        _ill_mosquito(
            "E_V",
            N_("Exposed mosquitoes"),
            MOSQUITOES,
            60,
            (0, 500),
            "lambda_V*S_V - (sigma_V + mu_V)*E_V",
        ),
        _ill_mosquito(
            "I_V",
            N_("Infectious mosquitoes"),
            MOSQUITOES,
            20,
            (0, 500),
            "sigma_V*E_V - (mu_V + delta_V)*I_V",
        ),
    ),
    parameters=(
        Parameter(
            "C_HV1", N_("Contact rate before control"), PER_WEEK, 8.1897, (0, 20), source=_FITTED
        ),
        Parameter(
            "C_HV2", N_("Contact rate under control"), PER_WEEK, 0.9523, (0, 20), source=_FITTED
        ),
        Parameter("t_control", N_("Start of control"), WEEKS, 8, (0, 35), source=_FITTED),
        Parameter("Pi_H", N_("People born"), PER_WEEK, 140, (0, 1000)),
        Parameter("Pi_V", N_("Mosquitoes born"), PER_WEEK, 28_000, (1000, 200_000)),
        Parameter("mu", N_("Human mortality"), PER_WEEK, 1 / 3494, (1e-4, 1e-3)),
        Parameter("delta_H", N_("Deaths from dengue"), PER_WEEK, 0.0035, (0, 0.02)),
        Parameter("mu_V", N_("Mortality of mosquitoes"), PER_WEEK, 0.5, (0.1, 1.5)),
        Parameter(
            "delta_V", N_("Extra mortality of infectious mosquitoes"), PER_WEEK, 0.01, (0, 0.1)
        ),
        Parameter("sigma_H", N_("End of incubation in people"), PER_WEEK, 1, (0.4, 2)),
        Parameter("tau_H", N_("Recovery"), PER_WEEK, 1, (0.4, 2)),
        Parameter("sigma_V", N_("End of incubation in mosquitoes"), PER_WEEK, 0.7, (0.3, 2)),
    ),
    definitions={
        "N_H": "S_H + E_H + I_H + R_H",
        "lambda_H": "C_HV*I_V/N_H",
        "lambda_V": "C_HV*I_H/N_H",
    },
    forces=("lambda_H", "lambda_V"),
    inputs=(
        Input(
            "C_HV",
            N_("Contact rate: the first before control starts, and the second after"),
            (Window("C_HV1", 0.0, "t_control"), Window("C_HV2", "t_control")),
        ),
    ),
    output=StateSum("I_H", N_("Infectious people"), ("I_H",)),
    free=("C_HV1", "C_HV2", "t_control", "E_H_0", "I_H_0", "E_V_0", "I_V_0"),
    indicators=(Indicator("r0_under_control", N_("R0 under control"), _r0_under_control),),
    experiments=(
        Experiment(
            "control",
            N_("Control at week 8"),
            N_("The paper's control, beside the epidemic that the model gives without it."),
            (
                Variant(N_("No control"), {"t_control": LONGEST_HORIZON}),
                Variant(N_("Control at week 8"), {"t_control": 8}),
            ),
        ),
        Experiment(
            "solvers",
            N_("Solver comparison"),
            N_(
                "The paper compares Euler, RK4 and odeint with a step of 0.035 weeks. A fixed step "
                "that straddles the start of control costs RK4 most of its accuracy."
            ),
            fixed_step=0.035,
        ),
    ),
    findings=(
        Finding(
            N_("R0 before control"),
            2.9871,
            lambda: reproduction_number(configure(MODEL)),
            _EXTRA_DEATHS,
        ),
        Finding(
            N_("R0 under control"),
            0.3473,
            lambda: _r0_under_control(configure(MODEL)),
            _EXTRA_DEATHS,
        ),
        Finding(
            N_("R0 before control, without those deaths"),
            2.9871,
            lambda: reproduction_number(configure(MODEL, {"delta_V": 0})),
            N_("Rounding."),
        ),
        Finding(
            N_("R0 under control, without those deaths"),
            0.3473,
            lambda: _r0_under_control(configure(MODEL, {"delta_V": 0})),
        ),
    ),
    corrections=(
        N_("Infection is subtracted from the susceptible; equations 1 and 5 add it."),
        N_("Mosquitoes do not recover, as the text says; equation 7 lets them."),
        N_("Table 2's 7/10 is the rate at which mosquitoes end incubation, not its inverse."),
    ),
)
