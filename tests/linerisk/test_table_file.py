"""The expected values are those that each test wrote into its file."""

import csv
import io
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linerisk.errors import InputError
from linerisk.table_file import read_table


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


FORMS = {
    "clean": ("P (kips),R4\n1.5,1250\n-2.25,3\n", (2, 3)),
    "declared": ("sep=;\r\nP [kips];R4\r\n1,5;1250\r\n-2,25;3\r\n", (3, 4)),
    "title": ("Tower 281, run 3\n,\n p (kips) , r 4 \n1.5,1250\n\n-2.25,3\n,\n", (4, 6)),
    "spaces": ("Loads P and R4\n# P (kips)   R4\n 1.5  1.25D3\n-2.25  3\n", (3, 4)),
    "units row": ("P\tR_4\n(kips)\t\n1,5\t1 250\n\N{MINUS SIGN}2,25\t3\n", (3, 4)),
    "thousands": ('P (kips),R4\n1.5,"1,250.0"\n-2.25,3', (2, 3)),
    "full width": ("P\uff08kips\uff09,R\N{SUBSCRIPT FOUR}\n1.5,1250\n-2.25,3\n", (2, 3)),
    "two-line note": ('P (kips),R4,note\n1.5,1250,"one\ntwo"\n-2.25,3,\n', (2, 4)),
    "workbook": (workbook(a=[["Title"], [], [None, "P (kips)", "R4"], [None, 1.5, "1250"], [None, -2.25, 3]]), (4, 5)),
}


@pytest.mark.parametrize("expected", [(), ("P", "R4")])
@pytest.mark.parametrize("form", FORMS)
def test_a_table_is_the_same_however_it_was_saved(saved, form, expected):
    content, rows = FORMS[form]
    table = read_table(saved(content), expected)
    assert (table.numbers("P").tolist(), table.numbers("R4").tolist()) == ([1.5, -2.25], [1250, 3])
    assert (table.column("P").unit, table.rows) == ("kips", rows)
    assert len(table.warnings) == (form in ("title", "spaces", "workbook"))


@given(
    rows=st.lists(
        st.tuples(
            st.floats(allow_nan=False, allow_infinity=False),
            st.integers(-(10**9), 10**9),
            st.text("abé°07 ,;|\"'=", min_size=1).map(str.strip),
        ),
        max_size=8,
    ),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], [["Pylône 281"]], [["Run", "3"], []]]),
)
@settings(max_examples=200)
def test_what_pythons_csv_writes_is_read_back(saved, rows, separator, mark, encoding, line_end, title):
    rows = [(0.5, 1, "é"), *rows]
    text = io.StringIO()
    written = [(repr(load).replace(".", mark), node, name) for load, node, name in rows]
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(
        [*title, ["Load (kN)", "node", "name"], *written]
    )
    table = read_table(saved(text.getvalue().encode(encoding)), ["load", "node"])
    assert list(zip(table.numbers("load"), table.numbers("node"), table.text("name"), strict=True)) == rows
    assert table.rows[0] == len(title) + 2


@given(st.text('PR10.,;\t "\n-e()#', max_size=60) | st.binary(max_size=60))
@settings(max_examples=300)
def test_any_file_gives_finite_numbers_or_a_message(saved, content):
    with suppress(InputError):
        table = read_table(saved(content), ["P"])
        assert len(table.numbers("P")) == len(table) > 0
        assert np.isfinite(table.numbers("P")).all()


