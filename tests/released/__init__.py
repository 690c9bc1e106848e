"""A store and a scenario document of each released format, and what each was read as.

`python -m tools.freeze_formats` adds those of a new format. The old ones never change.
"""

from pathlib import Path

import orjson

from app.json_text import to_json
from data.snapshot import current_snapshot
from services import audit
from services.accounts.directory import list_accounts
from services.actors import LOCAL

FOLDER = Path(__file__).parent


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
    for route in routes:
        # Messages are stored in English, and their translations may improve.
        response = client.get(f"/api/v1/{route}{'&' if '?' in route else '?'}lang=en")
        assert response.status_code == 200, response.text
        found[route] = response.json if response.is_json else response.text.splitlines()
    return orjson.loads(to_json(found))
