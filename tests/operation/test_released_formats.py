"""What users stored with any release still opens, and says the same."""

import gzip
import json
from typing import get_args

import pytest

from app.present.planning.links import unpack
from app.web.addresses import Address
from data.store import open_store
from data.store.copying import all_tables
from data.store.schema import revisions
from services.calibration.runs import saved_runs
from services.calibration.settings import RUN_KINDS
from services.planning.document import Scenario, read_scenario
from tests.released import FOLDER, holdings, lay_out
from tests.staff import PASSWORD

STORES, DOCUMENTS = sorted(FOLDER.glob("store-*.db.gz")), sorted(FOLDER.glob("scenario-?.json"))


def cut_to(found, earlier):
    """Without the fields that were added since."""
    if isinstance(found, dict) and isinstance(earlier, dict):
        return {name: cut_to(found[name], earlier[name]) for name in earlier if name in found}
    if isinstance(found, list) and isinstance(earlier, list) and len(found) == len(earlier):
        return list(map(cut_to, found, earlier))
    return found


def notes_on(packed):
    file = FOLDER / packed.name.replace(".db", ".read.json")
    return json.loads(gzip.decompress(file.read_bytes()))


def test_todays_formats_are_kept():
    hint = "run python -m tools.freeze_formats"
    assert STORES[-1].name == f"store-{revisions()[-1]}.db.gz", hint
    version = max(get_args(Scenario.model_fields["version"].annotation))
    assert DOCUMENTS[-1].name == f"scenario-{version}.json", f"write one, and {hint}"


@pytest.mark.parametrize("packed", STORES, ids=lambda path: path.name)
def test_a_released_store_holds_what_it_held(packed, unopened_store, tmp_path, client):
    lay_out(packed, tmp_path / "home")
    notes, store = notes_on(packed), open_store()
    if packed == STORES[-1]:  # a new kind of thing must be added to the tool
        with store.reading() as connection:
            assert [t.name for t in all_tables() if not connection.scalar(t.select())] == []
        assert {run.kind for run in saved_runs()} == set(RUN_KINDS)
    bearer = {"Authorization": f"Bearer {notes['token']}"}
    assert client.get("/api/v1/jobs", headers=bearer).status_code == 200
    client.post("/entrar", data={"name": "administrator", "password": PASSWORD})
    assert cut_to(holdings(client, notes["routes"]), notes["holdings"]) == notes["holdings"]
    if store.sqlite_file:
        for address in notes["pages"]:
            drawn = client.get("/_dash-layout", query_string={"address": address, "lang": "en"})
            assert drawn.status_code == 200, address
            assert "This cannot be opened" not in drawn.text, address
        for address in notes["files"]:
            assert client.get(address).data.startswith((b"PK", b"%PDF")), address
    store.engine.dispose()


@pytest.mark.parametrize("file", DOCUMENTS, ids=lambda path: path.name)
def test_a_released_document_and_its_link_mean_what_they_meant(file, zancudo):
    earlier = json.loads(file.with_suffix(".read.json").read_bytes())
    scenario = read_scenario(file.read_bytes())
    assert cut_to(scenario.model_dump(mode="json"), earlier["values"]) == earlier["values"]
    assert unpack(Address.parse(earlier["link"]).query["d"]) == scenario
    assert json.loads(zancudo("simulate", file, "--json").stdout)["cases_averted"]["median"] > 0
