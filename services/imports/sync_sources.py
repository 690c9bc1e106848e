"""Download and read each official source on its own, so that one that fails spares the others."""

from collections.abc import Collection
from functools import reduce

from data.case_grid import CaseGrid
from data.messages import InputError, Message
from data.readers.extracts import Reading
from data.readers.files import records_sheet
from data.readers.reading import read_sheet
from data.remote.failures import DownloadError, host_of
from data.remote.official import DATASETS, RecordsByYear, download_oni, download_totals, oni_url
from data.remote.socrata import portal_url
from services.imports.importing import read_uploads
from services.imports.reports import FailedSource
from services.imports.sync_checks import short_answer, short_years, years_with_cases
from services.progress import Progress

_PORTAL = "datos.gov.co"
_CASES, _ONI = "cases", "oni"


class OfficialSources:
    def __init__(self) -> None:
        self._datasets: dict[str, RecordsByYear] = {}
        self._oni = Reading()
        self._causes: dict[str, Message] = {}

    @property
    def failed(self) -> list[FailedSource]:
        causes: dict[str, Message | None] = dict(self._causes)
        of_datasets = {causes.get(name) for name in DATASETS}
        if len(of_datasets) == 1 and None not in of_datasets:  # said once
            causes = {_CASES: of_datasets.pop(), _ONI: causes.get(_ONI)}
        return [
            {"source": source, "cause": _failure(source, cause)}
            for source in (_CASES, *DATASETS, _ONI)
            if (cause := causes.get(source))
        ]

    def download_cases(self, progress: Progress) -> None:
        unreachable = None
        for position, dataset in enumerate(DATASETS):

            def report(rows: int, share: float = position / len(DATASETS)) -> None:
                rows += sum(len(r) for years in self._datasets.values() for r in years.values())
                progress(share, Message("Downloading from datos.gov.co: {count} rows", count=rows))

            if unreachable:  # it would only be the same wait again
                self._causes[dataset] = unreachable
                continue
            try:
                self._datasets[dataset] = download_totals(dataset, report)
            except DownloadError as error:
                self._causes[dataset] = error.cause
                unreachable = None if error.reached else error.cause

    def download_oni(self, progress: Progress) -> None:
        try:
            oni = read_uploads([download_oni(progress)])
        except DownloadError as error:
            self._causes[_ONI] = error.cause
            return
        except InputError:
            oni = Reading()
        if [(each.kind, each.certain) for each in oni.figures] == [("oni", True)]:
            self._oni = oni
        else:
            self._causes[_ONI] = Message("It sent something that is not the ONI.")

    def read(self, published: CaseGrid, synced: CaseGrid) -> Reading:
        """All that can be trusted. `published` has no uploads, and `synced` only earlier syncs."""
        reading = self._read_cases(published, synced)
        reading.figures = self._oni.figures
        if not reading.cases and not reading.figures:
            raise self._nothing_loaded()
        return reading

    def _nothing_loaded(self) -> InputError:
        causes = [each["cause"] for each in self.failed]
        joined = reduce(lambda a, b: Message("{first} {second}", first=a, second=b), causes)
        return InputError("{causes} Nothing was changed.", causes=joined)

    def _read_cases(self, published: CaseGrid, synced: CaseGrid) -> Reading:
        stored_years = years_with_cases(synced)
        while chosen := self._chosen_years(stored_years):
            records = [row for year, name in chosen.items() for row in self._datasets[name][year]]
            reading = read_sheet(_PORTAL, records_sheet(records))
            expected = [year for year in stored_years if not self._is_missed(year)]
            falls = short_years(reading, published, expected)
            if not falls:
                return reading
            blamed = {
                name: own
                for name in self._datasets
                if (
                    own := [
                        f for f in falls if f.year in DATASETS[name] or chosen.get(f.year) == name
                    ]
                )
            }
            for name, own in (blamed or dict.fromkeys(self._datasets, falls)).items():
                self._causes[name] = short_answer(own)
                del self._datasets[name]
        return Reading()

    def _chosen_years(self, stored_years: Collection[int]) -> dict[int | None, str]:
        """The dataset that each year is taken from."""
        chosen: dict[int | None, str] = {}
        for name, by_year in self._datasets.items():
            for year, rows in by_year.items():
                # The dataset that failed may have more of this year, or all but a few late rows.
                if self._is_missed(year) and (year in stored_years or year not in DATASETS[name]):
                    continue
                # By size, so that a few late rows of a year do not displace the whole of it.
                if year not in chosen or len(rows) > len(self._datasets[chosen[year]][year]):
                    chosen[year] = name
        return chosen

    def _is_missed(self, year: int | None) -> bool:
        return any(year in DATASETS[name] for name in DATASETS if name not in self._datasets)


def _failure(source: str, cause: Message) -> Message:
    host = host_of(oni_url() if source == _ONI else portal_url())
    return Message(
        "Could not load {what} from {host}. {cause}", what=_title(source), host=host, cause=cause
    )


def _title(source: str) -> Message:
    if source not in DATASETS:
        return Message("NOAA's El Niño index") if source == _ONI else Message("INS's cases")
    years = DATASETS[source]
    if years.start > 1:
        return Message("INS's cases from {year} on ({id})", year=str(years[0]), id=source)
    return Message("INS's cases up to {year} ({id})", year=str(years[-1]), id=source)
