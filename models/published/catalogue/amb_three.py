"""Sánchez (2017), system 2.3 and table 10, with the controls of chapter 4."""

from models.errors import N_
from models.published import bucaramanga as amb
from models.published.analysis import equilibria, reproduction_number
from models.published.declaration import (
    NO_UNIT,
    OURS,
    PEOPLE,
    PER_WEEK,
    SHARE,
    WEEKS,
    Caveat,
    Configured,
    Experiment,
    Finding,
    Input,
    Model,
    Parameter,
    Prices,
    Settings,
    State,
    StateSum,
    Variant,
    Window,
    Yearly,
    YearlyRow,
)
from models.published.setup import configure
from models.published.solver import simulate
from models.published.yearly import yearly_row

_FIRST, _SECOND, _THIRD = N_("First infections"), N_("Second infections"), N_("Third infections")
_BY_SEROTYPE = N_("Infected people by serotype")
_CHAPTER_4 = N_("Chapter 4")
_URBAN_M2, _M2_A_TRAP, _TRAP_EFFECT, _TRAP_USD, _DOSE_USD = 285e6, 4000, 0.7, 4, 19
_FORECAST_WEEKS = 260


def _infection(history: str, label: str, initial: float) -> State:
    """`history` is the serotypes met, in order; the last is the present one."""
    source = (
        f"phi*lambda_H{history[-1]}*R_{history[:-1]}" if history[1:] else f"lambda_H{history}*S_H"
    )
    rate, panel = (
        f"{source} - (gamma + mu_H)*I_H{history}",
        (_FIRST, _SECOND, _THIRD)[len(history) - 1],
    )
    return amb.infected_people(f"I_H{history}", label, initial, rate, panel)


def _recovery(history: str, label: str, initial: float) -> State:
    following = int(history[-1]) % 3 + 1  # the thesis allows only the order 1, 2, 3, 1
    rate = f"gamma*I_H{history} - (phi*lambda_H{following} + mu_H + v)*R_{history}"
    return amb.recovered_people(f"R_{history}", label, initial, rate)


