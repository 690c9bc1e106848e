"""Plans on the comunas of a simulated town, and vaccines on its own ages."""

import numpy as np
import pytest

from data.messages import InputError
from services.actors import LOCAL
from services.decisions.targets import reach_target
from services.decisions.timing import timing
from services.evidence.comparison import compare_studies
from services.planning import parse_scenario, simulate
from services.planning.ages import NATIONAL_AGES, PlaceAges
from services.planning.editing import with_places
from services.planning.interventions import INTERVENTIONS
from services.planning.outcome import lay_programme, run_programme
from services.planning.tornado import tornado
from services.planning.zoning import UnknownPeopleError, UnsettledNameError
from services.zones.answers import settle_names
from tests.scenarios import community, document, fumigation, ovillantas, vaccination, wolbachia
from tests.zoned_plans import town_plan, zoned_town  # noqa: F401
from tests.zones import COMUNAS, TOWN, add_ages, add_people, load_town

AREA_KINDS = [name for name, kind in INTERVENTIONS.items() if kind.size_field == "coverage"]
EVERY_COMUNA = [1, 2, 3, 4]
indoors = {"kind": "fumigation", "method": "indoor"}
shared_town = pytest.mark.usefixtures("zoned_town")
on_sqlite = pytest.mark.parametrize("engine_name", ["sqlite"])


def run(*entries, **fields):
    """Mean cases averted, and the cost."""
    plan = town_plan(*entries, **fields)
    outcome = run_programme(plan.setting(), plan.interventions)
    return outcome.cases_averted().mean(), outcome.programme_cost()


def residents():
    return town_plan().setting().epidemic.population[0]


