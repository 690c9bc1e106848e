import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from app.present.planning.wording import data_warning
from data.case_counts import CaseRow
from data.messages import InputError
from data.places import municipalities
from data.snapshot import current_snapshot
from data.store import tables
from data.store.layers import add_layer
from data.weeks import parse_week, week_label
from services.forecast.forecaster import forecast_from
from tests.scenarios import AREA, community, fumigation, ovillantas, run, vaccination, wolbachia
from tests.snapshots import with_cases

YEAR_2010 = {"start": "2010-W01", "weeks": 52}
NOTHING = {"low": 0, "median": 0, "high": 0}
NO_CASES, FEW_PEOPLE = "15114", "94885"
places = st.sampled_from([*municipalities(), "68", "CO"])
periods = st.sampled_from(
    [("2007-W01", 104), ("2013-W10", 260), ("2019-W30", 104), ("2027-W01", 156)]
)


def total(result):
    return np.array(list(result["scenario"]["cases"].values()))


@pytest.mark.parametrize("version", [1, 2])
def test_the_past_without_interventions_is_what_was_reported(version):
    result = run(version=version, **YEAR_2010)
    assert set(result["baseline"]["cases"].values()) == {15_944}
    assert result["scenario"] == result["baseline"]
    assert result["baseline"]["weekly"]["median"] == result["reported"]["weekly"]
    assert result["cases_averted"] == result["net_saving"] == NOTHING
    assert result["cost_per_case_averted"] is None


@pytest.mark.parametrize("version", [1, 2])
def test_interventions_of_size_zero_change_and_cost_nothing(version):
    entries = fumigation(coverage=0), fumigation(intensity=0), ovillantas(0), vaccination(0)
    result = run(*entries, community(coverage=0), wolbachia(coverage=0), version=version)
    assert result["cases_averted"] == result["net_saving"] == NOTHING


@pytest.mark.parametrize(
    ("entry", "period", "percents"),
    [
        (ovillantas(56_389), {}, (75, 62, 51)),
        (ovillantas(10_000), {}, (34, 22, 15)),
        (vaccination(207, weeks=156), {}, (3.2, 2.0, 1.4)),
        (vaccination(2000, weeks=156, efficacy=0.61), {}, (38, 28, 23)),
        (fumigation(start="2010-W05"), YEAR_2010, (57, 39, 28)),
        (fumigation(start="2010-W21"), YEAR_2010, (34, 28, 23)),
        (fumigation(start="2010-W37"), YEAR_2010, (6.5, 5.7, 4.8)),
    ],
)
def test_reference_figures(entry, period, percents):
    """An independent prototype's percent averted, with 0.1, 0.2 and 0.3 out of reach."""
    most, middle, least = percents
    median = 100 * run(entry, **period)["share_averted"]["median"]
    assert least < median < most
    assert median == pytest.approx(middle, rel=0.05)


@pytest.mark.parametrize("version", [1, 2])
@given(places, periods, st.floats(0, 3), st.floats(0, 1), st.floats(0, 3))
@example(NO_CASES, ("2013-W10", 260), 1, 1, 1)
@example(FEW_PEOPLE, ("2027-W01", 156), 3, 1, 3)
def test_values_are_finite_and_doses_fit_the_people(
    version, place, period, intensity, efficacy, rain
):
    start, weeks = period
    result = run(
        fumigation(intensity=intensity),
        vaccination(900, efficacy=efficacy, doses=2),
        vaccination(400, doses=1),
        version=version,
        places=[place],
        start=start,
        weeks=weeks,
        climate={"response": "rainfall", "quarters": [rain, 1, rain, 1]},
    )
    for arm in ("baseline", "scenario"):
        low, median, high = (np.array(curve) for curve in result[arm]["weekly"].values())
        assert np.isfinite(high).all()
        assert ((low >= 0) & (low <= median) & (median <= high)).all()
    people = min(1300 * weeks, result["basis"]["population"])
    doses = result["programme"]["vaccination"]["doses"]
    if version == 1:
        assert doses == pytest.approx(people * 2200 / 1300)
    else:  # the first entry is served first
        assert people * 2200 / 1300 <= doses + 1e-6 <= 2 * people + 1e-3


