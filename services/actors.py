"""Who is acting, and what they may do."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from data.messages import N_, ForbiddenError, Message
from data.places import COUNTRY, all_places

Role = Literal["guest", "viewer", "editor", "administrator"]
"""Each may do all that the one before may. A guest has not signed in."""

ROLE_NAMES: dict[Role, str] = {
    "viewer": N_("Viewer"),
    "editor": N_("Editor"),
    "administrator": N_("Administrator"),
}
_RANKS = get_args(Role)
_PLACES_NAMED = 5


@dataclass(frozen=True)
class Actor:
    name: str
    role: Role
    territory: tuple[str, ...] = (COUNTRY,)
    """The places whose data an editor may change."""

    def has(self, role: Role) -> bool:
        return _RANKS.index(self.role) >= _RANKS.index(role)

    def require(self, role: Role) -> None:
        if not self.has(role):
            raise ForbiddenError(
                "This needs the role “{role}”. Ask an administrator for it.",
                role=Message(ROLE_NAMES[role]),
            )

    def covers(self, place: str) -> bool:
        """Whether all of a place, or a department's unplaced cases (`68000`), is theirs."""
        owned = set(self.territory)
        if "11001" in owned:  # Bogotá is both a municipality and a department
            owned.add("11")
        return self.has("administrator") or bool(owned & {COUNTRY, place, place[:2]})

    def require_territory(self, places: Iterable[str]) -> None:
        """Refuse all but an editor of every one of these places. National data are `CO`."""
        self.require("editor")
        if outside := sorted({place for place in places if not self.covers(place)}):
            raise ForbiddenError(
                "You may change the data of {territory} only, not of {outside}.",
                field="territory",
                territory=_names(list(self.territory)),
                outside=_names(outside),
            )


LOCAL = Actor("local", "administrator")
"""Whoever runs a command, or opens a dashboard that has no accounts."""

GUEST = Actor("guest", "guest", ())


def _names(codes: list[str]) -> list[str]:
    places = all_places()
    names = [places[code].full_name if code in places else code for code in codes]
    return names if len(names) <= _PLACES_NAMED else [*names[:_PLACES_NAMED], "…"]
