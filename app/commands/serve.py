import gc

import click

from app.i18n import _


@click.command("serve", help=_("Run the dashboard."))
@click.option("--host", default="127.0.0.1", show_default=True, help=_("Address to listen on."))
@click.option(
    "--port", type=click.IntRange(1, 65535), default=8050, show_default=True, help=_("Port.")
)
@click.option(
    "--processes",
    type=click.IntRange(1, 64),
    default=1,
    show_default=True,
    help=_("Web processes; one a core suits a shared server."),
)
@click.option(
    "--workers",
    type=click.IntRange(0, 64),
    default=1,
    show_default=True,
    help=_("Worker processes for long tasks; 0 if they run elsewhere."),
)
@click.option("--open", "opens", is_flag=True, help=_("Open it in the browser once it is ready."))
def command(host: str, port: int, processes: int, workers: int, opens: bool) -> None:
    gc.disable()  # until `serve` has loaded everything, as searching that for garbage finds none
    from app.process.serving import serve

    serve(host, port, processes, workers, opens_browser=opens)