_STATES = (
    amb.susceptible_mosquitoes(
        "F*delta*mu_V*N_V - (lambda_V1 + lambda_V2 + lambda_V3)*S_V - mu_V*S_V"
    ),
    amb.infected_mosquitoes("I_V1", N_("Mosquitoes with DENV-1"), 7, "lambda_V1*S_V - mu_V*I_V1"),
    amb.infected_mosquitoes("I_V2", N_("Mosquitoes with DENV-2"), 1, "lambda_V2*S_V - mu_V*I_V2"),
    amb.infected_mosquitoes("I_V3", N_("Mosquitoes with DENV-3"), 0, "lambda_V3*S_V - mu_V*I_V3"),
    amb.susceptible_people("mu_H*N_H - (lambda_H1 + lambda_H2 + lambda_H3 + mu_H + v)*S_H"),
    _infection("1", N_("People with DENV-1"), 35),
    _infection("2", N_("People with DENV-2"), 0),
    _infection("3", N_("People with DENV-3"), 32),
    _recovery("1", N_("Recovered from DENV-1"), 10),
    _recovery("2", N_("Recovered from DENV-2"), 8),
    _recovery("3", N_("Recovered from DENV-3"), 10),
    _infection("12", N_("With DENV-2, after 1"), 1),
    _infection("23", N_("With DENV-3, after 2"), 1),
    _infection("31", N_("With DENV-1, after 3"), 0),
    _recovery("12", N_("Recovered from DENV-1 and 2"), 10),
    _recovery("23", N_("Recovered from DENV-2 and 3"), 15),
    _recovery("31", N_("Recovered from DENV-3 and 1"), 10),
    _infection("123", N_("With DENV-3, after 1 and 2"), 0),
    _infection("231", N_("With DENV-1, after 2 and 3"), 0),
    _infection("312", N_("With DENV-2, after 3 and 1"), 0),
    amb.recovered_people(
        "R_H",
        N_("Immune to every serotype"),
        10,
        "gamma*(I_H123 + I_H231 + I_H312) + v*(S_H + R) - mu_H*R_H",
    ),
)
_PARAMETERS = (
    Parameter("beta_H", N_("Transmission to people"), PER_WEEK, 0.3281, (0, 2)),
    Parameter("gamma", N_("Recovery"), PER_WEEK, 0.1478, (0.02, 2)),
    Parameter("phi", N_("Susceptibility after an infection"), NO_UNIT, 0.6583, (0, 2)),
    *amb.shared_parameters(people=1075, mosquitoes=500, mu_h=0.00329, mu_v=0.1093, beta_v=0.2665),
    Parameter(
        "F_OV", N_("Mosquito births left by ovillantas"), NO_UNIT, 1, (0, 1), source=_CHAPTER_4
    ),
    Parameter("t_OV", N_("Start of ovillantas"), WEEKS, 0, (0, 572), source=OURS),
    Parameter("theta", N_("Vaccine efficacy"), SHARE, 0.3, (0, 1), source=_CHAPTER_4, maximum=1),
    Parameter(
        "H",
        N_("Vaccination as printed: a rate for each person"),
        PER_WEEK,
        0,
        (0, 300),
        source=_CHAPTER_4,
    ),
    Parameter("doses", N_("Vaccination in people"), PER_WEEK, 0, (0, 10_000), source=OURS),
    Parameter(
        "population",
        N_("Inhabitants among whom the doses are shared"),
        PEOPLE,
        1_150_965,
        (1e3, 1e7),
        source=N_("Table 20"),
        minimum=1,
    ),
    Parameter("t_vac", N_("Start of vaccination"), WEEKS, 0, (0, 572), source=OURS),
    Parameter(
        "dt_vac", N_("Duration of vaccination"), WEEKS, _FORECAST_WEEKS, (0, 572), source=_CHAPTER_4
    ),
)
_SEROTYPES = {
    1: ("I_H1", "I_H31", "I_H231"),
    2: ("I_H2", "I_H12", "I_H312"),
    3: ("I_H3", "I_H23", "I_H123"),
}


def trap_count(share_removed: float) -> int:
    """Equation 4.3, into which the thesis puts the share of mosquitoes that is left."""
    return round(_URBAN_M2 / _M2_A_TRAP * share_removed / _TRAP_EFFECT)


def programme_cost(setup: Configured) -> float:
    """Of the traps laid, and the doses given, before the end of 2020."""
    values, end = setup.values, _FORECAST.weeks.stop
    traps = trap_count(max(1 - values["F_OV"], 0)) if values["t_OV"] < end else 0
    weeks = min(values["dt_vac"], max(end - values["t_vac"], 0))
    return traps * _TRAP_USD + (values["H"] + values["doses"]) * weeks * _DOSE_USD


_FORECAST = Yearly(
    N_("Cases and costs, 2016–2020"),
    N_(
        "Assumptions: 22% of cases are severe, as in the thesis's reported data; it gives no rule "
        "for severity, and its rain for these years is only in a figure. A case costs US$469 and "
        "a severe one US$1,296, in dollars of 2016. Our traps follow the mosquitoes removed."
    ),
    range(2016, 2021),
    amb.FITTED_WEEKS,
    (
        YearlyRow(N_("Thesis: no control"), (2341, 2281, 3005, 4083, 3552), 10_921_657, 0),
        YearlyRow(N_("Thesis: ovillantas"), (2246, 1073, 2250, 1251, 626), 5_410_806, 181_584),
        YearlyRow(N_("Thesis: vaccination"), (1520, 81, 8, 2, 19), 1_357_205, 1_022_580),
    ),
    Prices(case=469, severe_case=1296, severe_share=0.22, programme=programme_cost),
)
_HISTORY = amb.history(
    YearlyRow(
        N_("Thesis: its model (table 19)"),
        (5952, 5097, 4421, 2315, 2561, 2143, 1266, 3106, 3845, 4666, 2958),
    )
)
_FROM_2016: Settings = {
    "horizon": _FORECAST.weeks[-1],
    "outlook": "enso",
    "t_OV": amb.FITTED_WEEKS,
    "t_vac": amb.FITTED_WEEKS,
}
_NONE = {"F_OV": 1.0, "H": 0.0, "doses": 0.0}
_TRAPS, _AS_PRINTED, _IN_PEOPLE = {"F_OV": 0.446}, {"H": 207.0}, {"doses": 207.0}


