import pytest

from data.weeks import weeks_of_year
from services.planning import editing, parse_scenario, simulate
from services.planning.interventions import INTERVENTIONS
from tests.scenarios import AREA, document, fumigation, ovillantas


def test_the_worked_example_averts_cases_in_bucaramanga():
    example = editing.worked_example()
    assert (list(example.places), example.start, example.weeks) == (AREA, "2016-W01", 208)
    assert simulate(example)["cases_averted"]["low"] > 0


def test_another_place_gets_the_same_programme_per_head():
    here = parse_scenario(document(ovillantas(10_000), assumptions={"urban_area_km2": 285}))
    there = editing.with_places(here, ("73001",))
    assert there.interventions[0].count / editing.people(there) == pytest.approx(
        10_000 / editing.people(here), rel=1e-3
    )
    assert there.assumptions.urban_area_km2 is None


def test_another_period_keeps_every_entry_and_its_week_of_the_year():
    episodes = [{"phase": "el_nino", "start": "2017-W20"}]
    scenario = parse_scenario(
        document(ovillantas(5), fumigation(start="2019-W13"), climate={"episodes": episodes})
    )
    moved = editing.with_period(scenario, weeks_of_year(2010))
    starts = [part.start for part in (*moved.interventions, *moved.climate.episodes)]
    assert starts == ["2010-W01", "2010-W13", "2010-W20"]
    assert editing.with_period(scenario, weeks_of_year(2019)).interventions[1].start == "2019-W13"


@pytest.mark.parametrize("kind", INTERVENTIONS)
def test_each_kind_can_be_added_and_then_averts_cases_at_a_cost(kind):
    result = simulate(editing.with_intervention(parse_scenario(document(start="2010-W01")), kind))
    assert result["cases_averted"]["median"] > 0
    assert result["scenario"]["programme_cost"] > 0
