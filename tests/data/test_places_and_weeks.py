from datetime import date

import epiweeks
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.messages import InputError
from data.places import all_places, departments, find_place, municipalities, parse_places
from data.weeks import first_day, parse_week, week_label, week_of_date, year_and_number


def test_the_gazetteer_is_whole():
    assert (len(municipalities()), len(departments())) == (1122, 33)
    bogota = all_places()["11001"]
    assert (round(bogota.latitude, 1), round(bogota.longitude, 1)) == (4.6, -74.1)


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("5001", ("05001",)),
        ("5", ("05",)),
        ("co", ("CO",)),
        ("Colombia", ("CO",)),
        ("IBAGUE", ("73001",)),
        ("Cali", ("76001",)),
        ("Bogotá, D.C.", ("11001",)),
        ("La Unión, Nariño", ("52399",)),
        ("girón, 68001,68001", ("68001", "68307")),
        ("68,68001,05088", ("05088", "68")),
    ],
)
def test_places_are_read_by_code_or_name(text, codes):
    assert parse_places(text) == codes


def test_an_ambiguous_name_lists_its_candidates():
    with pytest.raises(InputError, match=r"05400.*52399.*70400.*76400"):
        find_place("La Unión")


def test_a_misspelling_gets_a_suggestion():
    with pytest.raises(InputError, match="68001"):
        find_place("Bucaramnga")


@given(st.dates(date(1981, 1, 1), date(2099, 1, 1)))
def test_weeks_agree_with_the_cdc_calendar(day):
    week, expected = week_of_date(day), epiweeks.Week.fromdate(day)
    assert year_and_number(week) == (expected.year, expected.week)
    assert first_day(week) == expected.startdate()
    assert parse_week(week_label(week)) == week


@pytest.mark.parametrize("text", ["2026-W53", "2019-W00", "2019", "0001-W01"])
def test_an_impossible_week_is_refused(text):
    with pytest.raises(InputError):
        parse_week(text)
