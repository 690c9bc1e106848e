"""Columns told by their values, and figures that only look like a week's cases."""

from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.messages import InputError
from data.snapshot import current_snapshot
from services.imports.answers import ImportQuestion
from tests.services.imports.reading import imported, left_out, planned, stored, weekly
from tests.surveillance_files import (
    CASES,
    as_dbf,
    day_in,
    desktop_export,
    notification,
    table_of,
)

RISING = [7, 19, 26, 40, 48, 61, 70, 77, 91, 100]


def weeks_of(counts, heading="casos", first=1):
    rows = (["Neiva", 2024, week, count] for week, count in enumerate(counts, first))
    return [["municipio", "año", "semana", heading], *rows]


def dated(days):
    return [["municipio", "fecha", "casos"], *(["Neiva", day.isoformat(), 80] for day in days)]


@pytest.mark.parametrize(
    ("table", "period"),
    [
        (dated(date(2024, month, 1) for month in (1, 2, 3, 5, 6)), "by month"),
        (dated(date(2024, m + 1, 1) - timedelta(1) for m in (1, 2, 4)), "by month"),
        (dated(date(2024, m, day) for m in (1, 2, 3) for day in (1, 16)), "by fortnight"),
        (dated(date(year, 1, 1) for year in (2021, 2022, 2023)), "by year"),
        ("municipio,año,mes,casos\nNeiva,2024,1,80\nNeiva,2024,2,70\n", "by month"),
        ("municipio,año,quincena,casos\nNeiva,2024,1,80\nNeiva,2024,2,70\n", "by fortnight"),
        ("municipio,año,casos\nNeiva,2023,800\nNeiva,2024,700\n", "by year"),
        ("Casos de dengue\nmunicipio,año,ene,feb,mar\nNeiva,2024,80,70,60\n", "by month"),
    ],
)
def test_counts_of_longer_periods_are_refused_as_such(table, period):
    with pytest.raises(InputError, match=f"seem to be cases {period}. Zancudo needs them by week"):
        planned(table)


def test_twelve_numbered_columns_may_be_months():
    table = [["municipio", "año", *range(1, 13)], ["Neiva", 2024, *[9, 4] * 6]]
    with pytest.raises(ImportQuestion, match="numbered like months"):
        planned(table)
    assert planned(table, counts="weekly").summary["cases"] == 78


def test_counts_that_only_rise_are_asked_about():
    with pytest.raises(ImportQuestion, match=r"cumulative: 100 cases.*weekly: 539") as asked:
        planned(weeks_of(RISING))
    assert [value for value, _label in asked.value.choices] == ["cumulative", "weekly"]
    assert planned(weeks_of(RISING), counts="weekly").summary["cases"] == 539
    plan = planned(weeks_of(RISING), counts="cumulative")
    assert list(weekly(plan, "41001").values()) == [7, 12, 7, 14, 8, 13, 9, 7, 14, 9]


def test_a_running_total_gives_no_count_where_the_one_before_is_missing():
    table = weeks_of([300, 310, 325, 331, 340], "casos acumulados", first=20)
    del table[3]
    assert weekly(planned(table), "41001") == {"2024-W21": 10, "2024-W24": 9}


def test_a_running_total_that_falls_is_named():
    with pytest.raises(ImportQuestion, match=r"Running total below.*row 4"):
        planned(weeks_of([5, 9, 8, 12], "acumulado"))


@pytest.mark.parametrize(
    "table",
    [
        weeks_of([*RISING, 0, 0, 0]),
        weeks_of([*RISING[:5], 47, *RISING[5:]]),
        [["Casos acumulados de dengue"], *weeks_of([20, 45, 100])],
    ],
    ids=["a template's zeros", "a correction", "its title"],
)
def test_other_running_totals_are_asked_about(table):
    with pytest.raises(ImportQuestion, match="look cumulative"):
        planned(table)


@pytest.mark.parametrize(
    "table",
    ["municipio,fecha de corte,casos\nNeiva,2019-07-27,1500\n", weeks_of([5000], first=52)],
)
def test_the_total_of_a_year_is_not_put_in_one_week(quick_store, table):
    with pytest.raises(ImportQuestion, match="totals of the year so far"):
        imported(table)
    with pytest.raises(InputError, match="needs them by week"):
        imported(table, counts="cumulative")


def test_daily_counts_leave_out_the_weeks_that_they_have_in_part():
    plan = planned(dated(date(2024, 1, 10) + timedelta(n) for n in range(20)))
    assert weekly(plan, "41001") == {"2024-W03": 560, "2024-W04": 560}


