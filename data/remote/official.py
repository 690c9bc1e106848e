"""INS's weekly totals on datos.gov.co (a Socrata portal), and NOAA's Oceanic Niño Index."""

import io
from collections import defaultdict
from collections.abc import Callable
from datetime import MAXYEAR

from data.messages import Message
from data.readers.cells import year_of_cell
from data.readers.files import Upload
from data.remote.failures import DownloadError
from data.remote.fetching import Download, Tick, fetch
from data.remote.socrata import PortalQuery, PortalRecord, download_rows
from data.settings import EnvironmentVariable

RecordsByYear = dict[int | None, list[PortalRecord]]

DATASETS = {"wns8-p38i": range(2022, MAXYEAR), "4hyg-wa9d": range(1, 2023)}
"""Newest first, with the years that each answers for. Both have 2022."""
PAGE_ROWS = 50_000
_DENGUE = "cod_eve in ('210','220','580')"
_FIELDS = {"cod_eve", "ano", "semana", "conteo"}


def download_totals(dataset: str, report: Callable[[int], None]) -> RecordsByYear:
    """Rows of events 210, 220 and 580. `report` hears the rows so far."""
    rows = download_rows(PortalQuery(dataset, _DENGUE, _FIELDS, PAGE_ROWS, report))
    if not rows:
        raise DownloadError(Message("It sent no dengue rows."))
    year_of = {text: year_of_cell(text) for text in {row.get("ano") for row in rows}}
    by_year = defaultdict(list)
    for row in rows:
        by_year[year_of[row.get("ano")]].append(row)
    return dict(by_year)


def oni_url() -> str:
    return EnvironmentVariable.ZANCUDO_ONI_URL.read().strip()


def download_oni(tick: Tick) -> Upload:
    download = Download(oni_url(), looks_whole=lambda body: body.endswith(b"\n"))
    return Upload("oni.ascii.txt", io.BytesIO(fetch(download, tick)))
