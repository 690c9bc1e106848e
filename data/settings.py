"""Settings read from the environment."""

import os
from pathlib import Path

import platformdirs


def home_folder() -> Path:
    """The folder of the SQLite store, the queue and caches. It may not exist yet."""
    chosen = os.environ.get("ZANCUDO_HOME")
    return (
        Path(chosen).expanduser().absolute() if chosen else platformdirs.user_data_path("zancudo")
    )


def database_url() -> str:
    url = os.environ.get("DATABASE_URL") or f"sqlite:///{home_folder() / 'zancudo.db'}"
    scheme, separator, rest = url.partition("://")
    # Hosts hand out both plain spellings; psycopg 3 is the driver that is installed.
    return f"postgresql+psycopg{separator}{rest}" if scheme in ("postgres", "postgresql") else url


def wants_example_cases() -> bool:
    return os.environ.get("ZANCUDO_EXAMPLE_DATA", "1").lower() not in ("0", "false", "no")
