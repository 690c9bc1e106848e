import click

from app.commands import echo_json, echo_table, json_option
from app.i18n import _, number, say
from models.published import get_model
from models.published.setup import configure
from services import published
from services.spreadsheets import plain_csv


@click.group("model", help=_("Run the published models."))
def command() -> None:
    pass


@command.command("list", help=_("List the published models."))
@json_option
def list_(as_json: bool) -> None:
    listed = published.list_models()
    if as_json:
        echo_json(listed)
        return
    for model in listed["models"]:
        click.echo(f"{model['name']:<14}{say(model['title'])} · {model['citation']}")


@command.command("show", help=_("Show a model's parameters, and its figures beside the paper's."))
@click.argument("name")
@json_option
def show(name: str, as_json: bool) -> None:
    model = published.describe_model(name)
    if as_json:
        echo_json(model)
        return
    click.echo(f"{say(model['title'])} · {model['citation']}\n")
    for left, right in (model["equations"] | model["definitions"]).items():
        click.echo(f"{left} = {right}")
    click.echo()
    for key, each in model["parameters"].items():
        click.echo(f"{key:<14}{each['default']:>12.7g}  {say(each['label'])} ({say(each['unit'])})")
    for key, choices in model["options"].items():
        click.echo(f"{key:<14}{' | '.join(choices)}")
    click.echo()
    figures = [
        (say(each["label"]), number(each["published"], None), number(each["computed"], None))
        for each in model["findings"]
    ]
    echo_table([("", _("Published"), "Zancudo"), *figures])


@command.command("run", help=_("Run a model. Without --json, write its curves as CSV."))
@click.argument("name")
@click.option(
    "--set",
    "pairs",
    multiple=True,
    metavar="NAME=VALUE",
    help=_("Change a parameter, an initial state, a pulse or the horizon. It can be repeated."),
)
@json_option
def run(name: str, pairs: tuple[str, ...], as_json: bool) -> None:
    changes = published.parse_changes(pairs)
    if as_json:
        echo_json(published.run_model(name, changes))
        return
    result = published.run(configure(get_model(name), changes))
    for caveat in published.caveats([result]):
        click.echo(say(caveat), err=True)
    click.echo(plain_csv(published.curve_rows(result)), nl=False)
