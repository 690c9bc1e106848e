"""Outlines and people of comunas and barrios. Every shape and figure here is invented."""

import json

import pytest

from app.present.imports.wording import describe_import, origin
from data.messages import ForbiddenError, InputError
from data.snapshot import current_snapshot
from data.store import open_store
from services.actors import LOCAL, Actor
from services.imports import drafts
from services.imports.answers import ImportQuestion
from services.imports.history import MANUAL, record_import, undo_import
from services.imports.holdings import context_holdings
from services.imports.importing import read_uploads
from services.imports.losses import checked_imports
from tests.services.imports.reading import imported, left_out, planned, uploads
from tests.surveillance_files import as_xlsx

MEDELLIN = (-75.58, 6.24)


def square(n=0, at=MEDELLIN, side=0.005):
    x, y = at[0] + 0.01 * n, at[1]
    return [[[x, y], [x, y + side], [x + side, y + side], [x + side, y], [x, y]]]


def layer(*properties, shapes=()):
    shapes = shapes or map(square, range(len(properties)))
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": "Polygon", "coordinates": ring}}
        for own, ring in zip(properties, shapes, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def zones_of(file, **options):
    plan = planned(file, **{"territory": "05001", **options})
    assert (plan.kind, plan.context.figures, plan.context.shapes) == ("zones", {}, {})
    return plan.context.zones


def people_of(file, **options):
    return {(zone.name, zone.year): zone.people for zone in zones_of(file, **options)}


@pytest.mark.parametrize(
    ("name", "properties", "expected"),
    [
        ("a", {"comuna": "Belén", "id": "M16", "OBJECTID": 4}, ("comuna", "Belén", "M16")),
        ("a", {"comuna": "Belén", "id": 4}, ("comuna", "Belén", "#4")),
        ("a", {"COMUNA": 3.0, "FID": 7}, ("comuna", "3", "")),
        ("a", {"comuna": "09", "nombre": "Buenos Aires"}, ("comuna", "Buenos Aires", "09")),
        ("a", {"LocNombre": "SUBA", "LocCodigo": "11", "LocArea": 9}, ("comuna", "SUBA", "11")),
        ("a", {"NOMBRE": "Belén", "IDENTIFICACION": "Comuna 16"}, ("comuna", "Belén", "16")),
        ("a", {"Name": "Comuna 3"}, ("comuna", "Comuna 3", "")),
        ("a", {"NOM_CORREG": "Altavista", "barrios": 9}, ("comuna", "Altavista", "")),
        ("a", {"id_barrio": "0204", "barrio": "Sucre", "comuna": 2}, ("barrio", "Sucre", "0204")),
        ("a", {"NOMBRE_VER": "Mazo", "CODIGO_VER": "05001022"}, ("barrio", "Mazo", "05001022")),
        ("a", {"NOMBRE": "Granada", "SUBTIPO_BARRIOVEREDA": 1}, ("barrio", "Granada", "")),
        ("a", {"nombre": "Granada", "tipo": "Vereda"}, ("barrio", "Granada", "")),
        ("Comunas.json", {"nombre": "Belén", "codigo": "16"}, ("comuna", "Belén", "16")),
        ("barrios.json", {"name": "Granada", "comuna": 4}, ("barrio", "Granada", "")),
    ],
)
def test_a_zone_is_told_by_its_properties_its_values_or_its_file(name, properties, expected):
    [zone] = zones_of((name, layer(properties)))
    assert (zone.place, zone.level, zone.name, zone.code) == ("05001", *expected)


def test_many_names_in_each_localidad_are_barrios():
    names = ({"nombre": name, "localidad": "Norte"} for name in ("Prado", "Boston", "Sucre"))
    assert {zone.level for zone in zones_of(layer(*names))} == {"barrio"}


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("municipios_y_veredas.json", [{"nombre": "Medellín"}, {"nombre": "Bello"}]),
        ("a", [{"veredas": 52}, {"veredas": 15}]),
        ("a", [{"corregimiento": None}, {"corregimiento": ""}]),
    ],
)
def test_municipalities_stay_municipalities(name, more):
    towns = [{"cod_mpio": code, **own} for code, own in zip(("05001", "05088"), more, strict=True)]
    context = planned((name, layer(*towns))).context
    assert (list(context.shapes), context.zones) == (["05001", "05088"], [])


