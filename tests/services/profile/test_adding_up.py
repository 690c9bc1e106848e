"""Every dimension, with its unknowns, adds up to the place's total, whatever was done before."""

import random
from collections import Counter

import numpy as np
import pytest

from data.weeks import week_at
from services.actors import LOCAL
from services.imports.history import restore_import, undo_import
from services.imports.manual import enter_week
from services.profile.groups import DIMENSIONS
from services.profile.indicators import indicators_by
from services.profile.tables import profile
from services.zones.answers import NO_SUCH_ZONE, settle_names
from tests.marks import on_sqlite
from tests.services.imports.reading import imported
from tests.services.profile.asking import DETAIL, case, counts, span
from tests.surveillance_files import table_of

TOWNS, WEEKS = ["68001", "68276"], range(1, 5)
CELLS = {
    "edad_": [2, 7, 40, 90, ""],
    "sexo_": ["M", "F", "I"],
    "area_": [1, 3, ""],
    "tip_ss_": ["C", "S", "?"],
    "cod_ase_": ["EPS001", "EPS002", ""],
    "nom_upgd": ["Uno", "Dos", ""],
    "gp_gestan": [1, 2, ""],
    "pac_hos_": [1, 2, ""],
    "tip_cas_": [2, 3, ""],
    "clasfinal": [1, 2, 3, ""],
    "comuna": ["1 Norte", "Comuna 2", "SD"],
    "bar_ver_": ["Kennedy", "Centro", ""],
}
AREAS = {1: "town", 3: "rural", "": "?"}


def import_at_random(chance):
    """A simulated list with adjustments. Gives its id, and each place and week's areas."""
    towns = chance.sample(TOWNS, chance.randint(1, 2))
    first, last = sorted(chance.choices(WEEKS, k=2))
    without = [name for name in DETAIL if chance.random() < 0.2]
    rows, said = [], {(town, week): [] for town in towns for week in range(first, last + 1)}
    for person in range(1, chance.randint(3, 15)):
        where = {"place": chance.choice(towns), "week": chance.randint(first, last)}
        where["event"] = (210, 220)[person - 1] if person < 3 else chance.choice([210, 210, 220])
        adjustment = chance.choice([0, 0, 3, 6]) if person > 2 else 0
        for code in {0, adjustment}:
            cells = {name: chance.choice(values) for name, values in CELLS.items()}
            rows.append(case(person, **where, **cells, ajuste_=code))
        if adjustment != 6:
            area = "-" if "area_" in without else AREAS[rows[-1]["area_"]]
            said[where["place"], where["week"]].append(area)
    chance.shuffle(rows)
    options = {"territory": ",".join(towns), "from_": f"2024-W{first}", "to": f"2024-W{last}"}
    files = [table_of(rows, without)] * chance.randint(1, 2)  # the same file again, at times
    return [imported(file, **options)["import_id"] for file in files], said


@on_sqlite
@pytest.mark.parametrize("seed", range(3))
def test_every_dimension_adds_up_through_adjustments_imports_and_undo(empty_store, seed):
    chance, layers, undone = random.Random(seed), {}, set()
    for step in range(9):
        action = chance.choice(["list", "list", "type", "undo"]) if step else "list"
        if action == "list":
            made, said = import_at_random(chance)
            layers |= dict.fromkeys(made, said)
        elif action == "type":
            town, week, cases = chance.choice(TOWNS), chance.choice(WEEKS), chance.randint(20, 30)
            layers[enter_week(LOCAL, town, week_at(2024, week), cases)] = {
                (town, week): "-" * cases
            }
        else:
            chosen = chance.choice(list(layers))
            (restore_import if chosen in undone else undo_import)(LOCAL, chosen)
            undone ^= {chosen}
        if step == 5 and "Centro" in counts("barrio", TOWNS[0], "2024-W01", "2024-W04"):
            settle_names(LOCAL, TOWNS[0], "barrio", {"Centro": NO_SUCH_ZONE})
        in_force = {k: v for n, said in layers.items() if n not in undone for k, v in said.items()}
        for place in (*TOWNS, ",".join(TOWNS)):
            asked = span(place, "2024-W01", "2024-W04")
            total = np.nansum(asked.series.cases)
            for by in DIMENSIONS:
                if by not in ("comuna", "barrio") or place in TOWNS:
                    found = profile(asked, by)
                    assert found.known + found.unknown == total, by
                    assert min(found.blank, found.no_detail, *(r.cases for r in found.rows)) >= 0
            for by in ("provider", "municipality", "age"):
                rows = indicators_by(asked, by)
                assert not rows or sum(row.cases for row in rows) == total
        for town in TOWNS:
            expected = Counter(area for week in WEEKS for area in in_force.get((town, week), ()))
            assert counts("area", town, "2024-W01", "2024-W04") == expected
