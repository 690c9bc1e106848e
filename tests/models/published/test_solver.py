"""The integration core, on equations whose answers are known."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from models.errors import ModelError
from models.integration.problem import SolveStatus
from models.published.declaration import Delay, Pulses
from models.published.reference import compare_solvers, euler, march, runge_kutta
from models.published.setup import configure
from models.published.solver import Solver, simulate
from tests.models.published.shorthand import setup_of, toy

# y' = a + b·y + c·y² − u·y, with pulses u
GROWTH = toy(
    {"y": (1, "a + b*y + c*y**2 - u*y")},
    {"a": 0, "b": 0, "c": 0},
    pulses=(Pulses("u", "", "u", (0, 1, 1), ((0, 1),) * 3),),
)
# y' = y(t − 1)
ECHO = toy(
    {"y": (1, "D")},
    {"first": 1, "last": 1, "decay": 0},
    delay=Delay("D", "y", "first", "last", "decay"),
)
ECHO_AT_12 = sum((13 - k) ** k / math.factorial(k) for k in range(13))


def orders(errors):
    """From the errors of steps that halve."""
    return np.log2(np.divide(errors[:-1], errors[1:]))


def with_fixed_steps(setup, step, times):
    """So loose a tolerance refuses no step."""
    return Solver(setup, times=times, tolerance=1e3, longest_step=step)([[]]).outputs[0]


def test_the_method_is_of_order_five_and_so_are_values_between_its_steps():
    setup, times = configure(GROWTH, {"y_0": 0.1, "b": 1, "c": -1}), np.linspace(0, 4, 401)
    exact = 1 / (1 + 9 * np.exp(-times))
    errors = np.abs([with_fixed_steps(setup, h, times) - exact for h in (0.2, 0.1, 0.05)])
    assert orders(errors[:, -1]) == pytest.approx([5, 5], abs=0.4)
    assert orders(errors.max(axis=1)) == pytest.approx([5, 5], abs=0.4)


def test_a_delay_equation_keeps_the_order():
    ends = [with_fixed_steps(configure(ECHO), h, [12])[0] for h in (0.2, 0.1, 0.05)]
    assert orders(np.abs(np.subtract(ends, ECHO_AT_12))).min() > 4.5


@pytest.mark.usefixtures("either_solver")
def test_a_delay_equation_has_its_known_solution():
    assert simulate(configure(ECHO), [12]).output[0] == pytest.approx(ECHO_AT_12, rel=1e-8)


@pytest.mark.parametrize(("advance", "order"), [(euler, 1), (runge_kutta, 4)])
def test_the_textbook_methods_have_their_orders(advance, order):
    grids = [np.linspace(0, 1, steps + 1) for steps in (40, 80, 160)]
    ends = [march(advance, lambda t, y: -2 * t * y, np.ones(1), grid)[1][-1, 0] for grid in grids]
    assert orders(np.abs(np.subtract(ends, math.exp(-1)))) == pytest.approx([order] * 2, abs=0.1)


def test_the_error_follows_the_tolerance():
    setup = setup_of("bello")
    exact = Solver(setup, tolerance=1e-11)([[]]).outputs
    for tolerance in (1e-4, 1e-6, 1e-8):
        error = np.abs(Solver(setup, tolerance=tolerance)([[]]).outputs / exact - 1).max()
        assert tolerance / 100 < error < tolerance


@pytest.mark.usefixtures("either_solver")
@given(
    st.lists(st.tuples(st.floats(-2, 2), st.floats(0, 5), st.floats(0, 5)), min_size=1, max_size=4)
)
@example([(1.0, 1e-196, 1.0), (1.0, 1.0, 3e-16)])
def test_pulses_of_either_sign_act_for_exactly_their_time_and_add_up(pulses):
    changes = {
        f"{field}_u{n}": value
        for n, pulse in enumerate(pulses, 1)
        for field, value in zip(("A", "t0", "dt"), pulse, strict=True)
    }
    run = simulate(configure(GROWTH, changes))
    dose = sum(level * np.clip(run.times - start, 0, length) for level, start, length in pulses)
    np.testing.assert_allclose(run.output, np.exp(-dose), rtol=1e-7, atol=1e-13)


@pytest.mark.usefixtures("either_solver")
def test_a_pulse_far_shorter_than_any_step_is_not_missed():
    run = simulate(configure(GROWTH, {"A_u": 1e6, "t0_u": 2.5, "dt_u": 1e-6}))
    assert run.output == pytest.approx([1, 1, 1, 1 / math.e, 1 / math.e], rel=1e-8)


@pytest.mark.usefixtures("either_solver")
def test_a_parameter_can_change_in_steps():
    setup = configure(GROWTH).with_steps("a", [0, 1.5, 3], [2, 0, 1])
    assert simulate(setup).output == pytest.approx([1, 3, 4, 4, 5], rel=1e-12)


def test_stiffness_costs_few_steps():
    batch = Solver(configure(GROWTH, {"a": 2e9 / 4, "b": -1e9}))([[]])
    assert batch.outputs[0, 1:] == pytest.approx(0.5, rel=1e-9)
    assert batch.steps[0] < 100


@pytest.mark.usefixtures("either_solver")
@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"c": 0.5}, "beyond time 2.0: a population grows"), ({"a": -0.4}, "below zero at time 2.5")],
)
def test_a_failed_solve_says_why_and_when(changes, cause):
    with pytest.raises(ModelError, match=cause):
        simulate(configure(GROWTH, changes))


@pytest.mark.usefixtures("either_solver")
def test_a_model_without_people_fails_rather_than_divide_by_zero():
    with pytest.raises(ModelError, match=r"beyond time 0\.0"):
        simulate(setup_of("bello", H_s=0, H_e=0, H_i=0))


@pytest.mark.usefixtures("either_solver")
def test_a_failed_row_is_marked_has_no_values_and_spoils_no_other():
    rows = [[1, 1, 0], [1, 0, 0.5], [1, -1, 0], [-1, 0, 0], [1, np.nan, 0], [2, 1, 0]] * 5
    batch = Solver(configure(GROWTH), ["y_0", "a", "c"])(rows)

    failures = [
        SolveStatus.DIVERGED,
        SolveStatus.NEGATIVE,
        SolveStatus.IMPOSSIBLE,
        SolveStatus.IMPOSSIBLE,
    ]
    assert batch.status.tolist() == [SolveStatus.SOLVED, *failures, SolveStatus.SOLVED] * 5
    assert np.isnan(batch.outputs[~batch.solved]).all()
    np.testing.assert_allclose(batch.outputs[batch.solved], [range(1, 6), range(2, 7)] * 5)


@pytest.mark.usefixtures("either_solver")
def test_running_out_of_steps_is_a_failure():
    batch = Solver(setup_of("bello"), max_steps=20)([[]])
    assert batch.status[0] == SolveStatus.TOO_MANY_STEPS
    assert "gave up" in str(batch.failure(0))


@pytest.mark.parametrize("name", ["bello", "havana", "amb-three"])
def test_a_row_does_not_depend_on_its_neighbours_or_on_threads(name):
    setup = setup_of(name)
    names = setup.model.free
    random, solver = np.random.default_rng(1), Solver(setup, names)
    matrix = [setup.values[each] for each in names] * random.uniform(0.8, 1.2, (70, len(names)))
    alone = solver(matrix).outputs

    np.testing.assert_array_equal(solver(matrix[::-1]).outputs[::-1], alone)
    np.testing.assert_array_equal(solver(matrix, threads=3).outputs, alone)
    with ThreadPoolExecutor(4) as pool:
        for batch in pool.map(solver, [matrix] * 8):
            np.testing.assert_array_equal(batch.outputs, alone)
    changed = setup.changed(dict(zip(names, matrix[33], strict=True)))
    np.testing.assert_allclose(alone[33], simulate(changed).output, rtol=1e-4)


@pytest.mark.parametrize("times", [[], [0], [2, 1], [1, 1], [-1, 1], [1, math.inf]])
def test_times_must_increase(times):
    with pytest.raises(ModelError, match="must increase"):
        Solver(configure(GROWTH), times=times)


@pytest.mark.usefixtures("either_solver")
def test_the_papers_solver_comparison_ranks_the_methods():
    setup = setup_of("seir", **setup_of("seir").model.experiments[0].settings)
    trials = {trial.method: trial for trial in compare_solvers(setup, 0.1)}
    error = {method: trial.errors.max() for method, trial in trials.items()}

    assert (trials["Euler"].evaluations, trials["RK4"].evaluations) == (600, 2400)
    assert error["Euler"] > error["RK23"] > error["RK4"]
    assert max(error["RK45"], error["DOP853"]) < 1e-3
    assert max(error["odeint"], error["Zancudo"]) < 1e-6


def test_a_method_that_overflows_in_the_comparison_is_shown_as_failed():
    trials = compare_solvers(setup_of("seir", gamma=200), 0.1)
    assert [trial.method for trial in trials if not len(trial.errors)][:2] == ["Euler", "RK4"]
    assert trials[-1].errors.max() < 1e-6