@pytest.mark.parametrize("version", [1, 2])
@given(places, periods, st.floats(0, 1), st.floats(0, 1))
@example(NO_CASES, ("2013-W10", 260), 0.2, 0.7)
@example(FEW_PEOPLE, ("2007-W01", 678), 0.05, 0.2)
def test_more_ovillantas_or_vaccine_never_add_cases(version, place, period, one, other):
    where = {"version": version, "places": [place], "start": period[0], "weeks": period[1]}
    basis, sizes = run(**where)["basis"], (0, *sorted((one, other)))
    traps, pace = 300 * basis["urban_area_km2"], 0.95 * basis["population"] / period[1]
    for entry in (
        lambda size: ovillantas(int(size * traps)),
        lambda size: vaccination(size * pace),
    ):
        totals = np.array([total(run(entry(size), **where)) for size in sizes])
        assert (np.diff(totals, axis=0) <= 1e-9).all()


@pytest.mark.parametrize("version", [1, 2])
@given(places, periods, st.integers(1, 100), st.sampled_from(["observed", "rainfall"]))
def test_a_longer_horizon_leaves_earlier_weeks_unchanged(version, place, period, weeks, response):
    climate = {"response": response, "episodes": [{"phase": "la_nina", "start": period[0]}]}
    short, long = (
        run(
            *(fumigation(), ovillantas(40), vaccination(30, weeks=80), wolbachia(coverage=0.2)),
            version=version,
            places=[place],
            start=period[0],
            weeks=length,
            climate=climate,
        )
        for length in (weeks, period[1])
    )
    for arm in ("baseline", "scenario"):
        for end, curve in short[arm]["weekly"].items():
            assert curve == pytest.approx(long[arm]["weekly"][end][:weeks], rel=1e-12)


def test_the_edge_places_are_what_they_stand_for():
    assert run(places=[NO_CASES], start="2007-W01", weeks=678)["baseline"]["cases"] == NOTHING
    assert run(places=[FEW_PEOPLE])["basis"]["population"] < 400


def test_a_rebound_is_shown_and_not_clamped():
    result = run(fumigation(weeks=26, intensity=2), start="2010-W01", weeks=260)
    assert result["by_year"][0]["cases_averted"]["low"] > 0
    assert result["by_year"][3]["cases_averted"]["high"] < 0


def test_programme_costs():
    people = run()["basis"]["population"]
    result = run(fumigation(coverage=0.5), ovillantas(56_389), vaccination(207, weeks=156))
    costs = {kind: entry["cost"] for kind, entry in result["programme"].items()}
    assert costs == pytest.approx(
        {"fumigation": 0.175 * people, "ovillantas": 225_556, "vaccination": 207 * 156 * 19}
    )
    assert result["scenario"]["programme_cost"] == pytest.approx(sum(costs.values()))
    yearly = [year["scenario"]["programme_cost"] for year in result["by_year"]]
    assert yearly[1:] == pytest.approx([207 * 52 * 19, 207 * 52 * 19, 0])
    assert run(fumigation(weeks=14))["scenario"]["programme_cost"] == pytest.approx(0.7 * people)


@pytest.mark.parametrize("version", [1, 2])
def test_splitting_a_purchase_of_ovillantas_changes_nothing(version):
    split = run(ovillantas(6000), ovillantas(4000), version=version)
    assert split == run(ovillantas(10_000), version=version)


def test_prices_perspective_and_discount():
    def illness(**assumptions):
        return run(assumptions=assumptions, **YEAR_2010)["baseline"]["illness_cost"]["median"]

    assert illness() == pytest.approx(15_944 * (0.976 * 469 + 0.024 * 1296))
    assert illness(perspective="health_system", severe_share=0) == pytest.approx(15_944 * 179)
    assert illness(medical_cost=262, severe_share=0) == pytest.approx(15_944 * 569)
    assert illness() / 1.1 < illness(discount_rate=0.1) < illness()


def test_the_severe_share_comes_from_the_places_data(empty_store):
    first = parse_week("2016-W01")
    with pytest.raises(InputError, match="no reported cases"):
        run(places=["68001"], weeks=2)
    rows = [
        CaseRow("68001", "dengue", first, np.array([666.0, 666.0])),
        CaseRow("68001", "severe", first, np.array([500.0, 509.0])),
    ]
    with empty_store.writing() as connection:
        add_layer(connection, kind="cases", source="test", details={}, cases=rows)
    baseline = run(places=["68001"], weeks=2)["baseline"]
    assert baseline["severe"]["median"] == pytest.approx(1009)
    assert baseline["illness_cost"]["median"] == pytest.approx(1_932_372)


