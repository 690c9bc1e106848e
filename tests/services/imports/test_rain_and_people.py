"""Rain by variable, unit and frequency; population by sheet, row and column. All made up."""

import json

import pytest

from data.messages import InputError
from data.snapshot import current_snapshot
from services.imports.answers import ImportQuestion
from tests.services.imports.reading import imported, left_out, planned
from tests.surveillance_files import as_xlsx

FEBRUARY = [f"2024-02-{day:02d}" for day in range(1, 30)]
DHIME = ["CodigoEstacion", "Variable", "Parametro", "Fecha", "Unidad", "Valor"]
DAILY = "Precipitación total diaria"


def gauge(parameter, moments, value, unit="mm", station=1, variable="PRECIPITACION"):
    return [[station, variable, parameter, moment, unit, value] for moment in moments]


def rain_of(table):
    figures = planned(table, territory="41001").context.figures["rain"]
    return {month: pytest.approx(value) for (_place, _year, month), value in figures.items()}


def hours(count):
    return [f"{day} {hour:02d}:00" for day in FEBRUARY for hour in range(count)]


def test_hours_add_up_and_copies_do_not():
    rows = gauge("Precipitación total horaria", hours(24), 0.25)
    assert rain_of([DHIME, *rows]) == rain_of([DHIME, *rows, *rows[:50]]) == {2: 174}


def test_a_variable_spelled_in_two_ways_is_one_series():
    rows = gauge("Precipitación", hours(2)[::2], 1) + gauge("PRECIPITACION.", hours(2)[1::2], 1)
    assert rain_of([DHIME, *rows]) == {2: 58}


def test_stations_are_averaged_each_at_its_own_frequency():
    rows = gauge(DAILY, FEBRUARY, 2) + gauge("Precipitación horaria", hours(2), 2, station=2)
    rows += gauge("Precipitación total mensual", ["2024-02-01"], 87, station=3)
    assert rain_of([DHIME, *rows]) == {2: 87}


def test_anything_else_in_the_file_is_left_out():
    rows = gauge("Temperatura media diaria", FEBRUARY, 28, "°C", variable="TEMPERATURA")
    rows += gauge("Precipitación máxima en 24 horas", ["2024-02-01"], 40)
    table = [DHIME, *rows, *gauge(DAILY, FEBRUARY, 2)]
    assert rain_of(table) == {2: 58}
    assert left_out(planned(table, territory="41001")) == {"not_rain": list(range(2, 32))}


def test_the_open_data_portals_layout():
    head = ["CodigoEstacion", "FechaObservacion", "ValorObservado", "Departamento", "Municipio"]
    rows = [
        [7, f"{day}T09:{minute}:00.000", 0.7, "HUILA", "NEIVA", "Precipitacion", "mm"]
        for day in FEBRUARY
        for minute in (10, 20)
    ]
    plan = planned([[*head, "DescripcionSensor", "UnidadMedida"], *rows])
    assert plan.context.figures == {"rain": {("41001", 2024, 2): pytest.approx(40.6)}}


def test_days_in_a_column_of_their_own_add_up():
    rows = [[2024, 2, day, 3, 31] for day in range(1, 30)]
    assert rain_of([["año", "mes", "día", "lluvia", "temperatura"], *rows]) == {2: 87}


def test_a_months_daily_mean_is_multiplied_by_its_days():
    assert rain_of("año,mes,precipitación (mm/día)\n2024,1,4\n2024,2,4\n") == {1: 124, 2: 116}


def test_stacked_tables_of_other_variables_are_not_averaged_in():
    block = "año,ene,feb,mar\n2024,{0},{0},{0}\n"
    table = f"Precipitación (mm)\n{block.format(90)}\nTemperatura media\n{block.format(27)}"
    assert rain_of(table) == {1: 90, 2: 90, 3: 90}


def test_bare_dates_and_values_are_not_taken_for_cases():
    table = [["Fecha", "Valor"], *([day, 3] for day in FEBRUARY)]
    with pytest.raises(ImportQuestion, match="Is it rain"):
        rain_of(table)
    plan = planned(table, territory="41001", kind="rain")
    assert plan.context.figures == {"rain": {("41001", 2024, 2): 87}}


