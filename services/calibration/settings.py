"""The settings of a run: a request body, a job's argument and a saved row alike."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, TypeAdapter, model_validator
from pydantic.json_schema import JsonSchemaValue

from data.messages import InputError
from models.calibration.fitting import Method
from models.calibration.sobol import Estimator
from services.documents.fields import MOST_WEEKS, DocumentPart, Number, Week, Whole

ShortText = Annotated[str, Field(max_length=200)]
Amount = Annotated[Number, Field(ge=0, le=1e12)]
RelativeRange = Annotated[Number, Field(gt=0, le=1)] | None
"""Each factor moves by this share of its value, both ways; with None, between its bounds."""
CurveSummary = Literal["squared-error", "total", "peak"]
DEFAULT_STARTS: dict[Method, int] = {"least-squares": 48, "evolution": 8, "nelder-mead": 8}


class Series(DocumentPart):
    """A stored place and period, or given `values`, one a week and null where unknown."""

    place: ShortText | None = None
    first: Annotated[Week | None, Field(alias="from")] = None
    last: Annotated[Week | None, Field(alias="to")] = None
    values: Annotated[tuple[Amount | None, ...] | None, Field(max_length=MOST_WEEKS)] = None
    name: ShortText = ""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.place is None) == (self.values is None):
            raise InputError("Give either a place or the weekly values.")
        return self


class RunSettings(DocumentPart):
    version: Literal[1] = 1
    seed: Annotated[Whole, Field(ge=0, le=2**32 - 1)] = 0

    def to_json(self) -> dict[str, Any]:
        """With every default written out, so that a saved run says all that it used."""
        return self.model_dump(mode="json", by_alias=True)


class OfModel(RunSettings):
    model: ShortText
    changes: dict[ShortText, Any] = Field({}, alias="set", max_length=400)


class OfFactors(OfModel):
    free: Annotated[tuple[ShortText, ...] | None, Field(max_length=100)] = None
    """None for the model's own choice. A factor that is given bounds is free too."""
    bounds: dict[ShortText, tuple[Number, Number]] = Field({}, max_length=100)


class FitSearch(RunSettings):
    series: Series
    method: Method = "least-squares"
    starts: Annotated[Whole, Field(ge=1, le=2000)] | None = None
    smoothing: Annotated[Whole, Field(ge=0, le=52)] = 0
    """Weeks in the moving average; 0 for none."""

    @property
    def start_count(self) -> int:
        return self.starts or DEFAULT_STARTS[self.method]

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "starts": self.start_count}


class Fit(FitSearch, OfFactors):
    kind: Literal["fit"]


class Comparison(FitSearch):
    kind: Literal["comparison"]
    models: Annotated[tuple[ShortText, ...], Field(max_length=20)]


class MonteCarlo(OfFactors):
    kind: Literal["bands"]
    spread: RelativeRange = 0.05
    samples: Annotated[Whole, Field(ge=100, le=20_000)] = 1000


class OneAtATime(OfFactors):
    kind: Literal["one-at-a-time"]
    spread: RelativeRange = 0.25


class Subcontour(OfFactors):
    kind: Literal["csb"]
    tolerance: Annotated[Number, Field(ge=0.01, le=1)] = 0.3
    samples: Annotated[Whole, Field(ge=500, le=20_000)] = 1000


class Sobol(OfFactors):
    kind: Literal["sensitivity"]
    spread: RelativeRange = 0.01
    samples: Annotated[Whole, Field(ge=16, le=131_072)] = 6000
    estimator: Estimator = "saltelli"
    summary: CurveSummary = "squared-error"


class Hopfield(OfModel):
    """With neither `series` nor `table`, it runs on a simulated series whose rates are known."""

    kind: Literal["hopfield"]
    series: Series | None = None
    table: Annotated[tuple[tuple[Amount, ...], ...] | None, Field(max_length=2000)] = None
    iterations: Annotated[Whole, Field(ge=1, le=5000)] = 50
    noise: Annotated[Number, Field(ge=0, le=0.5)] = 0.02


AnySettings = Fit | Comparison | MonteCarlo | OneAtATime | Subcontour | Sobol | Hopfield
RUN_KINDS: dict[str, type[AnySettings]] = {
    get_args(kind.model_fields["kind"].annotation)[0]: kind for kind in get_args(AnySettings)
}


def parse_settings(document: object) -> AnySettings:
    kind = document.get("kind") if isinstance(document, dict) else None
    if not isinstance(kind, str) or kind not in RUN_KINDS:
        raise InputError("This must be one of: {expected}.", field="kind", expected=list(RUN_KINDS))
    return RUN_KINDS[kind].parse(document)


def settings_schema() -> JsonSchemaValue:
    return TypeAdapter(AnySettings).json_schema()
