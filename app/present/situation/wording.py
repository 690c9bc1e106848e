"""The situation in plain sentences."""

import math
from collections.abc import Sequence
from datetime import timedelta
from typing import Literal

from app.i18n import UNKNOWN, _, number, percent, say, week_name
from data.messages import N_
from data.weeks import first_day, this_week, year_of
from models.channel import Level
from models.forecast.scoring import ScoreSums
from models.reproduction import GENERATION_DAYS, GENERATION_SPREAD_DAYS, LEAST_CASES, WINDOW_WEEKS
from services.situation.outlook import A_MONTH_AHEAD, Outlook
from services.situation.question import SituationQuestion
from services.situation.status import RUN_WEEKS, Status, Total
from services.surveillance.channel import ADVISED_YEARS, Channel, years_text
from services.surveillance.lookup import territory_name

CHANNEL_METHOD_NAMES = {
    "bortman": N_("Geometric mean (Bortman)"),
    "quartiles": N_("Quartiles"),
    "mean_sd": N_("Mean ± 2 standard deviations"),
}
ZONE_NAMES = {
    "exito": N_("Success"),
    "seguridad": N_("Safety"),
    "alerta": N_("Alert"),
    "epidemia": N_("Epidemic"),
}
LEVEL_NAMES = {
    Level.UNKNOWN: N_("Not assessed"),
    Level.USUAL: N_("No alert"),
    Level.ALERT: N_("Alert"),
    Level.OUTBREAK: N_("Outbreak"),
}
RULE_NAMES = {
    "alert_weeks": N_("Weeks for an alert"),
    "outbreak_weeks": N_("Weeks for an outbreak"),
    "outbreak_cases": N_("Cases for an outbreak"),
}
_STILL_ARRIVING_WEEKS, _STALE_WEEKS = 4, 8
_FEW_FORECASTS, _POOR_COVERAGE, _FEW_CASES = 26, 0.8, 20


def place_name(question: SituationQuestion) -> str:
    return say(territory_name(question.codes))


def week_with_dates(week: int) -> str:
    days = {"first": first_day(week), "last": first_day(week) + timedelta(days=6)}
    return _("Epidemiological {week} ({first} to {last})", week=week_name(week), **days)


def tone(status: Status) -> Literal["info", "warning", "problem"]:
    if status.level == Level.OUTBREAK:
        return "problem"
    return "warning" if status.level == Level.ALERT or status.in_doubt else "info"


def status_sentence(question: SituationQuestion, status: Status) -> str:
    named = {"place": place_name(question), "week": week_name(question.assessed)}
    if math.isnan(status.cases):
        return _("{place} has no data for {week}.", **named)
    count = _("1 case") if status.cases == 1 else _("{count} cases", count=int(status.cases))
    if status.in_doubt:
        parts = [
            _(
                "{place} reported {cases} in {week}, a figure that looks incomplete.",
                cases=count,
                **named,
            )
        ]
    else:
        parts = [_("{place} reported {cases} in {week}.", cases=count, **named)]
        parts.append(_verdict(question, status))
    if status.level < status.level_before == Level.OUTBREAK:
        parts.append(_("Until the week before, it was in an outbreak."))
    elif status.in_doubt:
        parts.append(_("Until the week before, it was on alert."))
    return " ".join(parts)


def _verdict(question: SituationQuestion, status: Status) -> str:
    limits = {"centre": _limit(status.centre, status), "upper": _limit(status.upper, status)}
    if status.level == Level.UNKNOWN:
        return _("There is too little history to say whether that is unusual.")
    if status.level == Level.OUTBREAK:
        return _(
            "It is in an outbreak: cases have been above the channel's upper limit ({upper} that "
            "week) for {run}.",
            run=_run(status.above_upper),
            **limits,
        )
    if status.level == Level.ALERT:
        verdict = _(
            "It is on alert: cases have been above the usual level ({centre} that week) for {run}.",
            run=_run(status.above_centre),
            **limits,
        )
    elif status.above_centre:
        verdict = _("That is above the usual level ({centre}), but not yet an alert.", **limits)
    else:
        return _("There is no alert: cases are not above the usual level ({centre}).", **limits)
    if status.above_upper >= question.rule.outbreak_weeks:
        verdict += " " + _("They pass the upper limit, but are too few to call an outbreak.")
    elif status.above_upper:
        verdict += " " + _(
            "They pass the upper limit ({upper}); an outbreak takes {run}.",
            run=_run(question.rule.outbreak_weeks),
            **limits,
        )
    return verdict


