"""The tabs that join the pages under /modelos into one section."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from app.components.blocks import tab_links
from app.i18n import _
from app.pages import page_at

_PATHS = (
    "/modelos",
    "/modelos/ajuste",
    "/modelos/comparacion",
    "/modelos/incertidumbre",
    "/modelos/sensibilidad",
    "/modelos/hopfield",
)


def model_tabs(path: str, query: Mapping[str, str]) -> Component:
    """`query` is the state of /modelos, which every tab takes with it."""
    titles = {target: _(page.title) for target in _PATHS if (page := page_at(target))}
    links = tab_links(path, titles | {_PATHS[0]: _("Simulate")}, query)
    return html.Nav(links, className="page-tabs", **{"aria-label": _("Model tools")})  # type: ignore[arg-type]
