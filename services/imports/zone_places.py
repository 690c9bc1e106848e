"""The municipality of each comuna or barrio, checked against where its outline lies."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from data.messages import InputError, Message
from data.outlines import corners_of
from data.places import all_places, municipalities
from data.readers.extracts import CANDIDATE_MARK, NO_PLACE, ZoneEntry, ZoneExtract
from data.zones import ZoneRecord
from services.imports.answers import Answers, ImportQuestion
from services.imports.case_parts import PlaceChoices
from services.imports.findings import Findings

_KM_A_DEGREE = 111
# Assumptions. Municipalities are large where their seats are far apart, so the bound grows with
# the distance to the nearest seat. It lets Sumapaz, 75 km from the centre, be in Bogotá.
_NEAR_KM, _TIMES_THE_NEAREST = 20, 4
_ACROSS_A_DEPARTMENT_KM = 400
_OFFERED = 4


def placed(
    extract: ZoneExtract, entries: list[ZoneEntry], answers: Answers, findings: Findings
) -> list[ZoneEntry]:
    outlines = {tuple(rows): _middle(record) for record, rows in entries if record.geometry}
    unplaced = [outlines.get(tuple(rows)) for record, rows in entries if record.place == NO_PLACE]
    if unplaced and outlines and not answers.territory:
        raise _which_town(extract.title, np.median([p for p in unplaced if p is not None], axis=0))
    choices = PlaceChoices(
        extract.title, {entry.record.place for entry in entries}, answers, findings
    )
    found: list[tuple[ZoneEntry, bool]] = []
    for record, rows in entries:
        point, place = outlines.get(tuple(rows)), record.place
        distances = None if point is None else _kilometres(point)
        if distances is not None and place:  # its outline tells which of several namesakes it is in
            namesakes = place.split(CANDIDATE_MARK)
            place = namesakes[distances[[_positions()[code] for code in namesakes]].argmin()]
        if (place := choices.of(place)) not in _positions():
            raise InputError(
                "Comunas and barrios belong to one municipality. Choose it as the territory of "
                "{file}.",
                field="territory",
                file=extract.title,
            )
        is_far = distances is not None and _is_far(place, distances)
        found.append((ZoneEntry(replace(record, place=place), rows), is_far))
    # Where most are far the town is wrong, also for those that happen to be near it.
    balance = Counter[str]()
    for entry, is_far in found:
        balance[entry.record.place] += 1 if is_far else -1
    kept = []
    for entry, is_far in found:
        if is_far or balance[entry.record.place] > 0:
            town = all_places()[entry.record.place].full_name
            text = Message("Outline that lies far from {place}", place=town)
            findings.leave_out(extract, "far_shape", entry.rows, text)
        else:
            kept.append(entry)
    return kept


def _which_town(title: str, point: NDArray[np.float64]) -> ImportQuestion:
    towns = [all_places()[municipalities()[n]] for n in _kilometres(point).argsort()]
    nearest = [town for town in towns if town.located][:_OFFERED]
    return ImportQuestion(
        "Which municipality is {file} about? The nearest to its shapes: {candidates}.",
        field="territory",
        file=title,
        candidates=[f"{town.code} {town.name}" for town in nearest],
    ).offering([(town.code, town.full_name) for town in nearest], or_another=True)


def _middle(record: ZoneRecord) -> NDArray[np.float64]:
    assert record.geometry
    middle: NDArray[np.float64] = corners_of(record.geometry["coordinates"]).mean(axis=0)
    return middle


def _is_far(place: str, distances: NDArray[np.float64]) -> bool:
    bound = _NEAR_KM + _TIMES_THE_NEAREST * distances[_seats()[1]].min()
    if not all_places()[place].located:
        bound = _ACROSS_A_DEPARTMENT_KM
    return bool(distances[_positions()[place]] > bound)


def _kilometres(point: NDArray[np.float64]) -> NDArray[np.float64]:
    """To each municipality. So near the equator, degrees are as long both ways."""
    distances: NDArray[np.float64] = _KM_A_DEGREE * np.hypot(*(_seats()[0] - point).T)
    return distances


@cache
def _seats() -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Each municipality's position, and whether it is really known."""
    towns = [all_places()[code] for code in municipalities()]
    points = np.array([(town.longitude, town.latitude) for town in towns])
    return points, np.array([town.located for town in towns])


@cache
def _positions() -> dict[str, int]:
    return {code: position for position, code in enumerate(municipalities())}
