"""A breakdown goes from its declaration to the query, and always adds up to the totals."""

import gzip
import random
import re
import zlib
from collections import Counter
from datetime import date

import numpy as np
import pytest
import sqlalchemy as sa

from data.breakdowns.catalogue import BREAKDOWNS, NOTIFIED, declare
from data.breakdowns.declaration import ListColumn
from data.snapshot import current_snapshot
from data.store import open_store, tables
from data.weeks import week_at, week_of_date
from services.actors import LOCAL
from services.backup import back_up, restore
from services.imports.drafts import import_draft, open_draft, save_draft
from services.imports.history import restore_import, undo_import
from services.imports.importing import read_uploads
from services.imports.manual import enter_week
from services.progress import SILENT
from services.surveillance.breakdowns import cases_by
from tests.breakdowns import declared
from tests.marks import on_sqlite
from tests.released import FOLDER
from tests.services.imports.reading import imported, left_out, planned, stored, uploads, weekly
from tests.surveillance_files import LAYOUTS, as_xlsx, day_in, notification, table_of
from tests.traces import everything_in, traces_in
from tools.harness import ROOT

W1 = week_at(2024, 1)
WEEKS = range(W1, W1 + 3)


@pytest.fixture
def by():
    with declared() as breakdowns:
        yield breakdowns


def case(person, week=1, comuna="Norte", **changes):
    return notification(person, week, **{"uni_med_": 1, "comuna": comuna, **changes})


FIRST = [
    case(0, 1, edad_=34, sexo_="F", fec_not=day_in(1)),
    case(1, 1, "NORTE ", edad_=31, sexo_="F", fec_not=day_in(3)),
    case(2, 1, "García Rovira", edad_=8, uni_med_=2, sexo_="M", fec_not=""),
    case(3, 3, "SD", edad_="", sexo_="M", event=220, fec_not=day_in(4)),
    case(4, 3, "Sur", edad_="", sexo_="I", fec_not=day_in(4)),
    case(5, 3, "Sur", edad_=70, sexo_="F", event=580, fec_not=day_in(4)),
]
COMUNAS = {"norte": [2, 0, 0], "garcia rovira": [1, 0, 0], "sur": [0, 0, 1], "?": [0, 0, 1]}


def split(breakdown, place="68001", quantity="cases", weeks=WEEKS):
    """Weekly counts by label, with `?` for the unknown and `-` for those not broken down."""
    found = cases_by(current_snapshot(), breakdown, place.split(","), weeks, quantity)
    parts = {**found.by_label, "?": found.unknown, "-": found.not_broken_down}
    np.testing.assert_array_equal(sum(parts.values()), found.total)
    assert not (found.not_broken_down < 0).any()
    return {label: part.tolist() for label, part in parts.items() if np.nansum(abs(part))}


def test_three_breakdowns_go_from_a_file_to_the_query(empty_store, by):
    imported(table_of(FIRST))
    assert split(by.comuna) == COMUNAS
    assert split(by.delay) == {W1: [1, 0, 0], W1 + 2: [1, 0, 0], W1 + 3: [0, 0, 2], "?": [1, 0, 0]}
    assert split(by.age_sex) == {
        (30, "F"): [2, 0, 0],
        (0, "M"): [1, 0, 0],
        (None, "M"): [0, 0, 1],
        "?": [0, 0, 1],
    }
    assert split(by.age_sex, quantity="severe") == {(None, "M"): [0, 0, 1]}
    assert split(by.age_sex, quantity="deaths") == {(70, "F"): [0, 0, 1]}
    assert split(by.comuna, weeks=WEEKS[2:]) == {"sur": [1], "?": [1]}


def test_labels_are_replaced_and_undone_with_their_totals(empty_store, by):
    first = imported(table_of(FIRST))["import_id"]
    second = imported(table_of([case(7, 1, "Centro")]))["import_id"]
    replaced = {"centro": [1, 0, 0], "sur": [0, 0, 1], "?": [0, 0, 1]}
    assert split(by.comuna) == replaced
    undo_import(LOCAL, first)
    assert split(by.comuna, weeks=WEEKS[:1]) == {"centro": [1]}
    assert np.isnan(cases_by(current_snapshot(), by.comuna, ["68001"], WEEKS).unknown[1:]).all()
    restore_import(LOCAL, first)
    assert split(by.comuna) == replaced
    undo_import(LOCAL, second)
    assert split(by.comuna) == COMUNAS


