"""A JSON Schema in words."""

from collections.abc import Callable

from pydantic.json_schema import JsonSchemaValue

from tools.reference.markdown import either, literal

_TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false"}
_FORMATS = {"date-time": "date and time", "binary": "file"}
_BOUNDS = {
    "minimum": "{} or more",
    "exclusiveMinimum": "above {}",
    "maximum": "up to {}",
    "exclusiveMaximum": "below {}",
    "maxLength": "up to {} characters",
    "minItems": "at least {}",
    "maxItems": "at most {}",
    "maxProperties": "at most {}",
}
_RANGES = (("minimum", "maximum"), ("minItems", "maxItems"))


def in_words(schema: JsonSchemaValue, address_of: Callable[[str], str]) -> str:
    """`address_of` says where a named schema is described."""

    def inner(part: JsonSchemaValue) -> str:
        text = in_words(part, address_of)
        return f"({text})" if " or " in text else text

    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return f"[{name}]({address_of(name)})"
    if options := schema.get("anyOf") or schema.get("oneOf"):
        words = list(dict.fromkeys(in_words(option, address_of) for option in options))
        # Else "list of number or null" would read as a list that may hold null.
        nested = any(word.startswith(("list", "map")) for word in words[:-1])
        return (", or ".join(words) if nested else either(words)) + _bounds(schema)
    if "const" in schema or "enum" in schema:
        return either(map(literal, schema.get("enum") or [schema["const"]]))
    if "prefixItems" in schema:
        return f"[{', '.join(map(inner, schema['prefixItems']))}]"
    if "items" in schema:
        return f"list{_bounds(schema)} of {inner(schema['items'])}"
    if isinstance(values := schema.get("additionalProperties"), dict):
        keys = schema.get("propertyNames", {})
        by = f" from {inner(keys)}" if "enum" in keys else ""
        return f"map{_bounds(schema)}{by} to {inner(values)}"
    if schema.get("format") in _FORMATS:
        return _FORMATS[schema["format"]]
    kinds = schema.get("type", "anything")
    names = (_TYPES.get(kind, kind) for kind in ([kinds] if isinstance(kinds, str) else kinds))
    return either(names) + _bounds(schema)


def _bounds(schema: JsonSchemaValue) -> str:
    found = {keyword: f"{schema[keyword]:,.15g}" for keyword in _BOUNDS if keyword in schema}
    for least, most in _RANGES:
        if found.keys() == {least, most}:
            return f" ({' to '.join(dict.fromkeys(found.values()))})"
    words = [_BOUNDS[keyword].format(number) for keyword, number in found.items()]
    return f" ({', '.join(words)})" if words else ""
