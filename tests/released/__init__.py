"""A store and a scenario document of each released format, and what each was read as.

`python -m tools.freeze_formats` adds those of a new format. The old ones never change.
"""

import gzip
from pathlib import Path

import orjson
import sqlalchemy as sa

from app.web.json_text import to_json
from data.settings import database_url
from data.snapshot import current_snapshot
from data.store import Store
from data.store.copying import continue_numbering
from data.store.schema import migrate, stored_revision
from data.weeks import weeks_of_year
from services import audit
from services.accounts.directory import list_accounts
from services.actors import LOCAL
from services.surveillance.breakdowns import cases_by
from tests.breakdowns import declared

FOLDER = Path(__file__).parent


def lay_out(packed, home):
    """Make the environment's store that of an old release, not yet migrated."""
    home.mkdir()
    (home / "zancudo.db").write_bytes(gzip.decompress(packed.read_bytes()))
    target, source = Store(database_url()), Store(f"sqlite:///{home / 'zancudo.db'}")
    if not target.sqlite_file:
        with source.reading() as old, target.writing() as new:
            migrate(new, stored_revision(old))
            schema = sa.MetaData()
            schema.reflect(old, only=lambda name, _schema: name != "alembic_version")
            for table in schema.sorted_tables:
                new.execute(table.delete())  # a migration may have given it a row
                if rows := old.execute(table.select()).mappings().all():
                    new.execute(table.insert(), rows)
                continue_numbering(new, table)
    for store in (source, target):
        store.engine.dispose()


def holdings(client, routes):
    """What a store holds, as plain data. `client` is signed in."""
    snapshot = current_snapshot()
    found = {
        "accounts": list_accounts(LOCAL),
        "log": [[e.at, e.actor, e.action, e.subject] for e in audit.entries(LOCAL)],
        "oni": list(snapshot.oni.loaded.items()),
        "rain": {place: list(months.items()) for place, months in snapshot.rain.items()},
        "shapes": snapshot.shapes,
    }
    with declared() as breakdowns:
        for breakdown in vars(breakdowns).values():
            cases = cases_by(snapshot, breakdown, ["68001"], weeks_of_year(2021)[:3])
            parts = {**cases.by_label, "unknown": cases.unknown, "none": cases.not_broken_down}
            found[breakdown.name] = {str(label): part.tolist() for label, part in parts.items()}
    for route in routes:
        # Messages are stored in English, and their translations may improve.
        response = client.get(f"/api/v1/{route}{'&' if '?' in route else '?'}lang=en")
        assert response.status_code == 200, response.text
        found[route] = response.json if response.is_json else response.text.splitlines()
    return orjson.loads(to_json(found))
