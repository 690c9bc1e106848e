"""Simulated surveillance files in each layout that users hold. Every person in them is invented."""

import csv
import io
import struct
import zipfile
from datetime import date, timedelta

from data.weeks import first_day, week_at

PLANTED = {
    "pri_nom_": "Zenobiax",
    "pri_ape_": "Quirogazuk",
    "num_ide_": "1098765432",
    "dir_res_": "Calle Inventada 77",
    "telefono_": "3009998877",
}
NAMES = {"68001": "BUCARAMANGA", "68276": "FLORIDABLANCA", "68307": "GIRÓN", "05001": "MEDELLÍN"}
EVENTS = {210: "DENGUE", 220: "DENGUE GRAVE", 580: "MORTALIDAD POR DENGUE", 300: "AGRESIONES"}

# What every layout below says of Bucaramanga in 2024: week, event and count. Week 3 has no case.
COUNTS = [(1, 210, 3), (2, 210, 5), (2, 220, 1), (4, 210, 2), (4, 220, 2), (4, 580, 1), (5, 210, 4)]
CASES = {"2024-W01": 3, "2024-W02": 6, "2024-W03": 0, "2024-W04": 4, "2024-W05": 4}
_WEEKLY = list(enumerate(CASES.values(), 1))
_EACH_CASE = [(week, event) for week, event, count in COUNTS for _ in range(count)]


def day_in(week, year=2024):
    return first_day(week_at(year, week)) + timedelta(days=2)


def notification(person, week=1, event=210, place="68001", year=2024, **changes):
    """A row of the desktop program's export. Person 0 is the planted one."""
    onset = day_in(week, year)
    row = {
        "cod_eve": event,
        "fec_not": onset + timedelta(days=6),
        "semana": week,
        "año": year,
        "cod_pre": "6800100001",
        "cod_sub": "01",
        "pri_nom_": f"Nombre{person}",
        "pri_ape_": "Inventado Núñez",
        "tip_ide_": "CC",
        "num_ide_": str(70_000_000 + person),
        "edad_": 20 + person % 50,
        "sexo_": "FM"[person % 2],
        "cod_pais_o": 170,
        "cod_dpto_o": place[:2],
        "cod_mun_o": place[2:],
        "cod_dpto_r": "68",
        "cod_mun_r": "001",
        "dir_res_": f"Carrera Falsa {person}, apto 2",
        "ini_sin_": onset,
        "tip_cas_": 2,
        "ajuste_": 0,
        "telefono_": str(3_000_000_000 + person),
        "fec_aju_": onset + timedelta(days=6),
        "nom_eve": EVENTS[event],
    }
    return {**row, **({} if person else PLANTED), **changes}


def table_of(records, without=()):
    names = [name for name in records[0] if name not in without]
    return [names, *([record[name] for name in names] for record in records)]


def desktop_export():
    return table_of([notification(n, *case) for n, case in enumerate(_EACH_CASE)])


def portal_microdata():
    names = "CONSECUTIVE COD_EVE FEC_NOT SEMANA ANO EDAD COD_PAIS_O COD_DPTO_O COD_MUN_O"
    names += " COD_DPTO_N COD_MUN_N INI_SIN TIP_CAS AJUSTE COD_EVE"
    places = [170, "68", "001", "68", "68276"]
    rows = [
        [9000 + n, event, day_in(week + 1), week, 2024, 30, *places, day_in(week), 2, 3, event]
        for n, (week, event) in enumerate(_EACH_CASE)
    ]
    return [names.split(), *rows]


def official_totals():
    names = "COD_EVE Nombre_evento SEMANA ANO COD_DPTO_O COD_MUN_O Departamento_ocurrencia"
    rows = [
        [event, EVENTS[event], week, 2024, 68, 68001, "SANTANDER", "BUCARAMANGA", count]
        for week, event, count in [*COUNTS, (2, 300, 1250)]
    ]
    return [[*names.split(), "Municipio_ocurrencia", "conteo"], *rows]


