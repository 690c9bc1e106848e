"""openapi.json, for a person."""

from collections.abc import Iterator

from pydantic.json_schema import JsonSchemaValue

from app.api.openapi import describe_api
from tools.reference import defaults
from tools.reference.markdown import anchor, literal, table
from tools.reference.schemas import in_words

_OPENING = """\
Every route is under `{prefix}`, and `{prefix}/openapi.json` says the same to programs.
[api.md](../api.md) has the conventions. {promise}"""
_ON_DOCUMENTS = """\
These are the answers, and the bodies that wrap a document. The documents that users write, such as
a scenario, are in [defaults.md](defaults.md). A field marked *optional* may be absent. A map is a
JSON object whose keys are names, codes or years."""


def blocks() -> Iterator[str]:
    api: JsonSchemaValue = describe_api()
    operations = {
        f"{method.upper()} {path}": operation
        for path, methods in api["paths"].items()
        for method, operation in methods.items()
    }
    first, *others = (operation["parameters"] for operation in operations.values())
    common = [parameter for parameter in first if all(parameter in each for each in others)]
    yield "# HTTP API"
    yield _OPENING.format(prefix=api["servers"][0]["url"], promise=api["info"]["description"])
    yield table(
        ["Topic", "Route", "Purpose"],
        (
            [each["tags"][0], f"[`{name}`]({anchor(name)})", each["summary"]]
            for name, each in operations.items()
        ),
    )
    yield "## On every route"
    yield _parameters(common)
    yield f"A request that fails is answered with a [Refusal]({anchor('Refusal')}), and one of:"
    statuses = {s: r["description"] for o in operations.values() for s, r in _refusals(o).items()}
    yield table(["Status", "Meaning"], sorted(statuses.items()))
    yield "## Routes"
    for name, operation in operations.items():
        yield f"### `{name}`"
        yield f"{operation['summary']} {operation.get('description', '')}".strip()
        yield _parameters([each for each in operation["parameters"] if each not in common])
        yield "\n".join(_exchange(operation))
    yield "## Documents"
    yield _ON_DOCUMENTS
    for name, schema in api["components"]["schemas"].items():
        if name not in defaults.described_names():
            yield f"### {name}"
            yield schema.get("description", "")
            yield _fields(schema)


def _parameters(parameters: list[JsonSchemaValue]) -> str:
    rows = (
        [
            f"`{each['name']}`",
            each["in"] + ", required" * (each["required"] and each["in"] == "query"),
            _words(each["schema"]),
            _default(each["schema"]),
            each["description"],
        ]
        for each in parameters
    )
    return table(["Parameter", "In", "Takes", "Default", "Meaning"], rows)


def _exchange(operation: JsonSchemaValue) -> Iterator[str]:
    if body := operation.get("requestBody"):
        yield f"- Body{'' if body['required'] else ', optional'}: {_content(body)}"
    refusals = _refusals(operation)
    for status, response in operation["responses"].items():
        if status not in refusals:
            yield f"- Answer, {status}: {_content(response)}"
    plain = _content(refusals["503"])
    listed = (s if _content(r) == plain else f"{s} ({_content(r)})" for s, r in refusals.items())
    yield f"- Refusals: {', '.join(listed)}"


def _refusals(operation: JsonSchemaValue) -> JsonSchemaValue:
    return {status: each for status, each in operation["responses"].items() if status >= "400"}


def _content(message: JsonSchemaValue) -> str:
    return ", or ".join(
        (_words(each["schema"]) if "schema" in each else "a file")
        + ("" if media_type == "application/json" else f" as `{media_type}`")
        for media_type, each in message["content"].items()
    )


def _fields(schema: JsonSchemaValue) -> str:
    rows = (
        [
            f"`{name}`" + ("" if name in schema.get("required", ()) else " *optional*"),
            _words(field),
            _default(field),
            field.get("description", ""),
        ]
        for name, field in schema["properties"].items()
    )
    return table(["Field", "Holds", "Default", "Meaning"], rows)


def _default(schema: JsonSchemaValue) -> str:
    """That of a whole document is in its own table."""
    default = schema.get("default")
    return "" if default is None or isinstance(default, dict) else literal(default)


def _words(schema: JsonSchemaValue) -> str:
    return in_words(
        schema, lambda name: "defaults.md" * (name in defaults.described_names()) + anchor(name)
    )
