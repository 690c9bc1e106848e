"""A page's path and query, which hold all of its state."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

from flask import request

SIGN_IN, SIGN_OUT = "/entrar", "/salir"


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
