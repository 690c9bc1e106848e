"""Real nginx and Caddy on loopback, with the configurations that Zancudo ships."""

import shutil
import socket
import subprocess
from contextlib import contextmanager

import pytest
import requests

from tools.harness import ROOT, eventually, running

BARE_NGINX = """server {{
    listen 127.0.0.1:{port};
    location / {{ proxy_pass http://{target}; }}
}}"""


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return found or pytest.skip(f"{name} is not installed")


def certificate(folder):
    files = folder / "fullchain.pem", folder / "privkey.pem"
    if not files[0].exists():
        command = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "1"]
        names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
        outputs = ["-out", files[0], "-keyout", files[1]]
        subprocess.run([program("openssl"), *command, *names, *outputs], check=True)
    return files


@contextmanager
def nginx(folder, servers, port):
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    file = folder / "nginx.conf"
    file.write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr;"
        f"events {{}} http {{ access_log off; {paths}\n{servers}\n}}"
    )
    with running([program("nginx"), "-e", "stderr", "-c", file]) as process:
        _wait_for(process, port)
        yield


def shipped_nginx(folder, port, target):
    certificate(folder)
    text = (ROOT / "deploy" / "nginx.conf").read_text()
    for theirs, ours in {
        "dengue.example.org": "localhost",
        "127.0.0.1:8050": target,
        "listen 80": f"listen unix:{folder}/plain",
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/ssl/zancudo": str(folder),
    }.items():
        assert theirs in text
        text = text.replace(theirs, ours)
    return nginx(folder, text, port)


@contextmanager
def shipped_caddy(folder, port, target):
    file, shipped = folder / "Caddyfile", (ROOT / "deploy" / "Caddyfile").read_text()
    file.write_text(shipped.replace("admin off", "admin off\nauto_https disable_redirects"))
    env = {
        "ZANCUDO_URL": f"https://localhost:{port}",
        "PROXY_TLS": "bind 127.0.0.1\ntls {} {}".format(*certificate(folder)),
        "PROXY_TARGET": target,
        **dict.fromkeys(["XDG_DATA_HOME", "XDG_CONFIG_HOME"], str(folder)),
    }
    with running([program("caddy"), "run", "--config", file], env) as process:
        _wait_for(process, port)
        yield


def visitor_at(address, trusted=True):
    """A browser on one of loopback's many addresses."""
    session = requests.Session()
    session.trust_env, session.verify = False, trusted
    for adapter in session.adapters.values():
        adapter.init_poolmanager(1, 1, source_address=(address, 0))
    return session


def _wait_for(process, port):
    def listens():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    eventually(listens)
