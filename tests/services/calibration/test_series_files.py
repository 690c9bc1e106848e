import io

import pytest

from data.messages import InputError
from data.readers.files import Upload
from data.weeks import week_at
from services.calibration.plain_tables import pasted_table
from services.calibration.series_files import series_in_file
from services.spreadsheets import workbook
from tests.services.imports.series import listed
from tests.surveillance_files import as_text


def read(content, *period, name="serie.csv"):
    content = content.encode("cp1252") if isinstance(content, str) else content
    series, _remarks = series_in_file(Upload(name, io.BytesIO(content)), *period)
    return series["from"], series["values"]


@pytest.mark.parametrize(
    ("text", "first", "values"),
    [
        ("año;semana;casos\n2014;52;3\n2014;53;4\n2015;2;6\n", "2014-W52", [3, 4, None, 6]),
        ("year,week,cases,severe,deaths\n2019,1,3,1,\n2019,2,,,\n", "2019-W01", [3, None]),
        ("semana,casos\n1,3\n2,0\n3,5\n", None, [3, 0, 5]),
        ("week,cases\n0,3\n1,0\n2,5\n", None, [3, 0, 5]),
        ("t,cases\n0,3.5\n1,0.25\n2,5\n", None, [3.5, 0.25, 5]),
        ("año,semana,casos\n2019,1,3.5\n2019,2,0.25\n", "2019-W01", [3.5, 0.25]),
        ("semana;casos\n1;12,345\n2;0,25\n4;7\n", None, [12.345, 0.25, None, 7]),
        ("week,cases\n" + "".join(f"{n},{n}\n" for n in range(120)), None, [*range(120)]),
        ("week,cases\n2019-W07,1.5\n2019-W08,2\n", "2019-W07", [1.5, 2]),
        ("casos\n3\n4\n\n6\n", None, [3, 4, None, 6]),
        ("3\n4.5\n6\n", None, [3, 4.5, 6]),
    ],
)
def test_layouts(text, first, values):
    assert read(text) == (first, values)


def test_a_period_of_a_workbook():
    rows = [("Año", "Semana", "Casos"), *((2019, week, 10 * week) for week in range(1, 9))]
    found = read(workbook({"Casos": rows}), "2019-W03", "2019-W05", name="serie.xlsx")
    assert found == ("2019-W03", [30, 40, 50])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("año,semana,casos\n2019,1,3\n2019,2,muchos\n", "3"),
        ("casos\n3\n-4\n", "Row 3"),
        ("semana,casos\n51,3\n52,4\n1,5\n", "year"),
        ("cod_mun,año,semana,casos\n05088,2019,1,3\n68001,2019,1,4\n", "several places"),
        ("año,semana,casos\n2019,1,3.5\n2019,1,4.5\n", "Fractional"),
        ("año,casos\n2018,3.5\n2019,4.5\n", "week"),
        ("", "empty"),
    ],
)
def test_a_file_that_would_give_a_wrong_series_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_pasted_table_takes_either_decimal_mark():
    for text in ("año\tY1\tY2\n1986,333\t9\t1,5\n1987\t8\t2\n", "1986.333\t9\t1.5\n1987\t8\t2"):
        assert pasted_table(text) == [[1986.333, 9, 1.5], [1987, 8, 2]]


def test_a_list_is_read_without_stray_rows_or_false_zeros():
    weeks = [(week_at(2024, number), 20) for number in (1, 2, 3, 5, 6)]
    content = as_text(listed([(week_at(2022, 9), 1), *weeks]))
    series, notes = series_in_file(Upload("lista.csv", io.BytesIO(content)))
    assert (series["from"], series["values"]) == ("2024-W01", [20, 20, 20, None, 20, 20])
    assert len(notes) == 2
