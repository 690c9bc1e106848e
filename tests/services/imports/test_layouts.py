"""The same data give the same result, in every layout and however they were saved."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.places import all_places, departments, fold, municipalities
from data.weeks import first_day, week_at, week_label, year_and_number
from tests import surveillance_files as files
from tests.services.imports.reading import left_out, planned, weekly
from tests.surveillance_files import CASES, as_text, as_xls, as_xlsx, as_zip, notification, table_of

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
DATES = ["%d/%m/%Y", "%m/%d/%Y", "%Y-%m-%d", "%d-%m-%y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%Y"]
DATES += ["%Y-%m-%dT00:00:00.000", "%d/%m/%Y 12:00:00 a. m.", "serial", "spanish"]
MONTHS = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
PLACES = ["05001", "05250", "08001", "11001", "68307", "73001", "76109"]


@pytest.mark.parametrize("layout", files.LAYOUTS)
@pytest.mark.parametrize("save", [as_text, as_xlsx, as_xls, lambda r: as_zip(a=as_xlsx(r))])
def test_each_layout_gives_the_same_weeks(layout, save):
    plan = planned(save(layout()))
    assert plan.territory == ("68001",)
    assert weekly(plan) == CASES
    typed = layout.__name__.startswith("typed")
    assert (plan.summary["severe"], plan.summary["deaths"]) == ((None, None) if typed else (3, 1))


@st.composite
def ways_of_saving(draw):
    container = draw(st.sampled_from(["text", "text", "text", "zip", "xlsx", "xls"]))
    encoding, separator = draw(st.sampled_from(ENCODINGS)), draw(st.sampled_from(",;\t|"))
    line_end, dates = draw(st.sampled_from(["\n", "\r\n", "\r"])), draw(st.sampled_from(DATES))
    letters = draw(st.sampled_from([str, str.upper, str.lower, str.title]))
    accents = str.maketrans("áéíóúñÁÉÍÓÚÑ", "aeiounAEIOUN") if draw(st.booleans()) else {}
    pad, thousands = draw(st.sampled_from(["", "  "])), draw(st.sampled_from(["", ".", ",", " "]))
    titles, blanks, totals, quoted = (draw(st.booleans()) for _ in range(4))

    def cell(value):
        if isinstance(value, date):
            if dates == "serial":
                return (value - date(1899, 12, 30)).days
            spelled = f"{value.day} de {MONTHS.split()[value.month - 1]} de {value.year}"
            return spelled if dates == "spanish" else value.strftime(dates)
        if isinstance(value, int):
            return f"{value:,}".replace(",", thousands) if thousands else value
        return value and pad + letters(value.translate(accents)) + pad

    def save(rows):
        rows = [[cell(value) for value in row] for row in rows]
        if blanks:
            rows = [*rows[:2], [], [""] * len(rows[0]), *rows[2:], []]
        if totals:
            rows.append(["Total", *[""] * (len(rows[1]) - 2), 12])
        if titles:
            rows = [["Secretaría de Salud, vigilancia"], ["Corte:", "15/03/2021"], [], *rows]
        if container.startswith("xls"):
            return (as_xls if container == "xls" else as_xlsx)(rows)
        text = as_text(rows, separator, encoding, lineterminator=line_end, quoting=int(quoted))
        return as_zip(**{"carpeta/datos.txt": text}) if container == "zip" else text

    return save, "mdy" if dates.startswith("%m") else "dmy"


@settings(max_examples=100)
@given(st.sampled_from(files.LAYOUTS), ways_of_saving())
def test_any_layout_reads_the_same_however_it_is_saved(layout, way):
    save, day_order = way
    assert weekly(planned(save(layout()), day_order=day_order, year=2024)) == CASES


AS_GIVEN = {"strays": "keep", "gaps": "zero", "counts": "weekly"}


def by_week(place, week, count):
    year, number = year_and_number(week)
    return [{"Código municipio": place, "Año": year, "Semana": number, "Casos": count}]


def by_name_and_date(place, week, count):
    names = [all_places()[code].name for code in (place[:2], place)]
    return [
        dict(zip(("Departamento", "Municipio"), names, strict=True))
        | {"Fecha": first_day(week), "Número de casos": count}
    ]


def by_notification(place, week, count):
    year, number = year_and_number(week)
    first = int(place) * 10**5 + week * 10
    return [notification(first + n, number, place=place, year=year) for n in range(count)]


@settings(max_examples=100)
@given(st.data(), st.sampled_from([by_week, by_name_and_date, by_notification]), ways_of_saving())
def test_any_table_reads_back(data, rows_of, way):
    save, day_order = way
    start = data.draw(st.sampled_from([week_at(2014, 45), week_at(2020, 50), week_at(2023, 1)]))
    keys = st.tuples(st.sampled_from(PLACES), st.integers(start, start + 15))
    counts = st.integers(1, 4) if rows_of is by_notification else st.integers(0, 30_000)
    truth = data.draw(st.dictionaries(keys, counts, min_size=1, max_size=12))
    places, weeks = map(sorted, map(set, zip(*truth, strict=True)))
    table = table_of([row for key, count in truth.items() for row in rows_of(*key, count)])

    plan = planned(save(table), territory=",".join(places), day_order=day_order, **AS_GIVEN)

    for place in places:
        span = range(weeks[0], weeks[-1] + 1)
        assert weekly(plan, place) == {week_label(w): truth.get((place, w), 0) for w in span}


@pytest.mark.parametrize(
    ("content", "place", "expected"),
    [
        (
            "cod_mun,año,semana,casos\n05250,2024,1,3\n5250,2024,2,4",
            "05250",
            {"2024-W01": 3, "2024-W02": 4},
        ),
        ("Ibagué;2024;1;5".encode("cp1252"), "73001", {"2024-W01": 5}),
        ("lugar,fecha,casos\n68001,2021-01-02,3", "68001", {"2020-W53": 3}),
        (
            "lugar,fecha,casos\n68001,02/01/2026,3\n68001,15/12/2025,1",
            "68001",
            {"2025-W51": 1, "2025-W52": 0, "2025-W53": 3},
        ),
        ('COD_EVE,SEMANA,ANO,COD_MUN_O,conteo\n210,1,"2,013","68,320",2', "68320", {"2013-W01": 2}),
        (
            "lugar,semana,casos,acumulado\nGirón,2024-W01,3,3\nGirón,2024-W02,4,7",
            "68307",
            {"2024-W01": 3, "2024-W02": 4},
        ),
    ],
)
def test_small_cases(content, place, expected):
    plan = planned(content)
    assert plan.territory == (place,)
    assert weekly(plan, place) == expected


def test_years_across_may_have_a_week_53_that_only_some_of_them_have():
    weeks = weekly(planned("lugar,Semana,2019,2020\n68001,52,3,4\n68001,53,,2"))
    assert {w: n for w, n in weeks.items() if n} == {"2019-W52": 3, "2020-W52": 4, "2020-W53": 2}


def test_the_portals_json_is_a_table():
    names, *rows = files.official_totals()
    records = [{fold(k): str(v) for k, v in zip(names, row, strict=True)} for row in rows]
    assert weekly(planned(json.dumps(records))) == CASES


def test_a_report_by_department_adds_its_districts_and_says_nothing_of_other_towns():
    rows = "Entidad territorial,Evento,SEMANA_01,SEMANA_02\nATLANTICO,DENGUE,3,4\n"
    rows += "BARRANQUILLA,DENGUE,10,20\nEXTERIOR,DENGUE,1,1\nTotal general,,14,25\n"
    plan = planned(rows, year=2024)
    assert weekly(plan, "08") == {"2024-W01": 13, "2024-W02": 24}
    assert weekly(plan, "08001") == {"2024-W01": 10, "2024-W02": 20}
    assert weekly(plan, "08758") == {}
    assert plan.summary["cases"] == 37


@pytest.mark.parametrize("columns", [["código"], ["lugar"], ["código", "lugar"]])
@pytest.mark.parametrize("level", [departments, municipalities])
def test_every_place_is_read_as_itself(level, columns):
    def row(code):
        place = all_places()[code]
        given = {"código": code, "lugar": place.full_name}
        return [*(given[column] for column in columns), 2024, 1, int(code)]

    plan = planned([[*columns, "año", "semana", "casos"], *map(row, level())])
    read = {row.place: row.counts[0] for row in plan.cases.rows if row.counts[0]}
    assert read == {"11001" if code == "11" else code: int(code) for code in level()}


def test_files_of_one_event_each_make_one_import():
    names, *rows = files.portal_microdata()
    by_event = [as_xlsx([names, *(r for r in rows if r[1] == event)]) for event in (210, 220, 580)]
    zipped = as_zip(a=by_event[0], b=by_event[1], c=by_event[2], leame="Descargado del portal")
    for plan in (planned(*by_event), planned(zipped)):
        assert weekly(plan) == CASES
        assert list(weekly(plan, measure="severe").values()) == [0, 1, 0, 2, 0]
    assert "leame" in str(plan.notes[-1])


@pytest.mark.parametrize(
    "layout", [files.desktop_export, files.portal_microdata, files.typed_weeks]
)
def test_a_file_sent_twice_at_once_counts_once(layout):
    assert weekly(planned(layout(), layout())) == CASES


def test_a_list_may_go_on_in_a_second_sheet_beside_its_own_summary():
    names, *rows = files.portal_microdata()
    book = as_xlsx([names, *rows[:2]], [names, *rows[2:]], files.typed_weeks(), [["Notas"]])
    assert weekly(planned(book)) == CASES


def test_rows_are_numbered_as_excel_shows_them():
    rows = [[], [], [None, "lugar", "año", "semana", "casos"], [], [None, "68001", 2024, 1, 2]]
    rows.append([None, "68001", 2024, 2, -1])
    for save in (as_text, as_xlsx, as_xls):
        assert left_out(planned(save(rows), skip_invalid=1)) == {"negative_count": [6]}


def test_a_line_break_or_a_stray_quote_in_an_address_loses_no_case():
    rows = [
        notification(1, dir_res_="Calle 1\nPiso 2"),
        notification(2, dir_res_="@"),
        notification(3),
    ]
    assert weekly(planned(as_text(table_of(rows)).replace(b"@", b'"La Loma'))) == {"2024-W01": 3}


@pytest.mark.parametrize("broken", ["#REF!", "", "evento 210"])
def test_an_events_name_stands_in_for_its_broken_code(broken):
    table = files.official_totals()
    table[1][0] = broken
    assert weekly(planned(table)) == CASES
