import csv
import io

import pytest
from openpyxl import load_workbook

from tests.support.voices import write_voices

CONTRACT = (
    "start_s,end_s,f0_hz,f0_lpc_hz,median_hz,snr_db,"
    "f1_hz,f2_hz,f3_hz,f4_hz,f5_hz,b1_hz,b2_hz,b3_hz,b4_hz,b5_hz"
)


@pytest.fixture
def files(tmp_path):
    write_voices(tmp_path / "a.wav", (220, None), rate_hz=48_000)
    times_s = ((0.25, 0.75), (0.8, 0.81), (0.9, 0.9), (1.25, 1.75), (5, 6))
    (tmp_path / "a.txt").write_text("".join(f"{a}\t{b}\tcough\n" for a, b in times_s))
    return tmp_path / "a.wav", tmp_path / "a.txt"


def rows_of(out):
    return list(csv.DictReader(io.StringIO(out)))


def test_every_label_has_a_row_and_the_undefined_is_empty(cli, files):
    status, out, err = cli("acoustics", files[0], "--segments", files[1])
    assert status == 0
    assert out.startswith(CONTRACT + ",")
    voiced, short, point, noise, outside = rows = rows_of(out)
    assert [float(row["start_s"]) for row in rows] == [0.25, 0.8, 0.9, 1.25, 5]
    assert [row["flags"] for row in rows] == ["", "too_short", "too_short", "", "outside"]
    assert float(voiced["f0_hz"]) == pytest.approx(220, rel=0.01)
    assert (noise["f0_hz"], noise["voiced"]) == ("", "0")
    assert float(noise["median_hz"]) == pytest.approx(12_000, rel=0.03)
    assert not any(row[key] for row in (short, point, outside) for key in CONTRACT.split(",")[2:])
    assert "2 coughs flagged too_short" in err


def test_settings_and_a_workbook(cli, files, tmp_path):
    words = ("acoustics", files[0], "--set", "f0_max_hz=150", "--out", tmp_path / "out.xlsx")
    assert cli(*words)[:2] == (0, "")
    assert load_workbook(tmp_path / "out.xlsx").active["C2"].value == pytest.approx(110, rel=0.01)
    assert "already exists" in cli(*words)[2]
    assert "is an input" in cli("acoustics", files[0], "--out", files[1], "--overwrite")[2]


def test_bad_input_is_one_line_that_names_the_file(cli, files):
    files[1].unlink()
    for words, name in (([files[0]], "a.wav"), ([files[0], "--segments", files[1]], "a.txt")):
        status, out, err = cli("acoustics", *words)
        assert (status, out, err.count("\n")) == (1, "", 1)
        assert name in err


def test_a_real_recording_gives_a_row_for_each_line(cli, corpus):
    audio = min((corpus / "coughvid" / "cough").glob("*.flac"))
    lines = audio.with_suffix(".txt").read_text().splitlines()
    rows = rows_of(cli("acoustics", audio, "--segments", audio.with_suffix(".txt"))[1])
    starts_s = [float(line.split()[0]) for line in lines]
    assert [float(row["start_s"]) for row in rows] == pytest.approx(starts_s, abs=1e-4)
    assert all(float(row["f1_hz"]) < float(row["f5_hz"]) < 10_000 for row in rows)
