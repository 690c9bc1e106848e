"""The ranking of a town's zones, in words and in tables."""

import math

from app.i18n import UNKNOWN, _, change, number, percent, week_code
from app.present.profile.small_counts import FEWEST_SHOWN, count_text, is_small
from app.present.profile.wording import DIMENSION_NAMES, span_weeks
from models.weekly_rules import PERIOD_WEEKS
from services.spreadsheets import Rows
from services.zones.directory import zone_directory
from services.zones.questions import suspected_default
from services.zones.ranking import ZoneRanking, ZoneStanding

_NAMED = 3
_ARROWS = {"rise": "▲\u00a0", "fall": "▼\u00a0"}


def recent_weeks(ranking: ZoneRanking) -> range:
    return range(ranking.span.weeks.stop - PERIOD_WEEKS, ranking.span.weeks.stop)


def zones_sentence(ranking: ZoneRanking, *, public: bool = False) -> str:
    """Where the last four weeks' cases are, or else the span's."""
    hide, weeks = public and ranking.level == "barrio", recent_weeks(ranking)
    counts = {one: one.recent for one in (*ranking.standings, ranking.without_zone)}
    if not any(counts[one] > 0 for one in ranking.standings):
        counts, weeks = {one: one.cases for one in counts}, ranking.span.weeks
    least = FEWEST_SHOWN if hide else 1
    top = [one for one in ranking.standings[:_NAMED] if counts[one] >= least]
    if not top:
        return _("No barrio had {least} cases {span}.", least=least, span=span_weeks(weeks))
    sentence = _(
        "Most cases {span} were in {zones}: {share} of the municipality's {count}.",
        span=span_weeks(weeks),
        zones=[f"{_in_prose(one)} ({number(counts[one])})" for one in top],
        share=percent(sum(counts[one] for one in top) / sum(counts.values())),
        count=int(sum(counts.values())),
    )
    rising = [one for one in ranking.standings if one.trend == "rise" and one.recent >= least]
    if rising:
        sentence += " " + _("Rising: {zones}.", zones=list(map(_in_prose, rising[: 2 * _NAMED])))
    return sentence


def without_zone_sentence(ranking: ZoneRanking) -> str:
    lost, total = ranking.without_zone.cases, ranking.span.cases
    return _(
        "Cases with no zone {span}: {count} of {total} ({share}).",
        span=span_weeks(ranking.span.weeks),
        count=lost,
        total=total,
        share=percent(lost / total),
    )


def zones_note(ranking: ZoneRanking) -> str:
    note = _(
        "The change is against the 4 weeks before. An arrow marks one of over 30 % that chance "
        "does not explain."
    )
    if ranking.is_open:
        note += " " + _("It allows for the cases still to be notified.")
    if _has_people(ranking):
        note += " " + _("Rates are per 100,000 people of each zone, as they were loaded.")
    return note


def default_barrio_note(ranking: ZoneRanking) -> str | None:
    span = ranking.span
    if not (found := suspected_default(zone_directory(span.snapshot, ranking.town, "barrio"))):
        return None
    return _(
        "{name} has far more cases than any barrio should. It may be where addresses that were not "
        "found are put, which would also inflate its comuna.",
        name=found.name,
    )


def zone_table(
    ranking: ZoneRanking, most: int | None = None, *, public: bool = False
) -> list[list[str]]:
    """The first `most` zones, and always the cases with no zone."""
    hide, rates = public and ranking.level == "barrio", _has_people(ranking)
    shown = [one for one in ranking.standings if not hide or one.cases >= FEWEST_SHOWN]
    if hide:  # else their order would tell the hidden counts apart
        shown.sort(key=lambda one: (-one.recent if one.recent >= FEWEST_SHOWN else 0, -one.cases))

    def row(one: ZoneStanding) -> list[str]:
        hidden = hide and one.zone is not None
        moved = _ARROWS.get(one.trend or "", "") + change(one.expected, one.before)
        if one.before == 0 and one.recent > 0:
            moved = _ARROWS.get(one.trend or "", "") + _("from 0")
        is_hidden = hidden and is_small(one.recent)
        return [
            _name(one),
            count_text(one.recent, hide=hidden),
            *[UNKNOWN if is_hidden else number(one.recent_rate, 1)] * rates,
            UNKNOWN if is_hidden or (hidden and is_small(one.before)) else moved,
            number(one.cases),
            *[number(one.rate, 1)] * rates,
        ]

    return [_head(ranking), *map(row, shown[:most]), row(ranking.without_zone)]


def zone_sheet(ranking: ZoneRanking) -> Rows:
    """With a column for each week."""
    level, recent, recent_rate, _change, total, rate = _head(ranking, rates=True)
    weeks = map(week_code, ranking.span.weeks)
    yield [level, _("People"), recent, recent_rate, _("The 4 weeks before"), total, rate, *weeks]
    for one in (*ranking.standings, ranking.without_zone):
        figures = one.people, one.recent, one.recent_rate, one.before, one.cases, one.rate
        yield [_name(one), *figures, *one.weekly]


def _head(ranking: ZoneRanking, rates: bool = False) -> list[str]:
    rates = rates or _has_people(ranking)
    return [
        _(DIMENSION_NAMES[ranking.level]),
        _("Cases in {weeks} weeks", weeks=PERIOD_WEEKS),
        *[_("Per 100,000 in {weeks} weeks", weeks=PERIOD_WEEKS)] * rates,
        _("Change"),
        _("Cases in all"),
        *[_("Per 100,000 in all")] * rates,
    ]


def _has_people(ranking: ZoneRanking) -> bool:
    return any(not math.isnan(one.rate) for one in ranking.standings)


def _in_prose(one: ZoneStanding) -> str:
    return one.zone.plain_name if one.zone else _("No zone")


def _name(one: ZoneStanding) -> str:
    return one.zone.name if one.zone else _("No zone")
