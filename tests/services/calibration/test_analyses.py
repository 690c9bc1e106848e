import numpy as np
import pytest

from services.calibration.factors import Factors
from services.calibration.settings import OfFactors
from tests.model_runs import run, trajectory

KNOWN_SHARES = {"alpha": 0.29, "mu_m": 0.25, "gamma_h": 0.15, "beta_h": 0.13, "beta_m": 0.12}


def test_bellos_known_shares_of_the_total_effect():
    found = run("sensitivity", "bello", samples=1024).result
    shares = {name: found["share_of_total"][name] for name in KNOWN_SHARES}
    assert shares == pytest.approx(KNOWN_SHARES, abs=0.03)
    assert len(found["first"]) == 28 and found["failed"] == 0
    # At time 0 the output is its own initial value, which does not vary.
    assert found["over_time"]["total"]["alpha"][0] is None
    assert found["over_time"]["total"]["A_c"][30] == pytest.approx(0, abs=1e-6)


def test_one_at_a_time_moves_rates_and_initial_states_by_a_quarter():
    found = run("one-at-a-time", "sir", free=["gamma", "I_0"], set={"horizon": 60}).result
    for name, value in {"gamma": 0.9 * 1.25, "I_0": 5 * 1.25}.items():
        expected = trajectory("sir", horizon=60, **{name: value}).output
        assert found["factors"][name]["at_high"] == pytest.approx(expected, rel=1e-3)


def test_a_range_stops_at_what_is_physically_possible():
    found = run("one-at-a-time", "bello", free=["f"], set={"f": 0.9}).result
    assert found["ranges"]["f"] == pytest.approx([0.675, 1])


def test_bands_of_one_rate_are_the_curves_at_its_quantiles():
    found = run("bands", "havana", free=["beta"], spread=0.1, set={"horizon": 40}).result
    for level in (0.025, 0.5, 0.975):
        expected = trajectory("havana", beta=0.08 * (0.9 + 0.2 * level), horizon=40).output
        assert found["quantiles"][str(level)] == pytest.approx(expected, rel=0.002)


def test_the_box_of_a_published_model_holds_on_an_independent_sample():
    free = ["alpha", "beta_h", "E_0"]
    found = run("csb", "bello", free=free, samples=500).result
    low, high = np.array([found["box"][name] for name in free]).T
    rows = np.random.default_rng(7).uniform(low, high, (4000, 3))
    curves, _solved = Factors.of(OfFactors(model="bello", free=free)).batch()(rows)
    nominal = trajectory("bello").output
    good = np.mean((curves - nominal) ** 2, axis=1) < 0.09 * np.mean(nominal**2)
    assert found["converged"] and min(good.mean(), found["good_share"]) >= 0.95
    assert found["box"]["E_0"] == [0, 100_000]  # it has no effect, so it is left free
