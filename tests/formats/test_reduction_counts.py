import pytest

from coughlab.errors import CoughLabError
from coughlab.formats.reduction_counts import read_counts
from coughlab.formats.tables import write_table
from coughlab.stats.reduction import Tally


def read(tmp_path, text):
    (tmp_path / "ward.csv").write_text(text)
    return read_counts(tmp_path / "ward.csv")


def test_units_decimal_commas_and_totals(tmp_path):
    text = "Study\nPatient;Duration (h);Kept (s);Count C;Count B;Count A\nP1;0,5;54,5;1;11;12\n"
    tallies, [warning] = read(tmp_path, text + "Total;0,5;54,5;1;11;12\n")
    assert tallies == [Tally("P1", 1800, 54.5, 12, 11, 1)]
    assert "line 4" in warning


def test_three_columns_are_enough(tmp_path):
    write_table(tmp_path / "a.xlsx", ["A", "B", "C"], [[3, 2, 1]])
    tallies, [warning] = read_counts(tmp_path / "a.xlsx")
    assert [(it.duration_s, it.kept_s, it.a, it.b, it.c) for it in tallies] == [
        (900, None, 3, 2, 1)
    ]
    assert "15 min" in warning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A,B\n1,2", "no header"),
        ("A,B,C\n", "no counts"),
        ("A,B,C\n1,,0", "line 2: B is empty"),
        ("A,B,C\n1.5,1,0", "line 2: A must be a plain whole number"),
        ("A,B,C\n1.000,1,0", "line 2: A must be a plain whole number"),
        ("A,B,C\n1,1,-1", "line 2: C must be from 0"),
        ("Length,A,B,C\n15,1,1,0", "no unit"),
        ("Minutes,A,B,C\n0,1,1,0", "line 2: the length"),
        ("Minutes,Kept min,A,B,C\n1,2,1,1,0", "line 2: what is kept"),
    ],
)
def test_bad_tables_name_the_place_and_the_cause(tmp_path, text, cause):
    with pytest.raises(CoughLabError, match=f"ward.csv.*{cause}"):
        read(tmp_path, text)
