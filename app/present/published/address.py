"""How a published model and its settings are written in an address."""

from collections.abc import Mapping

from app.web.addresses import Address
from data.weeks import week_label
from services.published import DEFAULT_MODEL, parse_changes

MODELS_PATH = "/modelos"
NO_OVERLAY = "none"
"""As the `place` of an address: no reported cases are laid over the curve."""
_SHARED_BY_TABS = ("model", "set", "place", "from", "to")


def read_model(address: Address) -> tuple[str, dict[str, str]]:
    """The model's name and the changes, as `configure` takes them."""
    pairs = [pair for pair in address.query.get("set", "").split(",") if pair]
    return address.query.get("model") or DEFAULT_MODEL, parse_changes(pairs)


def model_query(
    name: str,
    changes: Mapping[str, float | str],
    place: str | None = None,
    start: int | str | None = None,
) -> dict[str, str]:
    """`place` and `start`, a week, choose the reported cases that are laid over the curve."""
    query = {
        "model": name,
        "set": ",".join(f"{key}:{_written(value)}" for key, value in changes.items()),
        "place": place,
        "from": start if start is None or isinstance(start, str) else week_label(start),
    }
    return {key: value for key, value in query.items() if value}


def shared_query(state: Mapping[str, str]) -> dict[str, str]:
    """What the pages under /modelos take with them from one to another."""
    return {name: state[name] for name in _SHARED_BY_TABS if state.get(name)}


def _written(value: float | str) -> str:
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")
