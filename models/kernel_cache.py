"""numba's cache of kernels, made safe: what cannot be read or kept is only compiled again.

numba trusts its files. A short one stops it with EOFError, and a garbled one may still unpickle,
into machine code that crashes or gives wrong numbers.
"""

import hashlib
import io
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_log = logging.getLogger(__name__)


def cached_njit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """In place of `numba.njit(cache=True)`."""

    def decorate(function: Callable[..., Any]) -> Any:
        kernel = numba.njit(**options)(function)
        if not numba.config.DISABLE_JIT:
            try:
                kernel._cache = _ForgivingCache(function)
            except RuntimeError:  # numba found no folder that it may write to
                _warn_once()
        return kernel

    return decorate


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        # The folder is named after all the sources, which matters where numba had to use another.
        stamp = self._impl.locator.get_source_stamp(), Path(numba.config.CACHE_DIR).name
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: object, compiled: object) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            _warn_once()


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Each file ends in its checksum, which pickle does not read."""

    def save(self, key: object, code: object) -> None:
        super().save(key, (self._label(key), code))

    def load(self, key: object) -> object:
        # An index that was written anew may point to a file left over from another signature.
        label, code = super().load(key) or (None, None)
        return code if label == self._label(key) else None

    def _label(self, key: object) -> object:
        return self._index_name, self._version, self._source_stamp, key

    def _load_index(self) -> object:
        with suppress(Exception):  # a whole file may name a class that has since moved
            if _is_whole(self._index_path):
                return super()._load_index()
        return {}

    def _load_data(self, name: str) -> object:
        with suppress(Exception):
            if _is_whole(self._data_path(name)):
                return super()._load_data(name)
        return None

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        with super()._open_for_write(path) as file:
            file.write(content.getvalue() + _checksum(path, content.getvalue()))


def _is_whole(path: str) -> bool:
    stored = Path(path).read_bytes()
    return stored[-_CHECKSUM_BYTES:] == _checksum(path, stored[:-_CHECKSUM_BYTES])


def _checksum(path: str, content: bytes) -> bytes:
    return hashlib.sha256(Path(path).name.encode() + content).digest()


@cache
def _warn_once() -> None:
    _log.warning(
        "Compiled code cannot be kept in %s, so every start compiles it again. The disk may be "
        "full, or the folder read-only.",
        numba.config.CACHE_DIR or "numba's cache",
    )
