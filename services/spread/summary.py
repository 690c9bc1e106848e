"""A spread's runs, summarised as its result document."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from data.places import COUNTRY, all_places, municipalities
from models.planning.ensemble import band
from models.spread.outbreak import FRAME_WEEKS, Course
from services.spread.simulation import RUNS, Spread

SpreadSummary = dict[str, Any]
_ENDS = {"low": 0.05, "median": 0.5, "high": 0.95}


def rows_of(area: str) -> NDArray[np.intp]:
    return np.flatnonzero(np.isin(municipalities(), municipalities(area)))


def summarise(spread: Spread) -> SpreadSummary:
    """Municipalities come in the order in which the uncontrolled outbreak reaches them."""
    frames = len(spread.baseline.cases)
    return {
        "settings": spread.outbreak.model_dump() | {"control": spread.outbreak.controlled},
        "runs": RUNS,
        "mobility": "assumed",
        "programme_cost": spread.programme_cost,
        "weeks": [FRAME_WEEKS * (frame + 1) for frame in range(frames)],
        "department": _area(spread, spread.outbreak.origin[:2]),
        "country": _area(spread, COUNTRY),
        "municipalities": sorted(_municipalities(spread), key=_order_of_arrival),
    }


def _area(spread: Spread, code: str) -> SpreadSummary:
    rows = rows_of(code)
    baseline, scenario = (
        course.cases[:, rows].sum(axis=1, dtype=float)
        for course in (spread.baseline, spread.scenario)
    )

    def arm(course: Course, cases: NDArray[np.float64]) -> SpreadSummary:
        reached = np.isfinite(course.arrival[rows]).sum(axis=0)
        weekly = band(cases / FRAME_WEEKS)
        return {"cases": band(cases.sum(axis=0)), "reached": band(reached), "weekly": weekly}

    return {
        "code": code,
        "name": all_places()[code].name,
        "municipalities": len(rows),
        "without_history": int((~spread.places.known[rows]).sum()),
        "baseline": arm(spread.baseline, baseline),
        "scenario": arm(spread.scenario, scenario),
        "cases_averted": band((baseline - scenario).sum(axis=0)),
    }


def _municipalities(spread: Spread) -> list[SpreadSummary]:
    places = spread.places
    arms = zip(_by_place(spread.baseline), _by_place(spread.scenario), strict=True)
    return [
        {
            "code": code,
            "name": all_places()[code].full_name,
            "distance_km": round(float(spread.distance_km[row]), 1),
            "population": int(places.people[row]),
            "reproduction_number": float(places.reproduction[row]) if known else None,
            "worst_year_cases": int(places.worst_year[row]) if known else None,
            "baseline": baseline if known else None,
            "scenario": scenario if known else None,
        }
        for row, (code, known, (baseline, scenario)) in enumerate(
            zip(municipalities(), places.known, arms, strict=True)
        )
    ]


def _by_place(course: Course) -> list[SpreadSummary]:
    """An end of `arrival_week` is None where that share of the runs never arrives."""
    cases = band(course.cases.sum(axis=0, dtype=float))
    weeks = np.quantile(course.arrival, list(_ENDS.values()), axis=1, method="inverted_cdf").T
    return [
        {
            "chance_reached": float(chance),
            "arrival_week": {
                end: int(week) if np.isfinite(week) else None
                for end, week in zip(_ENDS, weeks[row], strict=True)
            },
            "cases": {end: round(cases[end][row], 1) for end in _ENDS},
        }
        for row, chance in enumerate(np.isfinite(course.arrival).mean(axis=1))
    ]


def _order_of_arrival(town: SpreadSummary) -> tuple[float, float, float]:
    arm = town["baseline"]
    if arm is None:
        return np.inf, 1, town["distance_km"]
    return arm["arrival_week"]["median"] or np.inf, -arm["chance_reached"], town["distance_km"]
