"""Real public files, against answers that were worked out without Zancudo."""

from collections import Counter

from services.imports.case_plan import CaseTotals
from services.surveillance.lookup import describe_place
from tests.services.imports.reading import imported, planned, stored, weekly


def by_year(weeks):
    totals = Counter()
    for label, count in weeks.items():
        totals[int(label[:4])] += count
    return totals


def test_bucaramangas_open_data(samples):
    plan = planned(samples / "bucaramanga_open_data.csv")
    assert plan.territory == ("68001",)
    yearly = [2627, 2154, 394, 626, 2744, 789, 289, 181]
    assert by_year(weekly(plan)) == dict(enumerate(yearly, 2015))
    assert (plan.summary["severe"], plan.summary["deaths"]) == (37, 3)
    assert plan.summary["skipped"] == {"discarded": 1, "outside_territory": 351}
    assert weekly(plan)["2020-W53"] == 3


def test_medellins_severe_cases_split_its_total(samples, quick_store):
    before = stored("05001")
    report = imported(samples / "medellin_severe.csv")
    assert (report["territory"], report["events"], report["cases"]) == (["05001"], ["severe"], 339)
    assert by_year(stored("05001", "severe"))[2010] == 115
    assert by_year(stored("05001"))[2010] == by_year(before)[2010] > 10_000


def test_cordobas_routine_report(samples):
    plan = planned(samples / "cordoba_rutinaria_2021.csv", year=2021)
    assert plan.territory == ("23",)
    assert (plan.summary["from"], plan.summary["to"]) == ("2021-W01", "2021-W16")
    assert plan.cases.totals == CaseTotals(193, {"dengue": 191, "severe": 2, "deaths": 1})
    assert sum(weekly(plan, "23001").values()) == 98


def test_bellos_list(samples):
    plan = planned(samples / "bello_line_list.csv", territory="05088")
    assert by_year(weekly(plan, "05088")) == dict(enumerate([26, 1676, 164, 213, 445], 2009))


def test_bellos_weeks(samples):
    weeks = weekly(planned(samples / "bello_2009_2011_weekly.csv", territory="5088"), "05088")
    assert (len(weeks), sum(weeks.values())) == (93, 1821)


def test_danes_population(samples):
    people = planned(samples / "dane_population_2020_2035.xlsx").context.figures["population"]
    assert (people["68001", 2020, 0], people["68001", 2026, 0]) == (600_098, 627_393)


def test_magdalenas_microdata(samples):
    plan = planned(samples / "magdalena_microdata.csv")
    cases, severe, deaths = (by_year(weekly(plan, "47", m)) for m in ("cases", "severe", "deaths"))
    assert (plan.territory, list(cases)) == (("47",), list(range(2018, 2025)))
    assert [(cases[y], severe[y]) for y in (2019, 2023)] == [(3674, 103), (3458, 50)]
    assert deaths[2023] == 9


def test_the_stored_example_changes_no_files_result(samples, quick_store):
    assert imported(samples / "bucaramanga_open_data.csv")["cases"] == 9804
    assert imported(samples / "bello_line_list.csv", territory="05088")["cases"] == 2524
    assert imported(samples / "dane_population_2020_2035.xlsx")["kind"] == "population"


def test_the_ministrys_population_at_risk(samples, quick_store):
    imported(samples / "population_at_risk_2022.csv")
    at_risk = [describe_place(code)["population_at_risk"] for code in ("CO", "25")]
    assert at_risk == [{"2022": 35_344_861}, {"2022": 877_322}]


def test_danes_population_by_age(samples):
    people = planned(samples / "population_by_age_2021.csv").context.figures["population"]
    assert people["68001", 2021, 0] == 604_462


def test_noaas_oni(samples):
    oni = planned(samples / "oni.ascii.txt").context.figures["oni"]
    peak = max(oni, key=oni.get)
    assert (peak[1], oni[peak]) == (2015, 2.64)


def test_danes_outlines(samples):
    plan = planned(samples / "dane_municipalities.geojson")
    assert (plan.summary["rows_read"], plan.summary["skipped"]) == (1122, {})
    assert len(plan.context.shapes) == 1121  # Mapiripana is now part of Barrancominas
