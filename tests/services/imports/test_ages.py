"""Population by age and sex. Every figure here is invented, but for the sample's."""

from datetime import date

import pytest

from data.snapshot import current_snapshot
from data.store import tables
from services.actors import LOCAL
from services.imports.answers import ImportQuestion
from services.imports.drafts import import_draft, save_draft
from services.imports.history import undo_import
from services.imports.holdings import context_holdings
from services.imports.importing import read_uploads
from services.progress import SILENT
from tests.services.imports.reading import imported, planned, uploads
from tests.surveillance_files import as_xlsx

FIRSTS, MEN, WOMEN, PEOPLE = [0, 5, 10, 15], [10, 20, 30, 400], [11, 21, 31, 477], [21, 41, 61, 877]
BANDS = ["0-4", "5-9", "10-14", "15+"]
WHERE = ["41001", 2024]


def read(file, **options):
    """The total, and the first ages, people and men, of a file with one place and year."""
    context = planned(file, **options).context
    [total] = context.figures["population"].values()
    rows = context.table_rows()[tables.populations_by_age]
    return total, *(row[name] for row in rows for name in ("firsts", "people", "men"))


def down(bands=BANDS, people=PEOPLE):
    rows = ([*WHERE, *own] for own in zip(bands, people, strict=True))
    return [["municipio", "año", "grupo de edad", "población"], *rows]


@pytest.mark.parametrize(
    "bands",
    [
        BANDS,
        ["00-04", "05 a 09", "De 10 a 14 años", "15 y más"],
        ["Menores de 5", "Infancia (5 a 9 años)", "10 – 14", "Mayor de 14"],
        ["<5", "05-sep", "oct-14", ">=15"],
        ["0-4", "5/09/2024", "1/10/2014", "15 años o más"],
        ["0-4", date(2024, 5, 9), date(2024, 10, 14), "Más de 15"],
    ],
)
def test_bands_are_read_as_people_and_excel_write_them(bands):
    assert read(as_xlsx(down(bands))) == (1000, FIRSTS, PEOPLE, None)


def test_the_first_year_may_stand_apart_and_rows_come_in_any_order():
    table = down(["5 y más", date(2024, 4, 1), "Menor de 1"], [900, 80, 20])
    assert read(as_xlsx(table)) == (1000, [0, 1, 5], [20, 80, 900], None)


@pytest.mark.parametrize(
    ("man", "woman", "men"),
    [("M", "F", MEN), ("H", "M", MEN), ("Hombres", "Mujeres", MEN), (1, 2, None)],
)
def test_sexes_as_rows(man, woman, men):
    sexes = {man: MEN, woman: WOMEN, "Total": PEOPLE}
    rows = [[*WHERE, sex, *own] for sex, n in sexes.items() for own in zip(BANDS, n, strict=True)]
    head = ["municipio", "año", "sexo", "edad", "población"]
    assert read([head, *rows]) == (1000, FIRSTS, PEOPLE, men)


def test_a_merged_place_and_year_hold_for_the_ages_below():
    head, first, *others = down()
    assert read([head, first, *(["", "", *row[2:]] for row in others)])[:3] == (
        1000,
        FIRSTS,
        PEOPLE,
    )


def test_areas_are_added_where_there_is_no_total():
    bands = list(zip(BANDS, MEN, WOMEN, strict=True))
    rows = [[*WHERE, area, *own] for area in ("Cabecera", "Resto") for own in bands]
    head = ["municipio", "año", "área", "edad", "hombres", "mujeres"]
    assert read([head, *rows]) == (2000, FIRSTS, [2 * n for n in PEOPLE], [2 * n for n in MEN])


def dane_rows(towns=("41001",), order=lambda ages, totals: ages + totals):
    figures = order([1, 2, 457, 3, 4, 533, 4, 6, 990], [460, 540, 1000])
    areas = {"Cabecera Municipal": 0, "Centros Poblados y Rural Disperso": 1, "Total": 1}
    return [
        [town[:2], town, 2024, area, *(n * share for n in figures)]
        for town in towns
        for area, share in areas.items()
    ]


def dane_2020(towns=("41001",)):
    ages = [f"{sex}_{age}" for sex in ("Hombres", "Mujeres", "Total") for age in (0, 1, "2 y más")]
    head = ["DP", "MPIO", "AÑO", "ÁREA GEOGRÁFICA", *ages]
    head += ["Total Hombres", "Total Mujeres", "Total General"]
    return as_xlsx([["Proyecciones simuladas"], [], head, *dane_rows(towns), ["Fuente: ninguna"]])


