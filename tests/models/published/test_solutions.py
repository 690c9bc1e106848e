"""Each model's curves, against solutions found without this project's solver."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.stats import qmc

from models.published.reference import derivative, jump_times
from models.published.solver import Solver, simulate
from tests.models.published.shorthand import NAMES, setup_of

# An independent SciPy solution of the papers' equations, with a tolerance of 1e-11.
SOLUTIONS = json.loads(Path(__file__).with_name("scipy_solutions.json").read_text())


def with_scipy(setup):
    """Every state at each whole time, restarting at each jump."""
    f, state, found = derivative(setup), setup.initial, [setup.initial]
    for first, last in pairwise(jump_times(setup)):
        inside = np.nextafter(last, first)
        piece = solve_ivp(
            lambda t, y, inside=inside: f(min(t, inside), y),
            (first, last),
            state,
            "LSODA",
            dense_output=True,
            rtol=1e-9,
            atol=1e-40,
            first_step=1e-8,
        )
        assert piece.success
        found += [piece.sol(time) for time in range(int(first) + 1, int(last) + 1)]
        state = piece.y[:, -1]
    return np.array(found)


@pytest.mark.usefixtures("either_solver")
@pytest.mark.parametrize("row", SOLUTIONS, ids=lambda row: f"{row['model']} {row['set']}")
def test_the_output_is_that_of_an_independent_solution(row):
    setup = setup_of(row["model"], **row["set"])
    times, expected = [int(time) for time in row["output_at"]], list(row["output_at"].values())
    in_a_batch = Solver(setup)([[], []]).outputs[1]
    for output, error in ((simulate(setup).output, 1e-6), (in_a_batch, 1e-4)):
        assert output[times] == pytest.approx(expected, rel=error, abs=1e-10)
        assert output.sum() == pytest.approx(row["sum"], rel=error)
        assert output.argmax() == row["peak_time"]


@pytest.mark.parametrize("name", [name for name in NAMES if name != "havana"])
def test_every_state_agrees_with_scipy(name):
    setup = setup_of(name, horizon=min(setup_of(name).horizon, 100))
    states = np.column_stack(list(simulate(setup).states.values()))
    np.testing.assert_allclose(states, with_scipy(setup), rtol=1e-5, atol=1e-9)


def test_si_is_the_logistic_curve():
    growth, ceiling, run = 0.01 * 100 - 0.1, 100 - 0.1 / 0.01, simulate(setup_of("si"))
    exact = ceiling / (1 + (ceiling / 5 - 1) * np.exp(-growth * run.times))
    np.testing.assert_allclose(run.output, exact, rtol=1e-8)


def test_bello_is_solved_anywhere_within_its_bounds_and_at_their_corners():
    setup = setup_of("bello")
    names = setup.model.free
    low, high = np.transpose([setup.factors[name].bounds for name in names])
    inside = qmc.scale(qmc.LatinHypercube(28, rng=0).random(1500), low, high)
    corners = np.where(np.random.default_rng(0).random((1500, 28)) < 0.5, low, high)
    matrix = np.vstack([inside, corners])

    batch = Solver(setup, names)(matrix)
    finer = Solver(setup, names, tolerance=1e-8)(matrix).outputs

    assert batch.solved.all()
    assert batch.steps.max() < 1500  # an explicit method would need over 100,000
    assert (np.abs(batch.outputs - finer).max(axis=1) < 1e-5 * finer.max(axis=1)).all()


def test_bellos_stiffest_eggs_agree_with_scipy():
    setup = setup_of("bello", delta=120, C=60_000, M_s_0=1e7, mu_m=0)
    assert setup.values["delta"] * setup.values["M_s_0"] / setup.values["C"] == 20_000
    run, expected = simulate(setup), with_scipy(setup)
    np.testing.assert_allclose(run.states["E"], expected[:, 0], rtol=1e-6)
    np.testing.assert_allclose(run.output, expected[:, 8], rtol=1e-5)


def test_bello_fits_the_chapters_own_series_as_well_as_expected(samples):
    cases = np.loadtxt(samples / "bello_2009_2011_weekly.csv", delimiter=",", skiprows=1)[:, -1]
    output = simulate(setup_of("bello", horizon=92)).output
    assert np.sqrt(np.mean((output - cases) ** 2)) == pytest.approx(6.76, abs=0.005)
    assert np.corrcoef(output, cases)[0, 1] == pytest.approx(0.956, abs=0.0005)


@pytest.mark.parametrize(
    ("name", "changes", "prefix", "total"),
    [
        ("seir", {}, "", 1),
        ("si", {}, "", 100),
        ("sir", {}, "", 10_005),
        ("havana", {}, "", 2.18e6),
        ("bello", {"A_v": 0.4, "A_l": 2}, "H_", 120_035),
        ("vector-host", {}, "", 1300),
    ],
)
def test_a_closed_population_is_conserved_to_rounding_however_loose_the_tolerance(
    name, changes, prefix, total
):
    setup = setup_of(name, **changes)
    members = [i for i, state in enumerate(setup.model.state_names) if state.startswith(prefix)]
    states = Solver(setup, all_states=True, tolerance=1e-3)([[]]).outputs[0]
    np.testing.assert_allclose(states[:, members].sum(axis=1), total, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "changes"),
    [("amb-severity", {}), ("amb-two", {}), ("amb-three", {"H": 207, "doses": 500, "F_OV": 0.5})],
)
def test_in_bucaramanga_people_tend_to_their_total_by_births_and_deaths_alone(name, changes):
    setup = setup_of(name, **changes)
    run, total = simulate(setup), setup.values["N_H"]
    people = run.total([state.name for state in setup.model.states if state.unit == "people"])
    exact = total + (people[0] - total) * np.exp(-setup.values["mu_H"] * run.times)
    np.testing.assert_allclose(people, exact, rtol=1e-9)
