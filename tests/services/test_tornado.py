import pytest

from services.planning import parse_scenario, simulate
from services.planning.tornado import tornado

TRAPS = {"kind": "ovillantas", "start": "2016-W01", "count": 20_000}
PLAN = parse_scenario(
    {"version": 1, "places": ["68001"], "start": "2016-W01", "weeks": 52, "interventions": [TRAPS]}
)


@pytest.fixture(scope="module")
def chart():
    found = tornado(PLAN)
    return found, {bar.name: bar for bar in found.bars}


def test_the_centre_and_the_ends_are_what_the_planner_would_show(chart):
    found, bars = chart
    ends = {"outside_share_low": 0.3, "outside_share_high": 0.3}
    for measure in ("cases_averted", "net_saving"):
        assert found.centre[measure] == pytest.approx(simulate(PLAN)[measure]["median"])
        changed = simulate(PLAN.changed(assumptions=ends))
        assert bars["outside_share"].ends[measure][1] == pytest.approx(changed[measure]["median"])


def test_each_assumption_pushes_the_right_way(chart):
    found, bars = chart
    for name, sign in {"outside_share": -1, "ovillantas_effect": 1, "urban_area_km2": -1}.items():
        low, high = bars[name].ends["cases_averted"]
        assert sign * low < sign * found.centre["cases_averted"] < sign * high
    weaker = PLAN.changed(
        assumptions={"ovillanta_effect": 0.75 * PLAN.assumptions.ovillanta_effect}
    )
    assert bars["ovillantas_effect"].ends["cases_averted"][0] == pytest.approx(
        simulate(weaker)["cases_averted"]["median"], rel=1e-3
    )
    assert bars["cost_of_case"].ends["cases_averted"] == [found.centre["cases_averted"]] * 2
    saving = found.centre["net_saving"]
    assert bars["ovillantas_cost"].ends["net_saving"] == pytest.approx([saving + 2e4, saving - 2e4])
    swings = [abs(bar.ends["net_saving"][1] - bar.ends["net_saving"][0]) for bar in found.bars]
    assert swings == sorted(swings, reverse=True)


def test_with_no_intervention_nothing_moves():
    found = tornado(PLAN.changed(interventions=[]))
    assert (found.centre, found.bars) == ({"cases_averted": 0, "net_saving": 0}, [])