def _thesis_r0(changes: Settings) -> float | None:
    return amb.r0_with_equal_populations(configure(MODEL, changes))


def _forecast(changes: Settings) -> YearlyRow:
    return yearly_row(_FORECAST, configure(MODEL, {**_FROM_2016, **changes}))


def _infections_among_real_head_counts() -> float:
    """Those who stopped being infected, and those who still are, less those who began so."""
    setup = configure(MODEL, {"N_H": 1_075_000, "N_V": 500_000})
    infected = simulate(setup).output
    person_weeks = infected.sum() - (infected[0] + infected[-1]) / 2
    leaving = setup.values["gamma"] + setup.values["mu_H"]
    return float(leaving * person_weeks + infected[-1] - infected[0])


_UNKNOWN_RAIN = N_("The thesis's rain is only in a figure; ours is an assumption.")
_FINDINGS = (
    Finding(N_("R0 with one mosquito a person, as in the thesis"), 2.301, lambda: _thesis_r0({})),
    Finding(
        N_("R0 with the populations of table 10"),
        2.301,
        lambda: reproduction_number(configure(MODEL)),
        N_("The thesis's formula assumes one mosquito a person; its table has fewer than half."),
    ),
    Finding(N_("R0 with ovillantas"), 1.536, lambda: _thesis_r0(_TRAPS), N_("Rounding.")),
    Finding(N_("R0 with vaccination as printed"), 0.017, lambda: _thesis_r0(_AS_PRINTED)),
    Finding(
        N_("R0 with 207 people vaccinated a week"),
        0.017,
        lambda: _thesis_r0(_IN_PEOPLE),
        N_("The thesis applies 62 immunisations a week to each person, not to the city."),
    ),
    Finding(
        N_("Weekly growth of a disturbance of the endemic equilibrium"),
        None,
        lambda: float(equilibria(configure(MODEL))[-1].eigenvalues[0].real),
        N_(
            "The thesis infers from R0 that this equilibrium is stable. It is not: the serotypes "
            "take turns even in constant rain."
        ),
    ),
    Finding(N_("Traps by equation 4.3"), 45_396, lambda: trap_count(_TRAPS["F_OV"])),
    Finding(
        N_("Cost of those traps, US$"), 181_584, lambda: trap_count(_TRAPS["F_OV"]) * _TRAP_USD
    ),
    Finding(
        N_("Traps needed"),
        45_396,
        lambda: trap_count(1 - _TRAPS["F_OV"]),
        N_("Equation 4.3 grows with the mosquitoes left; it should grow with those removed."),
    ),
    Finding(
        N_("Cost of vaccinating for 260 weeks, US$"),
        1_022_580,
        lambda: _forecast(_IN_PEOPLE).programme_cost,
    ),
    Finding(
        N_("Cost of vaccinating for three years, US$"),
        1_022_580,
        lambda: _forecast({**_IN_PEOPLE, "dt_vac": 156}).programme_cost,
        N_("The text says three years, but its cost is that of five."),
    ),
    Finding(
        N_("Cases in 2005–2015"),
        38_329,
        lambda: sum(yearly_row(_HISTORY, configure(MODEL)).cases),
        amb.NO_RAIN_SIGNAL,
    ),
    Finding(
        N_("Infections in 2005–2015 with real head counts"),
        38_329,
        _infections_among_real_head_counts,
        N_("The same rates, with 1,075,000 people and 500,000 mosquitoes."),
    ),
    Finding(
        N_("Cases in 2016–2020, no control"),
        15_262,
        lambda: sum(_forecast({}).cases),
        _UNKNOWN_RAIN,
    ),
    Finding(
        N_("Cases in 2016–2020, ovillantas"),
        7_446,
        lambda: sum(_forecast(_TRAPS).cases),
        N_("The traps leave R0 barely above 1, where cases depend greatly on the assumed rain."),
    ),
    Finding(
        N_("Cases in 2016–2020, vaccination as printed"),
        1_630,
        lambda: sum(_forecast(_AS_PRINTED).cases),
        _UNKNOWN_RAIN,
    ),
)