def test_shapes_that_do_not_say_what_they_are_get_a_question():
    file = layer(*({"nombre": name} for name in ("Buenos Aires", "Belén", "La Candelaria")))
    with pytest.raises(ImportQuestion, match="Are they comunas"):
        planned(file)
    assert [zone.level for zone in zones_of(file, kind="barrio")] == ["barrio"] * 3


def test_the_nearest_municipalities_are_offered_and_a_far_one_is_refused():
    file = layer({"comuna": 1}, {"comuna": 2}, {"comuna": 3}, shapes=[*map(square, (0, 1, 200))])
    with pytest.raises(ImportQuestion) as asked:
        planned(file)
    assert (asked.value.field, asked.value.choices[0][0]) == ("territory", "05001")
    assert left_out(planned(file, territory="05001")) == {"far_shape": [3]}
    with pytest.raises(InputError, match="far from Cali"):
        planned(file, territory="76001")
    with pytest.raises(InputError, match="one municipality"):
        planned(file, territory="05")


def test_an_outline_tells_namesakes_apart_and_a_large_town_keeps_its_far_end():
    shapes = [square(at=(-75.38, 6.15)), square(at=(-74.3, 4.0))]
    towns = ({"municipio": town, "comuna": "Sur"} for town in ("Rionegro", "Bogotá"))
    assert planned(layer(*towns, shapes=shapes)).territory == ("05615", "11001")


def test_features_are_joined_with_their_people_and_five_decimals():
    own = {"comuna": "Norte", "pob_2020": 900, "POB2024": "1.000", "dens_pob": 7}
    shapes = [square(at=(-75.1234567 - 0.4, 6.24)), square(1)]
    earlier, later = zones_of(layer({**own, "id": 1}, {**own, "id": 2}, shapes=shapes))
    assert (earlier.year, earlier.people, earlier.geometry) == (2020, 900, None)
    assert (later.year, later.people, later.code) == (2024, 1000, "")
    assert [polygon[0][0][0] for polygon in later.geometry["coordinates"]] == [-75.52346, -75.57]


def test_among_barrios_a_comuna_must_surround_its_own():
    barrio, comuna = {"comuna": "Sur", "barrio": "Prado"}, {"comuna": "Sur", "barrio": None}
    whole = layer(barrio, comuna, shapes=[square(), square(side=0.02)])
    assert [zone.level for zone in zones_of(whole)] == ["barrio", "comuna"]
    assert left_out(planned(layer(barrio, comuna), territory="05001")) == {"no_zone": [2]}


def test_arcgis_json_is_read_and_metres_are_refused():
    rings = [*square(), square(side=0.001)[0][::-1], *square(1)]
    feature = {"attributes": {"LocNombre": "Sur"}, "geometry": {"rings": rings}}
    [zone] = zones_of(json.dumps({"features": [feature]}))
    assert list(map(len, zone.geometry["coordinates"])) == [2, 1]
    with pytest.raises(InputError, match="Not a polygon in degrees"):
        planned(layer({"comuna": 1}, shapes=[square(at=(830_000, 1_180_000))]))


