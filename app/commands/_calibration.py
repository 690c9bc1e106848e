"""Options and output of the `fit`, `sensitivity` and `csb` commands."""

from collections.abc import Mapping, Sequence
from functools import partial

import click

from app.commands import CommandFunction, echo_json, json_option
from app.commands._progress import terminal_progress
from app.i18n import _
from data.messages import InputError
from models.published import get_model
from models.published.setup import configure
from services.actors import LOCAL
from services.calibration.run_records import RunOfKind, RunRecord
from services.calibration.runs import find_run, perform_run
from services.published import parse_changes


def run_options(function: CommandFunction) -> CommandFunction:
    several = partial(click.option, multiple=True, metavar="NAME,…")
    options = [
        click.argument("name"),
        click.option(
            "--set",
            "changes",
            multiple=True,
            metavar="NAME=VALUE",
            help=_("Change a nominal value. A fit starts from it, and keeps it if it is fixed."),
        ),
        several("--free", help=_("Vary only these values.")),
        several("--fix", help=_("Do not vary these values.")),
        click.option(
            "--bounds",
            multiple=True,
            metavar="NAME=LOW:HIGH",
            help=_("Vary this value, between these bounds."),
        ),
        click.option("--seed", type=int, default=0, help=_("The same seed gives the same result.")),
        json_option,
    ]
    for option in reversed(options):
        function = option(function)
    return function


def perform(
    kind: str,
    saved_as: type[RunOfKind],
    *,
    name: str,
    changes: Sequence[str],
    free: Sequence[str],
    fix: Sequence[str],
    bounds: Sequence[str],
    as_json: bool,
    exactly: Mapping[str, object] | None = None,
    **options: object,
) -> RunOfKind | None:
    """Do and save the run. With `as_json` it is written at once, and None is left to show.

    An option that is None takes its default, unless it is among the settings in `exactly`.
    """
    setup = configure(get_model(name), parse_changes(changes))

    def named(lists: Sequence[str]) -> list[str]:
        return [setup.factor(each).name for text in lists for each in text.split(",") if each]

    fixed = named(fix)
    ends = {setup.factor(k).name: _ends(k, text) for k, text in parse_changes(bounds).items()}
    if clash := [factor for factor in fixed if factor in ends]:
        raise InputError("A fixed value takes no bounds.", field=clash[0])
    settings = {
        "kind": kind,
        "model": name,
        "set": dict(setup.changes),
        "free": [factor for factor in named(free) or setup.model.free if factor not in fixed],
        "bounds": ends,
        **{option: value for option, value in options.items() if value is not None},
        **(exactly or {}),
    }
    with terminal_progress() as progress:
        run = find_run(perform_run(LOCAL, progress, settings)["run"])
    if as_json:
        echo_json({"run": run.id, **run.result, "settings": run.settings.to_json()})
        return None
    return run.of_kind(saved_as)


def echo_ending(run: RunRecord, path: str, remarks: Sequence[str]) -> None:
    saved = _("Saved. Its charts are in the dashboard at {path}", path=f"{path}?run={run.id}")
    click.echo("\n".join(["", *remarks, saved]))


def _ends(name: str, text: str) -> list[float]:
    try:
        low, high = map(float, text.split(":"))
    except ValueError:
        raise InputError("Write bounds as low:high, as in 0.5:2.", field=name[:40]) from None
    return [low, high]
