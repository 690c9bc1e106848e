"""A model's names as the papers write them: `beta_m` is β with a subscript m."""

import re
from html import escape

from dash import html
from dash.development.base_component import Component

_GREEK = dict(
    zip(
        ("alpha", "beta", "gamma", "delta", "theta", "lambda", "mu", "sigma", "tau", "phi", "Pi"),
        "αβγδθλμστφΠ",
        strict=True,
    )
) | {"dt": "Δt"}


def _parts(name: str) -> tuple[str, str, str]:
    """The letter, its subscript, and what follows."""
    ending = "(0)" if name.endswith("_0") else ""
    stem = name.removesuffix("_0")
    prime = "′" if stem.endswith("_prime") else ""
    match = re.fullmatch(r"([A-Za-z]+)(\d*)_?(\w*)", stem.removesuffix("_prime"))
    if not match:
        return name, "", ""
    return _GREEK.get(match[1], match[1]) + prime, match[2] + match[3], ending


def symbol(name: str) -> Component:
    letter, subscript, ending = _parts(name)
    parts = [html.Var(letter), html.Sub(subscript) if subscript else "", ending]
    return html.Span([part for part in parts if part != ""], className="symbol")


def chart_symbol(name: str) -> str:
    """In the markup that Plotly reads."""
    letter, subscript, ending = map(escape, _parts(name))
    return letter + (f"<sub>{subscript}</sub>" if subscript else "") + ending


def plain_symbol(name: str) -> str:
    letter, subscript, ending = _parts(name)
    return letter + (f"_{subscript}" if subscript else "") + ending