def routine_report():
    """Wide, with titles and a subtotal; its year is in the title alone."""
    weeks = [f"SEMANA_{week:02d}" for week in range(1, 6)]
    counts = {(week, event): count for week, event, count in COUNTS}
    rows = [
        ["SANTANDER", "BUCARAMANGA", event, name, *(counts.get((w, event)) for w in range(1, 6))]
        for event, name in EVENTS.items()
    ]
    return [
        ["INSTITUTO NACIONAL DE SALUD"],
        ["Vigilancia rutinaria por municipio, 2024"],
        [],
        ["NDEP_PROCE", "NMUN_PROCE", "COD_EVE", "NOM_EVE", *weeks, "Total general"],
        *([*row, sum(filter(None, row[4:]))] for row in rows),
        ["Total SANTANDER", None, None, None, 3, 6, None, 5, 4, 18],
    ]


def routine_report_long():
    rows = [["SANTANDER", "BUCARAMANGA", EVENTS[e], 2024, week, n] for week, e, n in COUNTS]
    return [["Departamento", "Municipio", "Evento", "Año", "Semana", "Casos"], *rows]


def municipal_open_data():
    names = ["id", "semana", "edad_", "fec_con_", "ini_sin_", "cod_dpto_o", "cod_mpio_o"]
    names += ["cod_dpto_r", "cod_mpio_r", "evento", "year_"]
    places = [["68", "001", "68", "001"], ["-89", "SD", "68", "001"]]
    rows = [
        [n, week, 41, "1/01/1900", day_in(week), *places[n % 2], f"{EVENTS[event]}   ", 2024]
        for n, (week, event) in enumerate(_EACH_CASE)
    ]
    return [[f"sivigila_dengue.{name}" for name in names], *rows]


def typed_weeks():
    return [["Municipio", "Año", "Semana", "Casos"], *(["68001", 2024, *row] for row in _WEEKLY)]


def typed_dates():
    return [["Municipio", "Fecha", "Casos"], *(["Bucaramanga", day_in(w), n] for w, n in _WEEKLY)]


def typed_years_across():
    rows = [["Bucaramanga", week, None, count] for week, count in _WEEKLY]
    return [["Municipio", "Semana", 2023, 2024], *rows]


LAYOUTS = [
    *(desktop_export, portal_microdata, official_totals, routine_report, routine_report_long),
    *(municipal_open_data, typed_weeks, typed_dates, typed_years_across),
]


def as_text(rows, separator=";", encoding="utf-8", dates="%d/%m/%Y", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(
        [cell.strftime(dates) if isinstance(cell, date) else cell for cell in row] for row in rows
    )
    return text.getvalue().encode(encoding)


def as_xlsx(*sheets, names=None):
    from services.spreadsheets import workbook

    return workbook(dict(zip(names or "ABCDEF", sheets, strict=False)))


def as_xls(rows):
    import xlwt

    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, day = book.add_sheet("Hoja1"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            sheet.write(y, x, cell, *[day] * isinstance(cell, date))
    book.save(file)
    return file.getvalue()


def as_dbf(rows, deleted=()):
    """A Visual FoxPro table, with its fields typed as the first record's are."""
    names, *records = rows
    kinds = [
        b"D" if isinstance(c, date) else b"N" if isinstance(c, int) else b"C" for c in records[0]
    ]
    widths = [{b"D": 8, b"N": 10, b"C": 40}[kind] for kind in kinds]
    fields = b"".join(
        struct.pack("<11sc4xB15x", name.upper().encode("cp1252"), kind, width)
        for name, kind, width in zip(names, kinds, widths, strict=True)
    )
    fields += b"\r" + bytes(263)
    sizes = len(records), 32 + len(fields), 1 + sum(widths)
    content = struct.pack("<4BIHH17xB2x", 0x30, 24, 1, 31, *sizes, 3) + fields
    for position, record in enumerate(records):
        content += b"*" if position in deleted else b" "
        for cell, kind, width in zip(record, kinds, widths, strict=True):
            text = f"{cell:%Y%m%d}" if kind == b"D" else str(cell)
            content += (text.ljust(width) if kind == b"C" else text.rjust(width)).encode("cp1252")
    return content + b"\x1a"


def as_zip(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()
