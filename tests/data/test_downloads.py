"""Retries, causes and both versions of SODA, against a stand-in on loopback."""

import ssl
import subprocess

import pytest

from data.remote import fetching, official
from data.remote.failures import DownloadError
from tests.official_portal import TOKEN, official_portal
from tools.harness import free_port

CASES = {2022: 12, 2023: 10}


@pytest.fixture
def portal(monkeypatch):
    monkeypatch.setattr(fetching, "PAUSES_SECONDS", (0,) * len(fetching.PAUSES_SECONDS))
    with official_portal() as mock:
        for name, value in mock.settings.items():
            monkeypatch.setenv(name, value)
        yield mock


def cases():
    by_year = official.download_totals("wns8-p38i", lambda _rows: None)
    return {year: sum(int(row["conteo"]) for row in rows) for year, rows in by_year.items()}


def cause():
    with pytest.raises(DownloadError) as failure:
        cases()
    return str(failure.value.cause)


@pytest.mark.parametrize("fault", ["drop", "cut", "cut, with no length"])
def test_a_dropped_connection_is_tried_again_four_times(portal, fault):
    portal.faults = [fault] * 4
    assert cases() == CASES
    portal.faults = [fault] * 4
    assert official.download_oni(lambda: None).file.read() == portal.oni
    portal.faults, portal.requests = [fault] * 6, []
    assert "dropped" in cause()
    assert len(portal.requests) == 5


@pytest.mark.parametrize(("page_rows", "most_rows"), [(2, 9), (5, 9), (9, 9), (9, 2), (4, 3)])
def test_soda_3_takes_over_and_gives_every_row_once(portal, monkeypatch, page_rows, most_rows):
    monkeypatch.setenv("ZANCUDO_SOCRATA_TOKEN", f" {TOKEN}\r\n")
    monkeypatch.setattr(official, "PAGE_ROWS", page_rows)
    portal.versions, portal.most_rows = {3}, most_rows
    assert cases() == CASES


@pytest.mark.parametrize("fault", [[400], [403], [410], ["web page"], [None, 410], [503] * 5])
def test_soda_3_takes_over_however_soda_2_ends(portal, monkeypatch, fault):
    monkeypatch.setenv("ZANCUDO_SOCRATA_TOKEN", TOKEN)
    portal.faults = fault
    assert cases() == CASES
    assert "page" in portal.requests[-1][0]


@pytest.mark.parametrize(
    ("state", "token", "named", "requests"),
    [
        ({}, "mistyped-secret", "does not accept the app token", 2),
        ({"versions": {2}}, "mistyped-secret", "does not accept the app token", 2),
        ({"versions": {3}}, "mistyped-secret", "does not accept the app token", 2),
        ({}, "mistyped\n“secret”", "does not accept the app token", 0),
        ({"versions": {3}}, "", "asks for an app token", 2),
        ({"datasets": {}}, "", "withdrawn", 2),
        ({"datasets": {}, "versions": {3}}, TOKEN, "withdrawn", 2),
        ({"faults": [429] * 5}, "", "limiting requests (status 429). Try again in an hour. An", 5),
        ({"faults": [407]}, "", "proxy", 1),
        ({"faults": ["web page"] * 2}, "", "web page in place of data", 2),
        ({"faults": [500] * 5}, "", "status 500", 6),
    ],
)
def test_a_refusal_is_named(portal, monkeypatch, state, token, named, requests):
    monkeypatch.setenv("ZANCUDO_SOCRATA_TOKEN", token)
    vars(portal).update(state)
    assert named in (said := cause())
    assert "secret" not in said
    assert len(portal.requests) == requests


def test_the_token_does_not_follow_a_redirection_or_go_to_noaa(portal, monkeypatch):
    monkeypatch.setenv("ZANCUDO_SOCRATA_TOKEN", TOKEN)
    with official_portal() as other:
        portal.moved_to = other.settings["ZANCUDO_SOCRATA_URL"]
        assert cases() == CASES
        official.download_oni(lambda: None)
    assert [token for _query, token in portal.requests] == [TOKEN, TOKEN, None]
    assert [token for _query, token in other.requests] == [None] * 3


def test_a_bad_certificate_is_named_and_can_be_trusted(portal, monkeypatch, tmp_path):
    pem = tmp_path / "office.pem"
    subprocess.run(
        [
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:P-256",
            "-nodes",
            "-subj",
            "/CN=mock",
            "-addext",
            "subjectAltName=IP:127.0.0.1",
            "-keyout",
            "office.key",
            "-out",
            "office.pem",
        ],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(pem, tmp_path / "office.key")
    with official_portal(tls) as secure:
        monkeypatch.setenv("ZANCUDO_SOCRATA_URL", secure.settings["ZANCUDO_SOCRATA_URL"])
        assert "certificate is not trusted (self" in cause()
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "mistyped.pem"))
        assert "REQUESTS_CA_BUNDLE if it is set" in cause()
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(pem))
        assert cases() == CASES


def test_a_dead_proxy_and_a_bad_address_are_named(portal, monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", f"http://ana:secret@127.0.0.1:{free_port()}")
    assert "proxy does not answer" in (said := cause())
    assert "secret" not in said
    monkeypatch.setenv("ZANCUDO_SOCRATA_URL", "127.0.0.1")
    assert "address is not valid" in cause()
