"""A file covers the weeks in which its dengue rows really are."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.weeks import week_at, week_label
from tests.services.imports.reading import imported, left_out, planned, stored, weekly
from tests.services.imports.series import listed, official, typed, year_of
from tests.surveillance_files import notification, table_of


def test_one_old_row_leaves_its_year_as_it_was(quick_store):
    before = stored("66001", year=2016)
    weeks = [(week_at(2016, 5), 1), *((week_at(2017, number), 1) for number in range(1, 9))]
    report = imported(listed(weeks, "66001"))
    assert stored("66001", year=2016) == before
    assert sum(before.values()) == 1272
    assert [(group["reason"], group["rows"]) for group in report["left_out"]] == [
        ("stray_week", [2])
    ]
    assert (report["from"], report["to"], report["cases"]) == ("2017-W01", "2017-W08", 8)


@pytest.mark.parametrize(
    "late",
    [
        {3: 1, 20: 1, 41: 1},
        {2: 1, 30: 2, 44: 1, 49: 1, 50: 2, 51: 4, 52: 11},
        {52: 15},
        dict.fromkeys(range(1, 53, 2), 1),
    ],
    ids=["mistyped", "notified late", "last week in part", "all year"],
)
def test_last_years_few_rows_replace_none_of_its_weeks(quick_store, late):
    before = stored("73001", year=2013)
    own = [(week_at(2014, int(w[-2:])), n) for w, n in stored("73001", year=2014).items()]
    report = imported(listed([*((week_at(2013, w), n) for w, n in late.items()), *own], "73001"))
    assert stored("73001", year=2013) == before
    assert report["skipped"] == {"stray_week": sum(late.values())}
    assert report["cases"] == sum(cases for _week, cases in own)


def test_a_few_rows_do_not_fill_a_year_that_the_file_lacks():
    plan = planned(listed([*year_of(2016, 15), (week_at(2017, 20), 1), *year_of(2018, 15)]))
    assert {label[:4] for label in weekly(plan)} == {"2016", "2018"}


@pytest.mark.parametrize("options", [{"strays": "keep"}, {"from_": "2023-W05"}])
def test_the_user_can_take_stray_rows_in(options):
    plan = planned(listed([(week_at(2023, 5), 1), *year_of(2024, 20, 10)]), **options)
    assert (weekly(plan)["2023-W05"], left_out(plan)) == (1, {})


def test_a_stray_row_counts_where_another_file_covers_its_week():
    late = listed([(week_at(2023, 50), 1), *year_of(2024, 20, 10)])
    plan = planned(listed(year_of(2023, 20)), late)
    assert (weekly(plan)["2023-W50"], left_out(plan)) == (23, {})


def test_rows_of_other_diseases_do_not_stretch_the_span():
    rows = [notification(number, number) for number in range(1, 9)]
    plan = planned(
        table_of([*rows, notification(9, 10, event=300), notification(10, 48, event=300)])
    )
    assert list(weekly(plan)) == [f"2024-W0{number}" for number in range(1, 9)]


@pytest.mark.parametrize(
    "cases",
    [[1, 0, 1, 3, 8, 20, 45, 60, 52], [60, 52, 45, 20, 8, 3, 1, 0, 1], [40, 45, 50, 42, 48, 20, 2]],
    ids=["an outbreak's start", "its end", "this week, still short"],
)
def test_real_thin_ends_are_kept(cases):
    plan = planned(listed(enumerate(cases, week_at(2024, 10))))
    assert list(weekly(plan).values()) == cases


def test_an_older_exports_short_last_week_does_not_replace_a_full_one(quick_store):
    imported(listed(year_of(2024, 30, 12)))
    imported(listed([*year_of(2024, 30, 8), (week_at(2024, 9), 2)]))
    assert stored()["2024-W09"] == 30


@settings(max_examples=150)
@given(st.data(), st.sampled_from([listed, typed, official]))
def test_stray_rows_change_no_week_outside_the_true_span(data, layout):
    level, length = data.draw(st.sampled_from([1, 4, 15])), data.draw(st.integers(8, 40))
    first = week_at(2020, data.draw(st.integers(1, 52)))
    counts = st.lists(st.integers(level, 2 * level), min_size=length, max_size=length)
    truth = list(enumerate(data.draw(counts), first))
    away = st.integers(10, 200)
    elsewhere = away.map(lambda n: first - n) | away.map(lambda n: first + length + n)
    strays = data.draw(st.sets(elsewhere, min_size=1, max_size=3).filter(_scattered))
    rows = data.draw(st.permutations([*truth, *((week, 1) for week in strays)]))

    plan = planned(layout(rows), counts="weekly")

    assert weekly(plan) == {week_label(week): cases for week, cases in truth}
    assert plan.summary["skipped"] == {"stray_week": len(strays)}


def _scattered(weeks):
    """Weeks in a row, at the file's own level, are a period of their own."""
    return not any(week + 1 in weeks for week in weeks)
