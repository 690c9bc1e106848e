"""What programs can lean on, as a set of lines: a later release may only add to them."""

import importlib
import inspect
import re
from pathlib import Path

import click

from app.cli import cli

ROOT = Path(__file__).parent.parent.parent
_PACKAGES = ("app", "services", "models", "data")


def command_lines(command=cli, path="zancudo"):
    yield path
    for position, parameter in enumerate(command.params):
        if isinstance(parameter, click.Argument):
            yield f"{path} <argument {position}>"
            continue
        for flag in (*parameter.opts, *parameter.secondary_opts):
            yield f"{path} {flag}"
            yield from (f"{path} {flag} {c}" for c in getattr(parameter.type, "choices", ()))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from command_lines(command.get_command(context, name), f"{path} {name}")


def route_lines(client):
    from app.web.site import all_pages

    for rule in client.application.url_map.iter_rules():
        address = re.sub(r"<[^>]+>", "<>", rule.rule)
        if not address.startswith("/_"):  # Dash's own
            yield from (f"{method} {address}" for method in rule.methods - {"HEAD", "OPTIONS"})
    for path, operations in client.get("/api/v1/openapi.json").json["paths"].items():
        for method, operation in operations.items():
            asked = (p["name"] for p in operation["parameters"] if p["in"] == "query")
            yield from (f"{method.upper()} /api/v1{path}?{name}" for name in asked)
    yield from (f"page {page.path}" for page in all_pages())


def public_names():
    """(module, name) of each `__all__`, and of each import that the docs show."""
    for package in _PACKAGES:
        for file in (ROOT / package).rglob("__init__.py"):
            if "__all__" in file.read_text(encoding="utf-8"):
                module = ".".join(file.parent.relative_to(ROOT).parts)
                yield from ((module, name) for name in importlib.import_module(module).__all__)
    shown = rf"^from ((?:{'|'.join(_PACKAGES)})[\w.]*) import ([\w, ]+)$"
    for page in (ROOT / "docs").glob("*.md"):
        for module, names in re.findall(shown, page.read_text(encoding="utf-8"), re.MULTILINE):
            yield from ((module, name) for name in names.split(", "))


def python_lines(module, name):
    found, path = getattr(importlib.import_module(module), name), f"{module}:{name}"
    yield path
    if callable(found):
        yield from _parameter_lines(found, path)
    if inspect.isclass(found):
        for owner in found.__mro__:
            if owner.__module__.startswith(_PACKAGES):
                for member in (n for n in vars(owner) if not n.startswith(("_", "model_"))):
                    yield f"{path}.{member}"
                    if inspect.isroutine(method := getattr(found, member, None)):
                        yield from _parameter_lines(method, f"{path}.{member}")


def _parameter_lines(function, path):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        by_position = parameter.kind <= parameter.POSITIONAL_OR_KEYWORD
        line = f"{path}({parameter.name}{f' at {position}' if by_position else ''})"
        yield line
        if parameter.default is not parameter.empty:
            yield f"{line} is optional"


def surface(client):
    names = (line for module, name in public_names() for line in python_lines(module, name))
    return {*command_lines(), *route_lines(client), *names}