@pytest.mark.parametrize("start", ["2017-W01", "2027-W01"])
@pytest.mark.parametrize(("response", "raises"), [("observed", "el_nino"), ("rainfall", "la_nina")])
def test_climate_moves_both_arms_and_averts_nothing(start, response, raises):
    for phase in ("el_nino", "la_nina"):
        episodes = [{"phase": phase, "start": start, "strength": 2}]
        result = run(start=start, weeks=104, climate={"response": response, "episodes": episodes})
        assert (result["climate"]["cases_added"]["median"] > 0) == (phase == raises)
        assert result["cases_averted"] == NOTHING


def test_an_uploaded_rain_series_is_relative_to_its_own_months(new_store):
    climate = {"response": "rainfall", "uploaded_rain": True}
    with pytest.raises(InputError, match="uploaded_rain"):
        run(climate=climate)
    months = [
        {"place": "68001", "year": year, "month": 1, "millimetres": rain}
        for year, rain in ((2016, 150), (2017, 50))
    ]
    with new_store.writing() as connection:
        add_layer(
            connection, kind="rain", source="test", details={}, rows={tables.rain_months: months}
        )
    rain = run(climate=climate)["climate"]["weekly"]
    assert (rain[0], rain[10], rain[53]) == (1.5, 1, 0.5)


def test_a_missing_week_is_estimated_and_stays_unreported():
    result = run(start="2014-W52", weeks=3)
    before, missing, after = result["reported"]["weekly"]
    assert missing is None
    assert result["baseline"]["weekly"]["median"][1] == (before + after) / 2


def test_a_period_before_the_data_is_refused():
    assert current_snapshot().grid.weeks.start == parse_week("2007-W01")
    with pytest.raises(InputError, match=r"start: .* begin in 2007-W01"):
        run(start="2006-W52")


def test_reports_that_are_missing_or_unused_get_a_warning(monkeypatch):
    recent = with_cases("68001", parse_week("2026-W01"), [200] * 49, over=current_snapshot())
    monkeypatch.setattr("services.planning.setting.current_snapshot", lambda: recent)

    def warning(start, **fields):
        return data_warning(run(start=start, weeks=52, **fields))

    assert "datos posteriores de Bucaramanga (Santander) no se usan" in warning("2027-W01")
    assert warning("2018-W01") is None
    assert warning("2027-W01", places=["68001"]) is None
    assert warning("2023-W01", places=["68001"]).startswith("52 semanas")


def test_wolbachia_averts_nothing_where_every_infection_is_out_of_reach():
    out_of_reach = {"outside_share_low": 1, "outside_share_high": 1}
    result = run({"kind": "wolbachia"}, weeks=20, assumptions=out_of_reach)
    assert result["cases_averted"] == {"low": 0, "median": 0, "high": 0}


def test_a_reporting_rate_that_the_history_rules_out_gets_a_warning():
    assert "menos del 16,2" in data_warning(run(assumptions={"reporting_rate": 0.08}))
    assert data_warning(run(assumptions={"reporting_rate": 0.3})) is None


@pytest.mark.parametrize("set_aside", [0, 1])
def test_an_incomplete_last_week_is_set_aside_as_in_the_forecast(set_aside):
    result = run(start="2020-W01", weeks=4, assumptions={"incomplete_weeks": set_aside})
    forecast = forecast_from(current_snapshot(), tuple(AREA), parse_week("2019-W52") - set_aside)
    medians = forecast.quantiles([0.5]).ravel()[set_aside : set_aside + 4]
    assert result["baseline"]["weekly"]["median"] == pytest.approx(medians, abs=1)
    assert ("parece incompleta" in (data_warning(result) or "")) == (not set_aside)


@pytest.mark.parametrize(
    ("start", "lead"), [("2012-W10", 26), ("2019-W40", 3), ("2019-W40", 4), ("2027-W01", 38)]
)
def test_resuming_the_history_before_an_episode_changes_no_figure(start, lead, monkeypatch):
    episodes = [{"phase": "el_nino", "start": week_label(parse_week(start) - lead)}]
    fields = {"start": start, "weeks": 60, "climate": {"episodes": episodes}}
    fields |= {"version": 2, "in_place": [{"kind": "wolbachia", "since": "2019-W45"}]}
    resumed = run(fumigation(), **fields)
    monkeypatch.setattr("services.planning.setting._week_to_resume", lambda *_: None)
    anew = with_cases("05001", parse_week("2019-W01"), [np.nan], over=current_snapshot())
    monkeypatch.setattr("services.planning.setting.current_snapshot", lambda: anew)
    assert run(fumigation(), **fields) == resumed
