"""The declared environment variables are those that the source reads."""

import re

import pytest

from data.readers.files import MEGABYTE, largest_upload
from data.settings import EnvironmentVariable
from tools.translations import PACKAGES, ROOT

DECLARED = set(EnvironmentVariable.__members__)
OWN_NAME = re.compile(r"\bZANCUDO_[A-Z_]+")
READING = re.compile(
    r"""(?:os\.environ(?:\.\w+\(|\[)|getenv\(|envvar=)\s*["']?(\w+)|EnvironmentVariable\.(\w+)"""
)


@pytest.fixture(scope="module")
def source():
    files = (file for package in PACKAGES for file in (ROOT / package).rglob("*.py"))
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def test_what_is_read_is_declared_and_what_is_declared_is_read(source):
    read = {direct or declared for direct, declared in READING.findall(source)}
    assert read - {"self"} == DECLARED  # `read` itself asks for `self.name`


def test_no_undeclared_variable_is_named(source):
    deployment = (
        (ROOT / name).read_text(encoding="utf-8") for name in ("Dockerfile", "docker-compose.yml")
    )
    assert set(OWN_NAME.findall("\n".join([source, *deployment]))) - DECLARED == set()


def test_an_empty_variable_counts_as_unset(monkeypatch):
    monkeypatch.setenv("ZANCUDO_SOLVER", "scipy")
    assert EnvironmentVariable.ZANCUDO_SOLVER.read() == "scipy"
    monkeypatch.setenv("ZANCUDO_SOLVER", "")
    assert EnvironmentVariable.ZANCUDO_SOLVER.read() == "compiled"


def test_the_upload_limit_is_the_declared_one():
    assert largest_upload() == int(EnvironmentVariable.ZANCUDO_MAX_UPLOAD_MB.default) * MEGABYTE