@pytest.mark.parametrize(
    "replace",
    [
        lambda: enter_week(LOCAL, "68001", W1, 3),
        lambda: imported("municipio,año,semana,casos\n68001,2024,1,3")["import_id"],
        lambda: imported(table_of(FIRST[:3], without=["comuna"]))["import_id"],
    ],
    ids=["typed", "counts", "no column"],
)
def test_the_same_total_without_labels_leaves_no_stale_ones(empty_store, by, replace):
    imported(table_of(FIRST))
    later = replace()
    assert split(by.comuna) == {"-": [3, 0, 0], "sur": [0, 0, 1], "?": [0, 0, 1]}
    undo_import(LOCAL, later)
    assert split(by.comuna) == COMUNAS


@on_sqlite
def test_a_typed_total_includes_the_severe_cases_which_keep_their_labels(empty_store, by):
    imported(table_of([case(1), case(2, comuna="Sur", event=220)]))
    enter_week(LOCAL, "68001", W1, 5)
    assert split(by.comuna, weeks=WEEKS[:1]) == {"-": [5]}
    assert split(by.comuna, quantity="severe", weeks=WEEKS[:1]) == {"sur": [1]}
    imported(table_of([case(n, comuna="Centro", event=220) for n in range(6)]))
    assert split(by.comuna, weeks=WEEKS[:1]) == {"centro": [6]}


@on_sqlite
def test_a_department_adds_its_towns_until_it_has_a_total_of_its_own(empty_store, by):
    rows = [case(1), case(2, place="68276"), case(3, 3, "Sur", place="68000", cod_mun_r="000")]
    imported(table_of([*rows, case(4, 3, place="05001")]), territory="CO")
    assert split(by.comuna, "68") == {"norte": [2, 0, 0], "sur": [0, 0, 1]}
    assert split(by.comuna, "68276,05") == {"norte": [1, 0, 1]}
    enter_week(LOCAL, "68", W1, 9)
    assert split(by.comuna, "CO") == {"-": [9, 0, 0], "sur": [0, 0, 1], "norte": [0, 0, 1]}
    assert split(by.comuna, "68001") == {"norte": [1, 0, 0]}


@on_sqlite
def test_rows_that_are_left_out_have_no_label(empty_store, by):
    later = {"fec_aju_": day_in(9)}
    rows = [
        *(case(1, 1, "Mistyped"), case(1, 1, "Norte", ajuste_=7, **later)),
        *(case(2, 1, "Discarded"), case(2, 1, "Discarded", ajuste_=6, **later)),
        case(3, 1, "Other disease", event=300),
        case(4, 1, "Other town", place="68276"),
        case(5, 8, "Other week"),
    ]
    imported(table_of(rows), territory="68001", to="2024-W03")
    assert split(by.comuna) == {"norte": [1, 0, 0]}
    with empty_store.reading() as connection:
        packed = connection.scalars(sa.select(tables.case_label_counts.c.labels))
        kept = repr(list(map(zlib.decompress, packed)))
    assert re.findall("mistyped|discarded|other|norte", kept) == ["norte"]


@on_sqlite
@pytest.mark.parametrize(
    ("overlap", "expected"),
    [
        ("add", {"norte": [3, 0, 0], "sur": [1, 0, 1]}),
        ("latest", {"norte": [1, 0, 0], "sur": [1, 0, 1]}),
    ],
)
def test_overlapping_files_are_settled_as_their_totals_are(empty_store, by, overlap, expected):
    files = [case(1), case(2)], [case(3), case(4, 1, "Sur"), case(5, 3, "Sur")]
    imported(*(table_of(rows, without=["num_ide_"]) for rows in files), overlap=overlap)
    assert split(by.comuna) == expected


@on_sqlite
def test_files_sent_together_need_not_have_the_same_columns(empty_store, by):
    imported(table_of([case(1), case(2, 3)]), table_of([case(3)], without=["comuna", "edad_"]))
    assert split(by.comuna) == {"norte": [1, 0, 1], "-": [1, 0, 0]}
    assert split(by.age_sex) == {(20, "M"): [1, 0, 0], (None, "M"): [1, 0, 0], (20, "F"): [0, 0, 1]}


