"""The history flags imports that sharply lowered stored years."""

import pytest

from data.store import open_store, tables
from data.weeks import week_at
from services.actors import LOCAL
from services.imports.history import undo_import
from services.imports.losses import checked_imports
from tests.services.imports.reading import imported, stored
from tests.services.imports.series import listed, typed

STRETCHED = listed([(week_at(2016, 1), 1), *((week_at(2017, n), 3) for n in range(1, 9))], "66001")
FLAG = [{"year": 2016, "before": 1272, "after": 1}]


def flags():
    return {each.id: each.lowered for each in checked_imports() if each.lowered}


def erase_2016():
    return imported(STRETCHED, strays="keep", gaps="zero")["import_id"]


def forget_what_was_recorded(store):
    """As the first release stored its imports."""
    with store.writing() as connection:
        for row in connection.execute(tables.imports.select()).all():
            details = {name: value for name, value in row.details.items() if name != "lowered"}
            own = tables.imports.update().where(tables.imports.c.id == row.id)
            connection.execute(own.values(details=details))


@pytest.mark.parametrize("is_old", [False, True])
def test_it_is_flagged_until_it_is_undone_and_repeated(new_store, client, zancudo, is_old):
    imported(typed([(week_at(2024, 1), 5)]))
    faulty = erase_2016()
    imported(typed([(week_at(2024, 2), 5)]))
    if is_old:
        forget_what_was_recorded(new_store)
    assert flags() == {faulty: FLAG}
    assert client.get("/api/v1/imports").json["imports"][1]["lowered"] == FLAG
    assert "2016, de 1.272 a 1" in zancudo("imports").stdout

    undo_import(LOCAL, faulty)
    imported(STRETCHED)
    assert (flags(), sum(stored("66001", year=2016).values())) == ({}, 1272)


def test_old_imports_are_laid_again_only_once(quick_store, monkeypatch):
    faulty = erase_2016()
    forget_what_was_recorded(open_store())
    assert flags() == {faulty: FLAG}
    monkeypatch.delattr("services.imports.losses.load_grid")
    imported(typed([(week_at(2024, 2), 5)]))
    assert flags() == {faulty: FLAG}


def test_a_year_that_a_later_file_mended_is_not_flagged(quick_store):
    year = [(week_at(2016, int(w[-2:])), n) for w, n in stored("66001", year=2016).items()]
    erase_2016()
    imported(typed(year, "66001"))
    assert flags() == {}


def test_the_page_shows_a_flagged_import_however_old(quick_store, client):
    erase_2016()
    for number in range(1, 12):
        imported(typed([(week_at(2024, number), 5)]))
    page = client.get("/_dash-layout", query_string={"address": "/datos", "lang": "en"})
    assert "sharply lowered stored cases: 2016 from 1,272 to 1" in page.text
