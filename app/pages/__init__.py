"""The pages. Each is a package here that defines `PAGE`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from urllib.parse import parse_qsl, urlencode, urlsplit

from dash.development.base_component import Component
from flask import Blueprint, request

from app.discovery import import_modules


@dataclass(frozen=True)
class Address:
    path: str
    query: Mapping[str, str]

    @classmethod
    def parse(cls, text: str) -> "Address":
        parts = urlsplit(text)
        return cls(parts.path.rstrip("/") or "/", dict(parse_qsl(parts.query)))

    @classmethod
    def requested(cls) -> "Address":
        """In a plain route: the address that it was asked for."""
        return cls(request.path, request.args)

    def __str__(self) -> str:
        return f"{self.path}?{urlencode(self.query, safe=',')}" if self.query else self.path


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    """English, marked with `N_`."""
    layout: Callable[[Address], Component]
    menu_position: int | None = None
    prefixes: tuple[str, ...] = ()
    """Further addresses that this page answers, such as `/s/`."""
    routes: Blueprint | None = None
    """Plain Flask routes that the page needs, for uploads and downloads."""
    warm_up: Callable[[], None] | None = None


@cache
def all_pages() -> tuple[Page, ...]:
    return tuple(module.PAGE for module in import_modules(__name__))


def page_at(path: str) -> Page | None:
    path = path.rstrip("/") or "/"
    return next((p for p in all_pages() if path == p.path or path.startswith(p.prefixes)), None)
