import json
from datetime import timedelta

import pytest

from data.messages import ForbiddenError, InputError, TooManyAttemptsError, UnknownUserError
from data.store.copying import all_tables
from services import audit
from services.accounts import passwords, sessions
from services.accounts.directory import (
    add_account,
    change_account,
    change_own_password,
    has_accounts,
    remove_account,
)
from services.accounts.sessions import session_owner, sign_in
from services.accounts.tokens import add_token, list_tokens, revoke_token, token_owner
from services.actors import GUEST, LOCAL, Actor
from tests.staff import PASSWORD, SECRET_KEY, add_staff

HERE, THERE = "192.0.2.1", "192.0.2.2"


@pytest.fixture(autouse=True)
def _cheap_hashes(monkeypatch):
    monkeypatch.setattr(passwords, "_METHOD", "scrypt:1024:8:1")
    monkeypatch.setattr(passwords, "NO_PASSWORD", "scrypt:1024:8:1$unknown$0")


@pytest.mark.parametrize(
    ("territory", "inside", "outside"),
    [
        (("68",), ["68", "68001", "68000"], ["CO", "05001"]),
        (("68001", "05"), ["68001", "05088"], ["68", "68000", "68276"]),
        (("11001",), ["11", "11001"], ["25"]),
        (("CO",), ["CO", "68", "05001"], []),
    ],
)
def test_an_editor_changes_only_their_territory(territory, inside, outside):
    editor = Actor("editor", "editor", territory)
    editor.require_territory(inside)
    for place in outside:
        with pytest.raises(ForbiddenError):
            editor.require_territory([*inside, place])
    for other in (Actor("viewer", "viewer", territory), GUEST):
        with pytest.raises(ForbiddenError):
            other.require_territory(inside)


def test_accounts_through_their_life(empty_store, monkeypatch):
    with pytest.raises(InputError, match="administrator"):
        add_account(LOCAL, "first", PASSWORD, "viewer")
    administrator, editor, viewer = add_staff()
    session = sign_in(" Editor", PASSWORD, HERE)
    token, secret = add_token(editor, "editor", "'; DROP TABLE accounts; --")
    assert session_owner(session) == token_owner(secret) == Actor("editor", "editor", ("68",))
    with empty_store.reading() as connection:
        stored = str([connection.execute(table.select()).all() for table in all_tables()])
    assert not any(text in stored for text in (PASSWORD, session, secret))

    for refused in (
        lambda: add_account(editor, "other", PASSWORD, "viewer"),
        lambda: change_account(editor, "editor", territory="CO"),
        lambda: remove_account(editor, "viewer"),
        lambda: add_token(viewer, "editor", ""),
        lambda: list_tokens(viewer, "editor"),
        lambda: revoke_token(viewer, token.id),
        lambda: audit.entries(editor),
    ):
        with pytest.raises(ForbiddenError):
            refused()
    for name, password, role in [
        ("EDITOR", PASSWORD, "viewer"),
        ("local", PASSWORD, "viewer"),
        ("a b\0", PASSWORD, "viewer"),
        ("other", "short", "viewer"),
        ("other", "1" * 12, "viewer"),
        ("other", PASSWORD, "guest"),
        ("other", PASSWORD, "editor"),
    ]:
        with pytest.raises(InputError):
            add_account(administrator, name, password, role)
    with pytest.raises(InputError, match="must be an administrator"):
        change_account(administrator, "administrator", role="viewer")

    change_account(administrator, "editor", role="viewer")
    assert session_owner(session).role == token_owner(secret).role == "viewer"
    with monkeypatch.context() as patch:
        patch.setenv("ZANCUDO_SECRET_KEY", SECRET_KEY)
        assert session_owner(session) is None
    with monkeypatch.context() as patch:
        patch.setattr(sessions, "LIFETIME", timedelta(0))
        assert session_owner(session) is None
    with pytest.raises(UnknownUserError):
        change_own_password(editor, "wrong", "año de prueba", HERE)
    change_own_password(editor, PASSWORD, "año de prueba", HERE)
    assert session_owner(session) is None
    session = sign_in("editor", "an\u0303o de prueba", HERE)

    remove_account(administrator, "editor")
    assert session_owner(session) is token_owner(secret) is None
    remove_account(administrator, "viewer")
    with pytest.raises(InputError, match="must be an administrator"):
        remove_account(administrator, "administrator")
    remove_account(LOCAL, "administrator")
    assert not has_accounts()


def test_guessing_is_limited(empty_store, monkeypatch):
    add_account(LOCAL, "target", PASSWORD, "administrator")

    def guess(times, origin, name="target"):
        for _ in range(times):
            with pytest.raises(UnknownUserError):
                sign_in(name, "wrong", origin)

    guess(1, HERE, "nul\0name")
    guess(5, HERE)
    with pytest.raises(TooManyAttemptsError):
        sign_in("target", PASSWORD, HERE)
    assert sign_in("target", PASSWORD, THERE)
    for host in range(4):
        guess(5, f"198.51.100.{host}")
    with pytest.raises(TooManyAttemptsError):
        sign_in("target", PASSWORD, THERE)
    change_account(LOCAL, "target", password=PASSWORD)
    assert sign_in("target", PASSWORD, HERE)
    for number in range(50):
        guess(1, THERE, f"name{number}")
    with pytest.raises(TooManyAttemptsError):
        sign_in("target", PASSWORD, THERE)
    monkeypatch.setattr(passwords, "WINDOW", timedelta(0))
    assert sign_in("target", PASSWORD, THERE)


def test_the_user_command(zancudo, tmp_path, monkeypatch):
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path))
    monkeypatch.setenv("ZANCUDO_EXAMPLE_DATA", "0")
    zancudo("user", "add", "first", input=f"{PASSWORD}\n")
    zancudo("user", "add", "second", "--territory", "Bucaramanga", input=f"{PASSWORD}\r\n")
    made = json.loads(zancudo("user", "token", "second", "--json").stdout)
    zancudo("user", "change", "second", "--territory", "68,05001")
    users = json.loads(zancudo("user", "list", "--json").stdout)["users"]
    assert [(u["role"], u["territory"], len(u["tokens"])) for u in users] == [
        ("administrator", ["CO"], 0),
        ("editor", ["05001", "68"], 1),
    ]
    assert made["id"] in zancudo("user", "list").stdout
    zancudo("user", "revoke", made["id"])
    zancudo("user", "password", "second", input="another placeholder")
    assert sign_in("second", "another placeholder", HERE)
    zancudo("user", "remove", "second")
    assert zancudo("user", "remove", "second").exit_code == 1
    entries = json.loads(zancudo("user", "log", "--json").stdout)["entries"]
    assert [entry["action"] for entry in entries[:3]] == [
        "remove_user",
        "change_password",
        "revoke_token",
    ]
    assert "Se eliminó el usuario second" in zancudo("user", "log").stdout