def test_a_running_total_of_rain_is_not_added_up():
    rows = ([day, 3 * n] for n, day in enumerate(FEBRUARY))
    with pytest.raises(InputError, match="Running total of rain"):
        rain_of([["fecha", "precipitación acumulada"], *rows])


def test_one_days_rain_is_not_its_months():
    with pytest.raises(InputError, match="days missing"):
        rain_of([DHIME, *gauge(DAILY, ["2024-02-01", "2024-03-01"], 9)])


@pytest.mark.parametrize(
    ("table", "seems"),
    [
        (
            [DHIME, *gauge("Número de días con lluvia", ["2024-01-01"], 12, "días")],
            "unit is not mm",
        ),
        ([DHIME, *gauge(DAILY, FEBRUARY, 0.1, "in")], "unit is not mm"),
        ([DHIME, *gauge("Temperatura máxima", FEBRUARY, 33, "", variable="TMX")], "temperature"),
        ("año,mes,lluvia (pulgadas)\n2024,1,3\n", "unit is not mm"),
        ("año,mes,días con lluvia\n2024,1,3\n", "days with rain"),
        ("fecha,precipitation (m)\n2024-02-01,0.003\n", "unit is not mm"),
        ("YR MON TOTAL ClimAdjust ANOM\n2024 1 27.5 26.5 1.0\n", "another index"),
        ("año,mes,humedad\n2024,1,80\n", "humidity"),
        ("Temperatura media\naño,ene,feb,mar\n2024,27,28,27\n", "temperature"),
    ],
)
def test_other_variables_and_units_are_named(table, seems):
    with pytest.raises(InputError, match=f"seems to be .*{seems}.*rain in millimetres"):
        rain_of(table)


def test_an_impossible_amount_is_left_out_and_named():
    march = [f"2024-03-{day:02d}" for day in range(1, 32)]
    table = [DHIME, *gauge(DAILY, FEBRUARY[1:], 2), *gauge(DAILY, FEBRUARY[:1], 999.9)]
    table += gauge(DAILY, march, 650)
    assert rain_of(table) == {2: 58}
    assert [str(group.text) for group in planned(table, territory="41001").left_out] == [
        "Impossible rain: 20150 mm in 2024-03",
        "Impossible rain: 1000 mm in 2024-02",
    ]


def test_the_relative_oni_is_not_the_oni(tmp_path):
    content = "SEAS   YR  ANOM\nDJF  2016  1.90\nJFM  2016  1.60\n"
    (named := tmp_path / "RONI.ascii.txt").write_text(content)
    for file in (named, "año,mes,RONI\n2016,1,1.9\n"):
        with pytest.raises(InputError, match=r"relative index \(RONI\), which is on another scale"):
            planned(file, kind="oni")
    with pytest.raises(ImportQuestion, match="columns of NOAA's relative index"):
        planned(content)
    assert planned(content, kind="oni").context.figures["oni"]["CO", 2016, 1] == 1.9


def people_of(*files, **options):
    figures = planned(*files, **options).context.figures["population"]
    return {(place, year): people for (place, year, _month), people in figures.items()}


def test_a_merged_town_is_added_once_and_areas_not_at_all():
    table = [
        ["", "", "Total", "", "Cabecera", "", "Resto", ""],
        ["DPMP", "MPIO", *[2024, 2025] * 3],
        [94343, "Barranco Minas", 3500, 3600, 500, 600, 3000, 3000],
        [94663, "Mapiripana", 3500, 3700, 0, 0, 3500, 3700],
    ]
    assert people_of(table) == {("94343", 2024): 7000, ("94343", 2025): 7300}


