"""Vélez, Cataño-López and Rojas-Díaz (2025), equation 22 and table 17."""

from functools import partial

from models.errors import N_
from models.published.declaration import (
    MOSQUITOES,
    NO_UNIT,
    OURS,
    PEOPLE,
    PER_WEEK,
    SHARE,
    Model,
    Parameter,
    Pulses,
    Reported,
    State,
    Total,
)

# People are infected by the share M_i/M, so mosquitoes need precision however few remain.
_insect = partial(State, negligible="1e-6*M")
_young = partial(_insect, unit=N_("individuals"), panel=N_("Eggs, larvae and pupae"))
_carrier = partial(
    _insect, unit=MOSQUITOES, panel=N_("Infected mosquitoes"), infected=True, otherwise="M_s"
)
_STATES = (
    _young(
        "E",
        N_("Eggs"),
        initial=50_000,
        bounds=(0, 1e5),
        rate="delta*(1 - E/C)*M - (gamma_e + mu_e)*E",
    ),
    _young(
        "L",
        N_("Larvae"),
        initial=61_000,
        bounds=(0, 1e5),
        rate="gamma_e*E - (gamma_l + mu_l + u_l)*L",
    ),
    _young(
        "P",
        N_("Pupae"),
        initial=50_000,
        bounds=(0, 1e5),
        rate="gamma_l*L - (gamma_p + mu_p + u_l)*P",
    ),
    _insect(
        "M_s",
        N_("Susceptible mosquitoes"),
        MOSQUITOES,
        4_800_000,
        (1e4, 1e7),
        "f*gamma_p*P - lambda_m*M_s - (mu_m + u_m)*M_s",
        panel=N_("Susceptible mosquitoes"),
    ),
    _carrier(
        "M_e",
        N_("Exposed mosquitoes"),
        initial=520,
        bounds=(0, 2000),
        rate="lambda_m*M_s - (theta_m + alpha*mu_m + u_m)*M_e",
    ),
    _carrier(
        "M_i",
        N_("Infectious mosquitoes"),
        initial=210,
        bounds=(0, 1000),
        rate="theta_m*M_e - (alpha*mu_m + u_m)*M_i",
    ),
    State(
        "H_s",
        N_("Susceptible people"),
        PEOPLE,
        120_000,
        (50_000, 407_000),
        "mu_h*H - lambda_h*H_s - mu_h*H_s - u_v*H_s",
        panel=N_("Susceptible people"),
    ),
    State(
        "H_e",
        N_("Exposed people"),
        PEOPLE,
        27,
        (0, 1000),
        "lambda_h*H_s - (theta_h + mu_h)*H_e",
        panel=N_("Infected people"),
        infected=True,
        otherwise="H_s",
    ),
    State(
        "H_i",
        N_("Infectious people"),
        PEOPLE,
        8,
        (0, 100),
        "theta_h*H_e - (gamma_h + mu_h)*H_i",
        panel=N_("Infected people"),
        infected=True,
        otherwise="H_s",
    ),
    State(
        "H_r",
        N_("Recovered people"),
        PEOPLE,
        0,
        (0, 100_000),
        "gamma_h*H_i - mu_h*H_r + u_v*H_s",
        panel=N_("Recovered people"),
        otherwise="H_s",
    ),
)
_PARAMETERS = (
    Parameter("delta", N_("Eggs laid by a mosquito"), PER_WEEK, 31, (20, 120)),
    Parameter(
        "C", N_("Room for eggs"), N_("individuals"), 220_000, (60_000, 340_000), positive=True
    ),
    Parameter("gamma_e", N_("Hatching of eggs"), PER_WEEK, 1.17, (0, 2.3)),
    Parameter("mu_e", N_("Mortality of eggs"), PER_WEEK, 1, (0, 1.3)),
    Parameter("gamma_l", N_("Pupation of larvae"), PER_WEEK, 0.82, (0, 1.6)),
    Parameter("mu_l", N_("Mortality of larvae"), PER_WEEK, 1.58, (0, 3.22)),
    Parameter("gamma_p", N_("Emergence from pupae"), PER_WEEK, 0.78, (0, 1.7)),
    Parameter("mu_p", N_("Mortality of pupae"), PER_WEEK, 0.6, (0, 1.4)),
    Parameter("f", N_("Females among emerging adults"), SHARE, 0.352, (0, 0.7), maximum=1),
    Parameter("beta_m", N_("Transmission to mosquitoes"), PER_WEEK, 1.817, (0, 4)),
    Parameter("mu_m", N_("Mortality of mosquitoes"), PER_WEEK, 0.387208, (0, 0.9)),
    Parameter("alpha", N_("Mortality factor of infected mosquitoes"), NO_UNIT, 1.63, (1, 2)),
    Parameter("theta_m", N_("End of incubation in mosquitoes"), PER_WEEK, 0.56, (0.4, 1)),
    Parameter("mu_h", N_("Human births and deaths"), PER_WEEK, 0.00044, (1e-5, 1e-3)),
    Parameter("beta_h", N_("Transmission to people"), PER_WEEK, 1.18, (0, 4)),
    Parameter("theta_h", N_("End of incubation in people"), PER_WEEK, 0.574, (0.4, 1.8)),
    Parameter("gamma_h", N_("Recovery"), PER_WEEK, 1.797, (0, 2)),
)
_WHEN = ((30, 40), (1, 12))

MODEL = Model(
    name="bello",
    title=N_("Bello: mosquito life cycle and control pulses"),
    summary=N_(
        "Follows mosquitoes from egg to adult, and people through one infection, in the 2010 "
        "outbreak of Bello, Antioquia. Fumigation, vaccination and larvicide act as pulses."
    ),
    citation="Vélez, Cataño-López & Rojas-Díaz (2025)",
    source=N_("Table 17"),
    time_unit="week",
    horizon=93,
    states=_STATES,
    parameters=_PARAMETERS,
    definitions={
        "H": "H_s + H_e + H_i + H_r",
        "M": "M_s + M_e + M_i",
        "lambda_m": "beta_m*H_i/H",
        "lambda_h": "beta_h*M_i/M",
    },
    forces=("lambda_m", "lambda_h"),
    pulses=(
        Pulses("u_m", N_("Fumigation"), "c", (0.69, 36.04, 7), ((0, 1), *_WHEN)),
        Pulses("u_v", N_("Vaccination"), "v", (0, 36.04, 7), ((0, 1), *_WHEN), OURS),
        Pulses("u_l", N_("Larvicide"), "l", (0, 36.04, 7), ((0, 3), *_WHEN), OURS),
    ),
    output=Total("H_i", N_("Infectious people"), ("H_i",)),
    free=(
        *(f"{state.name}_0" for state in _STATES[:8]),
        *(parameter.name for parameter in _PARAMETERS),
        *("A_c", "t0_c", "dt_c"),
    ),
    reported=Reported(("05088",), (2009, 49)),
)
