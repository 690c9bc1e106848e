"""Whatever reading a file does, the process that asked for it carries on."""

import io
import os
import zipfile

import psutil
import pytest

from data.messages import InputError
from data.readers import allowance, isolation
from data.readers.files import Upload
from data.readers.isolation import read_safely
from data.readers.reading import read_files
from services.progress import Cancelled
from tests.data.reader_faults import misbehave
from tests.surveillance_files import as_text, as_xls, as_xlsx, as_zip, typed_dates
from tests.workbook_files import ods_of, write_xlsx

TABLE = [["municipio", "año", "semana", "casos"], [68001, 2024, 1, 3], [68001, 2024, 2, 4]]


def sent(*contents):
    return [Upload(f"file{n}", io.BytesIO(content)) for n, content in enumerate(contents)]


def stray_cell():
    write_xlsx(file := io.BytesIO(), [*enumerate(TABLE, 1), (1_048_576, [""] * 74 + ["x"])])
    return file.getvalue()


def packed_with_bzip2():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a", as_text(TABLE))
    return file.getvalue()


@pytest.fixture
def no_child_is_left():
    before = psutil.Process().children()
    yield
    assert set(psutil.Process().children()) <= set(before)


FILES = {
    "text": (lambda: as_text(typed_dates()), False),
    "workbook in a zip": (lambda: as_zip(a=as_xlsx(TABLE)), False),
    "long text": (lambda: as_text(TABLE) + b" " * 300_000, True),
    "many rows": (lambda: as_text(TABLE) + b"\n" * 20_000, True),
    "wide rows": (lambda: b"a;" * 500, True),
    "long cell": (lambda: as_xlsx([["1" * 4000]]), True),
    "stray cell": (stray_cell, True),
    "large once unpacked": (lambda: as_zip(a=as_zip(a=bytes(1_000_001))), True),
    "bzip2": (packed_with_bzip2, True),
    "xls": (lambda: as_xls(TABLE), True),
    "ods": (ods_of, True),
    "json": (lambda: b'{"features": [' + b"[]," * 10_000 + b"[]]}", True),
}


@pytest.mark.parametrize(("content", "is_heavy"), FILES.values(), ids=FILES)
def test_only_light_files_are_read_on_the_spot(content, is_heavy, monkeypatch):
    monkeypatch.setattr(allowance, "_SECONDS", 60)
    monkeypatch.setattr(isolation, "_in_child", lambda *_arguments: ("done", "by a child"))
    assert (read_safely(read_files, sent(content())) == "by a child") == is_heavy


def test_a_child_gives_the_same_reading_and_the_same_refusal(no_child_is_left):
    contents = as_zip(a=as_xls(TABLE), b=b"%PDF-"), as_text(TABLE) + (b" " * 99_999 + b"\n") * 12
    assert read_safely(read_files, sent(*contents)) == read_files(sent(*contents))
    with pytest.raises(InputError, match=r"file: file0: .*truncated"):
        read_safely(read_files, sent(as_xls(TABLE)[:3000]))


def test_a_stray_cell_changes_no_count():
    ((extract,),) = read_safely(read_files, sent(stray_cell())).cases
    assert [entry.cases for entry in extract.entries] == [3, 4]
    assert extract.left_out == {"total_or_note": [1_048_576]}


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        (b"abort", "stopped suddenly"),
        (b"swell", "in 100 MB of memory"),
        (b"answer", "in 100 MB of memory"),
        (b"allocate", "too little free memory"),
        (b"spin", "far too long"),
        (b"Rosalba", "could not be read"),
    ],
)
def test_a_childs_end_is_a_message(order, cause, monkeypatch, capfd, caplog, no_child_is_left):
    monkeypatch.setenv("ZANCUDO_READER_MB", "100")
    monkeypatch.setattr(isolation, "_SECONDS", 0 if order == b"spin" else 60)
    with pytest.raises(InputError, match=cause):
        read_safely(misbehave, sent(order))
    assert capfd.readouterr() == ("", "")
    assert "Rosalba" not in caplog.text


def test_a_child_has_low_priority_and_outlives_a_signal_meant_for_its_parent():
    assert read_safely(misbehave, sent(b"signal")) == min(os.nice(0) + 10, 19)


def test_cancelling_ends_a_child_that_does_not_listen(no_child_is_left):
    def cancel(_share):
        raise Cancelled

    for _ in range(isolation._AT_A_TIME + 1):  # each gives its turn back
        with pytest.raises(Cancelled):
            read_safely(misbehave, sent(b"spin"), cancel)
    assert isolation._turns._value == isolation._AT_A_TIME