@pytest.mark.parametrize(
    ("title", "measure"),
    [
        ("Casos de dengue grave", "severe"),
        ("Mortalidad por dengue", "deaths"),
        ("Casos de dengue y dengue grave", "total"),
    ],
)
def test_a_title_may_name_the_event(title, measure):
    assert planned([[title], *weeks_of([2, 1])]).summary["events"] == [measure]


def test_a_table_for_each_year_may_be_stacked_but_years_are_not_guessed():
    block = "Año {}\nsemana,casos\n{},3\n{},4\n"
    plan = planned(block.format(2023, 51, 52) + block.format(2024, 1, 2), territory="68001")
    assert list(weekly(plan)) == ["2023-W51", "2023-W52", "2024-W01", "2024-W02"]
    with pytest.raises(InputError, match="start again"):
        planned("semana,casos\n51,3\n52,4\n1,3\n", territory="68001", year=2024)


@pytest.mark.parametrize(
    "columns",
    [
        {"Hombres": 5, "Mujeres": 5},
        {"0-14": 3, "15-64": 6, "65 y más": 1},
        {"Dengue sin signos de alarma": 5, "Dengue con signos de alarma": 5},
        {"sexo": "F", "Cuenta de COD_EVE": 10},
        {"Dengue": 10, "Zika": 4, "Total": 14},
    ],
)
def test_counts_in_other_columns(columns):
    rows = (["Neiva", 2024, week, *columns.values()] for week in range(1, 5))
    plan = planned([["municipio", "año", "semana", *columns], *rows])
    assert list(weekly(plan, "41001").values()) == [10] * 4


def test_discards_beside_notified_cases_are_asked_about():
    table = "municipio,año,semana,Casos notificados,Descartados\nNeiva,2024,1,10,3\n"
    with pytest.raises(ImportQuestion, match="number of cases"):
        planned(table)
    assert planned(table, column="Casos notificados - Descartados").summary["cases"] == 7


def test_the_start_of_an_outbreak_is_no_running_total():
    assert planned(weeks_of([1, 2, 4, 9, 20, 41])).summary["cases"] == 77


@pytest.mark.parametrize("heading", ["FECHA REPORTE", "periodo", "x"])
def test_years_are_found_under_any_heading(heading):
    rows = [
        [y, w, 30, "DENGUE", "FLORENCIA", "CAQUETA"]
        for y in (2021, 2022, 2023)
        for w in (1, 2, 3, 4)
    ]
    head = [heading, "SEMANA", "EDAD", "EVENTO", "MUNICIPIO", "DEPARTAMENTO"]
    weeks = weekly(planned([head, *rows]), "18001")
    assert [label[:4] for label, n in weeks.items() if n] == [str(row[0]) for row in rows]


def test_two_columns_of_years_are_asked_about():
    table = "municipio,semana,casos,corte,base\nNeiva,1,5,2023,2024\nNeiva,2,6,2023,2024\n"
    with pytest.raises(ImportQuestion, match="has the year"):
        planned(table)
    assert list(weekly(planned(table, column="corte"), "41001")) == ["2023-W01", "2023-W02"]


@pytest.mark.parametrize("heading", ["Datos", "n", "Valor", "cuántos"])
def test_counts_are_found_under_any_heading(heading):
    rows = [[210, "41001", 2024, 1, 9], [210, "41001", 2024, 2, 7], [210, "41551", 2024, 2, 4]]
    table = [["cod_eve", "cod_mun", "año", "semana", heading], *rows]
    assert planned(table).summary["cases"] == 20


def test_an_unused_column_that_could_change_the_result_is_asked_about():
    rows = [
        ["Neiva", 2024, w, source, 5 + w + more]
        for w in (1, 2, 3)
        for source, more in (("INS", 0), ("propia", 2))
    ]
    table = [["municipio", "año", "semana", "fuente", "casos"], *rows]
    with pytest.raises(ImportQuestion, match="differ in “fuente”"):
        planned(table)
    assert planned(table, overlap="add").summary["cases"] == 48


@pytest.mark.parametrize(
    ("heading", "kept", "discarded"),
    [
        ("nom_est_f_caso", "Confirmado por laboratorio", "Descartado"),
        ("Estado_final_de_caso", 3, 6),
        ("clasificación", "Probable", "CASO DESCARTADO"),
        ("descartado", "No", "Sí"),
        ("ajuste final", 0, "D"),
        ("estado", "Probable", "No es caso"),
    ],
)
def test_discards_are_found_in_words(heading, kept, discarded):
    rows = [notification(n, **{heading: s}) for n, s in enumerate((kept, discarded, kept), 1)]
    plan = planned(table_of(rows, without=["ajuste_"]))
    assert (plan.summary["cases"], left_out(plan)) == (2, {"discarded": [3]})