@shared_town
class TestInTheTown:
    @pytest.mark.parametrize("evidence", ["field", "papers"])
    @pytest.mark.parametrize("kind", AREA_KINDS)
    def test_cost_follows_people_and_effect_follows_cases(self, kind, evidence):
        entry = {"kind": kind}
        if INTERVENTIONS[kind].in_place_of:
            entry |= {"weeks_above": 1, "least_cases": 0, "campaigns_a_year": 1}
        averted, cost = run(entry | {"zones": [1, "San Francisco", "3"]}, evidence=evidence)
        assert averted > 0
        assert averted == pytest.approx(run(entry | {"coverage": 0.6}, evidence=evidence)[0])
        paid = run(entry | {"coverage": 100_000 / residents()}, evidence=evidence)[1]
        assert cost == pytest.approx(paid)
        everywhere = run(entry | {"zones": EVERY_COMUNA}, evidence=evidence)[0]
        assert everywhere == pytest.approx(run(entry | {"coverage": 1}, evidence=evidence)[0])

    @pytest.mark.parametrize("evidence", ["field", "papers"])
    @pytest.mark.parametrize("kind", AREA_KINDS)
    def test_the_same_comuna_gains_once_and_different_ones_add(self, kind, evidence):
        def on(*areas):
            return run(*({"kind": kind, "zones": area} for area in areas), evidence=evidence)

        assert on([1], [1, 3])[0] == pytest.approx(on([1, 3])[0])
        assert on([1], [3]) == pytest.approx(on([1, 3]))

    def test_different_tools_avert_a_case_only_once(self):
        def exposure_cut(*entries):
            plan = town_plan(*entries)
            return 1 - lay_programme(plan.setting(), plan.interventions)[0].exposure

        spray, brigades = exposure_cut(indoors), exposure_cut(community())
        together = exposure_cut(indoors | {"zones": [1]}, community(zones=[1]))
        assert together == pytest.approx(0.4 * (spray + brigades - spray * brigades))
        apart = exposure_cut(indoors | {"zones": [1]}, community(zones=[2]))
        assert apart == pytest.approx(0.4 * spray + 0.3 * brigades)

    def test_a_vaccine_adds_less_where_another_tool_acts(self):
        vaccine = vaccination(1e6, zones=[1])
        averted = [run(vaccine, community(zones=area))[0] for area in ([1], [2, 4])]
        assert averted[0] < run(vaccine)[0] + run(community(zones=[1]))[0]
        assert averted[0] < averted[1]

    @pytest.mark.parametrize("evidence", ["field", "papers"])
    def test_what_is_counted_saturates_in_its_comunas(self, evidence):
        full = INTERVENTIONS["ovillantas"].full_size(town_plan().setting())
        flooded = run(ovillantas(10**6, zones=[1]), evidence=evidence)[0]
        plain = run(ovillantas(round(0.4 * full)), evidence=evidence)[0]
        assert flooded == pytest.approx(plain, rel=1e-3)
        few = [run(ovillantas(500, **where), evidence=evidence) for where in ({"zones": [1]}, {})]
        assert few[0][1] == pytest.approx(few[1][1])
        assert few[0][0] / few[1][0] == pytest.approx(0.4 * residents() / 60_000, rel=0.15)

        once = {"weeks": 1, "doses": 1, "price_per_dose": 1}
        averted, cost = run(vaccination(1e6, zones=[1], **once), evidence=evidence)
        assert cost == pytest.approx(60_000)
        plain = run(vaccination(0.4 * residents(), **once), evidence=evidence)[0]
        assert averted == pytest.approx(plain)

    def test_wolbachia_in_place_limits_what_comunas_buy(self):
        placed = {"in_place": [{"kind": "wolbachia", "since": "2014-W01", "coverage": 0.7}]}
        assert run(wolbachia(zones=[1]), **placed)[1] == pytest.approx(9 * 60_000)
        assert run(wolbachia(zones=EVERY_COMUNA), **placed) == pytest.approx(
            run(wolbachia(), **placed)
        )

    @pytest.mark.parametrize(("since", "left"), [("2020-W01", 1), ("2014-W01", 1 - 0.2 * 0.65)])
    def test_shares_count_only_the_releases_made_by_their_weeks(self, since, left):
        placed = {"in_place": [{"kind": "wolbachia", "since": since, "coverage": 0.2}]}
        plain = run(wolbachia(coverage=0.4 * left), **placed)[0]
        assert run(wolbachia(zones=[1]), **placed)[0] == pytest.approx(plain)

    def test_the_result_names_the_comunas_and_their_grounds(self):
        basis = simulate(town_plan(fumigation(zones=["norte", 3]), community(zones=[1])))["basis"]
        zones = basis["zones"]
        assert [(z["key"], z["written"]) for z in zones["comunas"]] == [
            ("1", ["norte", "1"]),
            ("3", ["3"]),
        ]
        assert [z["case_share"] for z in zones["comunas"]] == pytest.approx([0.4, 0.2])
        assert zones["comunas"][1]["people_share"] == pytest.approx(40_000 / residents())
        assert zones["weeks"] == {"start": "2019-W01", "weeks": 52}
        assert (zones["cases"], zones["cases_without_zone"]) == (520, 52)
        assert "zones" not in simulate(town_plan(fumigation()))["basis"]

    @pytest.mark.parametrize(
        ("entry", "fields", "cause"),
        [
            ({"zones": []}, {}, "at least one"),
            ({"zones": [1], "coverage": 1}, {}, "not both"),
            ({"zones": [1]}, {"version": 1}, "version 2"),
            ({"zones": [1]}, {"places": [TOWN, "68276"]}, "one municipality"),
            ({"zones": [1]}, {"places": ["68276"]}, "name no comunas"),
            ({"zones": [1, 99]}, {}, "no comuna “99”"),
            ({"zones": {"1": 1}}, {}, "a list"),
        ],
    )
    def test_refusals_name_the_entry(self, entry, fields, cause):
        given = document(community(), fumigation(**entry), places=[TOWN], version=2) | fields
        with pytest.raises(InputError, match=cause) as refusal:
            simulate(parse_scenario(given))
        assert refusal.value.field == "interventions[1].zones"

    def test_the_other_questions_keep_the_comunas(self):
        plan = town_plan(indoors | {"zones": [1]}, vaccination(50, zones=[1]), weeks=10)
        curve = timing(plan)
        assert max(curve["cases_averted"]["median"]) == pytest.approx(
            curve["best"]["result"]["cases_averted"]["median"]
        )
        assert curve["rule"][0]["scenario"]["interventions"][0]["zones"] == ["1"]
        target = reach_target(town_plan(vaccination(50, zones=[3])), "vaccination", 0.3)
        assert not target["reachable"]
        assert 0.1 < target["most"]["median"] < 0.2
        target = reach_target(town_plan(ovillantas(100, zones=[3])), "ovillantas", 0.9)
        sizes = INTERVENTIONS["ovillantas"].round_sizes(town_plan().setting())
        at = list(sizes).index(target["size"])
        fewer, chosen, more = (run(ovillantas(n, zones=[3]))[0] for n in sizes[at - 1 : at + 2])
        assert fewer < chosen == pytest.approx(more)
        target = reach_target(town_plan(community(zones=[3])), "community_mobilisation", 0.1)
        assert target["scenario"]["interventions"][0]["coverage"] == target["size"]
        zoned = town_plan(community(zones=[1]), evidence="papers")
        plain = town_plan(community(coverage=0.4), evidence="papers")
        assert tornado(zoned).centre["cases_averted"] == pytest.approx(
            tornado(plain).centre["cases_averted"]
        )

    def test_another_place_gets_as_many_people_and_no_comunas(self):
        moved = with_places(town_plan(fumigation(zones=[2]), ovillantas(9, zones=[1])), ("68276",))
        assert [entry.zones for entry in moved.interventions] == [None, None]
        assert moved.interventions[0].coverage == round(300_000 / residents(), 3)


