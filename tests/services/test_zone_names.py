"""Names of comunas and barrios are matched, and what is left is settled once."""

import math

import pytest

from app.present.profile.zone_tables import zone_table
from data.messages import ForbiddenError, InputError
from data.snapshot import current_snapshot
from data.weeks import saturday_of, week_at
from data.zones import ZoneRecord
from services.actors import LOCAL, Actor
from services.imports.history import undo_import
from services.zones.answers import NO_SUCH_ZONE, enter_people, settle_names
from services.zones.directory import ZoneDirectory, zone_directory
from services.zones.questions import name_questions, unsettled_zones
from services.zones.ranking import zone_ranking
from services.zones.shares import comuna_shares
from tests.marks import on_sqlite
from tests.services.imports.reading import imported
from tests.services.profile.asking import counts, load, span
from tests.simulated_delays import epidemic, line_list

TOWN = "68001"


def directory(level, names, *sources, answers=()):
    records = [[ZoneRecord(TOWN, level, *each, people=1) for each in own] for own in sources]
    return ZoneDirectory(level, dict.fromkeys(names, 1), records, answers)


@pytest.mark.parametrize(
    ("level", "names", "shown"),
    [
        (
            "comuna",
            ["03. SAN FRANCISCO", "Comuna San Francisco", "3", "C3", "L3"],
            "3. San Francisco",
        ),
        ("comuna", ["Comuna No. 4", "COMUNA IV", "comuna cuatro", "04"], "Comuna 4"),
        ("comuna", ["Norte (Comuna 1)", "1 - NORTE", "Norte"], "1. Norte"),
        ("comuna", ["08. SUR OCCIDENTE", "Suroccidente", "8 Sur-occidente"], None),
        ("comuna", ["Doce de Octubre", "12 DE OCTUBRE", "Comuna 6 - Doce de Octubre"], None),
        ("comuna", ["Comuna Nororiental", "Nororiental (2)"], "2. Nororiental"),
        ("comuna", ["Comuna 7 de Agosto"], "7 de Agosto"),
        ("comuna", ["07. LA CIUDADELA", "7 Ciudadela Real de Minas"], None),
        ("barrio", ["LA 60"], "La 60"),
        ("barrio", ["0044_SAN JOSE"], "San Jose"),
        ("comuna", ["Corregimiento de San Cristóbal", "SAN CRISTOBAL"], None),
        ("barrio", ["Moscú No.2", "MOSCU II", "B. Moscu 2", "0114 Moscú 2"], None),
        ("barrio", ["EL PABLON", "Pablón", "Barrio El Pablón"], None),
        ("barrio", ["20 DE JULIO", "Veinte de Julio"], None),
        ("barrio", ["Sta. Inés", "URB SANTA INES"], None),
    ],
)
def test_spellings_of_one_zone(level, names, shown):
    (zone,) = directory(level, names).zones
    assert zone.cases == len(names)
    assert zone.name == (shown or zone.name)


@pytest.mark.parametrize(
    ("level", "names"),
    [
        ("comuna", ["3", "20. CORREG. 3", "13"]),
        ("comuna", ["Comuna 12", "Doce de Octubre"]),
        ("comuna", ["1 Centro", "1 Corregimiento Dantas", "2 Calambeo", "2 Laureles"]),
        ("comuna", ["Oriental", "Nororiental"]),
        ("barrio", ["Villa Helena I", "Villa Helena II", "Villa Helena"]),
        ("barrio", ["Tres Esquinas", "Esquinas", "20 de Julio", "13 de Junio"]),
        ("barrio", ["La Esperanza", "Vereda La Esperanza"]),
    ],
)
def test_zones_that_only_look_alike(level, names):
    assert len(directory(level, names).zones) == len(names)


def test_words_for_no_zone_make_none():
    words = ["SIN INFORMACION", "Sin barrio", "99 No aplica", "0", "999", "Desconocido", "OTRO"]
    assert directory("barrio", words).zones == []


CASES = ["1 Norte", "2 Sur", "3 Centro", "4 Lagos"]


def test_a_sources_codes_place_the_names_that_differ():
    found = directory("comuna", CASES, [("Norte", "B1"), ("Sur", "B2"), ("Tejar", "B4")])
    assert found.zone_of("Tejar") is found.zone_of("4")
    assert name_questions(found) == []


@pytest.mark.parametrize(
    ("names", "source"),
    [
        (CASES, [("Sur", "B1"), ("Centro", "B2"), ("Norte", "B3"), ("Tejar", "B4")]),
        (["4"], [("Tejar", "#4")]),
    ],
    ids=["other numbers", "a serial number"],
)
def test_codes_that_the_names_do_not_bear_out_lead_to_a_question(names, source):
    found = directory("comuna", names, source)
    assert [(q.zone.number, q.reason) for q in name_questions(found)] == [(4, "undescribed")]
    settled = directory("comuna", names, source, answers=[(names[-1], "Tejar")])
    assert settled.zone_of("4").people_in(2024) == 1
    assert name_questions(settled) == []