@pytest.mark.parametrize(
    "table",
    [
        "comuna,poblacion\nBelén,900\nBuenos Aires,1.500\n",
        "No.;Comuna;Habitantes\n1;Belén;900\n2;Buenos Aires;1500\n;Total;2400\nFuente: inventada\n",
        "municipio,comuna,población\nMedellín,Belén,900\n,Buenos Aires,1500\n,,2400\n",
        "comuna,poblacion\nMedellín,2400\nBelén,900\nBuenos Aires,1500\n",
        "Población por comunas\nnombre,total\nBelén,900\nBuenos Aires,1500\n",
        "Población\ncomuna,hombres,mujeres\nBelén,400,500\nBuenos Aires,700,800\n",
        "nombre del barrio o sector,poblacion\nBelén,900\nBuenos Aires,1500\n",
        "comuna,población urbana\nBelén,900\nBuenos Aires,1500\n",
        "comuna,estrato,sexo,pob\nBelén,1,H,100\nBelén,2,H,300\nBelén,1,M,500\n"
        "Buenos Aires,,Total,1500\n",
        "comuna,zona,poblacion\nBelén,Urbana,900\nBuenos Aires,Rural,1500\n",
        "comuna,sexo,poblacion\nBelén,H,400\n,M,500\n,Total,900\nBuenos Aires,H,700\n,M,800\n",
        "comuna,edad,poblacion\nBelén,0-14,400\nBelén,15+,500\nBuenos Aires,Total,1500\n",
        "Población\ncomuna,0-14,15-59,60 y más\nBelén,100,700,100\nBuenos Aires,500,500,500\n",
        "Comuna,Población,,\n,Hombres,Mujeres,Total\nBelén,4,5,900\nBuenos Aires,7,8,1500\n",
    ],
)
def test_a_table_gives_each_zones_people(table):
    assert people_of(table) == {("Belén", None): 900, ("Buenos Aires", None): 1500}


@pytest.mark.parametrize(
    "table",
    [
        "código,comuna,año,población\n05,Castilla,2023,900\n05,Castilla,2024,950\n",
        "cod_comuna,nom_comuna,pob_2023,pob_2024\n05,Castilla,900,950\n",
        "Población\ncomuna,nombre,2023,2024\n05,Castilla,900,950\n",
    ],
)
def test_years_go_down_or_across(table):
    found = [(z.name, z.code, z.year, z.people) for z in zones_of(table)]
    assert found == [("Castilla", "05", 2023, 900), ("Castilla", "05", 2024, 950)]


def test_a_sheet_for_each_comuna_is_not_the_municipality():
    def sheet(people):
        return [["Población 2024"], ["edad", "total"], ["0-14", people], ["15 y más", people]]

    book = as_xlsx(sheet(400), sheet(500), names=["Comuna 1", "Comuna 2"])
    assert people_of(book) == {("Comuna 1", 2024): 800, ("Comuna 2", 2024): 1000}


def test_zones_may_go_across():
    table = "Población\nmunicipio,año,Comuna 1,Comuna 2,Total\n05001,2024,900,800,1700\n"
    assert people_of(table) == {("Comuna 1", 2024): 900, ("Comuna 2", 2024): 800}


def test_people_whose_number_looks_like_a_year_are_not_headings():
    table = "Población\nbarrio,hombres,mujeres\nPrado,1990,2010\n"
    assert people_of(table) == {("Prado", None): 4000}


@pytest.mark.parametrize(
    "rows",
    [
        "nombre,2024\nMedellín,900\nItagüí,800",
        "municipio,subregión,2024\nMedellín,Aburrá,900\nItagüí,Sur,800",
    ],
)
def test_a_title_does_not_turn_municipalities_into_zones(rows):
    assert planned(f"Población de municipios y corregimientos\n{rows}\n").kind == "population"


def test_nameless_comunas_are_not_their_municipality():
    file = layer(*({"FID": n, "municipio": "Medellín"} for n in (1, 2)))
    with pytest.raises(InputError, match="No name or number"):
        planned(("comunas.geojson", file))


def test_a_list_of_cases_may_have_a_comuna_and_a_population_group():
    rows = "fecha de atención,comuna,tipo de población\n2024-01-03,Sur,1\n2024-01-04,Sur,2\n"
    assert planned(rows, territory="05001").summary["cases"] == 2


def test_a_barrio_in_two_comunas_is_added_up_and_subtotals_are_not():
    table = "comuna,barrio,poblacion\n1,Nacional,300\n1,,300\n2,Nacional,300\n2,Total,300\n"
    assert people_of(table + "3,Sucre,9\n") == {("Nacional", None): 600, ("Sucre", None): 9}


def test_what_a_table_leaves_open_is_asked():
    with pytest.raises(ImportQuestion, match="Which place"):
        planned("comuna,poblacion\nBelén,900\nLa Candelaria,800\n")
    unnamed = "comuna,2023,2024\nBelén,9000,9500\n"
    with pytest.raises(ImportQuestion, match="Is it population"):
        planned(unnamed)
    assert people_of(unnamed, kind="population")["Belén", 2024] == 9500


