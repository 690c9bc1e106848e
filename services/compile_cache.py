"""Where numba keeps compiled kernels."""

import hashlib
import os
from pathlib import Path

import models
from data.settings import home_folder

_PREFIX = "kernels-"


def configure() -> None:
    """Point numba at a writable folder named after the kernels' sources.

    numba's own choice fails where the package is read-only, and it serves stale code after a
    jitted helper in another file changes. This must run before numba is imported.
    """
    base = Path(os.environ.get("NUMBA_CACHE_DIR") or home_folder() / "cache")
    if base.name.startswith(_PREFIX):  # inherited from a parent process
        base = base.parent
    digest = hashlib.sha256()
    for path in sorted(Path(models.__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"numba" in source:
            digest.update(source)
    os.environ["NUMBA_CACHE_DIR"] = str(base / f"{_PREFIX}{digest.hexdigest()[:16]}")
