"""The nowcast, on simulated epidemics whose delays are known."""

import numpy as np
import pytest

from data.messages import InputError
from data.snapshot import current_snapshot
from data.weeks import date_of_day, saturday_of, week_at
from services.actors import LOCAL
from services.imports.history import undo_import
from services.nowcast.estimate import nowcast, provenance
from services.nowcast.rewinding import known_in
from services.nowcast.timeliness import timeliness
from services.surveillance.history import abrupt_fall
from tests.marks import on_sqlite
from tests.services.imports.reading import imported, planned
from tests.simulated_delays import (
    Case,
    epidemic,
    line_list,
    total,
    true_share,
    weekly_table,
    with_backlog,
)

CITY, FIRST = "68001", week_at(2023, 1)
LAST, HOLY_WEEK = week_at(2023, 38), week_at(2023, 14)
WAVE = 40 + 160 * np.exp(-(((np.arange(52) - 36) / 9) ** 2))


def latest(week=LAST, place=CITY):
    return nowcast(current_snapshot(), (place,), week)


def basis(week=LAST, place=CITY):
    return provenance(current_snapshot(), (place,), week).basis


def assert_recovered(cases, week, place=CITY):
    found, truth = latest(week, place), total(cases, week, place)
    low, median, high = found.band[:, -1]
    assert found.reported[-1] < 0.7 * truth
    assert low <= truth <= high
    assert median == pytest.approx(truth, rel=0.2)


@on_sqlite
@pytest.mark.parametrize("days", [3, 11])
def test_known_delays_are_recovered_week_after_week(empty_store, days):
    cases = epidemic(CITY, FIRST, WAVE, days)
    imported(line_list(cases))
    weeks = range(FIRST + 18, FIRST + 48)
    found = [nowcast(known_in(current_snapshot(), week), (CITY,), week) for week in weeks]
    low, median, high = np.array([one.band[:, -1] for one in found]).T
    truth = np.array([total(cases, week) for week in weeks])
    raw = np.array([one.reported[-1] for one in found])
    shares = np.mean([one.completeness[-2:] for one in found], axis=0)
    assert shares == pytest.approx([true_share(13, days), true_share(6, days)], abs=0.03)
    assert np.mean((low <= truth) & (truth <= high)) >= 0.8
    assert np.abs(median - truth).sum() < 0.25 * np.abs(raw - truth).sum()


def test_a_cut_off_in_mid_week(empty_store):
    cases, wednesday = epidemic(CITY, FIRST, WAVE), 7 * LAST + 3
    report = imported(line_list(cases, wednesday))
    assert (report["cut_off"], report["delays"]) == ("2023-09-20", "dated")
    assert latest().completeness[-2:] == pytest.approx([true_share(10), true_share(3)], abs=0.05)
    assert_recovered(cases, LAST)


@on_sqlite
@pytest.mark.parametrize("week", [HOLY_WEEK, LAST], ids=["holiday", "unannounced"])
def test_a_backlog_is_not_read_as_a_fall(empty_store, week):
    cases = with_backlog(epidemic(CITY, week - 40, [300] * 42), week, 0.6)
    imported(line_list(cases, saturday_of(week)))
    assert latest(week).completeness[-1] < 0.7 * true_share(6)
    assert_recovered(cases, week)
    assert latest(week).median[-2] == pytest.approx(total(cases, week - 1), rel=0.15)
    # Once the backlog is in, the next week is an ordinary one.
    imported(line_list(cases, saturday_of(week + 1)))
    assert latest(week + 1).completeness[-1] == pytest.approx(true_share(6), abs=0.06)


@on_sqlite
def test_a_village_expects_the_backlog_that_its_department_had_in_past_vacations(empty_store):
    cases = epidemic(CITY, FIRST - 70, [60] * 90) + epidemic("68051", FIRST - 70, [1] * 90)
    for week in week_at(2021, 51), week_at(2021, 52), week_at(2022, 15), FIRST - 1, FIRST:
        cases = with_backlog(cases, week, 0.7)
    imported(line_list(cases), territory="68")
    ordinary, holy = (
        nowcast(known_in(current_snapshot(), week), ("68051",), week).completeness[-1]
        for week in (HOLY_WEEK - 1, HOLY_WEEK)
    )
    assert holy < 0.6 * ordinary


@on_sqlite
def test_it_follows_a_drift(empty_store):
    cases = epidemic(CITY, FIRST, [100] * 38, [3] * 26 + [9] * 12)
    imported(line_list(cases, saturday_of(LAST)))
    old, new = true_share(6, 3), true_share(6, 9)
    assert abs(latest().completeness[-1] - new) < (old - new) / 4


