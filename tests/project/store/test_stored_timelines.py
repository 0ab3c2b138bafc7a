"""A project of format 1, made on a triggered AudioMoth file and on a video with late sound.

Each is synthetic, with one sound, which is its segment, its clip, its sleep and all that is kept.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from coughlab.errors import CoughLabError
from coughlab.project.clip_export import export_segments
from coughlab.project.recordings import (
    add_recordings,
    get_recording,
    list_recordings,
    open_recording,
)
from coughlab.project.retiming import correct_times, true_times
from coughlab.project.review.candidates import start_review
from coughlab.project.review.sitting import Sitting
from coughlab.project.segments import Segment, add_segments, list_segments
from coughlab.project.sets import create_set
from coughlab.project.store.database import Project
from coughlab.project.store.history import History
from coughlab.project.store.relinking import accept_changed

STORED = [
    "SELECT start_sample, end_sample FROM segments WHERE recording_id = ?",
    "SELECT start_sample, end_sample FROM clips WHERE recording_id = ?",
    "SELECT start_sample, end_sample FROM periods WHERE recording_id = ? AND state = 'asleep'",
    "SELECT json_extract(kept, '$[0][0]'), json_extract(kept, '$[0][1]') FROM reductions"
    " WHERE recording_id = ?",
]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).with_name("silences"), tmp_path / "silences")


@pytest.fixture
def project(folder):
    with Project.open(folder / "v1-silences.coughlab") as project:
        yield project


def the_sound(project, recording):
    with open_recording(project, recording) as audio:
        assert audio.frames == recording.frames
        loud = np.flatnonzero(np.abs(audio.read(0, audio.frames)) > 0.01)
        return (loud[0], loud[-1] + 1), audio.warnings


def test_all_that_was_stored_stays_on_its_sound(project):
    for recording, left_out in zip(list_recordings(project), ["14.77 s", "1.50 s"], strict=True):
        span, (warning,) = the_sound(project, recording)
        assert [project.rows(sql, recording.id) for sql in STORED] == [[span]] * len(STORED)
        assert f"leave out {left_out}" in warning


def test_exported_clips_hold_the_sounds(project, tmp_path):
    assert export_segments(project, list_segments(project), tmp_path / "clips") == []
    clips = [soundfile.read(path)[0] for path in (tmp_path / "clips").glob("*.wav")]
    assert [clip.std() > 0.1 for clip in clips] == [True, True]


def test_accepting_a_new_tag_keeps_the_timeline(project, folder):
    path = folder / "triggered.wav"
    path.write_bytes(path.read_bytes().replace(b"22:00:00", b"23:00:00"))
    accept_changed(History(project), list_recordings(project)[0])
    recording = list_recordings(project)[0]
    assert project.rows(STORED[0], recording.id) == [the_sound(project, recording)[0]]


def test_a_new_project_has_the_true_times(folder):
    with Project.create(folder / "new.coughlab") as project:
        add_recordings(project, [folder / "triggered.wav", folder / "late.mkv"])
        found = {item.name: the_sound(project, item) for item in list_recordings(project)}
    assert found == {"triggered.wav": ((160_012, 164_108), []), "late.mkv": ((40_000, 44_000), [])}


def correct(history, recording):
    correct_times(history, recording, true_times(history.project, recording))
    return get_recording(history.project, recording.id)


def test_corrected_times_keep_all_on_its_sound_and_can_be_undone(project):
    history, before = History(project), list_recordings(project)
    stored = [project.rows(sql, item.id) for sql in STORED for item in before]
    for old, true in zip(before, [(160_012, 164_108), (40_000, 44_000)], strict=True):
        recording = correct(history, old)
        assert the_sound(project, recording) == (true, [])
        assert [project.rows(sql, old.id) for sql in STORED[:2]] == [[true]] * 2
        for sql in STORED[2:]:
            ((start, end),) = project.rows(sql, old.id)
            assert start == true[0]
            assert end >= true[1]
        for again in (old, recording):
            with pytest.raises(CoughLabError, match=r"already corrected|need no correction"):
                correct(history, again)
    history.undo()
    history.undo()
    assert list_recordings(project) == before
    assert [project.rows(sql, item.id) for sql in STORED for item in before] == stored


def test_a_review_is_as_far_on_after_the_times_are_corrected(project):
    history, recording = History(project), list_recordings(project)[0]
    found = create_set(project, "found", "automatic", method="rms")
    (span,) = project.rows(STORED[0], recording.id)
    add_segments(project, [Segment(found.id, recording.id, *span)])
    review = start_review(project, found, [recording])
    Sitting(history, review, [recording], estimating=True).decide(0, 0)
    recording = correct(history, recording)
    (tile,) = Sitting(history, review, [recording]).tiles
    assert (tile.span, tile.waiting, tile.coughs) == ((160_012, 164_108), False, 0)
    assert project.rows("SELECT tile FROM draws") == [(160_012,)]
