"""Tell providers or insurers apart, from the codes and names that cases give."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache

from data.places import all_places, fold

Said = tuple[str | None, str | None, str | None]
"""A code, a name and a municipality."""


def institutions(said: Sequence[Said]) -> tuple[list[tuple[str, str | None]], dict[Said, int]]:
    """Each one's name and code, and where each of `said` is among them. The commonest go first.

    One is told by its code, and else by its name and municipality: many towns have a San Rafael.
    """
    plain = cache(lambda name: fold(name or ""))
    codes = {(plain(name), town): code for code, name, town in reversed(said) if code and name}
    keys: dict[Said, Hashable] = {}
    named: dict[Hashable, Said] = {}
    for code, name, town in said:
        if code or name:
            known = code or codes.get((plain(name), town))
            key = keys[code, name, town] = known or (plain(name), town)
            if key not in named or not named[key][1]:
                named[key] = known, name, town
    namesakes = Counter(plain(name) for _code, name, _town in named.values())
    in_town = Counter((plain(name), town) for _code, name, town in named.values())
    found = []
    for code, name, town in named.values():
        told = all_places()[town].name if town and in_town[plain(name), town] == 1 else code
        is_shared = name and told and namesakes[plain(name)] > 1
        found.append((f"{name} ({told})" if is_shared else name or code or "", code))
    positions = {key: n for n, key in enumerate(named)}
    return found, {each: positions[key] for each, key in keys.items()}