@given(whole=st.integers(1, 999), rest=st.integers(1, 999), form=st.sampled_from(['"{},{:03}",1', "{}.{:03};1"]))
def test_a_number_with_two_readings_is_refused_until_an_option_settles_it(saved, whole, rest, form):
    path = saved(f"P{form[-2]}R\n{form.format(whole, rest)}\n")
    with pytest.raises(InputError, match=r"table.csv, row 2, column P: .* could be .*--decimal"):
        read_table(path).numbers("P")
    readings = {read_table(path, decimal=mark).numbers("P")[0] for mark in ("point", "comma")}
    assert readings == {1000 * whole + rest, (1000 * whole + rest) / 1000}


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("P;R\n1,250;1\n2,5;1\n", 1.25),
        ("P;R\n1,250;0,5\n", 1.25),
        ("P;R\n1.250;1\n2.000,5;1\n", 1250),
        ("P\tR\n1,250\t1\n2,000,000\t1\n", 1250),
        ("P,R\n1.250,1\n", 1.25),
        ("P\n1,250\n2,5\n", 1.25),
    ],
)
def test_the_rest_of_the_file_can_settle_a_number(saved, content, value):
    assert read_table(saved(content)).numbers("P")[0] == value


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("P,R\n1,2\n\n,3\n", "row 4, column P: the cell is empty"),
        ("P,R\n1,2\nNaN,3\n", "row 3, column P: 'NaN' is not a number"),
        ("P,R\n1e999,3\n", "row 2, column P: '1e999' is too large"),
        ("P;R\n1.5;2\n2,5;3\n", "both decimal points"),
        ("P;R\n1.250;0,5\n", "could be 1.25 or 1250"),
        ('P,R\n"1,250",2\n3.5,2\n', "could be 1.25 or 1250"),
        ("P,R\n1,2\n1,250,3\n4,5\n", "row 3: 3 cells stand under 2 headers"),
        ("P,R,note\n1,2,\n1,250,3,\n4,5,\n", "row 3: 4 cells"),
        ("P R S\n1 2 3\n1 2\n4 5 6\n", "row 3: 2 cells"),
        ('P,note\n1,a\n2,"b\n3,c\n4,d\n', "row 3: a quotation mark"),
        ("P,P\n1,2\n", "could be 'P' and 'P'"),
        ("1,2,3\n4,5,6\n", "no header"),
        ("P,R\n", "no rows of data"),
        ("\n\n", "is empty"),
        ("P,R\n1,2\n".encode("utf-16")[:-1], "cut short"),
        (workbook(a=[["P", "R"], [1, 2], ["=A2", "=B2"]]), "row 3, column P: .* formula with no saved value"),
        (workbook(a=[["P", "R"], [1, 2], [True, 2]]), "'True' is not a number"),
        (workbook(a=[["P", "R"], [1, 2]], b=[["P", "R"], [3, 4]]), "'a', 'b'. Choose one with --sheet"),
        (workbook(a=[["P", "R"], [1, 2]])[:500], "damaged"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        ("P," * 2001 + "\n" + "1," * 2001, "2,000 columns"),
        ("P\n" + "1\n" * 2**20, "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "file",
)
def test_a_fault_is_refused_with_its_place_and_cause(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(content), ["P"]).numbers("P")


def test_a_workbook_that_unpacks_past_the_limit_is_not_opened(saved):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("a", "w") as part:
        for _ in range(201):
            part.write(bytes(2**20))
    with pytest.raises(InputError, match="unpacks to more than the limit of 200 MiB"):
        read_table(saved(file.getvalue()))


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("name,P\na,1\nb,2\nTotal,3\n", "row 4 ('Total') is a summary"),
        ("P,R,S\n1,2,3\n4,5\n6,7,8\n", "row 3 has fewer cells"),
        (",P,R\n0,1,2\n1,3,4\n", "column 1 has no header"),
        ("P,name\n1,é\n".encode("cp1252"), "Windows-1252"),
        (f"P,name\n1,{'é' * 20}\n2,".encode() + b"\xe9", "line 3: a character"),
        (workbook(notes=[["read me"]], data=[["P", "R"], [1, 2]]), "'data' was read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "file",
)
def test_what_is_skipped_or_assumed_is_said(saved, content, warning):
    (only,) = read_table(saved(content), ["P"]).warnings
    assert warning in only


def test_text_stays_text_and_picks_rows(saved):
    table = read_table(saved("id,mode,T,t\n007,45,1,M\n7,45.0,2,5\n1e3,NA,3,\n"))
    assert (table.text("id"), table.text("mode")[2]) == (("007", "7", "1e3"), "NA")
    assert (table.where("Mode", "45").rows, table.where("id", "007").rows) == ((2, 3), (2,))
    assert table.numbers("t", missing=("M", "")) == pytest.approx([np.nan, 5, np.nan], nan_ok=True)
    assert "row 4" in table.where("t", "5").warnings[0]
    assert ("ID" in table, "P" in table) == (True, False)


def test_options_settle_the_encoding_the_header_and_the_sheet(saved):
    table = read_table(saved("2023;2024\nлёд;2\n".encode("cp1251")), header_row=1, encoding="cp1251")
    assert (table.text("2023"), table.warnings) == (("лёд",), ())
    assert read_table(saved(workbook(a=[["P"], [1]], b=[["P"], [2]])), sheet="B").numbers("P").tolist() == [2]


def test_published_tables_are_read_as_pythons_csv_reads_them(shared_data):
    paths = [*shared_data.glob("towers/*/*.csv"), *shared_data.glob("weather/*.csv")]
    assert paths
    for path in paths:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header, *rows = filter(any, csv.reader(file))
        table = read_table(path)
        assert [column.header for column in table.columns] == header, path
        assert table.text(header[1]) == tuple(row[1].strip() for row in rows), path
