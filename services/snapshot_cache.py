"""Results that are kept as long as their snapshot is."""

import weakref
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

from data.snapshot import Snapshot

CachedFunction = TypeVar("CachedFunction", bound=Callable[..., Any])


def per_snapshot(size: int) -> Callable[[CachedFunction], CachedFunction]:
    """As `lru_cache`, for a function whose first argument is a snapshot.

    A plain `lru_cache` would keep the whole grid of every outdated snapshot in memory.
    """

    def decorate(function: CachedFunction) -> CachedFunction:
        name = f"{function.__module__}.{function.__qualname__}"

        @wraps(function)
        def cached(snapshot: Snapshot, *arguments: Any) -> Any:
            caches = vars(snapshot)
            if name not in caches:
                # Weakly, so that a snapshot is freed at once, and not when cycles are collected.
                own = weakref.ref(snapshot)
                caches[name] = lru_cache(size)(lambda *given: function(own(), *given))
            return caches[name](*arguments)

        return cast(CachedFunction, cached)

    return decorate