def test_a_corregimiento_does_not_take_the_number_of_a_comuna():
    source = [("Centro", "1"), ("Corregimiento Dantas", "1")]
    found = directory("comuna", ["1", "Dantas"], source)
    assert [(z.name, z.cases, z.people_in(2024)) for z in found.zones] == [
        ("1. Centro", 1, 1),
        ("Dantas", 1, 1),
    ]
    (question,) = name_questions(directory("comuna", ["16 Lagos", "16 Tejar"]))
    assert (question.zone.name, question.likeliest.name) == ("Tejar", "16. Lagos")


@on_sqlite
@pytest.mark.parametrize(
    "table",
    [
        "código,corregimiento,población\n1,Alto,4000\n2,Bajo,5000",
        "corregimiento,población\n1. Alto,4000\n2. Bajo,5000",
        "corregimiento,población\n1,4000\n2,5000",
        "código,tipo,nombre,población\n1,Corregimiento,Alto,4000\n2,Corregimiento,Bajo,5000",
        "código,comuna,población\n1,Corregimiento Alto,4000\n2,Corregimiento Bajo,5000",
    ],
)
def test_corregimientos_numbered_from_one_leave_the_comunas_as_they_were(empty_store, table):
    load((3, {"comuna": 1}), (2, {"comuna": 2}))
    for each in "comuna,población\n1,60000\n2,70000", table:
        imported(each, territory=TOWN)
    found = [(zone.number, zone.cases, zone.people_in(2024)) for zone in stored("comuna").zones]
    assert found == [(1, 3, 60_000), (2, 2, 70_000), (None, 0, 4000), (None, 0, 5000)]


def test_corregimientos_numbered_on_from_the_comunas_keep_their_numbers():
    found = directory("comuna", ["1", "50"], [("Corregimiento Alto", "50")])
    assert found.zone_of("Alto") is found.zone_of("50")


@on_sqlite
def test_a_number_in_a_column_of_corregimientos_is_no_comuna(empty_store):
    load((3, {"comuna": 1, "corregimiento": ""}), (2, {"comuna": "", "corregimiento": 1}))
    assert counts("comuna") == {"Comuna 1": 3, "Corregimiento 1": 2}


NUMBERS_AND_NAMES = ["1", "2", "Norte", "Sur"]


@pytest.mark.parametrize("earlier", [[], [("1",), ("2",)]])
def test_a_source_joins_one_years_numbers_to_anothers_names(earlier):
    found = directory("comuna", NUMBERS_AND_NAMES, earlier, [("1. Norte",), ("Sur", "2")])
    zones = [(zone.number, zone.cases, zone.people_in(2024)) for zone in found.zones]
    assert zones == [(1, 2, 1), (2, 2, 1)]
    assert name_questions(found) == []


def test_numbers_and_names_that_nothing_joins_are_asked_about():
    found = directory("comuna", NUMBERS_AND_NAMES)
    assert [(q.zone.number, q.reason) for q in name_questions(found)] == [
        (1, "number"),
        (2, "number"),
    ]
    assert unsettled_zones(found) == set(found.zones)
    half = directory("comuna", [*NUMBERS_AND_NAMES, "Este"], answers=[("1", "Norte")])
    assert [question.zone.number for question in name_questions(half)] == [2]
    settled = directory("comuna", NUMBERS_AND_NAMES, answers=[("1", "Norte"), ("2", "Sur")])
    assert (name_questions(settled), unsettled_zones(settled)) == ([], set())
    assert settled.zone_of("1").cases == 2


def test_a_busy_name_that_no_source_has_is_asked_about():
    names = ["Norte", "Sur", "Centro", "Lagos", "Tejar"]
    found = directory("comuna", [*names, "Zona Alta"], [(name,) for name in names])
    assert [question.zone.name for question in name_questions(found)] == ["Zona Alta"]


@on_sqlite
def test_weeks_that_were_not_geocoded_make_no_zone_fall_and_give_no_rate(empty_store):
    load(*((5, {"week": w} if w < 5 else {"week": w, "comuna": ""}) for w in range(1, 9)))
    imported("comuna,población\n1,60000", territory=TOWN)
    weeks = TOWN, "2024-W01", "2024-W08"
    assert counts("comuna", *weeks) == {"1. Norte": 20, "-": 20}
    (north,) = (ranking := zone_ranking(span(*weeks), "comuna")).standings
    assert (north.trend, math.isnan(north.rate), ranking.without_zone.cases) == (None, True, 20)
    assert zone_table(ranking)[1] == ["1. Norte", "—", "—", "20", "—", "20", "—"]


@on_sqlite
def test_people_too_few_for_a_comunas_cases_are_not_used(empty_store):
    load((30, {}), (30, {"comuna": "Sur"}))
    imported("municipio,comuna,población\n68001,Norte,350\n68001,Sur,35000")
    north, south = comuna_shares(current_snapshot(), (TOWN,)).zones
    assert (north.people_in(2024), south.people_in(2024)) == (None, 35_000)
    with pytest.raises(InputError, match="too many cases for 12 people"):
        enter_people(LOCAL, TOWN, "comuna", {"Sur": 12})