def _limit(limit: float, status: Status) -> str:
    """With decimals where rounding would hide on which side of it the cases are."""
    for decimals in range(int(0 < limit < 10), 3):
        if limit == status.cases or round(limit, decimals) != status.cases:
            break
    return number(limit, decimals)


def _run(weeks: int) -> str:
    if weeks >= RUN_WEEKS - 1:
        return _("a year or more")
    return _("1 week") if weeks == 1 else _("{count} weeks in a row", count=weeks)


def cautions(question: SituationQuestion, status: Status) -> list[str]:
    """What a reader must know before acting on the status."""
    found, age = [], this_week() - question.week
    fall = dict(zip(("cases", "before"), question.abrupt_fall or (), strict=False))
    if status.channel.is_old and not status.channel.shortfall:
        found.append(old_channel_note(status.channel.years))
    if question.set_aside:
        found.append(
            _(
                "The weeks after {week} are set aside as incomplete: they are drawn hollow, and "
                "count for nothing else.",
                week=week_name(question.assessed),
            )
        )
    elif fall:
        found.append(
            _(
                "The last week falls abruptly ({cases} against {before} a week before it) and may "
                "be incomplete. If so, the status, Rt and the forecast are too low: set it aside "
                "to compare.",
                **fall,
            )
        )
    elif age <= _STILL_ARRIVING_WEEKS and not math.isnan(status.cases):
        found.append(
            _(
                "Cases of the latest weeks are still being notified, so a fall may not be real. "
                "Consider setting one or two weeks aside."
            )
        )
    if status.set_aside_above_upper:
        found.append(_("Even incomplete, a week set aside already passes the upper limit."))
    if age > _STALE_WEEKS and question.week in question.reported[-1:]:
        found.append(
            _(
                "This place's data end in {week}, so this is not today's situation.",
                week=week_name(question.week),
            )
        )
    return found


def old_channel_note(years: Sequence[int]) -> str:
    return _(
        "For lack of recent data, the channel comes from old years ({years}). What is usual may "
        "have changed since: load the missing years if you have them.",
        years=years_text(years),
    )


def later_data_note(question: SituationQuestion) -> str | None:
    if not (later := question.places_with_later_data):
        return None
    return _(
        "There are newer data for {places}. They are not shown here, as a total needs all its "
        "municipalities.",
        places=territory_name(later),
    )


def key_figures(question: SituationQuestion, status: Status) -> list[tuple[str, str, str]]:
    """(label, value, comparison with last year)"""
    now, before, year = status.this_year, status.last_year, year_of(question.assessed)

    def compared(new: Total, old: Total, decimals: int = 0) -> tuple[str, str]:
        last = _("no data") if math.isnan(old.value) else number(old.value, decimals)
        detail = _("{year} at that point: {value}", year=str(year - 1), value=last)
        known = [total for total in (new, old) if not math.isnan(total.value)]
        if any(total.missing_weeks for total in known):
            detail += " · " + _("some weeks lack data")
        elif len(known) == 2 and old.value:
            detail += f" ({change(new.value, old.value)})"
        return _("No data") if math.isnan(new.value) else number(new.value, decimals), detail

    incidence, against = compared(now.incidence, before.incidence, 1)
    if status.population_year != year:
        against += " · " + _("population of {year}", year=str(status.population_year))
    return [
        (_("Cases in the week"), *compared(now.week, before.week)),
        (_("Cases this year"), *compared(now.cases, before.cases)),
        (_("Per 100,000 this year"), incidence, against),
        (_("Severe cases this year"), *compared(now.severe, before.severe)),
        (_("Deaths this year"), *compared(now.deaths, before.deaths)),
    ]


def change(new: float, old: float) -> str:
    if not old or math.isnan(new + old):
        return UNKNOWN
    return "+" * (new > old) + percent(new / old - 1)


def channel_note(channel: Channel) -> str:
    if channel.shortfall:
        return say(channel.shortfall)
    note = _(
        "Method: {method}. Baseline years: {years}.",
        method=_(CHANNEL_METHOD_NAMES[channel.choice.method]),
        years=years_text(channel.years),
    )
    if channel.is_old:
        note += " " + _("Old years are used, for lack of recent ones.")
    if len(channel.years) < ADVISED_YEARS:
        note += " " + _(
            "With fewer than {count} years the limits are unreliable.", count=ADVISED_YEARS
        )
    return note