@on_sqlite
def test_a_comuna_with_no_people_is_a_question(new_store):
    load_town(people=False)
    add_people(COMUNAS[:1])
    assert run(fumigation(zones=[1]))[1] > 0
    with pytest.raises(UnknownPeopleError, match=r"live in Centro\?.*zonas\?place=68001"):
        run(fumigation(zones=[1, 2]))


@on_sqlite
def test_a_vaccine_uses_the_places_own_ages(new_store, monkeypatch):
    children = vaccination(1e6, weeks=1, ages=[5, 14], doses=1, price_per_dose=1)
    national = town_plan().setting().ages.profile
    assert national.people is NATIONAL_AGES.people
    assert national.cases is NATIONAL_AGES.cases
    assert "ages" not in simulate(town_plan(children))["basis"]

    add_ages()
    ages = town_plan().setting().ages.profile
    assert run(children)[1] == pytest.approx(0.13 * residents(), rel=1e-3)
    risk = ages.cases / ages.people * NATIONAL_AGES.people / NATIONAL_AGES.cases
    assert np.ptp(risk) == pytest.approx(0, abs=1e-12)

    load_town()
    blend = (286 + 100 * ages.cases[5:15].sum()) / 672
    assert town_plan().setting().ages.profile.cases[5:15].sum() == pytest.approx(blend)
    result = simulate(town_plan(children, weeks=26))
    assert result["basis"]["ages"] == {"own_people": True, "own_cases": 572}
    assert result["share_averted"]["median"] == pytest.approx(blend * 0.8 * 22 / 26, rel=0.15)

    def in_the_trial():
        studies = compare_studies((TOWN,))["studies"]
        return next(study for study in studies if study["papers"] is None)["model"]["median"]

    own = in_the_trial()
    monkeypatch.setattr("services.planning.setting.place_ages", lambda *_: PlaceAges(NATIONAL_AGES))
    assert own == pytest.approx(in_the_trial(), abs=0.015)


@on_sqlite
def test_a_comuna_whose_cases_may_be_under_another_name_gets_a_question(new_store, client):
    load_town(people=False)
    add_people([*COMUNAS[:3], ("Las Vegas", 0, 200_000)])
    entry = indoors | {"zones": ["Las Vegas"]}
    with pytest.raises(UnsettledNameError, match="Las Vegas under another name"):
        simulate(town_plan(entry))
    page = client.get("/_dash-layout", query_string={"address": f"/?place={TOWN}&zones=Las Vegas"})
    assert "Confirmar los nombres" in page.text
    settle_names(LOCAL, TOWN, "comuna", {"04. SUR": "Las Vegas"})
    assert run(entry)[0] == pytest.approx(run(indoors | {"coverage": 0.1})[0])
