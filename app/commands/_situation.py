"""Options that the situation's commands share."""

import click

from app.commands import CommandFunction
from app.i18n import _
from models.channel import CHANNEL_METHODS
from services.situation.question import DEFAULT_RULE
from services.surveillance.span import DISTRICT_CHOICES


def channel_options(function: CommandFunction) -> CommandFunction:
    years = _(
        "Baseline years, such as 2012-2018 or 2012-2015,2017. Default: the 7 before or, "
        "if too few have data, the last 7 that do."
    )
    method = click.option(
        "--method",
        type=click.Choice(CHANNEL_METHODS),
        default=CHANNEL_METHODS[0],
        help=_("The channel's method."),
    )
    return click.option("--baseline", help=years)(method(function))


def rule_options(function: CommandFunction) -> CommandFunction:
    helps = {
        "--outbreak-cases": _(
            "Cases that an outbreak needs in those weeks; {usual} by default.",
            usual=DEFAULT_RULE.outbreak_cases,
        ),
        "--outbreak-weeks": _(
            "Weeks in a row above the upper limit that make an outbreak; {usual} by default.",
            usual=DEFAULT_RULE.outbreak_weeks,
        ),
        "--alert-weeks": _(
            "Weeks in a row above the centre that make an alert; {usual} by default.",
            usual=DEFAULT_RULE.alert_weeks,
        ),
    }
    for name, text in helps.items():
        function = click.option(name, type=int, help=text)(function)
    return function


def districts_option(function: CommandFunction) -> CommandFunction:
    text = _("With “apart”, a department leaves out its districts, as INS reports it.")
    return click.option("--districts", type=click.Choice(DISTRICT_CHOICES), help=text)(function)


def as_of_option(function: CommandFunction) -> CommandFunction:
    as_of = _("Use nothing after this week, such as 2019-W20. Default: the last one reported.")
    return click.option("--as-of", "--week", "as_of", help=as_of)(function)


def week_options(function: CommandFunction) -> CommandFunction:
    live = click.option(
        "--live", is_flag=True, help=_("Use only what had been notified by the end of that week.")
    )
    set_aside = click.option(
        "--set-aside", type=int, help=_("How many of the latest weeks to ignore as incomplete.")
    )
    return as_of_option(live(set_aside(districts_option(function))))