def rule_note(question: SituationQuestion) -> str:
    return _(
        "Alert: {alert} above the channel's centre. Outbreak: {outbreak} above its upper limit, "
        "with {cases} or more cases in all. This is a working rule, not the INS's official one.",
        alert=_run(question.rule.alert_weeks),
        outbreak=_run(question.rule.outbreak_weeks),
        cases=question.rule.outbreak_cases,
    )


def rt_sentence(status: Status) -> str:
    low, median, high = status.rt.low[-1], status.rt.median[-1], status.rt.high[-1]
    if math.isnan(median):
        return _(
            "Rt cannot be estimated for this week. It needs {cases} cases in {weeks} weeks, and "
            "cases in the weeks before them.",
            cases=LEAST_CASES,
            weeks=WINDOW_WEEKS,
        )
    if low > 1:
        trend = _("Transmission is growing.")
    elif high < 1 and status.rests_on_abrupt_fall:
        trend = _("The fall may come from an incomplete last week.")
    elif high < 1:
        trend = _("Transmission is falling.")
    else:
        trend = _("It is not clear whether transmission is growing or falling.")
    figures = {"rt": number(median, 2), "low": number(low, 2), "high": number(high, 2)}
    return f"{trend} " + _("Rt is {rt} (90% interval: {low} to {high}).", **figures)


def rt_note() -> str:
    return _(
        "Rt is how many new cases each case causes. It comes from the renewal equation, over "
        "{weeks} weeks, assuming a generation interval of {mean} days (standard deviation {sd}).",
        weeks=WINDOW_WEEKS,
        mean=GENERATION_DAYS,
        sd=GENERATION_SPREAD_DAYS,
    )


def chance(share: float) -> str:
    """A forecast is never certain."""
    if share < 0.01:
        return f"< {percent(0.01)}"
    return f"> {percent(0.99)}" if share > 0.99 else percent(share)


def forecast_sentence(outlook: Outlook) -> str:
    shown = A_MONTH_AHEAD
    low, median, high = (int(outlook.quantile(level)[shown]) for level in (0.05, 0.5, 0.95))
    sentence = _(
        "Cases expected in {week}: {median} (from {low} to {high}, with 90% probability).",
        week=week_name(outlook.weeks[shown]),
        median=median,
        low=low,
        high=high,
    )
    if not math.isnan(outlook.chance_above[shown]):
        sentence += " " + _(
            "Chance of passing the channel's upper limit that week: {chance}.",
            chance=chance(outlook.chance_above[shown]),
        )
    if outlook.old_years and not math.isnan(outlook.chance_above[shown]):
        sentence += " " + _(
            "The limit comes from old years ({years}).", years=years_text(outlook.old_years)
        )
    if outlook.question.rests_on_abrupt_fall:
        sentence += " " + _(
            "It sets out from a week that looks incomplete, so it may be far too low."
        )
    return sentence


def rise_warning(outlook: Outlook) -> str | None:
    if not outlook.lags_a_rise:
        return None
    return _(
        "Transmission is growing, but the forecast does not rise: it leans to the usual level, "
        "and tends to fall short in a sustained rise such as this. Do not read it as the end of "
        "the rise; plan with the top of its interval."
    )


def bands_note() -> str:
    return _(
        "The dark band should hold half of the weeks, and the light one nine in ten. A sudden "
        "outbreak is seldom foreseen."
    )


def record_sentence(outlook: Outlook) -> str:
    if outlook.record[1].forecasts < _FEW_FORECASTS:
        return _("There are too few earlier forecasts of this place to say how well they do.")
    whole = sum(outlook.record.values(), ScoreSums())
    parts = [
        _(
            "Repeated here for each week since {year}, with the data up to that week, the 90% "
            "interval held the real figure {share} of the time.",
            year=str(year_of(outlook.scored_since)),
            share=percent(whole.mean(whole.inside_90)),
        )
    ]
    if whole.cases < _FEW_CASES * len(outlook.record):
        parts.append(_("There were so few cases that this says little."))
    elif whole.wis_ratio < 0.995:
        parts.append(
            _(
                "Its error was {share} smaller than that of repeating the last week.",
                share=percent(1 - whole.wis_ratio),
            )
        )
    else:
        parts.append(_("It did no better than repeating the last week: use it with care."))
    if whole.mean(whole.inside_90) < _POOR_COVERAGE:
        parts.append(_("Its intervals have been too narrow here."))
    return " ".join(parts)


def relative_error_note() -> str:
    return _(
        "A relative error under 1 is better than repeating the last week. It is the ratio of the "
        "two forecasts' weighted interval scores (WIS)."
    )
