"""INS's weekly totals on datos.gov.co (a Socrata portal), and NOAA's Oceanic Niño Index."""

import io
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from urllib.parse import urlsplit

import orjson

from data.messages import InputError, Message
from data.readers.cells import year_of_cell
from data.readers.files import Upload
from data.remote.fetching import failure, fetch
from data.settings import EnvironmentVariable

PortalRecord = dict[str, str]

# Newest first. They overlap in 2022, and a year is taken from one of them only.
DATASETS = ("wns8-p38i", "4hyg-wa9d")
PAGE_ROWS = 50_000
_MOST_ROWS = 3_000_000
_FIELDS = {"cod_eve", "ano", "semana", "conteo"}


def download_totals(report: Callable[[float, int], None]) -> list[PortalRecord]:
    """Rows of events 210, 220 and 580. `report` hears the share done and the rows so far."""
    fullest: dict[int | None, list[PortalRecord]] = {}
    received = 0
    for position, dataset in enumerate(DATASETS):

        def tick(position: int = position) -> None:
            report(position / len(DATASETS), received)  # noqa: B023

        by_year = defaultdict(list)
        for page in _pages(dataset, tick):
            year_of = {text: year_of_cell(text) for text in {row.get("ano") for row in page}}
            for row in page:
                by_year[year_of[row.get("ano")]].append(row)
            received += len(page)
        if not by_year:
            raise InputError(
                "datos.gov.co sent no dengue rows for its dataset {dataset}. Nothing was changed.",
                dataset=dataset,
            )
        # By size, so that a few late rows of a year do not displace the whole of it.
        fullest |= {y: rows for y, rows in by_year.items() if len(rows) > len(fullest.get(y, ()))}
    return [row for rows in fullest.values() for row in rows]


def download_oni(tick: Callable[[], None]) -> Upload:
    url = EnvironmentVariable.ZANCUDO_ONI_URL.read()
    return Upload("oni.ascii.txt", io.BytesIO(fetch(url, tick)))


def _pages(dataset: str, tick: Callable[[], None]) -> Iterator[list[PortalRecord]]:
    """Until a page is empty, as a portal may give fewer rows than it is asked for."""
    portal = EnvironmentVariable.ZANCUDO_SOCRATA_URL.read().rstrip("/")
    token = EnvironmentVariable.ZANCUDO_SOCRATA_TOKEN.read()
    query = {"$where": "cod_eve in ('210','220','580')", "$order": ":id", "$limit": str(PAGE_ROWS)}
    offset, previous = 0, b""
    while True:
        tick()
        body = fetch(
            f"{portal}/resource/{dataset}.json",
            tick,
            {**query, "$offset": str(offset)},
            {"X-App-Token": token} if token else None,
        )
        page = _records(body)
        if page is None or body == previous or offset > _MOST_ROWS:
            raise failure(urlsplit(portal).netloc, Message("Its answer is not the expected table."))
        if not page:
            return
        yield page
        offset, previous = offset + len(page), body


def _records(body: bytes) -> list[PortalRecord] | None:
    try:
        # Interned, the few distinct texts of half a million rows take little memory.
        page = [{k: sys.intern(str(v)) for k, v in row.items()} for row in orjson.loads(body)]
    except (orjson.JSONDecodeError, AttributeError, TypeError):
        return None
    is_list = body.lstrip().startswith(b"[")
    return page if is_list and (not page or any(row.keys() >= _FIELDS for row in page)) else None
