"""Real servers, gunicorn and Windows's waitress, with stalled visitors and behind real proxies."""

import html
import re
import select
import socket
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from app.process.opening import is_running
from services.accounts.directory import add_account
from services.accounts.tokens import add_token
from services.actors import LOCAL
from tests import proxies
from tests.staff import PASSWORD, SECRET_KEY
from tools.harness import Server, eventually, free_port, running, wait_until_healthy

SILENCE_SECONDS = 5
# `zancudo serve`, but quicker to start and to lose patience.
SERVE = f"""
from app import cli
from app.process import admission, serving
admission.SILENCE_SECONDS, serving.warm_up = {SILENCE_SECONDS}, lambda: None
cli.main()"""
LONG_PAGE = "/escenarios?d=" + "x" * 100_000
CASES = b"municipio,ano,semana,casos\n68001,2021,1,30\n68001,2021,2,40\n"
UPLOAD = b"POST /api/v1/imports HTTP/1.1\r\nHost: localhost\r\n%sContent-Length: %d\r\n\r\n"


@contextmanager
def serving(home, env, *options):
    port = free_port()
    command = [sys.executable, "-c", SERVE, "serve", "--port", str(port), *options]
    with running(command, {"ZANCUDO_HOME": str(home), **env}) as process:
        server = Server(f"http://127.0.0.1:{port}", process)
        wait_until_healthy(server)
        yield server


def add_administrator(home, name):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ZANCUDO_HOME", str(home))
        add_account(LOCAL, name, PASSWORD, "administrator")
        return add_token(LOCAL, name, "")[1]


def connect(server):
    return socket.create_connection(("127.0.0.1", urlsplit(server.url).port))


def sign_in(browser, url, name, password=PASSWORD, **headers):
    browser.get(f"{url}/entrar")
    form = {"name": name, "password": password}
    return browser.post(f"{url}/entrar", form, headers=headers, allow_redirects=False).status_code


def follow(browser, answer, site):
    """As a browser does with a page that sends it on."""
    onward = re.search(r'http-equiv="refresh" content="0; url=([^"]+)"', answer.text)
    return browser.get(site + html.unescape(onward[1])) if onward else answer


def check_stalled_visitors_hold_up_nobody(server, token):
    bearer = f"Authorization: Bearer {token}\r\n".encode() if token else b""
    beginnings = [
        b"",
        b"GET /healthz HTTP/1.1\r\nHo",
        UPLOAD % (bearer, 1000) + CASES,
        UPLOAD % (bearer, 20_000_000) + CASES,
        UPLOAD % (bearer + b"Transfer-Encoding: chunked\r\nX-", 0) + b"ffff\r\n" + CASES,
    ]
    headers = {"Authorization": f"Bearer {token}"}
    before = requests.get(f"{server.url}/api/v1/imports", headers=headers).json()["imports"]
    with ExitStack() as stack:
        stalled = [stack.enter_context(connect(server)) for _ in range(16 * len(beginnings))]
        for connection, beginning in zip(stalled, 16 * beginnings, strict=True):
            connection.sendall(beginning)
        for path in ("/healthz", "/api/v1/imports"):
            assert requests.get(server.url + path, headers=headers, timeout=60).ok
        assert select.select(stalled, [], [], 0)[0] == []  # they were all still waiting
        for connection in stalled:  # and none does so for good
            connection.settimeout(60)
            with suppress(ConnectionResetError):
                while connection.recv(1 << 16):
                    pass
    for missing in (5, 20_000_000):  # what came before the sender left would make a valid file
        with connect(server) as connection:
            connection.sendall(UPLOAD % (bearer, len(CASES) + missing) + CASES)
            connection.shutdown(socket.SHUT_WR)
            assert b"200 OK" not in connection.recv(1 << 16)
    assert requests.get(f"{server.url}/api/v1/imports", headers=headers).json()["imports"] == before


