"""A week with no row is zero only where that is believable."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.places import established
from data.snapshot import current_snapshot
from data.weeks import week_at, week_label, weeks_of_year, year_and_number
from tests.services.imports.reading import imported, planned, stored, weekly
from tests.services.imports.series import listed, official, typed, year_of

BUSY = [(week_at(2024, week), n) for week, n in ((44, 88), (45, 93), (46, 91), (49, 94))]


@pytest.mark.parametrize("layout", [listed, typed, official])
def test_weeks_missing_from_a_busy_series_are_unknown_and_named(layout):
    plan = planned(layout(BUSY))
    assert weekly(plan) == {week_label(week): cases for week, cases in BUSY}
    assert "no rows for 2024-W47 to 2024-W48" in str(plan.notes[0])


def test_the_user_can_say_that_they_had_no_case():
    plan = planned(typed(BUSY), gaps="zero")
    assert (list(weekly(plan).values()), plan.notes) == ([88, 93, 91, 0, 0, 94], [])


def test_missing_weeks_keep_what_was_stored(quick_store):
    imported(typed([(week_at(2024, 47), 90)]))
    imported(typed(BUSY))
    assert list(stored(year=2024).values()) == [88, 93, 91, 90, 94]


def test_a_later_last_week_does_not_make_zeros_in_a_busy_place():
    assert "2024-W50" not in weekly(planned(typed(BUSY), to="2024-W51"))


def test_a_severe_case_does_not_stand_for_a_week_whose_dengue_row_is_missing():
    table = [*official([*BUSY, (week_at(2024, 48), 90)]), [220, "68001", 2024, 47, 1]]
    assert "2024-W47" not in weekly(plan := planned(table))
    assert weekly(plan, measure="severe")["2024-W47"] == 1


def two_years(level, *more):
    """Only the second has severe cases and a death."""
    severe = [[220, "68001", 2024, week, 1] for week in range(1, 53, 2)]
    table = official(year_of(2023, level) + year_of(2024, level))
    return [*table, *severe, [580, "68001", 2024, 9, 1], *more]


@pytest.mark.parametrize(
    ("table", "options", "severe", "deaths"),
    [
        (two_years(30), {}, None, None),
        (two_years(30, [580, "68001", 2023, 9, 1]), {}, None, 0),
        (two_years(30, [220, "68001", 2023, 9, 0]), {}, 0, 0),
        (two_years(30), {"gaps": "zero"}, 0, 0),
        (two_years(5), {}, 0, 0),
    ],
)
def test_a_busy_year_with_no_severe_row_came_without_that_event(table, options, severe, deaths):
    plan = planned(table, **options)
    found = [weekly(plan, measure=measure) for measure in ("severe", "deaths")]
    assert [each.get("2023-W20") for each in found] == [severe, deaths]
    assert [each["2024-W20"] for each in found] == [0, 0]
    assert len(weekly(plan)) == 104
    assert any("no row of severe" in str(note) for note in plan.notes) == (severe is None)


def test_one_years_file_of_severe_cases_makes_no_zeros_in_another_year():
    head, *rows = two_years(30)
    files = ([head, *(row for row in rows if row[0] == event)] for event in (210, 220))
    severe = weekly(planned(*files), measure="severe")
    assert (min(severe), max(severe)) == ("2024-W01", "2024-W52")


def test_one_busy_towns_missing_week_leaves_its_quiet_neighbours_zero():
    table = official(BUSY) + official([(week_at(2024, 47), 1), (week_at(2024, 48), 1)], "68307")[1:]
    plan = planned(table, territory="68001,68307")
    assert "2024-W47" not in weekly(plan)
    assert weekly(plan, "68307")["2024-W46"] == 0


@pytest.mark.parametrize(
    "table",
    [
        "municipio,semana,2023,2024\n68001,1,1,2\n68001,2,2,1\n68001,4,1,1\n",
        "municipio,año,S1,S2,S4,S5,S6\n68001,2024,2,1,1,,1\n",
        "municipio,año,semana,casos\n68001,2024,1,0\n68001,2024,2,1\n68001,2024,4,0\n",
    ],
    ids=["years across", "weeks across", "zeros written"],
)
def test_a_week_that_a_sheet_has_no_line_for_is_unknown(table):
    weeks = weekly(planned(table))
    assert ("2024-W03" in weeks, weeks["2024-W02"]) == (False, 1)


def test_a_form_of_52_weeks_leaves_week_53_unknown():
    weeks = [(week_at(2020, 51), 1), (week_at(2020, 52), 2), (week_at(2021, 1), 1)]
    assert "2020-W53" not in weekly(planned(typed(weeks)))
    assert weekly(planned(official(weeks)))["2020-W53"] == 0


def test_a_city_that_a_departments_file_lacks_is_not_erased(quick_store):
    before, (head, *_) = stored(year=2016), official([])
    towns = [town for town in established("68") if town != "68001"]
    rows = [row for town in towns for row in official(year_of(2016, 1, 8), town)[1:]]
    report = imported([head, *rows])
    assert (report["territory"], stored(year=2016)) == (["68"], before)
    assert "in Bucaramanga" in str(report["notes"][0])


def test_a_towns_lone_row_in_a_year_that_it_lacks_replaces_nothing(quick_store):
    before = stored("41001", year=2019)
    table = official(year_of(2019, 60), "73001") + official([(week_at(2019, 10), 1)], "41001")[1:]
    report = imported(table, territory="41001,73001")
    assert (stored("41001", year=2019), report["skipped"]) == (before, {"stray_week": 1})


@pytest.mark.parametrize("year", [2010, 2013, 2018])
def test_official_totals_which_leave_out_true_zeros_read_as_they_are(year):
    towns, weeks = established(), weeks_of_year(year)
    truth = current_snapshot().grid.by_place(towns, weeks).cases
    rows = [
        [210, towns[row], *year_and_number(weeks[column]), int(truth[row, column])]
        for row, column in np.argwhere(truth > 0)
    ]
    plan = planned([*official([]), *rows])
    assert (plan.territory, plan.cases.gaps, plan.left_out) == (("CO",), [], [])
    read = {row.place: row.counts for row in plan.cases.rows}
    assert np.array_equal([read[town] for town in towns], truth)


@settings(max_examples=100)
@given(st.data(), st.sampled_from([listed, typed, official]), st.booleans())
def test_deleting_weeks_from_a_busy_series_never_stores_a_zero(data, layout, with_neighbour):
    counts = data.draw(st.lists(st.integers(20, 45), min_size=6, max_size=30))
    truth = list(enumerate(counts, week_at(2020, data.draw(st.integers(1, 50)))))
    deleted = data.draw(st.sets(st.sampled_from(truth), min_size=1, max_size=len(truth) - 1))
    table = layout([week for week in truth if week not in deleted])
    table += layout([(week, 1) for week, _cases in truth], "68307")[1:] * with_neighbour

    plan = planned(table, territory="68001,68307" if with_neighbour else "68001", counts="weekly")

    assert weekly(plan).items() <= {week_label(week): cases for week, cases in truth}.items()
