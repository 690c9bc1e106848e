import numpy as np
import pytest
from scipy import stats

from models.calibration.batches import Work
from models.calibration.sobol import CONVERGED_GAP, ESTIMATORS, sobol_indices
from models.errors import ModelError
from tests.models.calibration.toys import WORK, batch_of, box

CUBE = box([-np.pi] * 3, [np.pi] * 3)
# Ishigami's function with a = 7 and b = 0.1.
V1, V2, V13 = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
FIRST = np.array([V1, V2, 0]) / (V1 + V2 + V13)
TOTAL = np.array([V1 + V13, V2, V13]) / (V1 + V2 + V13)


def ishigami(x, y, z):
    return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)


def analyse(batch, within=CUBE, samples=6000, seed=0, work=WORK, **options):
    return sobol_indices(
        batch, within, lambda curves: curves[:, 0], samples=samples, seed=seed, work=work, **options
    )


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("offset", [0, 1e6])
def test_ishigami(estimator, offset):
    result = analyse(batch_of(lambda *x: ishigami(*x) + offset), estimator=estimator)
    indices = result.scalar[estimator]
    assert indices.first == pytest.approx(FIRST, abs=0.015)
    assert indices.total == pytest.approx(TOTAL, abs=0.015)
    assert np.all(np.abs(indices.first - FIRST) < indices.first_margin)
    assert np.all(np.abs(indices.total - TOTAL) < indices.total_margin)
    assert result.over_time.total[:, 0] == pytest.approx(indices.total, abs=2e-3)
    assert result.gap < CONVERGED_GAP


def test_indices_and_margins_agree_with_scipy():
    ours = analyse(batch_of(ishigami), samples=2048).scalar["saltelli"]
    theirs = stats.sobol_indices(
        func=lambda x: ishigami(*x), n=2048, dists=[stats.uniform(-np.pi, 2 * np.pi)] * 3, rng=1
    )
    assert np.all(np.abs(ours.first - theirs.first_order) < ours.first_margin)
    assert np.all(np.abs(ours.total - theirs.total_order) < ours.total_margin)
    resampled = theirs.bootstrap(n_resamples=199)
    assert ours.total_margin == pytest.approx(1.96 * resampled.total_order.standard_error, rel=0.5)
    assert ours.first_margin == pytest.approx(1.96 * resampled.first_order.standard_error, rel=0.5)


def test_indices_over_time_follow_the_weights_and_are_unknown_where_nothing_varies():
    weights = np.array([[1.0, 1, 0, 0], [0, 2, 1, 0]])
    line = batch_of(lambda x, y: 8 + x * weights[0] + y * weights[1])
    total = analyse(line, box([0, 0], [1, 1]), 1024).over_time.total
    assert total[:, :3] == pytest.approx(np.array([[1, 0.2, 0], [0, 0.8, 1]]), abs=0.01)
    assert np.isnan(total[:, 3]).all()


def test_a_small_sample_fails_the_convergence_check():
    product = batch_of(lambda *x: np.prod(x, axis=0))
    assert analyse(product, box([-1] * 8, [1] * 8), 64).gap > CONVERGED_GAP


def test_failed_runs_are_counted_and_left_out():
    result = analyse(batch_of(ishigami, lambda rows: (rows[:, 0] * 1e4) % 1 < 0.02))
    assert 300 < result.failed < 900
    assert result.scalar["jansen"].total == pytest.approx(TOTAL, abs=0.03)


def test_the_seed_alone_decides_the_answer():
    one, two, other = (
        analyse(batch_of(ishigami), seed=seed, work=Work(cores=cores)).over_time.first
        for seed, cores in [(0, 1), (0, 2), (1, 2)]
    )
    assert np.array_equal(one, two)
    assert not np.array_equal(one, other)


def test_nothing_to_analyse_is_said():
    with pytest.raises(ModelError, match="does not change"):
        analyse(batch_of(lambda x, y, z: 0 * x + 3))
    with pytest.raises(ModelError, match="solved in only"):
        analyse(batch_of(ishigami, lambda rows: rows[:, 0] > -2))
