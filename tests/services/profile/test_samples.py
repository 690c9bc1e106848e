"""Real public files, against answers that were worked out without Zancudo."""

import json

import pytest

from data.snapshot import current_snapshot
from services.actors import LOCAL
from services.planning import parse_scenario
from services.planning.simulation import simulate_period
from services.profile.documents import indicators_document
from services.profile.tables import profile
from services.surveillance.lookup import describe_place
from services.zones.answers import enter_people
from services.zones.directory import zone_directory
from services.zones.questions import name_questions
from tests.marks import on_sqlite
from tests.services.imports.reading import imported
from tests.services.profile.asking import counts, ratios, report, span

pytestmark = on_sqlite


def year(place, number):
    return place, f"{number}-W01", f"{number}-W52"


def test_bucaramanga(samples, empty_store, zancudo):
    for name in ("bucaramanga_open_data.csv", "bucaramanga_comunas.geojson"):
        imported(samples / name)
    in_2016 = year("68001", 2016)
    assert counts("sex", *in_2016) == {"M": 1087, "F": 2154 - 1087}
    assert counts("age", *in_2016)["5-9"] == 165
    comunas = counts("comuna", *in_2016)
    assert (comunas["3. San Francisco"], comunas["?"]) == (238, 128)
    found = ratios(*in_2016)
    assert (found["admitted_warning"], found["admitted_severe"]) == ((214, 512), (13, 15))
    assert report(*in_2016).doubts == []
    doubts = report("68001", "2015-W01", "2022-W24").doubts
    assert [(d.column, d.message.params["years"]) for d in doubts if d.spoils] == [
        ("class", "2017-2020")
    ]

    directory = zone_directory(current_snapshot(), "68001", "comuna")
    assert {z.number for z in directory.zones if z.outline and z.cases} == set(range(1, 18))
    assert all(zone.cases for zone in directory.zones)
    assert directory.zone_of("Comuna Tejar") is directory.zone_of("Lagos del Cacique")
    assert name_questions(directory) == []
    (question,) = name_questions(zone_directory(current_snapshot(), "68001", "barrio"))
    assert (question.zone.name, question.reason) == ("Garcia Rovira", "default")

    enter_people(LOCAL, "68001", "comuna", {"3": 40_000, "15": 10_000})  # invented
    plan = {"version": 2, "places": ["68001"], "start": "2016-W01", "weeks": 26}
    for zone, inflated in ("3", None), ("15", ["Garcia Rovira", "Centro"]):
        entry = {"kind": "fumigation", "start": "2016-W05", "zones": [zone]}
        result = simulate_period(parse_scenario(plan | {"interventions": [entry]}))
        assert result["basis"]["zones"].get("inflated") == inflated

    imported(samples / "population_by_age_2021.csv")
    options = "--place", "68001", "--from", "2021-W01", "--to", "2021-W52", "--by", "age"
    rows = json.loads(zancudo("profile", *options, "--json").stdout)["rows"]
    (children,) = (row for row in rows if row["ages"] == [5, 9])
    assert children["incidence"] == pytest.approx(1e5 * children["cases"] / 37_710)
    assert ratios(*year("68001", 2021))["incidence"] == (289, 604_462)


def test_magdalena(samples, empty_store):
    imported(samples / "magdalena_microdata.csv")
    found = ratios(*year("47", 2019))
    assert (found["confirmed"], found["admitted_severe"]) == ((3169, 3674), (92, 103))
    assert (found["lethality"], found["admitted_warning"]) == ((5, 3674), None)
    assert counts("age", *year("47", 2019))["0-4"] == 732
    assert ratios(*year("47", 2018))["lethality"] is None  # that year has event 210 alone
    later = ratios(*year("47", 2023))
    assert (later["lethality"], later["severe_lethality"]) == ((9, 3458), (9, 50))


def test_medellins_severe_cases(samples, new_store):
    imported(samples / "medellin_severe.csv")
    found = profile(span(*year("05001", 2010)), "comuna", "severe")
    assert (found.cases_of("San Javier"), found.known, found.unknown) == (13, 109, 6)


def test_the_population_at_risk(samples, new_store):
    imported(samples / "population_at_risk_2022.csv")
    for place, at_risk in ("CO", 35_344_861), ("25", 877_322):
        assert describe_place(place)["population_at_risk"] == {"2022": at_risk}
        found = indicators_document(report(*year(place, 2019)), None)
        assert found["denominator"] == "population_at_risk"
        assert found["indicators"]["incidence"]["denominator"] == at_risk
