"""The tabs that join the pages under /modelos into one section."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from app.i18n import _
from app.pages import Address, page_at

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
    links = [
        html.A(
            _("Simulate") if target == _PATHS[0] else _(page.title),
            href=str(Address(target, query)),
            **{"aria-current": "page" if target == path else "false"},  # type: ignore[arg-type]
        )
        for target in _PATHS
        if (page := page_at(target))
    ]
    return html.Nav(links, className="model-tabs", **{"aria-label": _("Model tools")})  # type: ignore[arg-type]
