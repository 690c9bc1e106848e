"""The kinds of intervention. Each module here declares one, and is found by being here."""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator

from services.documents.fields import RawDocument
from services.planning.intervention import Intervention


def _declared() -> Iterator[type[Intervention]]:
    for found in pkgutil.iter_modules(__path__, f"{__name__}."):
        for member in vars(importlib.import_module(found.name)).values():
            is_kind = isinstance(member, type) and issubclass(member, Intervention)
            if is_kind and member.__module__ == found.name and member.is_complete():
                yield member


# This is also the order of delivery: a rule comes last, as it reacts to what the others achieve.
INTERVENTIONS = {
    kind.kind_name(): kind
    for kind in sorted(_declared(), key=lambda kind: (bool(kind.in_place_of), kind.position))
}
TOOLS = {name: kind for name, kind in INTERVENTIONS.items() if not kind.in_place_of}
"""The kinds whose dates and cost are known beforehand, as a rule's are not."""


def interventions_of(entries: Iterable[RawDocument]) -> tuple[Intervention, ...]:
    return tuple(INTERVENTIONS[entry["kind"]].model_validate(entry) for entry in entries)


def by_kind(entries: Iterable[Intervention]) -> dict[type[Intervention], list[Intervention]]:
    """In the order in which the kinds first appear."""
    groups: dict[type[Intervention], list[Intervention]] = {}
    for entry in entries:
        groups.setdefault(type(entry), []).append(entry)
    return groups
