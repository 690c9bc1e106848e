"""What may be set, and what a refusal says."""

import pytest

from models.errors import ModelError
from models.published import get_model
from models.published.solver import Solver, simulate
from tests.models.published.shorthand import NAMES, setup_of


@pytest.mark.parametrize("name", NAMES)
def test_a_declaration_is_complete(name):
    setup = setup_of(name)
    assert set(setup.model.free) <= set(setup.factors)
    for factor in setup.factors.values():
        low, high = factor.bounds
        assert factor.label and factor.unit
        assert factor.minimum <= low <= factor.default <= high <= factor.maximum, factor.name


def test_bello_varies_the_28_factors_of_table_17():
    assert len(set(get_model("bello").free)) == 28


@pytest.mark.parametrize(
    ("name", "changes", "field", "allowed"),
    [
        ("bello", {"beta": 1}, "beta", "beta_m"),
        ("bello", {"A_x": 1}, "A_x", "A_c"),
        ("sir", {"R0": 2}, "R0", "R_0"),
        ("bello", {"mu_m": -1}, "mu_m", "0.0 or more"),
        ("bello", {"f": 1.5}, "f", "from 0.0 to 1"),
        ("bello", {"C": 0}, "C", "greater than 0"),
        ("bello", {"dt_c": -1}, "dt_c", "0.0 or more"),
        ("bello", {"A_c": "nan"}, "A_c", "positive or negative"),
        ("bello", {"alpha": "inf"}, "alpha", "from 0.0 to"),
        ("bello", {"alpha": True}, "alpha", "Use a number"),
        ("bello", {"alpha": "1,5"}, "alpha", "with a point"),
        ("bello", {"horizon": 2.5}, "horizon", "whole number from 1 to 10000"),
        ("havana", {"t1": 20}, "t1", "cannot exceed t2"),
        ("seir", {"I_0": 0.99}, "S_0", "1.0 at most"),
        ("amb-two", {"rain": "heavy"}, "rain", "measured"),
    ],
)
def test_a_refusal_names_the_field_and_what_is_allowed(name, changes, field, allowed):
    with pytest.raises(ModelError, match=allowed) as refusal:
        setup_of(name, **changes)
    assert refusal.value.field == field


def test_only_the_impossible_is_refused():
    for setup in (setup_of("amb-three", phi=3), setup_of("bello", beta_m=9, A_c=-0.2)):
        assert simulate(setup).output.sum() > simulate(setup_of(setup.model.name)).output.sum()


@pytest.mark.parametrize("spelling", ["H_i", "H_i0", "H_i_0", "H_i(0)"])
def test_an_initial_state_has_several_spellings(spelling):
    assert simulate(setup_of("bello", **{spelling: "20"})).output[0] == 20


def test_the_susceptible_follow_the_population_unless_they_are_set():
    assert setup_of("sir", N=2000, I_0=50).values["S_0"] == 1950
    assert setup_of("sir", N=2000, S_0=700).values["S_0"] == 700
    batch = Solver(setup_of("sir"), ["N", "I_0"], all_states=True)([[2000, 50], [10, 50]])
    assert batch.outputs[0, 0].tolist() == [1950, 50, 0]
    assert batch.solved.tolist() == [True, False]


@pytest.mark.parametrize(
    ("rain", "week", "level"),
    [
        ("quarters", 13, 1.17),
        ("quarters", 52 * 4 + 12.9, 0.75),
        ("enso", 52 * 4 + 39, 1.14 * 0.89),
        ("enso", 52 * 3, 0.75),
    ],
)
def test_the_rain_goes_by_quarter_and_episode(rain, week, level):
    assert setup_of("amb-two", rain=rain).in_force(week)["delta"] == pytest.approx(level)


def test_measured_rain_is_a_multiple_of_its_own_mean():
    setup = setup_of("amb-two", rain="measured")
    levels = [setup.in_force(week)["delta"] for week in range(0, 572, 13)]
    assert sum(levels) == pytest.approx(44)
    assert levels[1] / levels[0] == pytest.approx(685.5 / 195.2)
