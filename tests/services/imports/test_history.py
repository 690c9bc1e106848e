"""What an import changes in the store, who may make one, and how it is taken back."""

import itertools
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa

from data.messages import ConflictError, ForbiddenError, InputError, NotFoundError
from data.places import municipalities
from data.snapshot import current_snapshot
from data.weeks import this_week, week_at
from services import audit
from services.actors import LOCAL, Actor
from services.imports.comparison import compare
from services.imports.drafts import import_draft, open_draft, save_draft
from services.imports.history import list_imports, restore_import, undo_import
from services.imports.holdings import holdings, series_table, template_table
from services.imports.importing import read_uploads
from services.imports.manual import enter_week, stored_week
from services.jobs import cancel_job, find_job, run_pending, submit
from services.spreadsheets import excel_csv, workbook
from tests.services.imports.reading import imported, planned, stored, uploads, weekly
from tests.surveillance_files import CASES, desktop_export, notification, table_of

EDITOR = Actor("editor", "editor", ("68001",))
VIEWER = Actor("viewer", "viewer")


def counts(*weeks, place="68001", year=2019):
    return [["lugar", "año", "semana", "casos"], *([place, year, *week] for week in weeks)]


def test_an_import_replaces_its_own_weeks_alone_and_any_one_can_be_undone(new_store):
    start, before, neighbour = current_snapshot().grid, stored(), stored("68276")
    rows = [notification(n, week, year=2019) for n, week in enumerate([10, 10, 10, 12, 12])]
    first = imported(table_of([*rows, notification(9, 11, place="68276", year=2019)]))
    changed = {"2019-W10": 3, "2019-W11": 0, "2019-W12": 2}
    assert (stored(), stored("68276")) == (before | changed, neighbour)

    second = imported(counts((12, 7)))
    undo_import(LOCAL, first["import_id"])
    assert stored() == before | {"2019-W12": 7}
    restore_import(LOCAL, first["import_id"])
    assert stored() == before | changed | {"2019-W12": 7}

    for report in (second, first):
        undo_import(LOCAL, report["import_id"])
    assert current_snapshot().grid.equals(start)
    with pytest.raises(ConflictError):
        undo_import(LOCAL, first["import_id"])
    with pytest.raises(NotFoundError):
        undo_import(LOCAL, 10**20)
    log = [(entry.action, int(entry.subject)) for entry in reversed(audit.entries(LOCAL))]
    one, two = first["import_id"], second["import_id"]
    assert log == [
        ("import", one),
        ("import", two),
        ("undo", one),
        ("redo", one),
        ("undo", two),
        ("undo", one),
    ]


def test_repeating_an_import_changes_nothing(quick_store):
    imported(desktop_export())
    once = current_snapshot().grid
    imported(desktop_export())
    assert current_snapshot().grid.equals(once)
    assert (stored(year=2024), stored(year=2023)) == (CASES, {})


def test_a_file_of_one_event_changes_that_event_only(quick_store):
    week, total = week_at(2019, 20), stored()["2019-W20"]
    imported(table_of([notification(n, 20, 220, year=2019) for n in range(2)]))
    assert stored_week("68001", week) == (total, 2, None)
    imported(table_of([notification(1, 20, 580, year=2019)]))
    assert stored_week("68001", week) == (total, 2, 1)
    imported(table_of([notification(n, 20, year=2019) for n in range(5)]))
    assert stored_week("68001", week) == (7, 2, 1)


def test_two_imports_at_once_do_not_mix(empty_store):
    together = threading.Barrier(2)

    def import_every_week_as(count):
        together.wait()
        rows = [[place, 2024, week, count] for place in ("68001", "68307") for week in range(1, 53)]
        return imported([counts()[0], *rows])["import_id"], count

    with ThreadPoolExecutor(2) as pool:
        earlier, later = sorted(pool.map(import_every_week_as, (3, 8)))
    assert {*stored().values(), *stored("68307").values()} == {later[1]}
    undo_import(LOCAL, later[0])
    assert {*stored().values(), *stored("68307").values()} == {earlier[1]}


def test_a_full_disk_half_way_leaves_the_store_as_it_was(quick_store):
    before, history = current_snapshot().grid, list_imports()

    @sa.event.listens_for(quick_store.engine, "begin")
    def leave_room_for_one_page(connection):
        pages = connection.exec_driver_sql("PRAGMA page_count").scalar()
        connection.exec_driver_sql(f"PRAGMA max_page_count = {pages + 1}")

    chance, cells = random.Random(1), itertools.product(municipalities()[:400], range(1, 53))
    rows = [[place, 2024, week, chance.randrange(40)] for place, week in cells]
    with pytest.raises(sa.exc.OperationalError, match="disk is full"):
        imported([counts()[0], *rows], territory="CO")
    assert (list_imports(), audit.entries(LOCAL)) == (history, [])
    assert current_snapshot().grid.equals(before)