def test_declaring_a_breakdown_changes_no_total_and_no_report():
    copies = [table_of([case(1, comuna=name)], without=["num_ide_"]) for name in ("Norte", "Sur")]

    def results():
        plans = [planned(*copies), *(planned(layout()) for layout in LAYOUTS)]
        reports = [plan.report(None) | {"breakdowns": None} for plan in plans]
        return [(weekly(p), left_out(p), report) for p, report in zip(plans, reports, strict=True)]

    before = results()
    assert before[0][1] == {"repeated": [2]}
    with declared():
        BREAKDOWNS[NOTIFIED.name] = NOTIFIED  # the report's cut-off comes from it
        assert results() == before


@on_sqlite
def test_headings_are_found_however_they_are_spelled(empty_store, by):
    names = ["Semana", "Año", "Municipio", "EDAD", "Fecha de notificación", "COMUNA "]
    row = [1, 2024, "68001", 41.0, day_in(2), 17.0]
    imported(as_xlsx([[f"sivigila.{name}" for name in names], row]))
    found = [split(each, weeks=WEEKS[:1]) for each in (by.age_sex, by.delay, by.comuna)]
    assert found == [{(40, None): [1]}, {W1 + 1: [1]}, {"17": [1]}]


@on_sqlite
@pytest.mark.parametrize(
    ("onset", "others", "readings"),
    [
        ("2024-01-02", ["01/25/2024"], [date(2024, 2, 3)]),
        ("20/01/2024", [], [date(2024, 3, 2)]),
        ("20/01/2024", ["01/25/2024"], [date(2024, 2, 3)]),
        ("20/01/2024", ["01/25/2024", "25/01/2024"], [date(2024, 3, 2), date(2024, 2, 3)]),
        ("2024-01-02", [], [date(2024, 3, 2), date(2024, 2, 3)]),
    ],
    ids=["own order", "another column's", "its own first", "mixed", "none shown"],
)
def test_a_date_has_the_readings_that_its_file_allows(empty_store, by, onset, others, readings):
    weeks = declare(
        "readings", [ListColumn(["fec_con_"], "date")], lambda days: tuple(map(week_of_date, days))
    )
    days = [(1, "02/03/2024"), *((2, day) for day in others)]
    rows = [case(n, week, fec_con_=day, ini_sin_=onset) for n, (week, day) in enumerate(days)]
    imported(table_of(rows, without=["fec_not", "fec_aju_"]))
    assert split(weeks, weeks=WEEKS[:1]) == {tuple(map(week_of_date, readings)): [1]}


def test_a_draft_and_a_backup_keep_the_labels_and_no_person(empty_store, by, tmp_path):
    reading = read_uploads(uploads(table_of(FIRST)))
    draft = save_draft(LOCAL, reading)
    assert open_draft(LOCAL, draft) == reading
    assert not traces_in(*everything_in(tmp_path, empty_store))
    import_draft(LOCAL, SILENT, draft, {})
    back_up(LOCAL, tmp_path / "backup.db")
    imported(table_of([case(7, 1, "Centro")]))
    restore(LOCAL, tmp_path / "backup.db", replace=True)
    assert split(by.comuna) == COMUNAS
    assert not traces_in(*everything_in(tmp_path, empty_store))


def test_a_backup_from_before_breakdowns_has_none_and_takes_them(unopened_store, by, tmp_path):
    backup = tmp_path / "old.db"
    backup.write_bytes(gzip.decompress((FOLDER / "store-0005.db.gz").read_bytes()))
    restore(LOCAL, backup)
    imported(table_of(FIRST))
    assert split(by.comuna, weeks=range(week_at(2021, 1), week_at(2021, 3))) == {"-": [12, 7]}
    assert split(by.comuna) == COMUNAS
    open_store().engine.dispose()


@on_sqlite
def test_the_query_reads_no_import_that_was_replaced(empty_store, by):
    latest = [imported(table_of(FIRST))["import_id"] for _upload in range(4)][-1]
    snapshot, asked = current_snapshot(), []
    sa.event.listen(
        empty_store.engine, "before_cursor_execute", lambda *call: asked.append(call[3])
    )
    cases_by(snapshot, by.comuna, ["68001"], WEEKS)
    assert asked == [(latest, "sample_comuna")]


