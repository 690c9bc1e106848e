"""Where compiled code is kept: numba's kernels, and the published models' steps."""

import hashlib
import os
import secrets
from contextlib import suppress
from pathlib import Path

import models
from data.settings import EnvironmentVariable, home_folder
from models.integration import code_cache

_PREFIX = "kernels-"


class CodeFolder:
    """Machine code in files, each after its checksum: loading a damaged one would crash."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str, /) -> bytes | None:
        try:
            stored = (self.folder / key).read_bytes()
        except OSError:
            return None
        return stored[32:] if _checksum(key, stored[32:]) == stored[:32] else None

    def __setitem__(self, key: str, code: bytes, /) -> None:
        with suppress(OSError):  # it is only compiled again next time
            self.folder.mkdir(parents=True, exist_ok=True)
            partial = self.folder / f"{secrets.token_hex(8)}.tmp"
            try:
                partial.write_bytes(_checksum(key, code) + code)
                partial.replace(self.folder / key)
            finally:
                partial.unlink(missing_ok=True)


def _checksum(key: str, code: bytes) -> bytes:
    return hashlib.sha256(key.encode() + code).digest()


def configure() -> None:
    """Point numba at a writable folder named after the kernels' sources.

    numba's own choice fails where the package is read-only, and it serves stale code after a
    jitted helper in another file changes. This must run before numba is imported.
    """
    base = Path(EnvironmentVariable.NUMBA_CACHE_DIR.read() or home_folder() / "cache")
    if base.name.startswith(_PREFIX):  # inherited from a parent process
        base = base.parent
    digest = hashlib.sha256()
    for path in sorted(Path(models.__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        # The solver's driver also compiles plain functions from the files beside it.
        if b"njit" in source or b"numba" in source or path.parent.name == "integration":
            digest.update(source)
    os.environ["NUMBA_CACHE_DIR"] = str(base / f"{_PREFIX}{digest.hexdigest()[:16]}")
    code_cache.current = CodeFolder(base / "steps")
