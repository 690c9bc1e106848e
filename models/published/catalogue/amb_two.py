"""Sánchez (2017), system 2.2 and table 9."""

from models.errors import N_
from models.published import bucaramanga as amb
from models.published.analysis import reproduction_number
from models.published.declaration import NO_UNIT, PER_WEEK, Finding, Model, Parameter, StateSum
from models.published.setup import configure
from models.published.yearly import yearly_row

_FIRST, _SECOND = N_("First infections"), N_("Second infections")
_BY_SEROTYPE = N_("Infected people by serotype")

MODEL: Model = Model(
    name="amb-two",
    title=N_("Bucaramanga: two serotypes"),
    summary=N_(
        "Two serotypes in the Bucaramanga metropolitan area, 2005–2015. Whoever recovers from one "
        "can catch the other, and rain drives mosquito births."
    ),
    source=N_("Table 9"),
    states=(
        amb.susceptible_mosquitoes("delta*mu_V*N_V - (lambda_V1 + lambda_V2)*S_V - mu_V*S_V"),
        amb.infected_mosquitoes(
            "I_V1", N_("Mosquitoes with DENV-1"), 0, "lambda_V1*S_V - mu_V*I_V1"
        ),
        amb.infected_mosquitoes(
            "I_V2", N_("Mosquitoes with DENV-2"), 0, "lambda_V2*S_V - mu_V*I_V2"
        ),
        amb.susceptible_people("mu_H*N_H - (lambda_H1 + lambda_H2)*S_H - mu_H*S_H"),
        amb.infected_people(
            "I_H1", N_("People with DENV-1"), 34, "lambda_H1*S_H - (gamma + mu_H)*I_H1", _FIRST
        ),
        amb.infected_people(
            "I_H2", N_("People with DENV-2"), 1, "lambda_H2*S_H - (gamma + mu_H)*I_H2", _FIRST
        ),
        amb.recovered_people(
            "R_1", N_("Recovered from DENV-1"), 10, "gamma*I_H1 - phi*lambda_H2*R_1 - mu_H*R_1"
        ),
        amb.recovered_people(
            "R_2", N_("Recovered from DENV-2"), 10, "gamma*I_H2 - phi*lambda_H1*R_2 - mu_H*R_2"
        ),
        amb.infected_people(
            "I_H12",
            N_("With DENV-2, after 1"),
            0,
            "phi*lambda_H2*R_1 - (gamma + mu_H)*I_H12",
            _SECOND,
        ),
        amb.infected_people(
            "I_H21",
            N_("With DENV-1, after 2"),
            0,
            "phi*lambda_H1*R_2 - (gamma + mu_H)*I_H21",
            _SECOND,
        ),
        amb.recovered_people(
            "R_H", N_("Immune to every serotype"), 20, "gamma*(I_H12 + I_H21) - mu_H*R_H"
        ),
    ),
    parameters=(
        Parameter("beta_H", N_("Transmission to people"), PER_WEEK, 0.295, (0, 2)),
        Parameter("gamma", N_("Recovery"), PER_WEEK, 0.141, (0.02, 2)),
        Parameter("phi", N_("Susceptibility after an infection"), NO_UNIT, 0.726, (0, 2)),
        *amb.shared_parameters(people=1075, mosquitoes=400, mu_h=0.0036, mu_v=0.372, beta_v=1.706),
    ),
    definitions={
        "lambda_V1": "beta_V*(I_H1 + I_H21)/N_H",
        "lambda_V2": "beta_V*(I_H2 + I_H12)/N_H",
        "lambda_H1": "beta_H*I_V1/N_H",
        "lambda_H2": "beta_H*I_V2/N_H",
    },
    forces=("lambda_V1", "lambda_V2", "lambda_H1", "lambda_H2"),
    inputs=(amb.RAIN,),
    output=StateSum("I_H", N_("Infected people"), ("I_H1", "I_H2", "I_H12", "I_H21")),
    totals=(
        StateSum("DENV-1", "DENV-1", ("I_H1", "I_H21"), _BY_SEROTYPE),
        StateSum("DENV-2", "DENV-2", ("I_H2", "I_H12"), _BY_SEROTYPE),
    ),
    free=("beta_V", "beta_H", "mu_V", "phi", "mu_H", "gamma"),
    experiments=(amb.RAIN_EXPERIMENT,),
    yearly=(amb.history(),),
    findings=(
        Finding("R0", None, lambda: reproduction_number(configure(MODEL))),
        Finding(
            N_("Cases reported in 2005–2015, against the model's"),
            38_730,
            lambda: sum(yearly_row(MODEL.yearly[0], configure(MODEL)).cases),
            amb.NO_RAIN_SIGNAL,
        ),
    ),
    corrections=(amb.WEEKLY_RATES,),
    caveats=(amb.SCALE,),
    **amb.COMMON,
)