@pytest.mark.parametrize("seed", range(3))
def test_labels_match_a_plain_count_through_imports_edits_and_undo(empty_store, by, seed):
    chance, towns, weeks = random.Random(seed), ["68001", "68276"], range(W1, W1 + 5)
    layers, undone = {}, set()
    for _step in range(14):
        action = chance.choice(["list", "list", "list", "type", "undo"] if layers else ["list"])
        if action == "list":
            import_id, said = _import_at_random(chance, towns)
            layers[import_id] = said
        elif action == "type":
            town, week, cases = chance.choice(towns), chance.choice(weeks), chance.randrange(20, 30)
            layers[enter_week(LOCAL, town, week, cases)] = {(town, week): ["-"] * cases}
        else:
            import_id = chance.choice(list(layers))
            (restore_import if import_id in undone else undo_import)(LOCAL, import_id)
            undone ^= {import_id}
        in_force = {k: v for n, said in layers.items() if n not in undone for k, v in said.items()}
        for town in towns:
            expected = Counter((w, name) for w in weeks for name in in_force.get((town, w), ()))
            found = split(by.comuna, town, weeks=weeks).items()
            pairs = ((w, name, n) for name, row in found for w, n in zip(weeks, row, strict=True))
            assert {(w, name): n for w, name, n in pairs if n > 0} == expected
        # These are in every list, so only typed cases lack them.
        for each in (by.delay, by.age_sex):
            both = cases_by(current_snapshot(), each, towns, weeks)
            for week, total, lacking in zip(weeks, both.total, both.not_broken_down, strict=True):
                typed = [len(v) for t in towns if len(v := in_force.get((t, week), ())) >= 20]
                assert np.isnan(total) or lacking == sum(typed)


def _import_at_random(chance, towns):
    """Import under 20 simulated cases. Gives the labels that each place and week should have."""
    towns = chance.sample(towns, chance.randint(1, 2))
    first, last = sorted(chance.choices(range(1, 6), k=2))
    has_comunas, rows = chance.random() < 0.75, []
    said = {(town, W1 + week - 1): [] for town in towns for week in range(first, last + 1)}
    for person in range(chance.randint(2, 19)):
        town, week = chance.choice(towns), chance.randint(first, last)
        event = (210, 220)[person] if person < 2 else chance.choice([210, 210, 220])
        name = chance.choice(["norte", "sur", "centro", ""])
        adjustment = 0 if person < 2 else chance.choice([0, 0, 3, 6])
        if adjustment:
            rows.append(case(person, week, "before", place=town, event=event))
        rows.append(case(person, week, name, place=town, event=event, ajuste_=adjustment))
        if adjustment != 6:
            said[town, W1 + week - 1].append((name or "?") if has_comunas else "-")
    chance.shuffle(rows)
    table = table_of(rows, without=[] if has_comunas else ["comuna"])
    span = {"from_": f"2024-W{first}", "to": f"2024-W{last}"}
    return imported(table, territory=",".join(towns), **span)["import_id"], said


@pytest.mark.parametrize(
    ("name", "headings", "problem"),
    [
        ("fine", ["bar_ver_", "edad_"], "crosses a barrio"),
        ("fine", ["Sexo", "Nombre del barrio"], "crosses a barrio"),
        ("sample_comuna", ["comuna"], "already declared"),
        ("x" * 33, ["comuna"], "needs a name"),
        ("empty", [], "and a column"),
    ],
)
def test_a_bad_declaration_is_refused(by, name, headings, problem):
    with pytest.raises(ValueError, match=problem):
        declare(name, [ListColumn([heading]) for heading in headings], lambda *cells: cells)
    assert len(BREAKDOWNS) == 3


def test_a_heading_is_not_taken_for_a_list_of_letters():
    with pytest.raises(ValueError, match="list of headings"):
        ListColumn("comuna")


@on_sqlite
def test_the_manuals_example_prints_what_it_shows(empty_store, by, capsys):
    page = (ROOT / "docs" / "breakdowns.md").read_text(encoding="utf-8")
    declaration, file, query, printed = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    names = {}
    exec(declaration, names)
    imported(file)
    exec(query, names)
    assert capsys.readouterr().out == printed
    assert stored() == {"2024-W01": 2, "2024-W02": 2}
