import numpy as np
import pytest

from models.calibration.hopfield import CONVERGED, hopfield_rates
from tests.models.calibration.toys import box

RANGES = box([0, -2], [5, 2])


def system(rates, noise=0.0):
    random = np.random.default_rng(0)
    count = len(rates)
    slopes, drift = random.normal(size=(count, 6, 2)), 3 + random.normal(size=(count, 6))
    steps = np.full(count, 0.5)
    speeds = np.einsum("nxi,ni->nx", slopes, rates) + drift + random.normal(0, noise, drift.shape)
    return np.cumsum([np.zeros(6), *(0.5 * speeds)], axis=0), slopes, drift, steps


def test_it_converges_to_least_squares_with_the_drift_in_the_bias():
    states, slopes, drift, steps = system(np.tile([3.0, -1], (20, 1)), noise=0.3)
    speeds = np.diff(states, axis=0) / 0.5 - drift
    exact = [np.linalg.lstsq(a, y)[0] for a, y in zip(slopes, speeds, strict=True)]
    found = hopfield_rates(states, slopes, drift, steps, RANGES, CONVERGED)
    assert found == pytest.approx(np.array(exact), abs=1e-4)


def test_early_stopping_smooths_without_delaying_a_step():
    truth = np.repeat([[1.0, 0], [3, 0]], 100, axis=0)
    rough, smooth = (hopfield_rates(*system(truth, 1.0), RANGES, n) for n in (CONVERGED, 15))
    assert np.std(smooth - truth) < 0.6 * np.std(rough - truth)
    assert abs(np.argmax(smooth[:, 0] > 2) - 100) <= 1


def test_estimates_stay_in_range_and_come_back_from_its_edge():
    truth = np.repeat([[9.0, 0], [1, 0]], 10, axis=0)
    found = hopfield_rates(*system(truth), RANGES, CONVERGED)[:, 0]
    assert found == pytest.approx(np.repeat([5, 1], 10), abs=1e-3)