def test_a_census_workbook_is_read_from_the_right_sheet_and_column(quick_store):
    index = [["Censo de población simulado 2018"], [], ["1.", "Población por departamento"]]
    head = ["Código DIVIPOLA", "NOMBRE MUNICIPIO", "TOTAL", "CABECERA", "RURAL", "TOTAL"]
    towns = [
        ["Población censal simulada"],
        ["AÑO 2018"],
        ["IDENTIFICACIÓN", None, "POBLACIÓN AJUSTADA POR COBERTURA", None, None, "OMISIÓN CENSAL"],
        head,
        ["41001", "Neiva", 340_000, 320_000, 20_000, 0.12],
        ["73001", "Ibagué", 510_000, 480_000, 30_000, 0.07],
    ]
    urban = [["municipio", "año", "población"], ["41001", 2018, 320_000]]
    imported(as_xlsx(index, towns, urban, names=["Índice", "Mpios", "Cabecera"]))
    people = current_snapshot().population.by_place(["41001", "73001"], 2018)
    assert people.tolist() == [340_000, 510_000]


@pytest.mark.parametrize(
    "table",
    [
        "municipio,año,hombres,mujeres\n41001,2024,400,600\n",
        "municipio,año,Hombres_0,Total_0,Total_1,Hombres,Total\n41001,2024,4,9,8,400,1000\n",
        "municipio,año,área,población\n41001,2024,Cabecera,900\n41001,2024,Resto,100\n",
        "municipio,año,edad,población\n41001,2024,0-14,500\n41001,2024,15+,500\n",
        "municipio,año,sexo,población\n41001,2024,F,600\n41001,2024,M,400\n41001,2024,Total,1000\n",
        "municipio,año,área km2,población\n41001,2024,1553,1000\n",
    ],
)
def test_the_whole_population_is_found_among_its_parts(table):
    assert people_of("Población\n" + table) == {("41001", 2024): 1000}


def test_danes_areas_show_a_population_that_is_not_named():
    rows = [["41001", 2024, area, 400, 600, 1000] for area in ("Cabecera Municipal", "Total")]
    head = ["mpio", "año", "área geográfica", "hombres", "mujeres", "total"]
    assert people_of([head, *rows]) == {("41001", 2024): 1000}


@pytest.mark.parametrize(
    "table",
    [
        "municipio,año,población urbana\n41001,2024,9\n",
        "municipio,año,población afiliada\n41001,2024,9\n",
        "municipio,año,área,población\n41001,2024,Cabecera,9\n",
    ],
)
def test_a_part_alone_is_not_the_population(table):
    with pytest.raises(InputError, match="one area, sex or age"):
        planned(table)


def test_a_population_with_no_year_asks_for_it():
    table = "municipio,población\n41001,380000\n"
    with pytest.raises(ImportQuestion, match="Which year"):
        planned(table)
    assert people_of(table, year=2024) == {("41001", 2024): 380_000}


def test_a_figure_far_from_the_stored_one_is_queried(quick_store):
    def neiva_and_ibague():
        return current_snapshot().population.by_place(["41001", "73001"], 2019).tolist()

    table = "municipio,año,población\n41001,2019,360\n73001,2019,540000\n41551,2019,126000\n"
    before = neiva_and_ibague()
    with pytest.raises(ImportQuestion, match=r"stored ones: 1 \(Neiva, 2019: 360 against"):
        imported(table)
    assert imported(table, unusual="skip")["skipped"] == {"unusual_figure": 1}
    assert neiva_and_ibague() == [before[0], 540_000]
    imported(table, unusual="keep")
    assert neiva_and_ibague() == [360, 540_000]


@pytest.mark.parametrize(
    "table",
    [
        "cod_mpio,nombre_municipio,poblacion_riesgo_2022\n41001,Neiva,300000\n11001,Bogotá,0\n",
        "Población a riesgo de dengue, 2022\nmunicipio,población\n41001,300000\n11001,0\n",
    ],
)
def test_population_at_risk_is_kept_apart(new_store, zancudo, table):
    def place(code):
        return json.loads(zancudo("place", code, "--json").stdout)

    before = place("41001")
    assert (before["population_at_risk"], imported(table)["kind"]) == ({}, "population_at_risk")
    assert place("41001") == before | {"population_at_risk": {"2022": 300_000}}
    assert place("11001")["population_at_risk"] == {"2022": 0}


def test_both_populations_may_come_in_one_table():
    plan = planned("municipio,año,población total,población a riesgo\n41001,2022,370000,300000\n")
    assert plan.context.figures == {
        "population": {("41001", 2022, 0): 370_000},
        "population_at_risk": {("41001", 2022, 0): 300_000},
    }
