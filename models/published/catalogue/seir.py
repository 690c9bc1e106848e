"""García Salas, system 5 and its listings."""

import math
from functools import partial

import numpy as np

from models.errors import N_
from models.published.analysis import reproduction_number
from models.published.declaration import (
    PER_DAY,
    SHARE,
    Experiment,
    Finding,
    Model,
    Parameter,
    Remainder,
    State,
    StateSum,
)
from models.published.reference import compare_solvers, march, runge_kutta
from models.published.setup import configure

_share = partial(
    State,
    unit=SHARE,
    bounds=(0, 1),
    panel=N_("Shares of the population"),
    maximum=1,
)
_COMPARED = {"beta": 0.095, "alpha": 0.137, "gamma": 0.5, "I_0": 0.3, "E_0": 0, "R_0": 0}
_STEP = 0.1


def _largest_matlab_error() -> float:
    trials = compare_solvers(configure(MODEL, _COMPARED), _STEP)
    return max(float(t.errors.max()) for t in trials if t.method in ("RK23", "RK45", "DOP853"))


def _textbook_error() -> float:
    _times, states = march(runge_kutta, lambda t, y: -2 * t * y, np.ones(1), np.linspace(0, 1, 11))
    return abs(float(states[-1, 0]) - math.exp(-1))


MODEL: Model = Model(
    name="seir",
    title=N_("SEIR: a test of solvers"),
    summary=N_(
        "The classic susceptible, exposed, infectious and recovered model, in shares of a closed "
        "population. The paper uses it to compare MATLAB's solvers. The unit of time is ours."
    ),
    citation="García Salas",
    source=N_("Section 3.3"),
    time_unit="day",
    horizon=60,
    states=(
        _share(
            "S",
            N_("Susceptible people"),
            initial=Remainder(1.0, ("E_0", "I_0", "R_0")),
            rate="-lambda*S",
        ),
        _share(
            "E",
            N_("Exposed people"),
            initial=0.03,
            rate="lambda*S - alpha*E",
            infected=True,
            otherwise="S",
        ),
        _share(
            "I",
            N_("Infectious people"),
            initial=0.5,
            rate="alpha*E - gamma*I",
            infected=True,
            otherwise="S",
        ),
        _share("R", N_("Recovered people"), initial=0.01, rate="gamma*I", otherwise="S"),
    ),
    parameters=(
        Parameter("beta", N_("Transmission"), PER_DAY, 0.95, (0, 2)),
        Parameter("alpha", N_("End of incubation in people"), PER_DAY, 0.0137, (0, 1)),
        Parameter("gamma", N_("Recovery"), PER_DAY, 0.003, (0, 1)),
    ),
    definitions={"lambda": "beta*I"},
    forces=("lambda",),
    output=StateSum("I", N_("Infectious people"), ("I",)),
    free=("beta", "alpha", "gamma"),
    experiments=(
        Experiment(
            "solvers",
            N_("Solver comparison"),
            N_(
                "With the values of the paper's comparison. RK23 and RK45 are MATLAB's ode23 and "
                "ode45, and DOP853 stands for ode78 and ode89. Euler and RK4 take steps of 0.1."
            ),
            settings=_COMPARED,
            fixed_step=_STEP,
        ),
    ),
    findings=(
        Finding("R0", None, lambda: reproduction_number(configure(MODEL))),
        Finding(
            N_("Error of RK4 on y′ = −2ty at t = 1, with steps of 0.1"), 1.6253e-6, _textbook_error
        ),
        Finding(
            N_("Largest error of RK23, RK45 and DOP853"),
            1e-3,
            _largest_matlab_error,
            N_("The paper gives only the order of the differences among them: 1e-3 to 1e-4."),
        ),
    ),
    corrections=(
        N_("The captions give E = 0.3 and R = 0.1; the listing's 0.03 and 0.01 are used here."),
    ),
)
