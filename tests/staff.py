"""Placeholder accounts, one of each role, and a small scenario for them to save."""

from services.accounts.directory import add_account
from services.actors import LOCAL

PASSWORD = "placeholder password"
SECRET_KEY = "placeholder key " * 3
SCENARIO = {"version": 1, "name": "Plan", "places": ["68001"], "start": "2016-W01", "weeks": 26}


def add_staff():
    """Each is named after its role. The editor's territory is Santander."""
    return [
        add_account(LOCAL, "administrator", PASSWORD, "administrator"),
        add_account(LOCAL, "editor", PASSWORD, "editor", "Santander"),
        add_account(LOCAL, "viewer", PASSWORD, "viewer"),
    ]
