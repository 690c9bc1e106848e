"""The frame around every page."""

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, clientside_callback, dcc, html, set_props
from dash.development.base_component import Component

from app.components.downloads import DOWNLOAD
from app.components.notices import NOTIFICATIONS, PROXY_REFUSES_SIZE, notice
from app.i18n import USER_ERRORS, _, explain, other_language
from app.web.addresses import SIGN_IN, SIGN_OUT, Address
from app.web.requests import current_actor
from app.web.site import all_pages, page_at
from services.actors import GUEST, LOCAL

_ADDRESS = "address"
_TEAL = [
    *("#eaf6f5", "#d3ebe9", "#a8d7d3", "#79c1bb", "#4aa9a2"),
    *("#238f88", "#0b6e69", "#095d59", "#074c49", "#053b39"),
]
_THEME = {
    "colors": {"brand": _TEAL},
    "primaryColor": "brand",
    "defaultRadius": "md",
    "black": "#1c2b2d",
    "fontFamily": "var(--font)",
    "headings": {"fontFamily": "var(--font)"},
}


def shell(address: Address | None) -> Component:
    return dmc.MantineProvider(
        [
            html.A(_("Skip to content"), href="#content", className="skip-link"),
            _header(address.path if address else ""),
            html.Main(_content(address) if address else None, id="content"),
            dmc.NotificationContainer(id=NOTIFICATIONS),
            _connection_warning(),
            dcc.Download(id=DOWNLOAD),
            dcc.Store(id=_ADDRESS),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def remember(address: Address) -> None:
    """From a callback: put the page's state in the address bar, for reloads and links."""
    set_props(_ADDRESS, {"data": str(address)})


def _content(address: Address) -> Component:
    page = page_at(address.path)
    try:
        if page:
            return page.layout(address)
        problem = _("There is no page at this address.")
    except USER_ERRORS as error:
        problem = explain(error)
    return html.Div(
        [
            html.H1(_("This cannot be opened")),
            notice(problem, "problem"),
            html.A(_("Start again"), href=page.path if page else "/"),
        ],
        className="page narrow",
    )


def _header(path: str) -> Component:
    here = page_at(path)
    section = "/" + here.path.split("/")[1] if here else None
    listed = sorted((p.menu_position, p.path, p.title) for p in all_pages() if p.menu_position)
    links = [
        html.A(_(title), href=href, **{"aria-current": "page" if href == section else "false"})  # type: ignore[arg-type]
        for _position, href, title in listed
    ]
    other, name = other_language()
    switch = html.A(name, href=f"?lang={other}", lang=other, id="language-switch")
    return html.Header(
        [
            html.A(
                [html.Img(src="/assets/logo.svg", alt=""), "Zancudo"], href="/", className="brand"
            ),
            html.Nav(links) if current_actor() != GUEST else None,
            html.Div([*_account_links(), switch], className="header-tools"),
        ],
        className="site-header",
    )


def _account_links() -> list[Component]:
    actor = current_actor()
    if actor == GUEST:
        return [html.A(_("Sign in"), href=SIGN_IN)]
    links: list[Component] = []
    if actor.has("administrator"):
        links.append(html.A(_("Secretariat"), href="/secretaria"))
        links.append(html.A(_("Users"), href="/usuarios"))
    if actor != LOCAL:
        links += [
            html.A(actor.name, href="/cuenta", title=_("My account"), className="own-name"),
            html.Form(html.Button(_("Sign out")), action=SIGN_OUT, method="post"),
        ]
    return links


def _connection_warning() -> Component:
    """assets/web/fetch.js shows it while requests fail."""
    text = _("Zancudo does not answer, so this page may be out of date. Reload it shortly.")
    causes = [
        html.Div(notice(text, "problem")),
        html.Div(notice(_(PROXY_REFUSES_SIZE), "problem"), hidden=True),
    ]
    return html.Div(causes, id="connection-lost", className="connection-lost", hidden=True)


clientside_callback(ClientsideFunction("address", "remember"), Input(_ADDRESS, "data"))