@pytest.mark.parametrize(
    "table",
    [
        "municipio,comuna,poblacion afiliada\n05001,Belén,900\n",
        "municipio,comuna,poblacion a riesgo\n05001,Belén,900\n",
        "Población de menores de 5 años\nmunicipio,comuna,total\n05001,Belén,900\n",
        "municipio,comuna,edad,poblacion\n05001,Belén,0-4,900\n05001,Belén,5-9,900\n",
    ],
)
def test_a_part_of_a_zones_people_is_refused(table):
    with pytest.raises(InputError, match=r"one (area, )?sex"):
        planned(table)


def test_weekly_cases_by_comuna_are_still_cases():
    head = "municipio,comuna,año,semana,casos,población\n"
    plan = planned(head + "05001,Belén,2024,1,3,900\n05001,Robledo,2024,1,4,800\n")
    assert (plan.kind, plan.summary["cases"]) == ("cases", 7)


def test_zones_are_stored_counted_and_undone(new_store):
    before = current_snapshot().population.total(["05001"], 2024)
    table = "comuna,año,poblacion\nNorte,2024,900\nSur,2024,800\n"
    report = imported(layer({"comuna": "Norte"}), table, territory="05001")
    found = [{"level": "comuna", "outlines": 1, "populations": 2}]
    assert report["zones"] == context_holdings(["05"]).zones == found
    assert context_holdings(["68"]).zones == []
    [records] = current_snapshot().zone_records("05001", "comuna")
    assert [record.people for record in records] == [None, 900, 800]
    assert current_snapshot().population.total(["05001"], 2024) == before
    undo_import(LOCAL, report["import_id"])
    assert context_holdings(["05"]).zones == []


def test_far_more_people_than_the_town_has_are_queried(quick_store):
    file = layer({"comuna": 1, "poblacion": 3_000_000}, {"comuna": 2, "poblacion": 3_000_000})
    with pytest.raises(ImportQuestion, match="far more people") as asked:
        imported(file, territory="05001")
    assert asked.value.field == "unusual"
    for answer, count in (("skip", 0), ("keep", 2)):
        [found] = imported(file, territory="05001", unusual=answer)["zones"]
        assert (found["outlines"], found["populations"]) == (2, count)


def test_an_editor_imports_the_zones_of_their_own_territory(quick_store):
    editor = Actor("ana", "editor", ("76",))
    with pytest.raises(ForbiddenError):
        imported("municipio,comuna,poblacion\n05001,1,900\n", actor=editor)
    assert imported("municipio,comuna,poblacion\n76001,1,900\n", actor=editor)["kind"] == "zones"


def test_a_draft_keeps_its_zones_and_an_older_one_still_opens(quick_store):
    reading = read_uploads(uploads(layer({"comuna": "Norte", "habitantes": 900})))
    assert drafts.open_draft(LOCAL, drafts.save_draft(LOCAL, reading)) == reading
    figure = {"file": "a", "kind": "population", "figures": [["05001", 2024, 0, 9, 2]]}
    older = drafts._codec().validate_json(json.dumps({"figures": [figure]}))
    assert (older.zones, older.figures[0].figures[0].value) == ([], 9)


def test_typed_names_have_a_line_in_the_history(quick_store):
    summary = {"kind": "zone_names", "territory": ["05001"], "from": None, "to": None}
    summary |= {"events": [], "cases": 0, "severe": None, "deaths": None}
    with open_store().writing() as connection:
        record_import(connection, LOCAL, MANUAL, summary)
    entry = checked_imports()[0]
    assert origin(entry) == "Digitado a mano"
    assert describe_import(entry.to_json()) == "Nombres de comunas y barrios · Medellín (Antioquia)"


def test_bucaramangas_comunas(samples):
    plan = planned(samples / "bucaramanga_comunas.geojson")
    zones = plan.context.zones
    assert (plan.kind, plan.context.shapes, plan.left_out) == ("zones", {}, [])
    assert [zone.place for zone in zones] == ["68001"] * 17 + ["68276"] * 8
    assert ("comuna", "Comuna Tejar", "B16") in {(z.level, z.name, z.code) for z in zones}
