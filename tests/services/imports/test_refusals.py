"""What is ambiguous gets a question, and what is bad a message that names its cause."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.messages import InputError
from data.readers.reading import read_files
from services.imports.answers import Answers, ImportQuestion
from services.imports.plan import make_plan
from tests import surveillance_files as files
from tests.services.imports.reading import left_out, planned, uploads, weekly
from tests.surveillance_files import as_text, as_xls, as_xlsx, as_zip, notification, table_of

HEAD = "lugar,año,semana,casos\n68001,2024,1,3\n"
EXPORT = files.desktop_export()


@pytest.mark.parametrize(
    ("contents", "option", "choices", "answer", "expected"),
    [
        (
            ["lugar,fecha,casos\n68001,03/04/2024,2"],
            "day_order",
            ["dmy", "mdy"],
            "dmy",
            {"2024-W14": 2},
        ),
        (
            ["lugar,fecha,casos\n68001,03/04/2024,2"],
            "day_order",
            ["dmy", "mdy"],
            "mdy",
            {"2024-W10": 2},
        ),
        (["lugar,semana,casos\n68001,7,2"], "year", [], "2021", {"2021-W07": 2}),
        (["año,semana,casos\n2021,7,2"], "territory", [], "Bucaramanga", {"2021-W07": 2}),
        (
            ["lugar,año,semana,a,b\n68001,2021,7,2,5"],
            "column",
            ["a", "b", "rows"],
            "b",
            {"2021-W07": 5},
        ),
        ([HEAD, HEAD.replace(",3", ",4")], "overlap", ["add", "latest"], "add", {"2024-W01": 7}),
        ([HEAD, HEAD.replace(",3", ",4")], "overlap", ["add", "latest"], "latest", {"2024-W01": 4}),
    ],
)
def test_a_question_names_the_option_that_settles_it(contents, option, choices, answer, expected):
    with pytest.raises(ImportQuestion) as asked:
        planned(*contents)
    assert asked.value.field == option
    assert [value for value, _label in asked.value.choices] == choices
    assert weekly(planned(*contents, **{option: answer})) == expected


@pytest.mark.parametrize(("others", "option"), [("", "territory"), ("Cali,2024,1,5", "place")])
def test_a_shared_name_gets_its_candidates(others, option):
    table = f"municipio,año,semana,casos\nLa Unión,2024,1,5\n{others}"
    with pytest.raises(ImportQuestion, match=r"52399 La Unión \(Nariño\)") as asked:
        planned(table)
    assert asked.value.field == option
    assert [code for code, _name in asked.value.choices] == ["05400", "52399", "70400", "76400"]
    assert weekly(planned(table, **{option: "52399"}), "52399") == {"2024-W01": 5}


@pytest.mark.parametrize(
    ("row", "reason", "cause"),
    [
        ("2026,53,4", "impossible_week", "Impossible week 53: 2026 has 52 weeks"),
        ("2099,1,4", "future_week", "in the future"),
        ("2024,2,-4", "negative_count", "Negative"),
        ("2024,2,(4)", "negative_count", "Negative"),
        ("2024,2,4.5", "fractional_count", "Fractional"),
        ("2024,2,#N/A", "unreadable_value", "not a number"),
        ("2024,2,1098765432", "unreadable_value", "out of range"),
    ],
)
def test_a_bad_count_stops_the_import_until_the_user_lets_it_go(row, reason, cause):
    table = f"{HEAD}68001,{row}\n"
    with pytest.raises(ImportQuestion, match=f"{cause}.*row 3"):
        planned(table)
    plan = planned(table, skip_invalid=1)
    assert (weekly(plan), left_out(plan)) == ({"2024-W01": 3}, {reason: [3]})


def test_a_bad_notification_is_left_out_and_reported():
    rows = [notification(1), notification(2, año=2099), notification(3, año=2026, semana=53)]
    plan = planned(table_of([*rows, notification(4, cod_eve="", nom_eve="")]))
    assert weekly(plan) == {"2024-W01": 1}
    assert left_out(plan) == {"future_week": [3], "impossible_week": [4], "no_event": [5]}


def far_apart():
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "año")
        sheet.write(20_000, 16_000, "x")
    return file.getvalue()


BAD_FILES = {
    "empty": (b"", "empty"),
    "blank": (b"\xef\xbb\xbf \r\n\r\n", "empty"),
    "headings": (EXPORT[:1], "no rows"),
    "binary": (bytes(range(256)) * 9, "binary"),
    "pdf": (b"%PDF-1.7 informe", "binary"),
    "web page": ("<html><table></table></html>", "web page"),
    "prose": ("Buenos días,\nadjunto el informe.\n", "No column of weeks"),
    "monthly": ("año,mes,casos\n2024,1,30\n", "by month"),
    "cut text": (as_text(EXPORT)[:-40], "truncated"),
    "cut utf-16": (as_text(EXPORT, encoding="utf-16")[:-81], "truncated"),
    "cut xlsx": (as_xlsx(EXPORT)[:3000], "truncated"),
    "cut xls": (as_xls(EXPORT)[:3000], "truncated"),
    "cut zip": (as_zip(a=as_text(EXPORT))[:-30], "truncated"),
    "cut json": ('{"type": "FeatureCollection", "features": [', "truncated"),
    "empty zip": (as_zip(), "empty"),
    "zips in zips": (as_zip(a=as_zip(a=as_zip(a=HEAD))), "too many others"),
    "far cell": (far_apart(), "no rows"),
    "other disease": (table_of([notification(1, event=300)]), "no dengue rows"),
}


@pytest.mark.parametrize(("content", "cause"), BAD_FILES.values(), ids=BAD_FILES)
def test_a_bad_file_is_named_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        planned(content)
    assert "file1" in str(refusal.value)


def test_sizes_are_refused_before_anything_is_unpacked(monkeypatch):
    monkeypatch.setenv("ZANCUDO_MAX_UPLOAD_MB", "1")
    packed = as_zip(a=b"0" * 4_000_001)
    monkeypatch.setattr(zipfile.ZipFile, "open", None)
    with pytest.raises(InputError, match="limit is 1 MB"):
        planned(b"0" * 600_000, b"0" * 600_000)
    with pytest.raises(InputError, match="once unpacked: the limit is 4 MB"):
        planned(packed)


WHOLE_FILES = [as_text(layout()) for layout in files.LAYOUTS]
WHOLE_FILES += [as_zip(a=as_text(EXPORT)), as_zip(a=as_xlsx(files.typed_dates()))]
DAMAGE = [
    b"",
    b'"',
    b"\n",
    b";",
    b"\x00",
    b"\xff",
    b"-",
    b"1e400",
    b"9" * 20,
    b"Total",
    b"\xc2\xb2",
]


@settings(max_examples=150)
@given(st.sampled_from(WHOLE_FILES), st.floats(0, 1), st.sampled_from(DAMAGE))
def test_a_damaged_file_is_read_or_refused_without_quoting_it(content, where, damage):
    at = int(where * len(content))
    damaged = content[:at] + damage + content[at + 1 :]
    try:
        outcome = repr(make_plan(read_files(uploads(damaged)), Answers()))
    except InputError as refusal:
        outcome = str(refusal)
    assert not any(detail in outcome for detail in files.PLANTED.values())
