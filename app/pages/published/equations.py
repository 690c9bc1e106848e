"""A declaration's equations, typeset in plain HTML and in the order in which they are written."""

import ast
import re
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.i18n import _
from app.present.published.symbols import symbol
from models.published.declaration import Model

_SIGNS = {ast.Add: " + ", ast.Sub: " − "}


def equations(model: Model) -> list[Component]:
    rates = [
        _line(_fraction(["d", symbol(s.name)], ["d", html.Var("t")]), typeset(s.rate))
        for s in model.states
    ]
    defined = [_line(symbol(name), typeset(text)) for name, text in model.definitions.items()]
    if delay := model.delay:
        term = [symbol(delay.state), "(t − τ) exp(−", symbol(delay.decay), "τ)"]
        lags = [",  τ = ", symbol(delay.first), ", …, ", symbol(delay.last)]
        defined.append(_line(symbol(delay.name), ["Σ ", *term, *lags]))
    inputs = [html.Div([symbol(each.name), "(t): ", _(each.label)]) for each in model.signals]
    return [html.Div(lines, className="equations") for lines in (rates, defined, inputs) if lines]


def typeset(expression: str) -> list[Any]:
    # A trailing underscore keeps `lambda` a name.
    return _node(ast.parse(re.sub(r"\b[A-Za-z]\w*", r"\g<0>_", expression), mode="eval").body)


def _node(node: ast.expr) -> list[Any]:
    match node:
        case ast.Name(name):
            return [symbol(name[:-1])]
        case ast.Constant(value):
            return [str(value)]
        case ast.UnaryOp(ast.USub(), operand):
            return ["−", *_factor(operand)]
        case ast.BinOp(left, ast.Mult(), right):
            return [*_factor(left), "\u2009", *_factor(right)]
        case ast.BinOp(left, ast.Div(), right):
            return [_fraction(_node(left), _node(right))]
        case ast.BinOp(left, ast.Pow(), right):
            base = _node(left) if isinstance(left, ast.Name) else ["(", *_node(left), ")"]
            return [*base, html.Sup(_node(right))]
        case ast.BinOp(left, operator, right):
            return [*_node(left), _SIGNS[type(operator)], *_factor(right)]
    raise SyntaxError(ast.unparse(node))


def _factor(node: ast.expr) -> list[Any]:
    is_sum = isinstance(node, ast.BinOp) and type(node.op) in _SIGNS
    return ["(", *_node(node), ")"] if is_sum else _node(node)


def _fraction(above: list[Any], below: list[Any]) -> Component:
    slash = html.Span(" / ", className="visually-hidden")
    return html.Span([html.Span(above), slash, html.Span(below)], className="fraction")


def _line(left: Component, right: list[Any]) -> Component:
    return html.Div([left, " = ", *right], className="equation")
