import csv

import numpy as np
import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from coughlab.errors import CoughLabError
from coughlab.files import AlreadyExists
from coughlab.formats.tables import Columns, read_tables, write_table

COLUMNS = Columns({"name": ("file name", "clip"), "start": ("start",)}, required=("name",))
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "'=1+1", "#N/A"]


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode())
        (table,), _ = read_tables(path, COLUMNS)
        return table

    return read


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("clip,start\na b,1.5\n", 2),
        ("\ufeff File_Name ; START \r\na b ;1,5", 2),
        ("start\tclip\r1,5\ta b\r", 2),
        ("sep=:\nclip:start\na b:1.5\n", 3),
        ("Clip start times, ward 3\n\nclip;start\n;\n\na b;1,5\n;;\n", 6),
        ('clip   start\n  "a b"\t 15e-1\n', 2),
        ('clip, start\r\r\n"a b", "1,5"\r\r\n', 2),
        ("clip,start\na b,1.5\n\ufeffclip,start\n", 2),
    ],
)
def test_every_way_of_saving_gives_the_same_row(read, text, line):
    table = read(text)
    (row,) = table.rows
    assert (table.text(row, "name"), table.number(row, "start")) == ("a b", 1.5)
    assert str(row.place).endswith(f"table.csv, line {line}")


def test_a_comma_that_may_mark_thousands_needs_evidence(read):
    table = read("clip\tstart\na\t1,234\n")
    with pytest.raises(CoughLabError, match=r"line 2: .* write 1\.234 or 1234"):
        table.number(table.rows[0], "start")
    for text in ("clip\tstart\na\t1,234\nb\t0,5\n", "clip;start\na;1,234\n"):
        table = read(text)
        assert table.number(table.rows[0], "start") == 1.234


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", ": empty"),
        ("a,b\n1,2\n", ": no header row with a column named 'file name' or 'clip'"),
        ('clip,start\n"a\nb",1\n"c,2\nd,3\n', ", line 4: a quote"),
        ("clip,start,Start\na,1,2\n", ", line 1: two columns are headed 'start'"),
        ("PK\x03\x04 and no more", ": the workbook is damaged"),
    ],
)
def test_refusals_name_the_place(read, text, message):
    with pytest.raises(CoughLabError, match=f"table.csv{message}"):
        read(text)


def test_row_limit(read, monkeypatch):
    monkeypatch.setattr("coughlab.formats._rows._MAX_ROWS", 3)
    with pytest.raises(CoughLabError, match="line 4: too large"):
        read("clip\na\nb\nc\n")


def test_sheets_are_found_by_content_and_skipped_ones_are_named(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read this first"])
    for name in ("ward", "old"):
        sheet = book.create_sheet(name)
        sheet["B3"], sheet["C3"], sheet["B5"], sheet["C5"] = "Clip", "Start", 7.0, 0.25
    book["old"].sheet_state = "hidden"
    book.save(tmp_path / "misnamed.csv")
    (table,), warnings = read_tables(tmp_path / "misnamed.csv", COLUMNS)
    (row,) = table.rows
    assert (table.text(row, "name"), table.number(row, "start")) == ("7", 0.25)
    assert str(row.place).endswith("misnamed.csv, sheet 'ward', row 5")
    assert "'Sheet': skipped: no header" in warnings[0]
    assert "'old': skipped: it is hidden" in warnings[1]


def test_written_text_is_never_a_formula(tmp_path):
    rows = [[text, -1.5] for text in FORMULAS]
    write_table(tmp_path / "t.xlsx", ["clip", "start"], rows)
    cells = list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.iter_rows(min_row=2))
    assert [[cell.value for cell in row] for row in cells] == rows
    assert {row[0].data_type for row in cells} == {"s"}
    write_table(tmp_path / "t.csv", ["clip", "start"], rows)
    written = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))[1:]
    assert all(text[0] not in "=+-@" and number == "-1.5" for text, number in written)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@settings(max_examples=15)
@given(texts=st.lists(st.text("=+-@'\",;\t\n\r _x0D1é咳\x01", max_size=9).map(str.strip)))
@example(texts=[*FORMULAS, "a\rb", "_x000D_", "-1.5", "'-1.5", "007"])
def test_text_comes_back_unchanged(tmp_path_factory, suffix, texts):
    path = tmp_path_factory.mktemp("table") / f"t{suffix}"
    write_table(path, ["clip", "start"], [[text, 0.1] for text in texts])
    (table,), warnings = read_tables(path, COLUMNS)
    assert [row.cells for row in table.rows] == [(text, "0.1") for text in texts]
    assert not warnings


def test_numbers_and_gaps(tmp_path):
    write_table(tmp_path / "t.csv", "abcd", [[None, np.nan, np.int64(3), np.float32(0.5)]])
    assert (tmp_path / "t.csv").read_bytes() == b"a,b,c,d\r\n,,3,0.5\r\n"


def test_a_refused_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "t.xlsx"
    path.write_text("old")
    with pytest.raises(AlreadyExists):
        write_table(path, ["a"], [])
    with pytest.raises(CoughLabError, match="32,767 characters"):
        write_table(path, ["a"], [["x" * 40_000]], overwrite=True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
