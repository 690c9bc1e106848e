"""Population, the ONI, rain and outlines. The figures here are made up."""

import json

import pytest

from data.enso import month_at
from data.snapshot import current_snapshot
from services.actors import LOCAL
from services.imports.answers import ImportQuestion
from services.imports.comparison import compare_context
from services.imports.history import undo_import
from tests.services.imports.reading import imported, left_out, planned
from tests.surveillance_files import as_xlsx

AREAS = {"Cabecera Municipal": 900_000, "Centros Poblados y Rural Disperso": 2500, "Total": 902_500}
ONI = " SEAS  YR   TOTAL   ANOM\n  DJF 2015  27.10   0.70\n  JFM 2015  27.20  -0.60\n"
SQUARE = [[[-73.1, 7.1], [-73.0, 7.1], [-73.0, 7.2], [-73.1, 7.1]]]


def dane_workbook(code_and_name=("MPIO", "DPMP")):
    rows = [["05", "Antioquia", "05001", "Medellín", 2019, *area] for area in AREAS.items()]
    head = ["DP", "DPNOM", *code_and_name, "AÑO", "ÁREA GEOGRÁFICA", "Población"]
    return as_xlsx([["Proyecciones de población 2018-2035"], [], head, *rows, ["Fuente: simulada"]])


def outlines(*features):
    shapes = [
        {"properties": {"MPIO_CCNCT": code}, "geometry": {"type": "Polygon", "coordinates": rings}}
        for code, rings in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": shapes})


@pytest.mark.parametrize(
    "content",
    [
        dane_workbook(),
        dane_workbook(("DPMP", "MPIO")),
        "Población municipal\nDP;DPMP;MPIO;2019;2020\n05;05001;Medellín;902.500;\n",
        "municipio,año,población\n05001,2019,900000\n05001,2019,2500\n",
        "municipio,año,población\n05001,2019,900000\n05001,2019,2500\n05001,2019,902500\n",
        "municipio,año,población\n05001,2019,902500\n05001,2019,902500\n",
    ],
    ids=["workbook", "swapped", "years across", "parts", "parts and total", "copies"],
)
def test_population(content):
    assert planned(content).context.figures == {"population": {("05001", 2019, 0): 902_500}}


@pytest.mark.parametrize(
    "content",
    [
        ONI,
        "Year,DJF,JFM,FMA\n2015,0.7,-0.6,-99.9\n",
        "año;mes;ONI\n2015;enero;0,7\n2015;febrero;(0,6)\n",
    ],
)
def test_oni(content):
    assert planned(content).context.figures == {
        "oni": {("CO", 2015, 1): 0.7, ("CO", 2015, 2): -0.6}
    }


@pytest.mark.parametrize(
    "content",
    [
        "año;mes;lluvia\n2020;1;100,5\n2020;feb;100,5\n2020;3;100,5 mm\n",
        "año,trimestre,precipitación\n2020,I,301.5\n",
        "Lluvia en mm\nAño,Ene,Feb,Mar,Abr\n2020,100.5,100.5,100.5,\n",
        "Parámetro,Frecuencia,Fecha,Valor\n"
        + "".join(f"PRECIPITACION,Mensual,2020-0{month}-01 00:00,100.5\n" for month in "123"),
    ],
)
def test_rain(content):
    figures = planned(content, territory="68001").context.figures
    assert figures == {"rain": {("68001", 2020, month): 100.5 for month in (1, 2, 3)}}


def test_daily_rain_is_added_up_unless_days_are_missing():
    days = [f"2020-01-{day:02d},2" for day in range(1, 32)] + ["2020-02-01,2"]
    plan = planned("\n".join(["fecha,lluvia", *days]), territory="68001")
    assert plan.context.figures == {"rain": {("68001", 2020, 1): 62}}
    assert left_out(plan) == {"incomplete_month": [33]}


def test_a_table_by_quarter_must_say_what_it_measures():
    table = "lugar,año,T1,T2,T3,T4\n68001,2020,300,1,1,1\n"
    with pytest.raises(ImportQuestion, match="Is it rain"):
        planned(table)
    assert planned(table, kind="rain").context.figures["rain"]["68001", 2020, 2] == 100


def test_outlines_in_metres_or_of_no_municipality_are_left_out():
    metres = [[[x * 1e5, y * 1e5] for x, y in SQUARE[0]]]
    plan = planned(outlines(("68001", SQUARE), ("68307", metres), ("00999", SQUARE)))
    assert list(plan.context.shapes) == ["68001"]
    assert left_out(plan) == {"bad_shape": [2], "unknown_place": [3]}


def test_all_kinds_are_stored_together_and_undone_together(empty_store):
    def held():
        now = current_snapshot()
        return now.population.total(["05001"], 2019), now.oni.loaded, now.rain, list(now.shapes)

    before, rain = held(), "lugar,año,mes,lluvia\n68001,2020,1,80\n"
    compared = compare_context(planned(dane_workbook()).context)
    assert compared == ("population", {(2019, 0): before[0]}, {(2019, 0): 902_500})

    report = imported(dane_workbook(), ONI, rain, outlines(("68001", SQUARE)), unusual="keep")

    oni = {month_at(2015, 1): 0.7, month_at(2015, 2): -0.6}
    assert held() == (902_500, oni, {"68001": {month_at(2020, 1): 80}}, ["68001"])
    undo_import(LOCAL, report["import_id"])
    assert held() == before
