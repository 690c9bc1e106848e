"""Plans for the simulated town of tests/zones.py."""

import pytest

from data.store import open_store
from tests.scenarios import field_plan
from tests.zones import TOWN, load_town


@pytest.fixture(scope="class")
def zoned_town(seeds, tmp_path_factory):
    """One store for a class of tests that only read it, so that they share its baselines."""
    with pytest.MonkeyPatch.context() as patch:
        home = seeds.home(tmp_path_factory.mktemp("town") / "home", with_cases=True)
        patch.setenv("ZANCUDO_HOME", str(home))
        load_town()
        yield
        open_store().engine.dispose()


def town_plan(*entries, **fields):
    return field_plan(*entries, **{"places": [TOWN], "start": "2020-W01", "weeks": 52, **fields})
