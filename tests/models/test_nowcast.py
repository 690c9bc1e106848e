from datetime import date

import numpy as np
import pytest

from data.calendar import Pause, pause_before
from data.weeks import day_number, saturday_of
from models.nowcast import OPEN_DAYS, OPEN_WEEKS
from models.nowcast.counts import WEEKS_NEEDED, missing_cases
from models.nowcast.cut_off import likeliest_cut_off
from models.nowcast.delays import TYPICAL, delay_sums, learnt_curve
from models.nowcast.revisions import arrived_shares
from models.reproduction import reproduction_number
from tests.simulated_delays import epidemic, true_share

LAST = 2600


def columns(cases, until):
    week, day = np.array([case[1:] for case in cases if case.notified <= until]).T
    return week, day, np.ones(len(week), dtype=int)


def test_a_growing_epidemic_does_not_make_its_delays_look_short():
    cases = epidemic("1", LAST - 11, 100 * 1.3 ** np.arange(12), mean_days=12)
    week, day, each = columns(cases, saturday_of(LAST))
    delay, longest = day - 7 * week, saturday_of(LAST) - 7 * week
    sums = delay_sums(0 * week, 1, LAST - week, delay, longest, each)
    curve = learnt_curve(TYPICAL, sums)[0]
    assert curve[[6, 13, 20]] == pytest.approx([true_share(d, 12) for d in (6, 13, 20)], abs=0.03)
    assert np.mean(delay <= 13) > true_share(13, 12) + 0.1  # what a plain share would say


def test_with_no_cases_the_curve_is_the_larger_places():
    assert learnt_curve(TYPICAL, np.zeros((1, 2, 2, OPEN_DAYS)))[0] == pytest.approx(TYPICAL)


@pytest.mark.parametrize("level", [8, 60, 3000])
def test_intervals_hold_what_they_say_from_a_town_to_a_country(level):
    random, series = np.random.default_rng(level), 1500
    walk = random.normal(0, 0.1, (series, WEEKS_NEEDED)).cumsum(axis=1)
    final = random.poisson(level * np.exp(walk - walk[:, [-1]]))
    share, doubt = np.ones((series, OPEN_WEEKS)), np.zeros((series, OPEN_WEEKS))
    share[:, -1], doubt[:, -1] = 0.4, 0.05**2
    reported = final.astype(float)
    reported[:, -1] = random.binomial(final[:, -1], random.normal(0.4, 0.05, series))
    missing, _share = missing_cases(reported, share, doubt, 0 * share)
    low, high = reported[:, -1] + missing.quantiles([0.05, 0.95])[:, -1].T
    assert 0.87 < np.mean((low <= final[:, -1]) & (final[:, -1] <= high)) < 0.96
    assert (reported[:, -1] + missing.mean[:, -1]).sum() == pytest.approx(
        final[:, -1].sum(), rel=0.04
    )
    assert not missing.mean[:, :-1].any()


def test_a_jump_is_followed_and_a_first_week_needs_no_history():
    reported = np.full((2, WEEKS_NEEDED), 20.0)
    reported[:, -1], reported[1, :-1] = 60, np.nan
    share = np.ones((2, OPEN_WEEKS))
    share[:, -1] = 0.4
    expected = 60 + missing_cases(reported, share, 0.002 * (share < 1), 0 * share)[0].mean[:, -1]
    assert 100 < expected[0] < 150
    assert expected[1] == pytest.approx(150, rel=0.05)


@pytest.mark.parametrize("weekday", [1, 3, 6])
@pytest.mark.parametrize("mistyped", [None, 3, 30])
def test_the_cut_off_is_found_and_one_mistyped_date_does_not_move_it(weekday, mistyped):
    cut_off = 7 * LAST + weekday
    cases = epidemic("1", LAST - 9, [80] * 10)
    week, day, each = columns(cases, cut_off)
    if mistyped:
        day[0] = cut_off + mistyped
    possible = range(7 * week.max(), 7 * week.max() + OPEN_DAYS)
    assert likeliest_cut_off(week, day, each, possible) == cut_off


def test_a_village_that_is_quiet_on_friday_is_cut_off_on_saturday_unless_the_file_says():
    week, day = np.array([LAST - 2, LAST]), np.array([7 * LAST - 9, 7 * LAST + 2])
    found = week, day, np.ones(2, dtype=int), range(7 * LAST, 7 * LAST + OPEN_DAYS)
    assert likeliest_cut_off(*found) == saturday_of(LAST)
    assert likeliest_cut_off(*found, [7 * LAST + 9]) == 7 * LAST + 9


def test_two_uploads_a_week_apart_give_every_age_by_chaining():
    truth = np.r_[0.3, 0.8, 0.95, np.ones(OPEN_WEEKS - 2)]
    seen, later = 1e5 * truth[None, None, :-1], 1e5 * truth[None, None, 1:]
    ages = np.arange(1.0, OPEN_WEEKS + 1)[None, None]
    shares, _doubt = arrived_shares(seen, later, ages, np.ones(OPEN_WEEKS))
    assert shares[0] == pytest.approx(truth[:-1], abs=0.002)


def test_doubt_about_a_count_widens_rt():
    cases = np.full(40, 50.0)
    sure, unsure = (reproduction_number(cases, np.r_[np.zeros(39), v]) for v in (0, 450))
    assert np.log(unsure.high / unsure.low)[-1] == pytest.approx(
        2 * np.log(sure.high / sure.low)[-1], rel=0.05
    )


@pytest.mark.parametrize(
    ("day", "pause"),
    [
        ((2019, 4, 20), Pause.VACATION),  # Holy Saturday
        ((2021, 1, 2), Pause.VACATION),
        ((2019, 8, 20), Pause.HOLIDAY),  # the day after the Assumption, moved to a Monday
        ((2019, 8, 24), Pause.NONE),
    ],
)
def test_colombias_pauses(day, pause):
    assert pause_before(day_number(date(*day))) == pause