MODEL: Model = Model(
    name="amb-three",
    title=N_("Bucaramanga: three serotypes"),
    summary=N_(
        "Three serotypes in the Bucaramanga metropolitan area. The thesis fits it to 2005–2015 and "
        "uses it to price ovillantas and vaccination for 2016–2020."
    ),
    source=N_("Table 10"),
    states=_STATES,
    parameters=_PARAMETERS,
    definitions={
        **{f"lambda_V{n}": f"beta_V*({' + '.join(ill)})/N_H" for n, ill in _SEROTYPES.items()},
        **{f"lambda_H{n}": f"beta_H*I_V{n}/N_H" for n in _SEROTYPES},
        "R": "R_1 + R_2 + R_3 + R_12 + R_23 + R_31",
        "v": "u*theta*(H + doses/population)",
    },
    forces=tuple(f"lambda_{host}{n}" for host in "VH" for n in _SEROTYPES),
    inputs=(
        amb.RAIN,
        Input(
            "F",
            N_("Ovillantas: 1 before they start, and their factor after"),
            (Window(1.0, 0.0, "t_OV"), Window("F_OV", "t_OV")),
        ),
        Input("u", N_("Vaccination: 1 while it lasts"), (Window(1.0, "t_vac", "dt_vac"),)),
    ),
    output=StateSum("I_H", N_("Infected people"), sum(_SEROTYPES.values(), ())),
    totals=tuple(
        StateSum(f"DENV-{n}", f"DENV-{n}", ill, _BY_SEROTYPE) for n, ill in _SEROTYPES.items()
    ),
    free=("beta_V", "beta_H", "mu_V", "phi", "mu_H", "gamma"),
    experiments=(
        Experiment(
            "controls",
            N_("2016–2020: no control, ovillantas and vaccination"),
            N_(
                "Chapter 4. The model runs on from 2015, and each control starts in 2016. We "
                "assume El Niño in 2016 and La Niña in 2017–2018."
            ),
            (
                Variant(N_("No control"), _NONE),
                Variant(N_("Ovillantas"), _NONE | _TRAPS),
                Variant(N_("Vaccination as printed"), _NONE | _AS_PRINTED),
                Variant(N_("Vaccination of 207 people a week"), _NONE | _IN_PEOPLE),
            ),
            _FROM_2016,
            shown_from=amb.FITTED_WEEKS,
        ),
        amb.RAIN_EXPERIMENT,
    ),
    yearly=(_FORECAST, _HISTORY),
    findings=_FINDINGS,
    corrections=(
        N_("Table 10's R32 and IH321 are R31 and IH312. It omits RH(0), which is 10 here."),
        amb.WEEKLY_RATES,
    ),
    caveats=(
        Caveat(
            N_(
                "The thesis's vaccination result is an artefact. Its equation immunises every "
                "susceptible person at a rate of 62 a week, which is the whole city within a day, "
                "while its cost counts 207 doses a week. Those doses change almost nothing."
            ),
            lambda setup: setup.values["H"] > 0,
        ),
        amb.SCALE,
    ),
    **amb.COMMON,
)
