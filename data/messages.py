"""Text for people, kept as an English template until the app knows the reader's language."""

from typing import final

from typing_extensions import TypedDict


def N_(text: str) -> str:
    """Mark English text for the translation catalogues, without translating it yet."""
    return text


@final
class StoredMessage(TypedDict):
    """A message as plain data, still untranslated."""

    template: str
    params: dict[str, object]


class Message:
    """A template with `{name}` places.

    Numbers and dates among the values are written in the reader's format, so pass a year, a
    row number or a code as a string. A value may itself be a `Message`, or a list.
    """

    def __init__(self, template: str, /, **params: object) -> None:
        self.template, self.params = template, params

    def __str__(self) -> str:
        return self.template.format(**{name: _plain(value) for name, value in self.params.items()})

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.template)

    def to_json(self) -> StoredMessage:
        return {"template": self.template, "params": {k: _pack(v) for k, v in self.params.items()}}

    @classmethod
    def from_json(cls, packed: StoredMessage) -> "Message":
        return cls(packed["template"], **{k: _unpack(v) for k, v in packed["params"].items()})


class InputError(ValueError):
    """Input that cannot be used. `field` names the field or option at fault."""

    def __init__(self, template: str, /, *, field: str | None = None, **params: object) -> None:
        super().__init__(template)
        self.template, self.field, self.params = template, field, params

    @property
    def message(self) -> Message:
        return Message(self.template, **self.params)

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else str(self.message)


class NotFoundError(InputError):
    """The thing asked for does not exist."""


class ConflictError(InputError):
    """Somebody else changed the thing first."""


class ForbiddenError(InputError):
    """Whoever asks is not allowed to do this."""


class UnknownUserError(InputError):
    """Whoever asks has not proved who they are."""


class TooManyAttemptsError(InputError):
    """Whoever asks must wait before trying again."""


class UnavailableError(InputError):
    """The server cannot do this now, and may be able to later."""


def _plain(value: object) -> object:
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else value


def _pack(value: object) -> object:
    if isinstance(value, Message):
        return value.to_json()
    if isinstance(value, list | tuple):
        return [_pack(item) for item in value]
    if hasattr(value, "item"):  # a NumPy scalar
        return value.item()
    return value if isinstance(value, int | float | None) else str(value)


def _unpack(value: object) -> object:
    if isinstance(value, dict):
        return Message.from_json({"template": value["template"], "params": value["params"]})
    return [_unpack(item) for item in value] if isinstance(value, list) else value
