"""A restore brings back data, and no access that has been withdrawn since."""

import gzip
import json

import pytest

from data.messages import UnknownUserError
from data.store import open_store
from services.accounts import passwords
from services.accounts.directory import add_account, change_account, list_accounts, remove_account
from services.accounts.sessions import sign_in
from services.accounts.tokens import add_token, revoke_token, token_owner
from services.actors import LOCAL
from services.backup import back_up, restore
from services.planning.saved import delete_scenario, list_scenarios, revoke_link
from tests.released import FOLDER, lay_out
from tests.staff import PASSWORD, add_staff

NEW_PASSWORD = "another placeholder"
NOTHING = {"links": [], "accounts": [], "tokens": []}
on_sqlite = pytest.mark.parametrize("engine_name", ["sqlite"])


@pytest.fixture(autouse=True)
def _cheap_hashes(monkeypatch):
    monkeypatch.setattr(passwords, "_METHOD", "scrypt:256:8:1")


@pytest.fixture
def released_backup(tmp_path):
    """Of release 0.1.0: the three staff accounts, a token of the editor, and two scenarios."""
    file = tmp_path / "0.1.0.db"
    file.write_bytes(gzip.decompress((FOLDER / "store-0005.db.gz").read_bytes()))
    return file


def roles():
    return {account.name: account.role for account in list_accounts(LOCAL)}


def links():
    return [each.id for each in list_scenarios()]


def signs_in(name, password):
    try:
        return bool(sign_in(name, password, ""))
    except UnknownUserError:
        return False


def test_what_was_withdrawn_stays_so_twice_in_a_row(unopened_store, released_backup, tmp_path):
    lay_out(FOLDER / "store-0005.db.gz", tmp_path / "home")
    revoked, deleted = links()
    given_since = revoke_link(LOCAL, revoked)
    delete_scenario(LOCAL, deleted)
    remove_account(LOCAL, "editor")
    add_account(LOCAL, "successor", PASSWORD, "administrator")
    change_account(LOCAL, "administrator", role="viewer", password=NEW_PASSWORD)
    change_account(LOCAL, "viewer", role="administrator")

    seen = []
    for _twice in range(2):
        access = restore(LOCAL, released_backup, replace=True).access
        assert {kind: len(each) for kind, each in access["still_revoked"].items()} == {
            "links": 2,
            "accounts": 1,
            "tokens": 1,
        }
        assert access["came_back"] == NOTHING
        # The backup's only administrator is one no longer, so today's take over.
        assert roles() == {
            "administrator": "viewer",
            "successor": "administrator",
            "viewer": "administrator",
        }
        assert signs_in("administrator", NEW_PASSWORD)
        seen.append(links())
    assert seen[0] == seen[1] == [given_since, seen[0][1]]
    assert deleted not in seen[0]
    open_store().engine.dispose()


@on_sqlite
def test_a_later_backup_after_an_earlier_one_revives_nothing(empty_store, tmp_path, zancudo):
    back_up(LOCAL, tmp_path / "no accounts.db")
    add_staff()
    back_up(LOCAL, tmp_path / "early.db")
    add_account(LOCAL, "late", PASSWORD, "editor", "68")
    tokens = [add_token(LOCAL, name, "") for name in ("administrator", "editor", "viewer")]
    back_up(LOCAL, tmp_path / "late.db")
    revoke_token(LOCAL, tokens[0][0].id)
    remove_account(LOCAL, "editor")
    add_account(LOCAL, "editor", NEW_PASSWORD, "viewer")
    change_account(LOCAL, "late", territory="68001", password=NEW_PASSWORD)
    change_account(LOCAL, "viewer", role="administrator")

    today = roles()
    restore(LOCAL, tmp_path / "no accounts.db", replace=True)
    assert roles() == today
    assert restore(LOCAL, tmp_path / "early.db", replace=True).access["left_behind"] == ["late"]
    said = zancudo("restore", tmp_path / "late.db", "--replace").stdout

    assert [bool(token_owner(secret)) for _token, secret in tokens] == [False, False, True]
    assert roles() == {**dict.fromkeys(today, "viewer"), "administrator": "administrator"}
    assert [signs_in("editor", NEW_PASSWORD), signs_in("late", PASSWORD)] == [True, False]
    assert "(zancudo user password NOMBRE): late" in said


@on_sqlite
def test_with_no_store_or_a_strangers_it_says_what_came_back(
    unopened_store, released_backup, zancudo, monkeypatch, tmp_path
):
    said = zancudo("restore", released_backup).stdout
    for expected in ("/escenarios", "administrator, editor, viewer", "user revoke ID", "(editor)"):
        assert expected in said
    assert not [link for link in links() if link in said]

    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "new server"))
    monkeypatch.setenv("ZANCUDO_EXAMPLE_DATA", "0")
    add_account(LOCAL, "administrator", PASSWORD, "administrator")
    change_account(LOCAL, "administrator", password=NEW_PASSWORD)
    answer = json.loads(zancudo("restore", released_backup, "--replace", "--json").stdout)
    assert answer["access"]["came_back"]["accounts"] == ["administrator", "editor", "viewer"]
    assert signs_in("administrator", PASSWORD)


@on_sqlite
def test_a_damaged_store_is_still_asked(empty_store, tmp_path):
    add_staff()
    back_up(LOCAL, tmp_path / "copy.db")
    remove_account(LOCAL, "editor")
    with empty_store.reading() as connection:
        find = "SELECT rootpage FROM sqlite_master WHERE name = 'populations'"
        page = connection.exec_driver_sql(find).scalar()
    empty_store.engine.dispose()
    with empty_store.sqlite_file.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"damaged" * 100)
    restore(LOCAL, tmp_path / "copy.db", replace=True)
    assert set(roles()) == {"administrator", "viewer"}
