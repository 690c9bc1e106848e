"""SciPy's integrator against the compiled one, and the choice between them."""

import gc
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from data.messages import InputError
from models.integration import choice, compiled, driver
from models.published.reference import compare_solvers
from models.published.solver import Solver, simulate
from tests.models.published.shorthand import NAMES, setup_of


def refuse(*_arguments):
    raise OSError("no compiler today")


@pytest.fixture
def untried_compiler(monkeypatch):
    monkeypatch.setattr(choice, "current", choice.IntegratorChoice())


@pytest.fixture
def scipy_only(monkeypatch):
    monkeypatch.setenv("ZANCUDO_SOLVER", "scipy")


@pytest.mark.parametrize("name", NAMES)
def test_every_model_compiles_and_scipy_agrees_with_it(name, monkeypatch):
    setup = setup_of(name)
    names = setup.model.free
    low, high = np.transpose([setup.factors[each].bounds for each in names])
    random = np.random.default_rng(0)
    corners = np.where(random.random((2, len(names))) < 0.5, low, high)
    matrix = np.vstack([random.uniform(low, high, (2, len(names))), corners])
    solver = Solver(setup, names)

    with monkeypatch.context() as patch:  # else the fallback could hide a broken compiler
        patch.setattr("models.integration.lsoda.ScipyIntegrator", refuse)
        run, batch = simulate(setup), solver(matrix)
    monkeypatch.setenv("ZANCUDO_SOLVER", "scipy")
    monkeypatch.setattr(driver, "integrate", refuse)
    plain_run, plain_batch = simulate(setup), solver(matrix)

    for state, curve in run.states.items():
        np.testing.assert_allclose(plain_run.states[state], curve, rtol=1e-7, atol=1e-13)
    assert batch.solved.all() and plain_batch.solved.all()
    gaps = np.abs(plain_batch.outputs - batch.outputs).max(axis=1)
    assert (gaps <= 2e-5 * batch.outputs.max(axis=1)).all()


def test_scipy_stays_precise_while_the_mosquitoes_die_out(monkeypatch):
    setup = setup_of("bello", delta=0, mu_m=1.5)
    expected = simulate(setup)
    monkeypatch.setenv("ZANCUDO_SOLVER", "scipy")
    assert expected.states["M_s"][-1] < 1e-40
    np.testing.assert_allclose(simulate(setup).output, expected.output, rtol=1e-7)


def test_scipy_gives_the_same_rows_on_any_thread(scipy_only):
    solver, matrix = Solver(setup_of("si"), ["beta"]), np.linspace(0.005, 0.02, 40)[:, None]
    alone = solver(matrix).outputs
    np.testing.assert_array_equal(solver(matrix[::-1], threads=3).outputs[::-1], alone)
    with ThreadPoolExecutor(3) as pool:
        for batch in pool.map(solver, [matrix] * 3):
            np.testing.assert_array_equal(batch.outputs, alone)


def test_scipys_work_arrays_do_not_pile_up(scipy_only):
    solver = Solver(setup_of("amb-three", horizon=1))
    solver([[]])
    tracemalloc.start()
    try:
        solver([[]] * 5)
        gc.collect()
        numbers = tracemalloc.DomainFilter(True, np.lib.tracemalloc_domain)
        kept = tracemalloc.take_snapshot().filter_traces([numbers]).traces
    finally:
        tracemalloc.stop()
    assert sum(trace.size for trace in kept) < 5000


def test_the_solver_comparison_counts_scipys_own_evaluations(scipy_only):
    setup = setup_of("seir")
    batch, trial = Solver(setup)([[]]), compare_solvers(setup, 0.1)[-1]
    assert batch.steps[0] < trial.evaluations < 3 * batch.steps[0]


@pytest.mark.parametrize("part", [(compiled, "compile_step"), (driver, "_run")])
def test_a_failure_to_compile_is_logged_once_and_scipy_answers(
    part, untried_compiler, monkeypatch, caplog
):
    monkeypatch.setattr(*part, refuse)
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(simulate, map(setup_of, ["si", "sir", "seir"])))

    assert runs[2].output.sum() == pytest.approx(36.342497)
    (record,) = caplog.records
    assert record.levelname == "WARNING" and "OSError: no compiler today" in record.getMessage()


def test_asking_for_scipy_compiles_nothing_and_warns_of_nothing(
    untried_compiler, monkeypatch, caplog
):
    choice.current.wants_scipy = lambda: True
    monkeypatch.setattr(compiled, "compile_step", refuse)
    assert simulate(setup_of("seir")).output.sum() == pytest.approx(36.342497)
    assert not caplog.records


def test_an_unknown_solver_is_refused(monkeypatch):
    monkeypatch.setenv("ZANCUDO_SOLVER", "fortran")
    with pytest.raises(InputError, match="fortran"):
        simulate(setup_of("si"))
