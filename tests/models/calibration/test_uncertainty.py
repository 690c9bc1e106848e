import numpy as np
import pytest

from models.calibration.batches import Work
from models.calibration.subcontour import subcontour_box
from models.calibration.uncertainty import (
    QUANTILES,
    median_interval,
    monte_carlo_bands,
    one_at_a_time,
)
from models.errors import ModelError
from tests.models.calibration.toys import WORK, batch_of, box, outbreak

NOMINAL = np.array([50.0, 20, 5, 1])
BOUNDS = box([0, 0, 1, 0], [200, 40, 20, 9])


def with_idle_factor(height, peak, width, _idle):
    return outbreak(height, peak, width)


def test_median_interval():
    interval = median_interval(np.array([[1.0], [2], [3], [10]]))
    half = 1.96 * 1.2533141 * 4.0824829 / 2
    assert [*interval.low, *interval.high] == pytest.approx([2.5 - half, 2.5 + half])
    assert np.isnan(median_interval(np.ones((1, 1))).low)


def test_median_interval_covers_the_true_median_of_normal_estimates():
    interval = median_interval(np.random.default_rng(0).normal(size=(101, 4000)))
    assert np.mean((interval.low < 0) & (interval.high > 0)) == pytest.approx(0.95, abs=0.015)


def test_bands_are_the_quantiles_of_the_runs_that_were_solved():
    line = batch_of(lambda slope: slope * np.array([1, 2]), lambda rows: rows[:, 0] > 1)
    bands = monte_carlo_bands(line, box([0], [1.25]), samples=1000, seed=0, work=WORK)
    assert bands.quantiles == pytest.approx(np.outer(QUANTILES, [1, 2]), abs=0.005)
    assert (bands.failed, len(bands.totals)) == (200, 800)


def test_one_at_a_time_sees_an_extreme_inside_the_interval():
    nominal = NOMINAL[:3]
    moved = one_at_a_time(
        batch_of(outbreak), nominal, box(0.75 * nominal, 1.25 * nominal), work=WORK
    )
    assert (moved.at_low[0, 20], moved.at_high[0, 20]) == pytest.approx((37.5, 62.5))
    assert (moved.at_low[1, 20], moved.most[1, 20]) == pytest.approx((50 / np.e, 50))


@pytest.mark.parametrize("seed", range(3))
def test_the_box_is_good_on_an_independent_sample(seed):
    found = subcontour_box(batch_of(with_idle_factor), NOMINAL, BOUNDS, seed=seed, work=WORK)
    rows = np.random.default_rng(99).uniform(found.box.low, found.box.high, (20_000, 4))
    target = with_idle_factor(*NOMINAL)
    errors = np.mean((with_idle_factor(*rows.T[:, :, None]) - target) ** 2, axis=1)
    share = np.mean(errors < 0.09 * np.mean(target**2))
    assert found.converged and found.history[0] < 0.7
    assert 0.95 <= share < 0.999
    assert found.good_share == pytest.approx(share, abs=0.012)
    assert np.all((found.box.low < NOMINAL) & (found.box.high > NOMINAL))
    # Alone, the height may move by exactly the tolerance; a factor with no effect is left free.
    assert (found.first_box.low[0], found.first_box.high[0]) == pytest.approx((35, 65), abs=0.1)
    assert found.box.high[3] - found.box.low[3] > 8


def test_the_box_avoids_failed_solves_and_keeps_a_nominal_value_on_its_bound():
    batch = batch_of(with_idle_factor, lambda rows: rows[:, 3] > 5)
    found = subcontour_box(batch, NOMINAL, box([50, 0, 1, 0], BOUNDS.high), seed=0, work=WORK)
    assert found.converged and found.box.low[0] == 50 and found.box.high[3] <= 5


def test_the_box_needs_a_curve():
    with pytest.raises(ModelError, match="zero throughout"):
        subcontour_box(
            batch_of(with_idle_factor), NOMINAL * [0, 1, 1, 1], BOUNDS, seed=0, work=WORK
        )


def test_progress_cancels_by_raising():
    calls = []

    def counted(rows):
        calls.append(len(rows))
        return batch_of(with_idle_factor)(rows)

    def cancel(_share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        monte_carlo_bands(counted, BOUNDS, samples=200_000, seed=0, work=Work(cancel, 1))
    assert sum(calls) < 200_000
