"""Options that name a span of weeks."""

import click

from app.commands import CommandFunction, place_option
from app.commands._situation import districts_option
from app.i18n import _


def span_options(function: CommandFunction) -> CommandFunction:
    first = _("First week, such as 2019-W01. Default: the first of the last week's year.")
    last = _("Last week, such as 2019-W52. Default: the last one reported.")
    function = click.option("--to", help=last)(districts_option(function))
    return place_option(click.option("--from", help=first)(function))
