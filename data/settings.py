"""Settings read from the environment."""

import os
import re
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

import platformdirs

from data.messages import InputError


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


def public_url() -> SplitResult | None:
    """The address that people type, where a proxy or a container stands in front."""
    text = os.environ.get("ZANCUDO_URL", "").strip().rstrip("/").lower()
    if not text:
        return None
    if not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:\d{1,5})?", text):
        raise InputError(
            "This must be an address with no path, such as https://dengue.example.org.",
            field="ZANCUDO_URL",
        )
    return urlsplit(text.removesuffix(":443" if text.startswith("https") else ":80"))


def secret_key() -> str:
    return os.environ.get("ZANCUDO_SECRET_KEY", "")


def queue_url() -> str | None:
    """A Redis for the job queue, which otherwise sits beside the store."""
    return os.environ.get("ZANCUDO_QUEUE_URL") or None


def stale_job_seconds() -> float:
    """How long a job's worker may stay silent before the job is given to another."""
    text = os.environ.get("ZANCUDO_STALE_JOB_SECONDS") or "10"
    if not text.isdecimal() or int(text) < 2:
        raise InputError(
            "This must be a whole number, 2 or more.", field="ZANCUDO_STALE_JOB_SECONDS"
        )
    return int(text)


def wants_scipy_solver() -> bool:
    """Whether SciPy solves the published models even where they could be compiled."""
    text = os.environ.get("ZANCUDO_SOLVER") or "compiled"
    if text.lower() not in (allowed := ["compiled", "scipy"]):
        raise InputError(
            "“{value}” is not an option. Choose one of: {allowed}.",
            field="ZANCUDO_SOLVER",
            value=text,
            allowed=allowed,
        )
    return text.lower() == "scipy"


def wants_example_cases() -> bool:
    return os.environ.get("ZANCUDO_EXAMPLE_DATA", "1").lower() not in ("0", "false", "no")
