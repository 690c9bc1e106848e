"""How a document's fields are declared. Checks, forms and exports all come from this."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    ValidationError,
)

from data.messages import N_, InputError
from data.weeks import parse_week, week_label
from services.documents.refusals import refusal

ASSUMED = N_("assumption")
MOST_WEEKS = 1044
"""Twenty years."""

RawDocument = dict[str, Any]
"""A document, or a part of one, as JSON has it. Parse it before reading its fields."""


def shaped_as(model: Any) -> GetPydanticSchema:
    """Marks a `RawDocument` in a result, so that its schema is that of the model that parses it."""
    return GetPydanticSchema(lambda _type, handler: handler.generate_schema(model))


class DocumentPart(BaseModel):
    """Any object of the document. A default is part of the format, and never changes."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @classmethod
    def parse(cls, document: object, tags: Collection[str] = ()) -> Self:
        """The `InputError` names the first field at fault. See `refusal` for `tags`."""
        try:
            return cls.model_validate(document)
        except ValidationError as error:
            raise refusal(error, tags) from None

    @classmethod
    def described_fields(cls) -> Iterator[tuple[str, "About"]]:
        for name, field in cls.model_fields.items():
            yield from ((name, about) for about in field.metadata if isinstance(about, About))

    def to_json(self) -> RawDocument:
        """The fields that were given, as in a file."""
        return self.model_dump(mode="json", exclude_unset=True)


@dataclass(frozen=True)
class About:
    """A field in words, in English. A unit of `%` is stored as a share."""

    label: str
    unit: str = ""
    help: str = ""
    source: str = ""
    slider: tuple[float, float, float] | None = None
    """Lowest, highest and step, in the unit shown. Typed values may go beyond."""
    main: bool = True
    """False for a field that most people leave alone."""
    group: str = ""
    """The title that it stands under, where a form has several."""
    rate: float = 1
    """For a price shown in pesos, how many make a dollar."""

    @property
    def scale(self) -> float:
        """From the stored value to the one shown."""
        return 100 if self.unit == "%" else self.rate

    def shown(self, value: float | None) -> float | None:
        return None if value is None else round(value * self.scale, 10 if self.rate == 1 else 2)

    def shown_limits(self, params: Mapping[str, object]) -> dict[str, object]:
        """An error's values, with a share's limits as the percentages that were typed."""
        return {n: v * self.scale if isinstance(v, int | float) else v for n, v in params.items()}


def _only_numbers(value: object) -> object:
    if isinstance(value, str | bool):  # "1.000" is a thousand to the writer, and one to pydantic
        raise InputError("This must be a number.")
    return value


Number = Annotated[float, BeforeValidator(_only_numbers)]
Whole = Annotated[int, BeforeValidator(_only_numbers)]
Share = Annotated[Number, Field(ge=0, le=1)]
Price = Annotated[Number, Field(ge=0, le=1_000_000)]
Count = Annotated[Whole, Field(ge=0, le=1_000_000_000)]
Weeks = Annotated[Whole, Field(ge=1, le=MOST_WEEKS)]
Week = Annotated[str, AfterValidator(lambda text: week_label(parse_week(text)))]
