"""A stand-in on loopback for datos.gov.co and NOAA, with made-up figures."""

import json
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

FIELDS = ("cod_eve", "ano", "semana", "cod_dpto_o", "cod_mun_o", "conteo")
IN_BOTH = [(210, 2022, 1, 68, 68001, 5), (210, 2022, 2, 68, 68001, 6), (220, 2022, 2, 68, 68001, 1)]
DATASETS = {
    "4hyg-wa9d": [(210, 2021, 52, 68, 68001, 4), (300, 2021, 52, 68, 68001, 99), *IN_BOTH],
    "wns8-p38i": [*IN_BOTH, (210, 2023, 1, 68, 68001, 8), (210, 2023, 1, 5, 5001, 2)],
}
ONI = b" SEAS  YR   TOTAL   ANOM\n  DJF 2022  25.60  -1.00\n  JFM 2022  25.90  -0.90\n"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        portal, address = self.server, urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        portal.requests.append((query, self.headers.get("X-App-Token")))
        fault = portal.faults.pop(0) if portal.faults else None
        if fault == "silence":
            self.rfile.read(1)  # until the client gives up
            return
        body = _page(portal.datasets, address.path, query) if query else portal.oni
        body = b"<html>En mantenimiento</html>" if fault == "web page" else body
        self.send_response(fault if isinstance(fault, int) else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:10] if fault == "cut" else body)

    def log_message(self, *_arguments):
        pass


def _page(datasets, path, query):
    events = set(map(int, re.findall(r"\d+", query["$where"])))
    rows = datasets[re.fullmatch(r"/resource/(.+)\.json", path)[1]]
    rows = [row for row in rows if row[0] in events][int(query["$offset"]) :]
    page = [dict(zip(FIELDS, map(str, row), strict=True)) for row in rows[: int(query["$limit"])]]
    return json.dumps(page).encode()


@contextmanager
def official_portal():
    """Each of its `faults` spoils one request in turn; `settings` point Zancudo at it."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as portal:
        url = f"http://127.0.0.1:{portal.server_port}"
        portal.requests, portal.faults = [], []
        portal.datasets, portal.oni = dict(DATASETS), ONI
        portal.settings = {"ZANCUDO_SOCRATA_URL": url, "ZANCUDO_ONI_URL": f"{url}/oni.ascii.txt"}
        threading.Thread(target=portal.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield portal
        finally:
            portal.shutdown()