def test_an_editor_changes_their_own_territory_alone(quick_store):
    theirs = imported(counts((1, 5)), actor=EDITOR)["import_id"]
    others = imported(counts((1, 5), place="68307"))["import_id"]
    week, before = week_at(2019, 1), current_snapshot().grid
    forbidden = [
        lambda: imported(counts((1, 9), place="68307"), actor=EDITOR),
        lambda: imported(counts((1, 9)), actor=EDITOR, territory="68"),
        lambda: imported("año,mes,oni\n2015,1,0.7\n", actor=EDITOR),
        lambda: imported("lugar,año,población\n68307,2020,160000\n", actor=EDITOR),
        lambda: enter_week(EDITOR, "68307", week, 9),
        lambda: undo_import(EDITOR, others),
        lambda: undo_import(EDITOR, list_imports()[-1].id),
        lambda: imported(counts((1, 9)), actor=VIEWER),
        lambda: enter_week(VIEWER, "68001", week, 9),
        lambda: undo_import(VIEWER, theirs),
    ]
    for attempt in forbidden:
        with pytest.raises(ForbiddenError):
            attempt()
    assert current_snapshot().grid.equals(before)
    enter_week(EDITOR, "68001", week, 9)
    undo_import(EDITOR, theirs)
    assert [(entry.actor, entry.action) for entry in audit.entries(LOCAL)] == [
        *(("editor", "undo"), ("editor", "import"), ("local", "import"), ("editor", "import"))
    ]


def test_a_draft_is_its_owners_and_is_imported_once_and_never_after_a_cancel(quick_store):
    draft = save_draft(EDITOR, read_uploads(uploads(desktop_export())))
    with pytest.raises(NotFoundError):
        open_draft(LOCAL, draft)
    choices = [{}, {"territory": "68"}, {}, {}]
    jobs = [submit(import_draft, EDITOR, draft_id=draft, options=options) for options in choices]
    cancel_job(EDITOR, jobs[0])
    run_pending()
    assert [find_job(job).state for job in jobs] == ["cancelled", "failed", "done", "failed"]
    assert (stored(year=2024), len(audit.entries(LOCAL))) == (CASES, 1)


def test_a_typed_week_leaves_what_is_not_typed(quick_store):
    imported(desktop_export())
    week = week_at(2024, 4)
    typed = enter_week(LOCAL, "Bucaramanga", week, 9)
    assert stored_week("68001", week) == (9, 2, 1)
    for fault in [(week, -1), (week, 2.5), (week, None), (week, 1), (this_week() + 1, 3)]:
        with pytest.raises(InputError):
            enter_week(LOCAL, "68001", *fault)
    undo_import(LOCAL, typed)
    assert stored(year=2024) == CASES


@pytest.mark.parametrize(
    "save", [lambda rows: workbook({"dengue": rows}), lambda r: excel_csv(r, decimal_comma=True)]
)
def test_the_export_and_the_filled_template_can_be_imported(quick_store, save):
    imported(desktop_export())
    plan = planned(save(series_table(["68001", "05"])))
    for place in ("68001", "05"):
        for measure in ("cases", "severe", "deaths"):
            assert weekly(plan, place, measure) == stored(place, measure)
    template = template_table(["68307"])
    template[1][5] = 4
    assert list(weekly(planned(save(template)), "68307").values()) == [4]


def test_holdings_tell_unknown_weeks_from_empty_ones(quick_store):
    imported(desktop_export())
    held = holdings(["68001", "68307"])
    in_2024 = held.known[:, week_at(2024, 1) - held.series.weeks.start :]
    assert in_2024.sum(axis=1).tolist() == [5, 0]


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda weeks: weeks, None),
        (lambda weeks: {week: count // 2 for week, count in weeks.items()}, "the count falls"),
        (lambda weeks: weeks | {10: 1}, "The first is 2019-W10"),
    ],
)
def test_the_preview_warns_of_a_file_that_looks_incomplete(change, warning):
    weeks = {week: stored()[f"2019-W{week}"] for week in range(10, 40)}
    warnings = " ".join(map(str, compare(planned(counts(*change(weeks).items()))).warnings))
    assert warning in warnings if warning else not warnings
