import numpy as np
import pytest

from data.enso import OniEpisode, episode_shape
from data.messages import InputError
from data.places import municipalities
from data.snapshot import current_snapshot
from data.weeks import week_at
from services.forecast.baseline import baseline
from tests.snapshots import with_cases

CITY = ("68001",)
STOP = week_at(2030, 1)


def year(number):
    return range(week_at(number, 1), week_at(number + 1, 1))


def during(result, weeks):
    return result.paths[:, weeks.start - result.weeks.start : weeks.stop - result.weeks.start]


def test_reported_weeks_are_replayed_and_a_missing_one_is_interpolated():
    result = baseline(current_snapshot(), CITY, STOP)
    known = ~np.isnan(result.reported)
    assert known.sum() == 676
    assert result.last_reported == week_at(2019, 52)
    assert (result.paths[:, known] == result.reported[known]).all()
    gap = week_at(2014, 53) - result.weeks.start
    assert (result.paths[:, gap] == result.reported[[gap - 1, gap + 1]].mean()).all()


@pytest.mark.parametrize("stop", [(2005, 1), (2012, 7), (2020, 3), (2027, 30), (2036, 1)])
def test_a_later_stop_changes_no_earlier_bit(stop):
    episodes = (OniEpisode(year(2012), 2.0), OniEpisode(year(2027), -1.5))
    example = current_snapshot()
    short = baseline(with_cases("05001", STOP, [1], over=example), CITY, week_at(*stop), episodes)
    long = baseline(with_cases("05001", STOP, [1], over=example), CITY, week_at(2050, 1), episodes)
    assert np.array_equal(short.paths, long.paths[:, : len(short.weeks)])


def test_a_long_gap_is_simulated():
    snapshot = with_cases("68001", week_at(2026, 1), [30] * 20, over=current_snapshot())
    result = baseline(snapshot, CITY, STOP)
    assert (during(result, year(2026)[:20]) == 30).all()
    assert during(result, year(2023)).std(axis=0).min() > 10
    assert 20 < np.median(during(result, year(2026)[20:22])) < 40


@pytest.mark.parametrize("code", ["CO", "05", "97", *municipalities()[::90]])
def test_paths_settle_to_the_usual_range(code):
    result = baseline(current_snapshot(), (code,), STOP)
    usual = np.nanmean(result.reported)
    assert result.paths.min() >= 0
    assert result.paths.max() < 8 * np.nanmax(result.reported) + 15
    assert usual / 3 - 0.02 < during(result, year(2029)).mean() < 3 * usual + 0.02


@pytest.mark.parametrize("counts", [[0], [7], [0, 0, 0], [4, 9, 30, 80], [5000, np.nan, 0]])
def test_a_few_weeks_are_enough(counts):
    result = baseline(with_cases("68001", week_at(2026, 1), counts), CITY, week_at(2100, 1))
    assert 0 <= result.paths.min() <= result.paths.max() < 25 * np.nanmax(counts) + 20


def test_no_reported_week_is_refused():
    with pytest.raises(InputError, match="no reported cases for Medellín"):
        baseline(with_cases("68001", STOP, [1]), ("05001",), STOP)


@pytest.mark.parametrize("weeks", [year(2013), year(2027)])
def test_cases_follow_an_episode_with_a_lag(weeks):
    plain, warm, cold = (
        baseline(current_snapshot(), CITY, STOP, episodes)
        for episodes in [(), (OniEpisode(weeks, 2.0),), (OniEpisode(weeks, -2.0),)]
    )
    assert during(cold, weeks).sum() < during(plain, weeks).sum() < during(warm, weeks).sum()
    for untouched in range(plain.weeks.start, weeks.start + 9), range(weeks.stop + 27, STOP):
        assert np.allclose(during(warm, untouched), during(plain, untouched))
    assert 1.2 < plain.enso_effect < 1.9


def test_the_later_of_two_episodes_wins():
    weeks = year(2027)
    result = baseline(
        current_snapshot(), CITY, STOP, (OniEpisode(weeks, 2.0), OniEpisode(weeks, -1.0))
    )
    first = weeks.start - result.weeks.start
    assert np.array_equal(result.oni[first : first + 52], episode_shape(52, -1.0))
    assert np.isnan(result.oni[first + 52 :]).all()
