import numpy as np
import pytest
from scipy import stats

from models.forecast import HORIZONS, LEVELS
from models.forecast.distribution import NORMAL_SCORES, CountForecast
from models.forecast.scoring import flat_baseline, weighted_interval_score


def test_the_score_is_that_of_the_interval_form():
    """Bracher and others (2021): the median's error and each interval's width and misses."""
    quantiles, observed = np.array([1, 2, 4, 7, 10, 14, 19, 23, 30.0]), 21.0
    total = abs(observed - 10) / 2
    for n in range(4):
        alpha, low, high = 2 * LEVELS[n], quantiles[n], quantiles[-1 - n]
        total += alpha / 2 * (high - low) + max(low - observed, 0) + max(observed - high, 0)
    assert weighted_interval_score(quantiles, np.array(observed)) == pytest.approx(total / 4.5)


@pytest.mark.parametrize("horizon", [1, 4, 12])
def test_the_flat_baseline_uses_earlier_changes_with_both_signs(horizon):
    cases = np.random.default_rng(1).poisson(4, 80).astype(float)
    cases[30] = np.nan
    origins = np.array([13, 29, 45, 79])
    for origin, found in zip(origins, flat_baseline(cases, origins, horizon), strict=True):
        changes = cases[horizon : origin + 1] - cases[: origin + 1 - horizon]
        expected = cases[origin] + np.nanquantile(np.r_[changes, -changes], LEVELS)
        np.testing.assert_allclose(found, np.maximum(expected, 0))


@pytest.mark.parametrize("mean", [0.05, 1.5, 2.5, 12, 900])
@pytest.mark.parametrize("dispersion", [0.02, 0.3])
def test_the_law_is_negative_binomial_until_past_errors_say_otherwise(mean, dispersion):
    forecast = CountForecast(
        np.full((1, HORIZONS), mean),
        np.full((1, HORIZONS), dispersion),
        np.tile(NORMAL_SCORES, (HORIZONS, 1)),
    )
    exact = stats.nbinom(1 / dispersion, 1 / (1 + mean * dispersion))
    np.testing.assert_allclose(forecast.quantiles()[0, 0], exact.ppf(LEVELS), rtol=0.02, atol=1)
    limits = np.linspace(0, 3 * mean, HORIZONS)[None]
    np.testing.assert_allclose(forecast.chance_above(limits), exact.sf(limits), atol=0.05)
