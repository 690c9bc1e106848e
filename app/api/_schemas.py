"""JSON Schemas of the types that routes take and give, as `app.web.json_text` writes them."""

import ast
import inspect
import itertools
import textwrap
from collections.abc import Hashable, Mapping
from functools import cache
from typing import Any, TypeVar, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema
from typing_extensions import get_original_bases

from data.messages import Message
from services.documents.fields import About, DocumentPart

COMPONENT = "#/components/schemas/"
SchemaKey = TypeVar("SchemaKey", bound=Hashable)
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def schemas_of(
    types: Mapping[SchemaKey, object],
) -> tuple[dict[SchemaKey, JsonSchemaValue], dict[str, JsonSchemaValue]]:
    """Each type's schema, and the named components that they refer to."""
    # One adapter for all, so that its configuration reaches the documents inside.
    together: Any = tuple.__class_getitem__(tuple(types.values()))
    adapter = TypeAdapter(together, config=ConfigDict(arbitrary_types_allowed=True))
    whole = adapter.json_schema(ref_template=COMPONENT + "{model}", schema_generator=_Generator)
    return dict(zip(types, whole["prefixItems"], strict=True)), whole.get("$defs", {})


class _Generator(GenerateJsonSchema):
    def is_instance_schema(self, schema: core_schema.IsInstanceSchema) -> JsonSchemaValue:
        if schema["cls"] is Message:
            return {"type": "string"}
        if schema["cls"] is np.ndarray:
            return {"type": "array", "items": {"type": ["number", "null"]}}
        return super().is_instance_schema(schema)

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        """After a validator, pydantic leaves a bound under its own name, which no tool reads."""
        found = super().generate_inner(schema)
        return {_BOUNDS.get(keyword, keyword): value for keyword, value in found.items()}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        return _described(super().model_schema(schema), schema["cls"])

    def typed_dict_schema(self, schema: core_schema.TypedDictSchema) -> JsonSchemaValue:
        return _described(super().typed_dict_schema(schema), schema["cls"])

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        """Fields stay in their declared order."""
        return value


def _field_notes(owner: type) -> dict[str, str]:
    """Each field's docstring, or else its `About`, under the name that it has in JSON."""
    notes = _docstrings(owner)
    if issubclass(owner, DocumentPart):
        notes = {name: _in_words(about) for name, about in owner.described_fields()} | notes
    if issubclass(owner, BaseModel):
        fields = owner.model_fields
        return {fields[name].alias or name: notes[name] for name in fields if name in notes}
    return notes


def _described(schema: JsonSchemaValue, owner: type) -> JsonSchemaValue:
    if "description" not in schema and hasattr(owner, "title"):  # an intervention
        schema["description"] = f"{owner.title}."
    notes = _field_notes(owner)
    for name, field in schema.get("properties", {}).items():
        if name in notes:
            field["description"] = notes[name]
    return schema


def _in_words(about: About) -> str:
    unit = "a share" if about.unit == "%" else about.unit if about.rate == 1 else ""
    return f"{about.label}{f' ({unit})' if unit else ''}. {about.help}".strip()


@cache
def _docstrings(owner: type) -> dict[str, str]:
    """pydantic's own reading of them would slow start-up, and misses a TypedDict's bases."""
    if not owner.__module__.startswith(("app.", "services.", "models.", "data.")):
        return {}
    notes: dict[str, str] = {}
    for base in reversed(get_original_bases(owner)):
        if isinstance(parent := get_origin(base) or base, type):
            notes |= _docstrings(parent)
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(owner))).body
    except OSError:  # made by a call, with no class statement
        return notes
    for pair in itertools.pairwise(getattr(definition, "body", ())):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str(text))):
                notes[name] = " ".join(text.split())
    return notes
