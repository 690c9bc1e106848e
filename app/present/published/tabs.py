"""The tabs that join the pages under /modelos into one section."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from app.components.blocks import labelled, tab_links
from app.i18n import _
from app.present.published.address import MODELS_PATH, shared_query
from app.web.site import page_at

_PATHS = (
    MODELS_PATH,
    "/modelos/ajuste",
    "/modelos/comparacion",
    "/modelos/incertidumbre",
    "/modelos/sensibilidad",
    "/modelos/hopfield",
)


def model_tabs(path: str, state: Mapping[str, str]) -> Component:
    """Every tab takes the shared part of `state` with it."""
    titles = {target: _(page.title) for target in _PATHS if (page := page_at(target))}
    links = tab_links(path, titles | {MODELS_PATH: _("Simulate")}, shared_query(state))
    return html.Nav(links, className="page-tabs", **labelled(_("Model tools")))