def test_gunicorn_alone_and_behind_a_bare_nginx(seeds, tmp_path, capfd):
    home, port = seeds.home(tmp_path / "home", with_cases=False), free_port()
    site = f"http://127.0.0.1:{port}"
    with serving(home, {}, "--workers", "0") as server, ExitStack() as stack:
        assert "quien llegue a esta dirección es administrador" in capfd.readouterr().err
        check_stalled_visitors_hold_up_nobody(server, None)
        assert "Traceback" not in capfd.readouterr().err

        bare = proxies.BARE_NGINX.format(port=port, target=urlsplit(server.url).netloc)
        stack.enter_context(proxies.nginx(tmp_path, bare, port))
        assert is_running("0.0.0.0", urlsplit(server.url).port)
        assert requests.get(f"{server.url}/api/v1/jobs").status_code == 200
        assert requests.get(f"{site}/api/v1/jobs").status_code == 401
        assert "zancudo user add" in requests.get(site).text

        add_administrator(home, "ana")
        clumsy, other = requests.Session(), requests.Session()
        assert [sign_in(clumsy, site, "ana", "wrong") for _ in range(6)][-2:] == [401, 429]
        page = LONG_PAGE[:7000]
        form = follow(other, other.get(site + page), site)
        entered = other.post(form.url, {"name": "ana", "password": PASSWORD})
        arrived = follow(other, entered, site)
        assert (arrived.status_code, arrived.url) == (200, site + page)


@pytest.fixture(scope="module")
def behind_tls(seeds, tmp_path_factory):
    """waitress and a worker, as on Windows."""
    home, port = seeds.home(tmp_path_factory.mktemp("tls"), with_cases=False), free_port()
    token = add_administrator(home, "ana")
    env = {
        "ZANCUDO_SERVER": "waitress",
        "ZANCUDO_URL": f"https://localhost:{port}",
        "ZANCUDO_SECRET_KEY": SECRET_KEY,
        "ZANCUDO_MAX_UPLOAD_MB": "3",
    }
    with serving(home, env) as server:
        yield server, port, token


def test_stalled_visitors_hold_up_nobody_on_waitress(behind_tls):
    server, _port, token = behind_tls
    check_stalled_visitors_hold_up_nobody(server, token)


@pytest.mark.parametrize(
    ("proxy", "network"), [(proxies.shipped_nginx, "127.0.1"), (proxies.shipped_caddy, "127.0.2")]
)
def test_the_shipped_proxies(behind_tls, proxy, network, tmp_path):
    server, port, _token = behind_tls
    site, trusted = f"https://localhost:{port}", str(proxies.certificate(tmp_path)[0])
    clumsy, other = (proxies.visitor_at(f"{network}.{host}", trusted) for host in (1, 2))
    with proxy(tmp_path, port, urlsplit(server.url).netloc):
        tries = [
            sign_in(clumsy, site, "ana", "wrong", **{"X-Forwarded-For": f"192.0.2.{attempt}"})
            for attempt in range(6)
        ]
        assert tries == [401] * 5 + [429]
        assert clumsy.get(f"{site}/api/v1/jobs").status_code == 401

        form = follow(other, other.get(site + LONG_PAGE), site)
        other.headers["Origin"] = site
        arrived = follow(other, other.post(form.url, {"name": "ana", "password": PASSWORD}), site)
        assert (arrived.status_code, arrived.url) == (200, site + LONG_PAGE)
        assert [cookie.secure for cookie in other.cookies] == [True]
        assert other.get(f"{site}/_dash-layout", params={"address": LONG_PAGE}).ok

        route = f"{site}/api/v1/imports?dry_run"
        rows = "".join(f"68001,2021,{week},2,{'x' * 30_000}\n" for week in range(1, 41))
        assert other.post(route, f"municipio,ano,semana,casos,nota\n{rows}").json()["cases"] == 80
        assert "3 MB" in other.post(route, bytes(5_000_000)).json()["cause"]


def test_no_thread_of_a_worker_waits_on_its_input_and_it_ends_with_serve(behind_tls):
    """On Windows such a thread would deadlock the loading of SciPy."""
    serve = psutil.Process(behind_tls[0].process.pid)
    (worker,) = [child for child in serve.children() if "worker" in child.cmdline()]
    eventually(lambda: worker.num_threads() > 5)
    waits = [file.read_text() for file in Path(f"/proc/{worker.pid}/task").glob("*/wchan")]
    assert waits
    assert not [wait for wait in waits if "pipe" in wait]
    serve.kill()  # as closing its window does
    eventually(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
