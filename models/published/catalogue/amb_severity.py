"""Sánchez (2017), system 2.1 and table 8."""

from models.errors import N_
from models.published import bucaramanga as amb
from models.published.analysis import reproduction_number
from models.published.declaration import PER_WEEK, Finding, Model, Parameter, StateSum
from models.published.setup import configure
from models.published.solver import simulate

_BY_SEVERITY = N_("Infected people by severity")


def _cases(*states: str) -> float:
    return float(simulate(configure(MODEL), range(amb.FITTED_WEEKS)).total(states).sum())


MODEL: Model = Model(
    name="amb-severity",
    title=N_("Bucaramanga: dengue and severe dengue"),
    summary=N_(
        "One serotype in the Bucaramanga metropolitan area, 2005–2015. An infection is either "
        "severe or not, and rain drives mosquito births."
    ),
    source=N_("Table 8"),
    states=(
        amb.susceptible_mosquitoes("delta*mu_V*N_V - lambda_V*S_V - mu_V*S_V"),
        amb.infected_mosquitoes("I_V", N_("Infected mosquitoes"), 0, "lambda_V*S_V - mu_V*I_V"),
        amb.susceptible_people("mu_H*N_H - (lambda_H1 + lambda_H2)*S_H - mu_H*S_H"),
        amb.infected_people(
            "I_NG",
            N_("People with non-severe dengue"),
            41,
            "lambda_H1*S_H - (gamma_H1 + mu_H)*I_NG",
            _BY_SEVERITY,
        ),
        amb.infected_people(
            "I_G",
            N_("People with severe dengue"),
            9,
            "lambda_H2*S_H - (gamma_H2 + mu_H)*I_G",
            _BY_SEVERITY,
        ),
        amb.recovered_people(
            "R_H", N_("Recovered people"), 0, "gamma_H1*I_NG + gamma_H2*I_G - mu_H*R_H"
        ),
    ),
    parameters=(
        Parameter("beta_H1", N_("Transmission to people, non-severe"), PER_WEEK, 0.21, (0, 2)),
        Parameter("beta_H2", N_("Transmission to people, severe"), PER_WEEK, 0.1, (0, 2)),
        Parameter("gamma_H1", N_("Recovery from non-severe dengue"), PER_WEEK, 0.143, (0.02, 2)),
        Parameter("gamma_H2", N_("Recovery from severe dengue"), PER_WEEK, 0.09, (0.02, 2)),
        *amb.shared_parameters(people=1065, mosquitoes=1000, mu_h=0.012, mu_v=0.5, beta_v=0.36),
    ),
    definitions={
        "lambda_V": "beta_V*(I_NG + I_G)/N_H",
        "lambda_H1": "beta_H1*I_V/N_H",
        "lambda_H2": "beta_H2*I_V/N_H",
    },
    forces=("lambda_V", "lambda_H1", "lambda_H2"),
    inputs=(amb.RAIN,),
    output=StateSum("I_H", N_("Infected people"), ("I_NG", "I_G")),
    free=("mu_V", "beta_V", "mu_H", "beta_H1", "beta_H2", "gamma_H1", "gamma_H2"),
    experiments=(amb.RAIN_EXPERIMENT,),
    yearly=(amb.history(),),
    findings=(
        Finding("R0", None, lambda: reproduction_number(configure(MODEL))),
        Finding(
            N_("Cases reported in 2005–2015, against the model's"),
            38_730,
            lambda: _cases("I_NG", "I_G"),
            amb.NO_RAIN_SIGNAL,
        ),
        Finding(
            N_("Severe cases reported in 2005–2015, against the model's"),
            8_520,
            lambda: _cases("I_G"),
            amb.NO_RAIN_SIGNAL,
        ),
    ),
    corrections=(
        N_("Contacts are divided by the human population, as in the thesis's other two systems."),
        amb.WEEKLY_RATES,
    ),
    caveats=(amb.SCALE,),
    **amb.COMMON,
)