@on_sqlite
def test_a_village_borrows_from_its_department_and_a_city_keeps_its_own(empty_store):
    delays = {"68001": 12, "68276": 12, "05001": 2}
    cases = [c for code, days in delays.items() for c in epidemic(code, FIRST, [40] * 38, days)]
    imported(line_list(cases, saturday_of(LAST)), territory="05,68,73")
    slow, fast, elsewhere = (latest(place=c).completeness[-1] for c in ("68051", "05002", "73024"))
    assert [slow, fast] == pytest.approx([true_share(6, 12), true_share(6, 2)], abs=0.06)
    assert slow + 0.1 < elsewhere < fast - 0.1
    assert_recovered(cases, LAST, "68")


@on_sqlite
def test_a_total_inflates_only_the_parts_that_are_incomplete(empty_store):
    other, cases = epidemic("68276", FIRST, [100] * 38), epidemic(CITY, FIRST, [100] * 38)
    imported(line_list(cases, saturday_of(LAST)))
    imported(weekly_table(other, LAST, 10**6))
    both = nowcast(current_snapshot(), (CITY, "68276"), LAST)
    assert not latest(place="68276").adds_cases
    assert both.missing.mean[-1] == pytest.approx(latest().missing.mean[-1], rel=0.15)


@on_sqlite
def test_complete_data_are_never_inflated(empty_store):
    cases, end = epidemic(CITY, FIRST, WAVE), week_at(2023, 52)
    by_notification = [case._replace(week=case.notified // 7) for case in cases]
    files = [
        (line_list(cases), end),
        (line_list([case for case in cases if case.week <= LAST]), LAST),
        (line_list(by_notification, saturday_of(LAST)), LAST),
        (weekly_table(cases, LAST, heading="Semana de notificación"), LAST),
    ]
    for file, week in files:
        report = imported(file)
        assert (basis(week), latest(week).adds_cases) == ("complete", False)
        assert abrupt_fall(current_snapshot(), (CITY,)) is None
        undo_import(LOCAL, report["import_id"])


def test_successive_tables_teach_how_cases_arrive(empty_store):
    cases = epidemic(CITY, FIRST, WAVE)
    imported(weekly_table(cases, LAST - 4))
    assert (basis(LAST - 4), latest(LAST - 4).adds_cases) == ("unknown", False)
    assert abrupt_fall(current_snapshot(), (CITY,))
    for week in range(LAST - 3, LAST + 1):
        imported(weekly_table(cases, week))
    assert (basis(), abrupt_fall(current_snapshot(), (CITY,))) == ("uploads", None)
    assert latest().completeness[-2:] == pytest.approx([true_share(13), true_share(6)], abs=0.05)
    assert_recovered(cases, LAST)
    delays = timeliness(current_snapshot(), (CITY,), "68", LAST)
    assert not delays.from_dates
    assert delays.overall.own_week == pytest.approx(true_share(6), abs=0.05)
    then = known_in(current_snapshot(), LAST - 1)
    assert nowcast(then, (CITY,), LAST - 1).reported[-1] == weekly_table(cases, LAST - 1)[-1][-1]

    # A corrected copy, and the closed year, are not the next of the routine.
    for week in LAST, week_at(2023, 52):
        imported(weekly_table(cases, week, 10**6))
        assert not latest(week).adds_cases


@on_sqlite
def test_tables_that_never_grow_are_complete(empty_store):
    cases = epidemic(CITY, FIRST, WAVE)
    for week in range(LAST - 2, LAST + 1):
        imported(weekly_table(cases, week, 10**6))
    assert not latest().adds_cases


@on_sqlite
def test_successive_lists_show_the_rows_that_reach_the_secretariat_late(empty_store):
    cases = epidemic(CITY, FIRST + 22, [300] * 16)
    for week in range(LAST - 5, LAST + 1):
        # Every other row takes a week more than its date says.
        arrived = [c for n, c in enumerate(cases) if c.notified + 7 * (n % 2) <= saturday_of(week)]
        imported(line_list(arrived))
    assert latest().completeness[-1] == pytest.approx(true_share(6) / 2, abs=0.04)
    assert_recovered(cases, LAST)


@on_sqlite
def test_delays_are_reported_by_place_and_over_time(empty_store):
    cases = epidemic(CITY, FIRST, [60] * 38, [3] * 18 + [9] * 20)
    cases += [*epidemic("68276", FIRST, [30] * 38, 14), Case("68051", FIRST, 7 * FIRST)]
    imported(line_list(cases, saturday_of(LAST)), territory="68")
    delays = timeliness(current_snapshot(), (CITY,), "68", LAST)
    assert list(delays.by_place) == ["68276", CITY]
    assert delays.by_place["68276"].days == pytest.approx(14, abs=1.5)
    first, *_, last = delays.by_period.values()
    assert [first.own_week, last.own_week] == pytest.approx(
        [true_share(6, 3), true_share(6, 9)], abs=0.07
    )
    assert timeliness(current_snapshot(), ("05001",), "05", LAST) is None


def test_day_and_month_are_told_apart_row_by_row():
    cases = epidemic(CITY, FIRST, [20] * 38)
    plain = line_list(cases, saturday_of(LAST))
    days = [date_of_day(case.notified) for case in cases if case.notified <= saturday_of(LAST)]
    swapped = [
        [*row[:-1], f"{day:%m/%d/%Y}" if day.day <= 12 else f"{day:%d/%m/%Y}"]
        for row, day in zip(plain[1:], days, strict=True)
    ]
    right, read = (
        planned(file).cases.breakdowns["notified"] for file in (plain, [plain[0], *swapped])
    )
    assert read.to_draft() == right.to_draft()


def test_the_cut_off_can_be_given_or_stated_by_the_file():
    file = line_list(epidemic(CITY, FIRST, [2] * 38), saturday_of(LAST))
    assert planned(file).summary["cut_off"] == "2023-09-23"
    assert planned(file, cut_off="25/09/2023").summary["cut_off"] == "2023-09-25"
    stated = [[*file[0], "fec_arc_xl"], *([*row, "26/09/2023"] for row in file[1:])]
    assert planned(stated).summary["cut_off"] == "2023-09-26"
    for text, cause in (
        ("2023-01-01", "comes before"),
        ("ayer", "not a date"),
        ("2099-01-01", "future"),
    ):
        with pytest.raises(InputError, match=cause) as refusal:
            planned(file, cut_off=text)
        assert refusal.value.field == "cut_off"


@on_sqlite
@pytest.mark.parametrize("days_later", [3, 5])
def test_a_table_exported_later_than_usual_is_not_taken_for_an_outbreak(empty_store, days_later):
    cases = epidemic(CITY, FIRST, [200] * 38)
    for week in range(LAST - 5, LAST):
        imported(weekly_table(cases, week))
    imported(weekly_table(cases, LAST, saturday_of(LAST) + days_later))
    assert latest().median[-1] == pytest.approx(total(cases, LAST), rel=0.15)
    share, usual, real = latest().completeness[-1], true_share(6), true_share(6 + days_later)
    assert abs(share - real) < abs(share - usual)


@on_sqlite
def test_a_closed_year_that_follows_its_weekly_tables_is_not_inflated(empty_store):
    cases, end = epidemic(CITY, FIRST, [200] * 52), week_at(2023, 52)
    for week in range(end - 4, end):
        imported(weekly_table(cases, week))
    imported(weekly_table(cases, end, 10**6))
    assert not latest(end).adds_cases


@pytest.mark.parametrize(
    ("days", "mistyped", "closed"), [(0, 2, False), (3, 0, False), (60, 0, True)]
)
def test_a_list_cut_as_the_year_ends_is_not_a_closed_year(days, mistyped, closed):
    end = saturday_of(week_at(2023, 52))
    cases = epidemic(CITY, FIRST, [50] * 52)
    file = line_list(cases, end + days)
    file[-1][-1] = date_of_day(end + mistyped).isoformat()
    assert planned(file).summary["closed"] == closed


def test_one_row_numbered_a_week_ahead_does_not_open_that_week():
    file = line_list(epidemic(CITY, FIRST, [8] * 38), saturday_of(LAST))
    file[-1][2] += 1
    summary = planned(file).summary
    assert (summary["to"], summary["cut_off"]) == ("2023-W38", "2023-09-23")
    assert summary["skipped"] == {"stray_week": 1}


@on_sqlite
def test_a_typed_total_leaves_the_weeks_before_it_their_nowcast(empty_store):
    cases = epidemic(CITY, FIRST, [100] * 38)
    imported(line_list(cases, saturday_of(LAST)), territory="68")
    before = latest(place="68").median[-1]
    imported([["Departamento", "Año", "Semana", "Casos"], ["Santander", 2023, 39, 42]])
    assert latest(LAST + 1, "68").median[-2:] == pytest.approx([before, 42], rel=0.03)


@on_sqlite
def test_severe_cases_from_a_file_of_their_own_are_rewound_too(empty_store):
    cases, severe = epidemic(CITY, FIRST, [30] * 45), epidemic(CITY, FIRST, [9] * 45, seed=2)
    head, *rows = line_list(severe)
    imported(line_list(cases))
    imported([head, *([220, *row[1:]] for row in rows)])
    known = [case for case in cases + severe if case.notified <= saturday_of(LAST)]
    then = nowcast(known_in(current_snapshot(), LAST), (CITY,), LAST)
    assert then.reported[-2:].tolist() == [total(known, LAST - 1), total(known, LAST)]
