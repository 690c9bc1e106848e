"""How promptly cases are notified: a sentence, a chart and a table."""

import math

from app.components import charts
from app.components.charts import BLUE, TEAL, Figure, week_axis
from app.i18n import _, number, percent, week_code
from app.present.situation.figures import line
from data.places import COUNTRY, all_places
from models.weekly_rules import PERIOD_WEEKS
from services.nowcast.timeliness import FEWEST_CASES, Timeliness


def delay_sentence(delays: Timeliness) -> str:
    overall = delays.overall
    facts = {
        "first": week_code(delays.weeks[0]),
        "last": week_code(delays.weeks[-1]),
        "own": percent(overall.own_week),
        "next": percent(overall.next_week),
    }
    if not delays.from_dates:
        return _(
            "From {first} to {last}, a week's first upload had {own} of its cases, and the one a "
            "week later had {next}.",
            **facts,
        )
    return _(
        "Of the cases that began from {first} to {last}, {own} were notified in that same week "
        "and {next} by the end of the next. It took about {days} days from the first symptoms.",
        days=number(overall.days, 1),
        **facts,
    )


def delay_note(delays: Timeliness) -> str:
    if not delays.from_dates:
        return _("A point or a place needs {count} cases.", count=FEWEST_CASES)
    return _(
        "The delay includes the days that patients take to consult. Each point covers {weeks} "
        "weeks, and a point or a place needs {count} cases.",
        weeks=PERIOD_WEEKS,
        count=FEWEST_CASES,
    )


def delay_figure(delays: Timeliness) -> Figure | None:
    weeks, periods = list(delays.by_period), delays.by_period.values()
    if sum(not math.isnan(one.own_week) for one in periods) < 2:
        return None
    _place, _cases, own, by_next, *_days = delay_head(delays)
    traces = [
        line(weeks, [100 * share for share in shares], colour, 2)
        | {"mode": "lines+markers", "marker": {"size": 5, "symbol": symbol}, "name": name}
        | {"hovertemplate": "%{y:.0f} %", "cliponaxis": False}
        for shares, name, colour, symbol in (
            ([one.next_week for one in periods], by_next, BLUE, "square"),
            ([one.own_week for one in periods], own, TEAL, "circle"),
        )
    ]
    yaxis = {"title": {"text": _("Cases notified, %")}, "range": [0, 102]}
    return charts.figure(traces, xaxis=week_axis(weeks), yaxis=yaxis)


def delay_head(delays: Timeliness) -> list[str]:
    head = [_("Municipality"), _("Cases"), _("In their own week"), _("By the next week")]
    return head + [_("Days, on average")] * delays.from_dates


def delay_rows(delays: Timeliness, region: str) -> list[list[str]]:
    """The slowest first."""
    return [
        [
            all_places()[code].full_name if region == COUNTRY else all_places()[code].name,
            number(one.cases),
            percent(one.own_week),
            percent(one.next_week),
            *[number(one.days, 1)] * delays.from_dates,
        ]
        for code, one in delays.by_place.items()
    ]
