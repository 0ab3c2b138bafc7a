"""`coughlab add`, and `coughlab count` on the project that it makes."""

import json
import shutil
import subprocess
import sys

import pytest

from coughlab.project.sets import list_sets
from coughlab.project.store.database import Project
from coughlab.weights import BUILT_IN
from tests.support.projects import write_bursts
from tests.support.sparse import write_sparse


@pytest.fixture
def cohort(tmp_path):
    write_bursts(tmp_path / "audio/P1/V1/a.wav")
    write_bursts(tmp_path / "audio/P1/V2/b.wav", [(1, 1.4)], seed=1)
    return tmp_path / "work.coughlab", tmp_path / "audio"


def counts(cli, project, *keys):
    status, out, _ = cli("count", project, "--json")
    assert status == 0
    return [tuple(item[key] for key in keys) for item in json.loads(out)["recordings"]]


def model_of_each_count(cli, path):
    with Project.open(path) as project:
        models = {item.name: item.settings.get("model") for item in list_sets(project)}
    return [models[name] for (name,) in counts(cli, path, "set")]


def test_a_cohort_is_counted_without_its_audio(cli, cohort, tmp_path):
    project, audio = cohort
    (tmp_path / "v.csv").write_text("file,subject,visit,start\na.wav,S1,pre,2026-03-04 23:00\n")
    (tmp_path / "d.csv").write_text("subject,asleep,awake\nS1,23:00:02,07:00\n")
    tables = "--visits", tmp_path / "v.csv", "--diary", tmp_path / "d.csv"
    status, out, err = cli("add", project, audio, "--method", "silence", *tables)
    assert (status, out, "2 of 2: b.wav: 1 detection" in err) == (0, "", True)
    shutil.rmtree(audio)
    keys = "name", "subject", "visit", "started_at", "duration_s", "coughs", "coughs_per_hour"
    assert counts(cli, project, *keys, "reviewed") == [
        ("a.wav", "S1", "pre", "2026-03-04T23:00:00", 4, 3, 2700, 0),
        ("b.wav", None, None, None, 4, 1, 900, 0),
    ]
    assert json.loads(cli("count", project, "--json")[1])["recordings"][0]["asleep"]["coughs"] == 1
    _, out, err = cli("count", project, "--out", tmp_path / "tidy.csv")
    assert "a.wav (S1, pre), 4.0 s, silence: 3 detections, not reviewed" in out
    assert "lower or higher" in err
    assert "\nS1,pre," in (tmp_path / "tidy.csv").read_text(encoding="utf-8-sig")


def test_a_second_run_does_what_is_left_and_the_newest_set_is_counted(cli, cohort):
    project, audio = cohort
    words = "add", project, audio, "--folders", "subject/visit", "--method"
    cli(*words, "silence")
    write_bursts(audio / "P2/V1/c.wav", seed=2)
    (audio / "bad.wav").write_text("no audio")
    status, _, err = cli(*words, "silence")
    assert (status, "1 recording to do, 2 done before" in err, "bad.wav" in err) == (1, True, True)
    assert counts(cli, project, "subject", "visit") == [("P1", "V1"), ("P1", "V2"), ("P2", "V1")]
    cli(*words, "rms")
    assert counts(cli, project, "set") == [("rms",)] * 3


def test_a_joined_folder_counts_only_recorded_time(cli, tmp_path):
    for seed, start in enumerate(("090000", "090010")):
        write_bursts(tmp_path / f"P1/V1/20260304_{start}.wav", seed=seed)
    (tmp_path / "v.csv").write_text("file,subject,visit\n20260304_090010.wav,S1,pre\n")
    project, table = tmp_path / "p.coughlab", tmp_path / "v.csv"
    words = "--join", "--method", "silence", "--visits", table
    assert cli("add", project, tmp_path / "P1", *words)[0] == 0
    assert counts(cli, project, "name", "subject", "started_at", "duration_s", "coughs") == [
        ("V1", "S1", "2026-03-04T09:00:00", 8, 6)
    ]


def test_a_doubtful_table_stops_it_before_anything_is_made(cli, cohort, tmp_path):
    (tmp_path / "v.csv").write_text("file,subject,start\na.wav,S1,03/04/2026 09:00\n")
    status, _, err = cli("add", *cohort, "--visits", tmp_path / "v.csv")
    assert (status, "--dates day-first" in err, cohort[0].exists()) == (1, True, False)


def test_it_carries_on_after_a_kill(cli, cohort):
    project, audio = cohort
    for name in ("x", "y", "z"):
        write_sparse(audio / f"{name}.wav", 3600, rate_hz=16_000)
    words = "add", project, audio, "--method", "silence"
    command = [sys.executable, "-m", "coughlab", *words]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        assert any("2 of 5" in line for line in child.stderr)
        child.kill()
    with Project.open(project) as opened:
        before = opened.rows("SELECT * FROM segments")
        assert (opened.is_sound(), len(before)) == (True, 4)
        assert opened.value("SELECT count(*) FROM coverage") == 2
    status, _, err = cli(*words)
    assert (status, "3 recordings to do, 2 done before" in err) == (0, True)
    assert counts(cli, project, "coughs") == [(3,), (1,), (0,), (0,), (0,)]
    with Project.open(project) as opened:
        assert opened.rows("SELECT * FROM segments") == before


@pytest.mark.parametrize("words", [("a.txt",), ("a.coughlab", "--audio", "a.wav")])
def test_a_label_file_needs_its_audio_and_a_project_takes_none(cli, words):
    with pytest.raises(SystemExit, match="2"):
        cli("count", *words)


@pytest.mark.parametrize(
    ("begun", "kept"), [("built-in:2", "built-in:2"), ("built-in:1", BUILT_IN)]
)
def test_a_later_visit_gets_the_model_of_the_earlier_ones_unless_that_is_the_first(
    cli, cohort, begun, kept
):
    project, audio = cohort
    cli("add", project, audio / "P1/V1", "--set", f"model={begun}")
    _, _, err = cli("add", project, audio)
    assert model_of_each_count(cli, project) == [kept] * 2
    assert ("keeps its model" in err) == ("1 done before" in err) == (kept == begun)


def test_a_cohort_moves_to_the_newest_model_when_asked_and_stays_there(cli, cohort):
    project, audio = cohort
    for model in ("built-in:2", BUILT_IN):
        cli("add", project, audio, "--set", f"model={model}")
    write_bursts(audio / "P2/V1/c.wav", seed=2)
    _, _, err = cli("add", project, audio)
    assert model_of_each_count(cli, project) == [BUILT_IN] * 3
    assert "keeps its model" not in err
