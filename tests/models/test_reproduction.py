import numpy as np
import pytest
from scipy import stats

from models.reproduction import generation_weights, reproduction_number

WEEKS = 60
TRUE_RT = np.repeat([1.5, 0.7, 1.0], 20)
# Weeks whose window, and the cases that caused it, lie inside one phase.
SETTLED = np.r_[14:20, 30:40, 50:60]


def simulated_epidemic(seed, seeds_a_day=8):
    """Day by day, with no use of the module's weekly weights."""
    random = np.random.default_rng(seed)
    interval = np.diff(stats.gamma.cdf(np.arange(0.5, 70), 9, scale=21 / 9))[::-1]
    daily = np.r_[np.full(len(interval), float(seeds_a_day)), np.zeros(7 * WEEKS)]
    for day in range(7 * WEEKS):
        pressure = daily[day : day + len(interval)] @ interval
        daily[day + len(interval)] = random.poisson(TRUE_RT[day // 7] * pressure)
    return daily[len(interval) :].reshape(WEEKS, 7).sum(axis=1)


@pytest.mark.parametrize("reporting_noise", [0, 0.15])
def test_rt_is_recovered_from_a_simulated_epidemic(reporting_noise):
    medians, inside = [], []
    for seed in range(40):
        noise = np.random.default_rng(seed).lognormal(0, reporting_noise, WEEKS)
        rt = reproduction_number(np.round(simulated_epidemic(seed) * noise))
        medians.append(rt.median[SETTLED])
        inside.append(((rt.low <= TRUE_RT) & (rt.high >= TRUE_RT))[SETTLED])
    np.testing.assert_allclose(np.mean(medians, axis=0), TRUE_RT[SETTLED], rtol=0.06)
    assert 0.85 <= np.mean(inside) <= 0.97


def test_the_generation_interval_is_the_one_stated():
    assert 7 * generation_weights() @ np.arange(1, 9) == pytest.approx(21, abs=0.05)


def test_no_week_depends_on_a_later_one():
    cases = simulated_epidemic(0)
    early = reproduction_number(cases[:33]).high
    np.testing.assert_allclose(early, reproduction_number(cases).high[:33])


@pytest.mark.parametrize(
    "cases",
    [
        [0] * 20,
        [3] * 20,
        [50] * 4,
        [0] * 19 + [40],
        [50] * 19 + [np.nan],
        [50] * 9 + [np.nan] * 9 + [50],
    ],
)
def test_too_little_gives_no_figure(cases):
    assert np.isnan(reproduction_number(np.array(cases, float)).median[-1])


def test_one_missing_week_is_not_read_as_a_fall():
    cases = np.array([50] * 15 + [np.nan] + [50] * 6, float)
    np.testing.assert_allclose(reproduction_number(cases).median[16:], 1, atol=0.01)
