"""Every command, with its options."""

from collections.abc import Iterator

import click

from app.cli import cli
from tools.reference.markdown import anchor, either, table
from tools.reference.schemas import in_words

_OPENING = """\
`--help` describes each command too. [api.md](../api.md) says how places and weeks are written, and
which route matches each command. An option that stands for a document's field, such as a limit of
`optimize` or a setting of `fit`, has that field's range and default in
[defaults.md](defaults.md)."""
_TYPES = {click.types.IntParamType: "integer", click.types.FloatParamType: "number"}


def blocks() -> Iterator[str]:
    root, *contexts = _contexts(click.Context(cli, info_name="zancudo"))
    yield "# Commands"
    yield _OPENING
    yield table(
        ["Command", "Purpose"],
        (
            [f"[`{each.info_name}`]({anchor(each.command_path)})", each.command.help or ""]
            for each in contexts
            if each.parent is root
        ),
    )
    for context in (root, *contexts):
        command = context.command
        usage = [context.command_path, *command.collect_usage_pieces(context)]
        options = (each for each in command.params if isinstance(each, click.Option))
        yield f"## `{context.command_path}`"
        yield command.help or ""
        yield f"    {' '.join(usage)}"
        yield table(
            ["Option", "Takes", "Default", "Meaning"],
            (_row(option, context) for option in options if not option.hidden),
        )


def _contexts(context: click.Context) -> Iterator[click.Context]:
    yield context
    if isinstance(group := context.command, click.Group):
        for name in group.list_commands(context):
            if command := group.get_command(context, name):
                yield from _contexts(click.Context(command, context, name))


def _row(option: click.Option, context: click.Context) -> list[str]:
    flags = ", ".join(f"`{flag}`" for flag in (*option.opts, *option.secondary_opts))
    default = option.to_info_dict()["default"]
    if option.required:
        shown = "required"
    else:
        shown = "" if default in (None, "", ()) or default is False else f"`{default}`"
    takes = "" if option.is_flag else _takes(option, context) + ", repeatable" * option.multiple
    return [flags, takes, shown, option.help or ""]


def _takes(option: click.Option, context: click.Context) -> str:
    if isinstance(option.type, click.Choice):
        return either(f"`{choice}`" for choice in option.type.choices)
    for kind, name in _TYPES.items():
        if isinstance(option.type, kind):
            info = dict(option.type.to_info_dict())
            ends = {f"{end}imum": info[end] for end in ("min", "max") if info.get(end) is not None}
            return in_words({"type": name, **ends}, anchor)
    return f"`{option.metavar}`" if option.metavar else option.make_metavar(context).lower()