def test_one_persons_records_within_30_days_are_one_case():
    rows = [notification(1, 2), notification(1, 2, cod_pre="6800100002")]
    rows += [notification(2, 2), notification(2, 3, event=220)]
    rows += [notification(3, 2), notification(3, 8), *(notification(n, n) for n in range(4, 8))]
    plan = planned(table_of(rows))
    assert (plan.summary["cases"], plan.summary["severe"]) == (8, 1)
    assert weekly(plan, measure="severe")["2024-W03"] == 1
    assert "Records merged: 2." in str(plan.notes[0])


@pytest.mark.parametrize(("days", "cases"), [(30, 1), (31, 2)])
def test_the_thirty_days_run_between_onsets_and_across_files(days, cases):
    later = notification(1, 5, event=220, ini_sin_=day_in(1) + timedelta(days))
    assert planned(table_of([notification(1)]), table_of([later])).summary["cases"] == cases


def test_a_death_is_not_merged_with_its_case():
    summary = planned(table_of([notification(1, event=e) for e in (220, 580)])).summary
    assert (summary["cases"], summary["deaths"]) == (1, 1)


@pytest.mark.parametrize("climate", ["lluvia", "precipitación (mm)", "temperatura", "ONI"])
def test_cases_beside_climate_are_cases(climate):
    rows = [[day_in(week), "Neiva", count, 1.5] for week, count in enumerate((5, 3, 7, 4), 1)]
    plan = planned([["fecha", "municipio", "dengue", climate], *rows])
    assert list(weekly(plan, "41001").values()) == [5, 3, 7, 4]


def test_an_opendengue_extract_gives_its_colombian_weeks():
    head = "adm_0_name adm_1_name adm_2_name calendar_start_date calendar_end_date Year"
    rows = [
        ["COLOMBIA", "HUILA", "NEIVA", "2024-01-07", "2024-01-13", 2024, 20, "Admin2", "Week"],
        ["COLOMBIA", "HUILA", "NEIVA", "2024-01-14", "2024-01-20", 2024, 19, "Admin2", "Week"],
        ["COLOMBIA", "HUILA", "NEIVA", "2023-01-01", "2023-12-31", 2023, 900, "Admin2", "Year"],
        ["ARGENTINA", "CORDOBA", "NA", "2024-01-07", "2024-01-13", 2024, 50, "Admin1", "Week"],
    ]
    plan = planned([[*head.split(), "dengue_total", "S_res", "T_res"], *rows])
    assert (plan.territory, weekly(plan, "41001")) == (("41001",), {"2024-W02": 20, "2024-W03": 19})
    assert left_out(plan) == {"not_weekly": [4], "outside_territory": [5]}


def test_a_national_series_is_kept_apart_from_the_towns(quick_store):
    towns = stored("68001", year=2019)
    report = imported("ANO,SEMANA,casos\n2019,1,900\n2019,2,1300\n2019,3,1100\n", territory="CO")
    assert (report["territory"], report["cases"]) == (["CO"], 3300)
    assert list(stored("CO", year=2019).values())[:3] == [900, 1300, 1100]
    assert stored("68001", year=2019) == towns


def test_the_countrys_rows_beside_one_departments_are_no_subtotal():
    plan = planned("lugar,año,semana,casos\nColombia,2024,1,900\nHuila,2024,1,50\n")
    assert (weekly(plan, "CO"), weekly(plan, "41")) == ({"2024-W01": 900}, {"2024-W01": 50})


def test_the_whole_countrys_detail_outdates_its_series(quick_store):
    imported("lugar,año,semana,casos\nColombia,2024,1,900\n")
    imported("cod_eve,lugar,año,semana,casos\n210,68001,2024,1,7\n", territory="CO", gaps="zero")
    assert stored("CO", year=2024) == {"2024-W01": 7}


def test_weeks_given_only_as_a_total_say_nothing_of_the_towns():
    table = "departamento,municipio,año,semana,casos\nHuila,Neiva,2024,1,3\nHuila,,2024,2,8\n"
    plan = planned(table)
    assert (weekly(plan, "41001"), weekly(plan, "41")) == ({"2024-W01": 3}, {"2024-W02": 8})
    assert plan.summary["cases"] == 11


@pytest.mark.parametrize(
    ("department", "code", "name", "place"),
    [
        (27, 493, "NUEVO BELEN DE BAJIRA", "27493"),
        (27, 86, "BELEN DE BAJIRA", "27493"),
        (50, "", "LA URIBE", "50370"),
        (52, "", "TUMACO", "52835"),
        (13, "", "MOMPOX", "13468"),
        (94, 663, "MAPIRIPANA", "94343"),
    ],
)
def test_the_newest_town_and_usual_spellings_are_known(department, code, name, place):
    head = ["año", "semana", "cod_dpto", "cod_mun", "municipio", "casos"]
    assert weekly(planned([head, [2024, 1, department, code, name, 7]]), place) == {"2024-W01": 7}


