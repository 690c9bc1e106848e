"""What a breakdown is: the columns that it reads, and how their cells become a label."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar, cast

import orjson

from data.places import fold

CaseLabel = TypeVar("CaseLabel", bound=str | int | tuple[str | int | None, ...])

LONGEST_NAME = 32
# Words of headings. So few people share a barrio and an age that a count could single one out.
_BARRIO = {"bar", "barrio", "vereda"}
_AGE_OR_SEX = {"edad", "age", "etario", "etareo", "nto", "nacimiento", "sexo", "sex", "genero"}


@dataclass(frozen=True)
class ListColumn:
    """A column of a line list. Its `kind` says what a label function gets for a cell:

    - `text`: trimmed text, or None if it is missing.
    - `number`: a whole number, or None.
    - `sex`: `M`, `F` or None.
    - `date`: a tuple of the dates that it can be. There are two, day first and then month first,
      where the file does not show its order, and none where there is no date.
    - `any_date`: the same, but with both readings even where the column seems to show its order.
    """

    headings: Sequence[str]
    """Best first. Case, accents, spaces and punctuation do not matter."""
    kind: Literal["text", "number", "sex", "date", "any_date"] = "text"
    optional: bool = False
    """If so, a file without it is read as if its cells were empty."""
    like: str = ""
    """A pattern for further headings, over their letters and digits alone, in lower case."""
    read: Callable[[Any], Hashable] | None = None
    """Turns a text or a number into what the label function gets."""
    absent: str | None = None
    """What the label function gets in a file without it, to tell that from an empty cell."""
    secondary: bool = False
    """If so, it is not enough for a file to have the breakdown."""
    may_name_people: bool = False
    """If so, a rare cell that holds its own row's patient's name is read as empty."""

    def __post_init__(self) -> None:
        if isinstance(self.headings, str) or not self.headings:
            raise ValueError("A column needs a list of headings.")


@dataclass(frozen=True, eq=False)
class Breakdown(Generic[CaseLabel]):
    name: str
    """The store keeps it, so labels that change their meaning need a new name."""
    columns: Sequence[ListColumn]
    label: Callable[..., CaseLabel | None]
    """Takes a value for each column. None is a case whose label is unknown."""

    def __post_init__(self) -> None:
        if not 0 < len(self.name) <= LONGEST_NAME or not self.columns:
            raise ValueError(
                f"A breakdown needs a name of 1 to {LONGEST_NAME} letters and a column."
            )
        words = {w for column in self.columns for h in column.headings for w in fold(h).split()}
        if words & _BARRIO and words & _AGE_OR_SEX:
            raise ValueError(f"The breakdown {self.name} crosses a barrio with age or sex.")

    def key_of(self, *values: object) -> str:
        """The label of these values as JSON, the form in which drafts and the store keep it."""
        return orjson.dumps(self.label(*values)).decode()

    def labels_of(self, keys: Iterable[str]) -> list[CaseLabel | None]:
        labels = orjson.loads(f"[{','.join(keys)}]")
        return [cast(CaseLabel, tuple(each)) if type(each) is list else each for each in labels]
