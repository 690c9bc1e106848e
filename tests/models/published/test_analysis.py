"""R0, equilibria and the papers' other figures, against closed forms and quoted values."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.errors import ModelError
from models.published import get_model, hidden_ratio
from models.published.analysis import equilibria, reproduction_number
from models.published.solver import simulate
from tests.models.published.shorthand import NAMES, setup_of

DENGUE = [name for name in NAMES if name != "cuba-hiv"]


def amb_r0(v):
    cycle = v["beta_V"] * v["beta_H"] / (v["mu_V"] * (v["gamma"] + v["mu_H"]))
    return math.sqrt(cycle * v.get("F_OV", 1) * v["N_V"] / v["N_H"])


def bello_r0(v):
    death = v["alpha"] * v["mu_m"]
    mosquito = v["beta_h"] * v["theta_m"] / ((v["theta_m"] + death) * death)
    person = v["beta_m"] * v["theta_h"] / ((v["theta_h"] + v["mu_h"]) * (v["gamma_h"] + v["mu_h"]))
    return math.sqrt(mosquito * person)


def havana_r0(v):
    bites = sum(math.exp(-v["mu_M"] * lag) for lag in range(8, 16))
    return v["beta"] * v["S_0"] / v["N"] * bites / (v["r"] + v["mu_H"])


CLOSED_FORMS = {
    "bello": bello_r0,
    "havana": havana_r0,
    "amb-two": amb_r0,
    "amb-three": amb_r0,
    "vector-host": amb_r0,
    "seir": lambda v: v["beta"] / v["gamma"],
    "si": lambda v: v["beta"] * v["N"] / v["mu"],
    "sir": lambda v: v["beta"] * v["N"] / (v["gamma"] + v["mu"]),
}
# Model, the start of the figure's label, and the value it must round to.
QUOTED = [
    ("bello", "R0", "0.942"),
    ("punjab", "R0 before control", "2.9575"),
    ("punjab", "R0 under control", "0.3439"),
    ("punjab", "R0 before control, without", "2.9869"),
    ("punjab", "R0 under control, without", "0.3473"),
    ("seir", "Error of RK4", "0.0000016253"),
    ("amb-three", "R0 with one mosquito", "2.301"),
    ("amb-three", "R0 with the populations", "1.569"),
    ("amb-three", "R0 with ovillantas", "1.537"),
    ("amb-three", "R0 with vaccination as printed", "0.017"),
    ("amb-three", "Traps by equation", "45396"),
    ("amb-three", "Cost of those traps", "181584"),
    ("amb-three", "Traps needed", "56389"),
    ("amb-three", "Cost of vaccinating for 260", "1022580"),
    ("cuba-hiv", "D0", "1.1277"),
    ("cuba-hiv", "Contact tracing at which", "0.23925"),
    ("cuba-hiv", "Undetected for each", "0.50296"),
    ("cuba-hiv", "Hidden ratio in chapter 3", "1.1"),
    ("cuba-hiv", "Yearly growth rate in chapter 3", "0.162"),
]


def computed(name, label):
    return next(f for f in get_model(name).findings if f.label.startswith(label)).compute()


def shaken(name, seed, spread=0.3):
    """With each of the fitted rates moved."""
    setup, random = setup_of(name), np.random.default_rng(seed)
    rates = [each.name for each in setup.model.parameters if each.name in setup.model.free]
    factors = random.uniform(1 - spread, 1 + spread, len(rates))
    return setup.changed({n: setup.values[n] * f for n, f in zip(rates, factors, strict=True)})


@pytest.mark.parametrize(("name", "label", "expected"), QUOTED)
def test_each_quoted_figure_is_reproduced(name, label, expected):
    assert f"{computed(name, label):.{len(expected.partition('.')[2])}f}" == expected


def test_real_head_counts_give_millions_of_infections():
    assert round(computed("amb-three", "Infections in 2005–2015 with real"), -5) == 2_700_000


@pytest.mark.parametrize("name", NAMES)
def test_a_figure_that_differs_from_the_papers_has_a_reason(name):
    assert get_model(name).findings
    for finding in get_model(name).findings:
        ours = finding.compute()
        assert math.isfinite(ours)
        if finding.published is not None and not finding.reason:
            assert ours == pytest.approx(finding.published, rel=1e-4, abs=5e-4), finding.label


@pytest.mark.parametrize("name", CLOSED_FORMS)
@given(seed=st.integers(0, 10_000))
def test_the_next_generation_r0_is_the_closed_form(name, seed):
    setup = shaken(name, seed)
    assert reproduction_number(setup) == pytest.approx(CLOSED_FORMS[name](setup.values), rel=1e-9)


def test_r0_is_for_time_zero_with_no_pulse_and_mean_rain():
    bello, amb = (reproduction_number(setup_of(name)) for name in ("bello", "amb-three"))
    assert reproduction_number(setup_of("bello", t0_c=0, A_v=1, t0_v=0)) == pytest.approx(bello)
    assert reproduction_number(setup_of("amb-three", k1=2, F_OV=0.2, t_OV=1)) == pytest.approx(amb)
    assert reproduction_number(setup_of("amb-three", F_OV=0.25)) == pytest.approx(amb / 2)
    assert reproduction_number(setup_of("punjab", t_control=0)) == pytest.approx(0.3439, abs=5e-5)


def test_r0_is_undefined_where_nobody_ever_recovers():
    assert reproduction_number(setup_of("seir", gamma=0)) is None


@pytest.mark.parametrize("name", DENGUE)
def test_the_disease_free_state_is_unstable_exactly_when_r0_exceeds_one(name):
    setup, seen = setup_of(name), set()
    transmission = [n for n in setup.values if n.startswith(("beta", "C_HV"))]
    for factor in (0.001, 0.6, 1, 2):
        scaled = setup.changed({n: setup.values[n] * factor for n in transmission})
        spreads, disease_free = reproduction_number(scaled) > 1, equilibria(scaled)[0]
        assert (disease_free.stability == "unstable") == spreads
        seen.add(spreads)
    assert seen == {True, False}


def test_the_endemic_state_of_sir_and_its_eigenvalues_are_the_textbook_ones():
    setup = setup_of("sir")
    r0, endemic = CLOSED_FORMS["sir"](setup.values), equilibria(setup)[1]
    assert endemic.states["S"] == pytest.approx(10_005 / r0)
    assert endemic.states["I"] == pytest.approx(0.01 * (r0 - 1) / 1e-4)
    roots = np.roots([1, 0.01 * r0, 0.01 * 0.91 * (r0 - 1)])
    assert np.sort_complex(endemic.eigenvalues[:2]) == pytest.approx(np.sort_complex(roots))
    assert endemic.stability == "stable"


@pytest.mark.parametrize(
    ("name", "stability"),
    [("amb-severity", "stable"), ("amb-two", "stable"), ("amb-three", "unstable")],
)
def test_a_nudged_endemic_state_behaves_as_its_stability_says(name, stability):
    setup = setup_of(name, k1=1, k2=1, k3=1, k4=1, horizon=4000)
    endemic = equilibria(setup)[1]
    nudged = setup.model.output.states[0]
    start = {**endemic.states, nudged: 1.001 * endemic.states[nudged]}
    run = simulate(setup.changed(start))
    distance = np.abs(run.states[nudged] / endemic.states[nudged] - 1)

    assert endemic.stability == stability
    assert distance[-700:].max() > 1e-2 if stability == "unstable" else distance[-1] < 1e-6


def test_the_delay_equations_leading_root_solves_its_characteristic_equation():
    root = equilibria(setup_of("havana"))[0].eigenvalues[0]
    echo = sum(np.exp(-(1 / 15 + root) * lag) for lag in range(8, 16))
    assert root == pytest.approx(0.08 * echo - 1 / 7 - 2.4e-5)


def test_the_hidden_ratio_follows_its_closed_form_and_settles():
    setup = setup_of("cuba-hiv", horizon=80)
    run, values = simulate(setup), setup.values
    ratios, settled = run.states["X"] / run.output, hidden_ratio.settled_ratio(values)

    np.testing.assert_allclose(hidden_ratio.ratio_at(values, 2, run.times), ratios, rtol=1e-7)
    assert ratios[-1] == pytest.approx(settled)
    assert math.log(run.output[-1] / run.output[-2]) == pytest.approx(
        hidden_ratio.growth_rate(values)
    )
    assert (np.diff(hidden_ratio.lyapunov(values, settled, ratios[:25])) < 0).all()


@given(seed=st.integers(0, 10_000))
def test_near_the_thesiss_values_hiv_grows_exactly_while_d0_exceeds_one(seed):
    values = shaken("cuba-hiv", seed, spread=0.5).values
    assert (hidden_ratio.detection_threshold(values) > 1) == (hidden_ratio.growth_rate(values) > 0)


@pytest.mark.parametrize("k1", [0, 0.05])
def test_with_little_testing_hiv_grows_although_d0_is_below_one_and_a_caveat_says_so(k1):
    setup = setup_of("cuba-hiv", k1=k1, k2=0.3, horizon=60)
    hidden, caveat = simulate(setup).states["X"], setup.model.caveats[0]
    growth = hidden_ratio.growth_rate(setup.values)

    assert reproduction_number(setup) < 1
    assert math.log(hidden[-1] / hidden[-2]) == pytest.approx(growth, rel=1e-4)
    assert growth > 0.3
    assert caveat.applies(setup)
    assert not caveat.applies(setup_of("cuba-hiv", k2=0.3))


def test_the_ratios_sensitivities_are_its_derivatives():
    values, times = setup_of("cuba-hiv").values, np.linspace(0, 20, 21)
    for name, slopes in hidden_ratio.sensitivities(values, times).items():
        above, below = (
            hidden_ratio.ratio_at({**values, name: values[name] + change}, 500, times)
            for change in (1e-6, -1e-6)
        )
        np.testing.assert_allclose(slopes, (above - below) / 2e-6, rtol=1e-4, atol=1e-7)


def test_the_two_period_fit_recovers_both_exponentials():
    counts = [*(10 * np.exp(0.2 * np.arange(5))), *(50 * np.exp(0.05 * np.arange(6)))]
    first, second, both = hidden_ratio.two_period_fit(range(11), counts, 5)
    assert (first.start, first.growth, second.start, second.growth) == pytest.approx(
        (10, 0.2, 50, 0.05)
    )
    assert (both.mae, both.mre, both.r_squared) == pytest.approx((0, 0, 1), abs=1e-9)


@pytest.mark.parametrize(
    ("counts", "cause"), [([1, 2, 0, 4, 5, 6], "greater than zero"), ([1, 2, 3, 4], "at least 3")]
)
def test_the_two_period_fit_refuses_what_it_cannot_fit(counts, cause):
    with pytest.raises(ModelError, match=cause):
        hidden_ratio.two_period_fit(range(len(counts)), counts, 3)