def stored(level):
    return zone_directory(current_snapshot(), TOWN, level)


def test_an_answer_holds_for_later_files_until_it_is_undone(empty_store):
    load((5, {}), (1, {"bar_ver_": "Kenedy"}), (2, {"bar_ver_": "Kennedy 2"}))
    (question,) = name_questions(stored("barrio"))
    assert (question.zone.name, question.likeliest.name) == ("Kenedy", "Kennedy")
    answer = settle_names(LOCAL, TOWN, "barrio", {"Kenedy": "Kennedy"})
    load((3, {"bar_ver_": "B. KENEDY"}), (1, {}))
    assert (counts("barrio"), name_questions(stored("barrio"))) == ({"Kennedy": 4}, [])
    undo_import(LOCAL, answer)
    assert len(counts("barrio")) == 2
    text = name_questions(stored("barrio"))[0].zone.text
    settle_names(LOCAL, TOWN, "barrio", {text: text})
    assert (len(counts("barrio")), name_questions(stored("barrio"))) == (2, [])


@on_sqlite
def test_a_barrio_that_is_no_real_one_takes_its_cases_out_of_its_comuna(empty_store):
    centre = {"comuna": "2 Centro"}
    load((4, {}), (6, {**centre, "bar_ver_": "Por defecto"}), (1, {**centre, "bar_ver_": "Real"}))
    settle_names(LOCAL, TOWN, "barrio", {"Por defecto": NO_SUCH_ZONE})
    assert counts("barrio") == {"Kennedy": 4, "Real": 1, "?": 6}
    assert counts("comuna") == {"1. Norte": 4, "2. Centro": 1, "?": 6}
    shares = comuna_shares(current_snapshot(), (TOWN,))
    assert ([zone.case_share for zone in shares.zones], shares.without_zone) == ([0.8, 0.2], 6)


@on_sqlite
def test_people_are_typed_by_an_editor_of_the_town_and_checked(empty_store):
    load((4, {}), (1, {"comuna": "Sur"}))
    with pytest.raises(ForbiddenError):
        enter_people(Actor("other", "editor", ("05",)), TOWN, "comuna", {"1": 100})
    for people, cause in (
        ({"1": 0}, "whole number above 0"),
        ({"1": 5e6}, "add up to 5000000"),
        ({"Este": 10}, "no zone"),
        ({}, "nothing new"),
    ):
        with pytest.raises(InputError, match=cause):
            enter_people(LOCAL, TOWN, "comuna", people)
    imported("municipio,comuna,año,población\n68001,Norte,2020,10000\n68001,Sur,2020,500")
    enter_people(LOCAL, TOWN, "comuna", {"1 Norte": 40_000})
    ranking = zone_ranking(span(), "comuna")
    assert [(one.zone.name, one.rate) for one in ranking.standings] == [
        ("1. Norte", 10),
        ("Sur", 200),
    ]


@on_sqlite
def test_zones_are_ranked_by_recent_cases_rate_and_change(empty_store):
    def weekly(comuna, before, recent):
        return [(before if w < 5 else recent, {"week": w, "comuna": comuna}) for w in range(1, 9)]

    load(*weekly("Alta", 9, 8), *weekly("Sube", 1, 5), *weekly("Poca", 1, 2), *weekly("", 0, 1),
         cut_off="2024-06-01", to="2024-W08")  # fmt: skip
    enter_people(LOCAL, TOWN, "comuna", {"Alta": 100_000, "Poca": 1000})
    ranking = zone_ranking(span(TOWN, "2024-W03", "2024-W08"), "comuna")
    assert [(o.zone.name, o.recent, o.before, o.cases, o.trend) for o in ranking.standings] == [
        ("Alta", 32, 36, 50, "stable"),
        ("Sube", 20, 4, 22, "rise"),
        ("Poca", 8, 4, 10, "stable"),  # doubled, as chance often does
    ]
    assert ranking.without_zone.weekly.tolist() == [0, 0, 1, 1, 1, 1]
    for order, names in ("rate", ["Poca", "Alta", "Sube"]), ("change", ["Sube", "Poca", "Alta"]):
        assert [one.zone.name for one in ranking.ordered(order).standings] == names
    assert math.isnan(ranking.standings[1].rate)


@on_sqlite
def test_cases_still_to_come_do_not_make_every_zone_fall(empty_store):
    first = week_at(2024, 1)
    head, *rows = line_list(epidemic(TOWN, first, [200] * 20), saturday_of(first + 19))
    imported([[*head, "comuna"], *([*row, "Norte"] for row in rows)])
    (zone,) = zone_ranking(span(TOWN, "2024-W01", "2024-W20"), "comuna").standings
    assert zone.recent / zone.before < 0.88
    assert zone.expected / zone.before == pytest.approx(1, abs=0.08)
