import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from models.channel import CHANNEL_METHODS, AlertRule, ChannelLimits, alerts, channel_limits

NAN = np.nan
counts = st.integers(0, 5000).map(float) | st.just(NAN)


def by_the_book(rates, method):
    if method == "quartiles":
        return np.percentile(rates, [25, 50, 75])
    if method == "mean_sd":
        return rates.mean() + np.array([-2, 0, 2]) * rates.std(ddof=1)
    logs = np.log(rates + 1)
    half = stats.t.ppf(0.975, len(rates) - 1) * logs.std(ddof=1) / np.sqrt(len(rates))
    return np.exp(logs.mean() + np.array([-half, 0, half])) - 1


@pytest.mark.parametrize("method", CHANNEL_METHODS)
@given(cases=arrays(float, (7, 4), elements=counts))
def test_each_week_uses_the_years_that_it_has(method, cases):
    people = np.linspace(40_000, 60_000, 7)
    limits = channel_limits(cases, people[:, None], 70_000, method)
    for week, column in enumerate(cases.T):
        rates = (1e5 * column / people)[~np.isnan(column)]
        expected = np.maximum(by_the_book(rates, method), 0) * 0.7 if len(rates) > 2 else [NAN] * 3
        found = limits.lower[week], limits.centre[week], limits.upper[week]
        np.testing.assert_allclose(found, expected, atol=1e-6)


@pytest.mark.parametrize("method", CHANNEL_METHODS)
@pytest.mark.parametrize("usual", [0, 1, 7, 13])
def test_the_same_count_as_every_year_is_not_an_alarm(method, usual):
    limits = channel_limits(np.full((7, 1), float(usual)), np.full((7, 1), 31_337), 31_337, method)
    assert limits.zones(np.array([usual])) == 1


def test_zones():
    limits = ChannelLimits(np.array(2.0), np.array(5.0), np.array(9.0))
    assert limits.zones(np.array([1, 2, 5, 6, 9, 10, NAN])).tolist() == [0, 1, 1, 2, 2, 3, -1]


@pytest.mark.parametrize(
    ("cases", "centre", "upper", "levels"),
    [
        ([6, 6, 5, 10, 10, 10, 9, 1], 5, 9, "12112321"),
        ([1, 1, 1, 1, 1], 0, 0, "12223"),  # an outbreak takes five cases
        ([10, 10, NAN, 10], 5, 9, "1203"),  # a missing week 53 does not end one
        ([10, 10, NAN, NAN, NAN, 10], 5, 9, "120001"),
        ([10, 10, 10], NAN, NAN, "000"),
    ],
)
def test_an_alert_takes_a_run_of_weeks(cases, centre, upper, levels):
    limits = ChannelLimits(np.array(0), np.array(centre), np.array(upper))
    assert "".join(map(str, alerts(np.array(cases, float), limits, AlertRule()).level)) == levels
