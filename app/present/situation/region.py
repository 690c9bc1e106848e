"""A region's municipalities, on a map and in a table."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from app.components.charts import Figure
from app.components.maps import MapGroup, place_map
from app.i18n import _, number
from app.present.situation.wording import LEVEL_NAMES, change
from data.messages import N_
from data.places import COUNTRY, all_places
from models.channel import Level
from services.situation.question import SituationQuestion
from services.situation.ranking import RECENT_WEEKS, Standing

MAP_MEASURES = {"level": N_("Alert level"), "incidence": N_("Incidence")}
# Colour, size and symbol.
_LEVEL_LOOKS = {
    Level.UNKNOWN: ("#d5dcdd", 4, "circle"),
    Level.USUAL: ("#8fc7b5", 6, "circle"),
    Level.ALERT: ("#eda52b", 11, "triangle-up"),
    Level.OUTBREAK: ("#b3261e", 12, "diamond"),
}
_INCIDENCE_STEPS = (10, 25, 50, 100)
_INCIDENCE_COLOURS = ("#fbe3ad", "#f5b85c", "#e5813b", "#c2452a", "#7a1420")
_NATIONAL_SCALE = 0.65


def region_map(
    question: SituationQuestion, region: str, standings: Sequence[Standing], measure: str
) -> Figure:
    scale = _NATIONAL_SCALE if region == COUNTRY else 1
    groups = (_by_level if measure == "level" else _by_incidence)(standings, scale)
    line = _("{level}\nCases in {weeks} weeks: {cases} ({rate} per 100,000)")
    levels = {level: _(name) for level, name in LEVEL_NAMES.items()}
    details = {
        one.code: line.format(
            level=levels[one.level],
            weeks=RECENT_WEEKS,
            cases=number(one.recent_cases),
            rate=number(one.recent_incidence, 1),
        )
        for one in standings
    }
    chosen = [code for code in question.codes if code in details]
    return place_map(question.snapshot, groups, details, chosen)


def map_note(measure: str) -> str:
    if measure == "level":
        return _("Each municipality is compared with its own endemic channel.")
    return _("Cases per 100,000 people in the last {weeks} weeks.", weeks=RECENT_WEEKS)


def region_sentence(region: str, standings: Sequence[Standing]) -> str:
    count = Counter(one.level for one in standings)
    if count[Level.UNKNOWN] == len(standings):
        return _(
            "No municipality of {place} has both that week's data and a channel.",
            place=all_places()[region].name,
        )
    sentence = _(
        "Municipalities of {place}: {outbreak} in an outbreak, {alert} on alert and {usual} with "
        "no alert.",
        place=all_places()[region].name,
        outbreak=count[Level.OUTBREAK],
        alert=count[Level.ALERT],
        usual=count[Level.USUAL],
    )
    if count[Level.UNKNOWN]:
        sentence += " " + _(
            "Not assessed, for lack of data or of history: {count}.", count=count[Level.UNKNOWN]
        )
    if old := sum(one.old_channel for one in standings):
        sentence += " " + _("Compared with old years, for lack of recent ones: {count}.", count=old)
    return sentence


def ranking_head() -> list[str]:
    return [
        _("Municipality"),
        _("Status"),
        _("Cases in the week"),
        _("Cases in {weeks} weeks", weeks=RECENT_WEEKS),
        _("Per 100,000 in {weeks} weeks", weeks=RECENT_WEEKS),
        _("Cases this year"),
        _("Against last year"),
    ]


def ranking_row(one: Standing, region: str) -> list[str]:
    place = all_places()[one.code]
    return [
        place.full_name if region == COUNTRY else place.name,
        _(LEVEL_NAMES[one.level]),
        number(one.cases),
        number(one.recent_cases),
        number(one.recent_incidence, 1),
        number(one.year_cases),
        change(one.year_cases, one.last_year_cases),
    ]


def sort_keys(one: Standing) -> list[float | None]:
    """For the columns after the name; None is unknown."""
    growth = one.year_cases / one.last_year_cases if one.last_year_cases else math.nan
    figures = one.cases, one.recent_cases, one.recent_incidence, one.year_cases, growth
    return [int(one.level) or None, *(None if math.isnan(n) else round(n, 3) for n in figures)]


def _by_level(standings: Sequence[Standing], scale: float) -> list[MapGroup]:
    return [
        MapGroup(
            _(LEVEL_NAMES[level]),
            colour,
            [one.code for one in standings if one.level == level],
            size * scale,
            symbol,
        )
        for level, (colour, size, symbol) in _LEVEL_LOOKS.items()
    ]


def _by_incidence(standings: Sequence[Standing], scale: float) -> list[MapGroup]:
    unknown: list[str] = []
    none: list[str] = []
    classes: list[list[str]] = [[] for _colour in _INCIDENCE_COLOURS]
    for one in standings:
        rate = one.recent_incidence
        some = classes[bisect_right(_INCIDENCE_STEPS, rate)]
        (unknown if math.isnan(rate) else some if rate else none).append(one.code)
    labels = [f"< {_INCIDENCE_STEPS[0]}", *(f"{a}–{b}" for a, b in pairwise(_INCIDENCE_STEPS))]
    labels.append(f"≥ {_INCIDENCE_STEPS[-1]}")
    return [
        MapGroup(_("No data"), "#a9b4b6", unknown, 4 * scale, "square"),
        MapGroup(_("No cases"), "#e2efe9", none, 4 * scale),
        *(
            MapGroup(label, colour, codes, (6 + 2.5 * n) * scale)
            for n, (label, colour, codes) in enumerate(
                zip(labels, _INCIDENCE_COLOURS, classes, strict=True)
            )
        ),
    ]
