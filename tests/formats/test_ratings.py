from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from coughlab.formats.ratings import read_ratings
from coughlab.stats.agreement import Rating

HEADER = "set,item,recording,rater,label\n"


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, name="r.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return read_ratings([Path(name)])


def workbook(name, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    Path(name).parent.mkdir(exist_ok=True)
    book.save(name)
    return Path(name)


def answers(found):
    return {(r.set_name, r.item, r.rater): r.label for r in found.ratings}


def test_real_workbooks_hold_what_the_long_table_holds(corpus):
    long = read_ratings([corpus / "ratings/ratings.csv"])
    books = read_ratings([corpus / "ratings/workbooks"])
    assert len(long.ratings) == 1955
    assert {replace(rating, recording=None) for rating in long.ratings} == set(books.ratings)
    assert long.problems == books.problems == []


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("1.0", 1),
        ("1.00E+00", 1),
        ("\uff11", 1),
        ('"1,0"', 1),
        ("Yes", 1),
        ("TRUE", 1),
        ("0.00", 0),
        ("n", 0),
        ("not_single", 0),
    ],
)
def test_spellings_of_an_answer(text, label):
    found = read(f"{HEADER}rms,a.wav,rec,A,{text}\n")
    assert (found.ratings, found.problems) == ([Rating("rms", "a.wav", "A", label, "rec")], [])


@pytest.mark.parametrize(
    ("row", "message", "serious"),
    [
        ("s,b,,A,maybe", "the answer 'maybe' of 'A' for 'b' is not 1, 0, yes or no", True),
        ("s,b,,A,0.5", "the answer '0.5'", True),
        ("s,b,,A,0,5", "more cells than headings", True),
        ("s,b,,,1", "an answer that names no rater", True),
        ("s,,,A,1", "an answer that names no clip", True),
        ('s,"b,,A,1\ns,c",,A,1', "a quote", True),
        ("s,b,,A,\ns,c,,A,NA", "no answer (and 1 more like it)", False),
        ("s,a,,A,yes", "repeats the answer of 'A' for 'a' in r.csv, line 2; counted once", False),
    ],
)
def test_a_bad_row_is_named_and_costs_only_itself(row, message, serious):
    found = read(f"{HEADER}s,a,,A,1\n{row}\n")
    assert answers(found) == {("s", "a", "A"): 1}
    (problem,) = found.problems
    assert problem.message.startswith(f"r.csv, line 3: {message}")
    assert problem.serious == serious


def test_contradicting_answers_are_both_left_out():
    found = read(f"{HEADER}s,a,,A,1\ns,a,,B,1\nS,a,,a,0\n")
    assert answers(found) == {("s", "a", "B"): 1}
    assert [problem.message for problem in found.problems] == [
        "r.csv, line 4: 'A' answers 0 for 'a', but 1 in r.csv, line 2; both left out"
    ]


def test_clips_numbered_within_each_recording_stay_apart():
    found = read(f"{HEADER}s,1,x,A,1\ns,1,y,A,0\ns,1,y,B,0\n")
    assert answers(found) == {("s", "x/1", "A"): 1, ("s", "y/1", "A"): 0, ("s", "y/1", "B"): 0}


def test_wide_table():
    found = read("#;Clip;A;B;Majority;Ward\n1;a;1;0;1;east\n2;b;no;;0;west\n", "rms.csv")
    assert answers(found) == {("rms", "a", "A"): 1, ("rms", "a", "B"): 0, ("rms", "b", "A"): 0}
    assert [problem.message for problem in found.problems] == [
        "rms.csv, line 1: column 'Ward' was not read as answers",
        "rms.csv, line 3: no answer",
    ]


def test_wide_table_with_numbered_raters_and_a_careless_one():
    found = read("set,item,1,2\ns,a,1,x\ns,b,0,?\ns,c,1,1\n")
    assert answers(found) == {
        ("s", "a", "1"): 1,
        ("s", "b", "1"): 0,
        ("s", "c", "1"): 1,
        ("s", "c", "2"): 1,
    }
    assert [problem.serious for problem in found.problems] == [True, True]


def test_workbooks_join_by_name_whatever_their_order_and_notes():
    first = workbook(
        "A.xlsx", rms=[["Filename", "Label"], ["é.wav", 1, None, "loud"], ["b", 0], ["Total", 1]]
    )
    second = workbook(
        "B.xlsx", RMS=[["Round 2"], ["Cough?", "File name"], [True, "B"], ["no", "e\u0301.wav"]]
    )
    found = read_ratings([first, second])
    assert not found.problems
    assert answers(found) == {
        ("rms", "é.wav", "A"): 1,
        ("rms", "b", "A"): 0,
        ("rms", "b", "B"): 1,
        ("rms", "é.wav", "B"): 0,
    }


def test_equal_file_names_in_different_folders_are_different_raters():
    paths = [workbook(f"{name}/r.xlsx", s=[["clip", "label"], ["a", 1]]) for name in "AB"]
    found = read_ratings([*paths, paths[0].resolve()])
    assert (answers(found), found.problems) == ({("s", "a", "A/r"): 1, ("s", "a", "B/r"): 1}, [])


def test_a_total_in_the_set_column_is_no_answer(tmp_path):
    (tmp_path / "r.csv").write_text("set,item,rater,label\ns,a,A,1\ns,b,A,0\nTotal,,,1\n")
    found = read_ratings([tmp_path / "r.csv"])
    assert ([rating.item for rating in found.ratings], found.problems) == (["a", "b"], [])


@pytest.mark.parametrize("given", ["r.csv", Path("r.csv"), ["r.csv"]])
def test_one_path_or_several_may_be_text(given):
    expected = read(HEADER + "s,a,x,Rater A,1\n")
    assert len(expected.ratings) == 1
    assert read_ratings(given) == expected
