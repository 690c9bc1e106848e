"""Requests that come through a proxy: telling that they do, and who really sent them."""

import logging
import re
from collections.abc import Iterable
from functools import cache
from ipaddress import IPv4Address, IPv6Address, ip_address
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Response, render_template, request

from app.access.exposure import host_name, is_loopback
from app.i18n import _
from app.web.requests import ADDRESS_HIDDEN
from data.messages import N_
from data.settings import public_url, trusted_proxies

_PROXY_HEADERS = re.compile(
    r"HTTP_(FORWARDED|VIA|X_FORWARDED_.*|X_ORIGINAL_.*|X_ARR_.*|.*(REAL|CLIENT|CONNECTING)_IP)"
)
_FORWARDED_FOR = re.compile(r'\bfor="?([^";,]*)', re.IGNORECASE)
_LONGEST_LOCATION = 2000  # nginx answers 502 when a reply's headers pass 4 kB
_NO_ADDRESS = N_(
    "The proxy does not say who its visitors are, so wrong passwords are counted by browser, "
    "which is weaker. Have it set X-Forwarded-For."
)
_log = logging.getLogger(__name__)


def behind_proxy(application: WSGIApplication) -> WSGIApplication:
    """Make a request that came through a proxy look as its browser sent it."""

    def adapted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if url := public_url():
            name = host_name(environ.get("HTTP_HOST", ""))
            if name == url.hostname or is_loopback(name):  # some proxies send their target's name
                environ.update({"HTTP_HOST": url.netloc, "wsgi.url_scheme": url.scheme})
        is_secure = bool(url and url.scheme == "https")  # Zancudo speaks no TLS: there is a proxy
        if (is_secure or came_through_proxy(environ)) and _is_believed(environ, is_secure):
            if address := _forwarded_address(environ):
                environ["REMOTE_ADDR"] = str(address)
            elif environ.get("PATH_INFO") != "/healthz":  # monitors come straight
                environ[ADDRESS_HIDDEN] = True
                warn_once(_NO_ADDRESS)
        return application(environ, start_response)

    return adapted


def came_through_proxy(environ: WSGIEnvironment) -> bool:
    """As far as can be told: a tunnel, or a proxy that adds no header, may leave no trace."""
    if any(map(_PROXY_HEADERS.fullmatch, environ)):
        return True
    # nginx asks to close each connection, which neither HTTP/1.0 nor a browser has cause to do.
    is_old = environ.get("SERVER_PROTOCOL") == "HTTP/1.0"
    is_browser = "HTTP_SEC_FETCH_SITE" in environ or "HTTP_UPGRADE_INSECURE_REQUESTS" in environ
    return environ.get("HTTP_CONNECTION", "").lower() == "close" and (is_old or is_browser)


def spare_long_redirect(response: Response) -> Response:
    """A page's address can be long. The browser is then sent there by a page, not a header."""
    address = response.headers.get("Location", "")
    if len(address) > _LONGEST_LOCATION and (public_url() or came_through_proxy(request.environ)):
        del response.headers["Location"]
        response.status_code = 200
        response.set_data(render_template("onward.html", title=_("Continue"), address=address))
    return response


@cache
def warn_once(text: str) -> None:
    _log.warning(_(text))


def _is_believed(environ: WSGIEnvironment, is_secure: bool) -> bool:
    peer, networks = _address(environ.get("REMOTE_ADDR", "")), trusted_proxies()
    if peer and (peer.is_loopback or any(peer in network for network in networks)):
        return True
    return is_secure and not networks


def _forwarded_address(environ: WSGIEnvironment) -> IPv4Address | IPv6Address | None:
    """The last that is not one of our proxies. Those before it are the visitor's own word."""
    chain = (
        environ.get("HTTP_X_FORWARDED_FOR")
        or ",".join(_FORWARDED_FOR.findall(environ.get("HTTP_FORWARDED", "")))
        or environ.get("HTTP_X_REAL_IP", "")
    )
    networks, address = trusted_proxies(), None
    for entry in reversed(chain.split(",")):
        address = _address(entry.strip())
        if not address or not any(address in network for network in networks):
            break
    return address


def _address(text: str) -> IPv4Address | IPv6Address | None:
    """Without the port that some proxies add, which changes with each connection."""
    for candidate in (text, host_name(text) or ""):
        try:
            address = ip_address(candidate.partition("%")[0])
        except ValueError:
            continue
        return getattr(address, "ipv4_mapped", None) or address
    return None
