"""Events, places, adjustments, territory, and unknown against zero."""

from datetime import date

import pytest

from data.places import municipalities
from tests.services.imports.reading import left_out, planned, weekly
from tests.surveillance_files import day_in, notification, table_of

LATER, LATEST = date(2024, 2, 20), date(2024, 3, 1)


def cases_of(*rows, without=(), **options):
    return planned(table_of(rows, without), **options).summary["cases"]


def test_cases_are_dengue_and_severe_dengue_and_a_death_adds_none():
    plan = planned(table_of([notification(event, event=event) for event in (210, 220, 580, 300)]))
    assert [plan.summary[name] for name in ("cases", "severe", "deaths")] == [2, 1, 1]
    assert left_out(plan) == {"other_event": [5]}


def test_a_case_counts_where_it_was_caught_else_where_the_person_lives():
    rows = [notification(1, place="68307"), notification(2, cod_dpto_o="", cod_mun_o="")]
    rows += [notification(3, place="68000"), notification(4, place="01862")]
    plan = planned(table_of(rows), territory="68")
    assert [weekly(plan, code)["2024-W01"] for code in ("68307", "68001", "68")] == [1, 1, 3]
    assert left_out(plan) == {"outside_territory": [5]}


def test_the_files_week_wins_over_the_onset_date_and_that_over_the_notification():
    row = notification(1, week=9, ini_sin_=day_in(3), fec_not=day_in(12))
    assert weekly(planned(table_of([row]))) == {"2024-W09": 1}
    assert weekly(planned(table_of([row], without=["semana"]))) == {"2024-W03": 1}


@pytest.mark.parametrize("mark", [6, "D", "d", "6.0"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_discarded_case_is_removed_whatever_the_order_of_rows(mark, order):
    rows = [notification(1), notification(2), notification(1, ajuste_=mark, fec_aju_=LATER)]
    assert cases_of(*rows[::order]) == 1


def test_the_latest_adjustment_wins():
    moved = notification(1, place="68307", ajuste_=7, fec_aju_=LATEST)
    rows = [moved, notification(1, ajuste_="D", fec_aju_=LATER), notification(1)]
    plan = planned(table_of(rows), territory="68001,68307")
    assert (weekly(plan), weekly(plan, "68307")) == ({"2024-W01": 0}, {"2024-W01": 1})
    assert left_out(plan) == {"superseded": [3, 4]}


def test_an_adjustment_may_come_in_another_file():
    discard = notification(1, ajuste_=6, fec_aju_=LATER, cod_sub=1)
    plan = planned(table_of([discard]), table_of([notification(1), notification(2)]))
    assert plan.summary["cases"] == 1


@pytest.mark.parametrize(
    "change", [{"semana": 2}, {"cod_eve": 220}, {"cod_pre": "6800100002"}, {"cod_sub": "02"}]
)
def test_a_discard_removes_its_own_notification_and_no_other_of_that_person(change):
    assert cases_of(notification(1), notification(1, ajuste_=6, fec_aju_=LATER, **change)) == 1


def test_the_same_number_on_another_kind_of_document_is_another_person():
    assert cases_of(notification(1), notification(1, tip_ide_="TI")) == 2


def test_equal_rows_are_one_case_with_an_id_and_two_without():
    assert cases_of(notification(1), notification(1)) == 1
    assert cases_of(notification(1), notification(1), without=["num_ide_"]) == 2
    for blank in ("", "0", "SD", "NN", "ANÓNIMO", "1,09877E+11"):
        assert cases_of(*[notification(1, num_ide_=blank)] * 2) == 2


def test_a_citys_file_does_not_cover_its_neighbours():
    rows = [notification(n, 1 + n % 5) for n in range(30)]
    rows += [notification(90, place="68276"), notification(91, place="05001")]
    plan = planned(table_of(rows))
    assert plan.territory == ("68001",)
    assert left_out(plan) == {"outside_territory": [32, 33]}
    wider = planned(table_of(rows), territory="68001,Floridablanca")
    assert list(weekly(wider, "68276").values()) == [1, 0, 0, 0, 0]


@pytest.mark.parametrize(("territory", "quiet"), [("68", "68895"), ("CO", "99773")])
def test_a_wide_export_covers_its_towns_that_have_no_row(territory, quiet):
    towns = municipalities(territory)[:-1:2]
    rows = [notification(n, place=town, cod_pre=f"{town}00001") for n, town in enumerate(towns)]
    plan = planned(table_of(rows))
    assert plan.territory == (territory,)
    assert weekly(plan, quiet) == {"2024-W01": 0}


def test_a_blank_count_is_unknown_and_a_week_with_no_row_is_zero():
    plan = planned("año,semana,casos\n2024,1,3\n2024,2,\n2024,4,1\n2024,5,\n", territory="68001")
    assert weekly(plan) == {"2024-W01": 3, "2024-W03": 0, "2024-W04": 1}


def test_the_span_can_be_widened_and_narrowed():
    plan = planned(table_of([notification(w, w) for w in (1, 3)]), from_="2024-W02", to="2024-W04")
    assert weekly(plan) == {"2024-W02": 0, "2024-W03": 1, "2024-W04": 0}
    assert left_out(plan) == {"outside_weeks": [2]}


def test_a_whole_year_with_no_row_stays_unknown():
    plan = planned(table_of([notification(1, year=2014), notification(2)]))
    assert weekly(plan) == {"2014-W01": 1, "2024-W01": 1}


@pytest.mark.parametrize(
    "row", ["Xyzzy,2024,2,9", "Comuna 1,2024,2,9", "Girón,2024,?,9", "Girón,2024,2,9,9"]
)
def test_a_typed_row_that_cannot_be_placed_does_not_turn_into_a_zero(row):
    table = f"municipio,año,semana,casos\nGirón,2024,1,3\n{row}\nGirón,2024,3,1\n"
    plan = planned(table, skip_invalid=1)
    assert weekly(plan, "68307") == {"2024-W01": 3, "2024-W03": 1}
    assert [group.rows for group in plan.left_out] == [[3]]
