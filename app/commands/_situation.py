"""Options that the situation's commands share."""

import click

from app.commands import CommandFunction
from app.i18n import _
from models.channel import CHANNEL_METHODS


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


def week_options(function: CommandFunction) -> CommandFunction:
    as_of = _("Use nothing after this week, such as 2019-W20. Default: the last one reported.")
    set_aside = click.option(
        "--set-aside", type=int, help=_("How many of the latest weeks to ignore as incomplete.")
    )
    return click.option("--as-of", "--week", "as_of", help=as_of)(set_aside(function))