def dane_2025():
    upper = ["DP", "MPIO", "AÑO", "ÁREA GEOGRÁFICA"]
    upper += [cell for word in ("TOTAL", "HOMBRES", "MUJERES", "TOTAL") for cell in (word, "", "")]
    ages = ("0 años", "1 año", "2 años  y más")
    lower = ["", "", "", "", "Total", "Hombres", "Mujeres"]
    lower += [f"{sex} {age}" for sex in ("Hombres", "Mujeres", "Total") for age in ages]
    rows = dane_rows(order=lambda ages, totals: [totals[2], *totals[:2], *ages])
    return as_xlsx([["Proyecciones simuladas"], [], upper, lower, *rows])


@pytest.mark.parametrize("workbook", [dane_2020, dane_2025])
def test_danes_workbooks(workbook):
    assert read(workbook()) == (1000, [0, 1, 2], [4, 6, 990], [1, 2, 457])


def test_a_town_that_joined_another_brings_its_ages():
    assert read(dane_2020(["94343", "94663"])) == (2000, [0, 1, 2], [8, 12, 1980], [2, 4, 914])


def test_ages_across_need_no_total():
    head = ["municipio", "año", "sexo", "0-4", date(2024, 9, 5), date(2014, 10, 1), "15-59", "60+"]
    book = as_xlsx([["Población"], head, [*WHERE, "H", *MEN, 0], [*WHERE, "M", *WOMEN, 0]])
    assert read(book) == (1000, [*FIRSTS, 60], [*PEOPLE, 0], [*MEN, 0])
    single = [["Población"], ["municipio", "año", 0, 1, 2, 3, "4+"], [*WHERE, *PEOPLE, 5]]
    assert read(single) == (1005, [0, 1, 2, 3, 4], [*PEOPLE, 5], None)


def test_years_may_stand_over_the_sexes():
    upper, lower = ["Edad", 2023, "", 2024, ""], ["", *["Hombres", "Mujeres"] * 2]
    rows = zip(BANDS, WOMEN, WOMEN, MEN, WOMEN, strict=True)
    ages = planned([["Población"], upper, lower, *rows], territory="41001").context.ages
    assert {key[1]: own.unpacked.men.tolist() for key, own in ages.items()} == {
        2023: WOMEN,
        2024: MEN,
    }


@pytest.mark.parametrize(
    ("bands", "people", "why"),
    [
        (["0-4", "10-14", "15+"], [21, 61, 877], "gap or overlap"),
        (["0-5", "5-9", "10+"], [21, 41, 938], "gap or overlap"),
        (["0-4", "5-9", "10-59"], [21, 41, 938], "gap or overlap"),
        (["1-4", "5+"], [21, 979], "gap or overlap"),
        (BANDS, [21, 41, 61, 850], "within 1%"),
        (BANDS, [21, 41, 61, 900], "within 1%"),
    ],
)
def test_faulty_ages_leave_the_total_and_a_note(bands, people, why):
    table = down([*bands, "Total"], [*people, 1000])
    assert read(table) == (1000,)
    assert why in str(*planned(table).notes)


def test_large_figures_by_age_that_are_not_named_get_a_question():
    table = [["edad", "hombres", "mujeres"], ["0-14", 900, 800], ["15+", 2000, 2100]]
    with pytest.raises(ImportQuestion, match="Is it population"):
        planned(table)
    assert read(table, kind="population", territory="41001", year=2024)[0] == 5800


def test_those_at_risk_keep_no_ages():
    context = planned([["Población a riesgo"], *down()]).context
    assert (list(context.figures), context.ages) == (["population_at_risk"], {})


def test_an_unusual_figure_takes_its_ages_with_it(quick_store):
    pitalito = [["41551", 2024, "0-14", 30_000], ["41551", 2024, "15+", 100_000]]
    assert imported([*down(), *pitalito], unusual="skip")["with_ages"] == 1
    assert list(current_snapshot().people_by_age(["41"], 2024)) == ["41551"]


def test_ages_go_through_a_draft_and_are_undone_with_their_total(new_store):
    draft = save_draft(LOCAL, read_uploads(uploads(dane_2020())))
    result = import_draft(LOCAL, SILENT, draft, {"unusual": "keep"})
    year, ages = current_snapshot().people_by_age(["41001"], 2024)["41001"]
    assert (result["kind"], year, ages.aged(0, 1), ages.men.sum()) == ("population", 2024, 10, 460)
    assert context_holdings(["41"]).age_years == [2024]
    undo_import(LOCAL, result["import_id"])
    assert current_snapshot().people_by_age(["41001"], 2024) == {}


def test_danes_sample(samples):
    plan = planned(samples / "population_by_age_2021.csv")
    ages = plan.context.ages["68001", 2021, 0].unpacked
    assert (ages.people.sum(), ages.aged(5, 9), ages.men[-1]) == (604_462, 37_710, 2790)
    assert (ages.firsts, plan.notes) == (tuple(range(86)), [])