def test_the_newest_town_adds_to_its_department_and_is_not_needed_for_it(quick_store):
    before = stored("27")["2019-W01"]
    imported("municipio,año,semana,casos\n27493,2019,1,7\n")
    assert stored("27")["2019-W01"] == before + 7
    assert current_snapshot().population.total(["27"], 2019) > 400_000


def test_an_unknown_town_of_a_valid_department_counts_for_the_department():
    plan = planned(table_of([notification(1), notification(2, place="68999")]), territory="68")
    assert (weekly(plan), weekly(plan, "68")) == ({"2024-W01": 1}, {"2024-W01": 2})


def test_sivigilas_dbf_is_read_without_its_deleted_records():
    rows = [*desktop_export(), table_of([notification(99)])[1]]
    content = as_dbf(rows, deleted=[len(rows) - 2])
    assert weekly(planned(content)) == CASES
    with pytest.raises(InputError, match="truncated"):
        planned(content[:-40])


@pytest.mark.parametrize(
    ("content", "seems"),
    [
        (b"%PDF-1.7\n\x00\x01\x02", "a PDF document"),
        ("municipio,año,semana,tasa\nNeiva,2024,1,3.5\nNeiva,2024,2,4.1\n", "rates"),
        ("Casos de malaria\nmunicipio,año,semana,casos\nNeiva,2024,1,3\n", "another disease"),
        ("evento,municipio,año,semana,casos\nMALARIA,Neiva,2024,1,3\n", "other diseases"),
        ("departamento,municipio,alcaldía\nHuila,Neiva,x\n", "a table of places"),
        ("municipio,año,semana,lluvia\nNeiva,2024,1,30\nNeiva,2024,2,41\n", "rain by week"),
    ],
)
def test_a_refusal_says_what_the_file_seems_to_be_and_what_would_do(content, seems):
    with pytest.raises(InputError, match=rf"{seems}.*(Zancudo (needs|reads)|Use CSV|Export)"):
        planned(content)


TOWNS = {"Neiva": "41001", "Pitalito": "41551", "Garzón": "41298"}
EXTRA_ROWS = {
    "a town's total": lambda rows: _sums(rows, town=None, sex="Total"),
    "both sexes": lambda rows: _sums(rows, town=None, sex="Ambos"),
    "all towns": lambda rows: _sums(rows, town="Subtotal", sex=None),
    "the department": lambda rows: _sums(rows, town="Total Huila", sex="Total"),
    "all weeks": lambda rows: [["DENGUE", "Neiva", 2024, "Total", "", sum(r[-1] for r in rows)]],
    "other diseases": lambda rows: [["ZIKA", *row[1:3], row[3] + 7, *row[4:]] for row in rows],
}


def _sums(rows, town, sex):
    sums = {}
    for event, own_town, year, week, own_sex, cases in rows:
        key = event, town or own_town, year, week, sex or own_sex
        sums[key] = sums.get(key, 0) + cases
    return [[*key, cases] for key, cases in sums.items()]


@settings(max_examples=100)
@given(st.data(), st.sets(st.sampled_from(sorted(EXTRA_ROWS)), min_size=1))
def test_subtotals_and_other_diseases_change_no_count(data, extras):
    keys = [(town, week, sex) for town in TOWNS for week in range(1, 5) for sex in "FM"]
    counts = data.draw(st.lists(st.integers(1, 60), min_size=len(keys), max_size=len(keys)))
    rows = [["DENGUE", t, 2024, w, s, n] for (t, w, s), n in zip(keys, counts, strict=True)]
    more = [row for name in sorted(extras) for row in EXTRA_ROWS[name](rows)]
    head = ["evento", "municipio", "año", "semana", "sexo", "casos"]

    plan = planned([head, *data.draw(st.permutations(rows + more))])

    for town, code in TOWNS.items():
        truth = [sum(r[-1] for r in rows if (r[1], r[3]) == (town, week)) for week in range(1, 5)]
        assert list(weekly(plan, code).values()) == truth
    assert plan.summary["cases"] == sum(counts)


def test_a_total_under_any_label_is_told_by_its_sums():
    parts = [(week, 10 + week, 30 - 2 * week) for week in range(1, 7)]
    rows = [
        ["Neiva", 2024, week, label, cases]
        for week, one, other in parts
        for label, cases in (("0-14", one), ("15+", other), ("Conjunto", one + other))
    ]
    plan = planned([["municipio", "año", "semana", "grupo de edad", "casos"], *rows])
    assert list(weekly(plan, "41001").values()) == [one + other for _week, one, other in parts]
