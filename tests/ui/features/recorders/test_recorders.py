"""From the window: join a folder, see its gap, exclude time, and answer an unclear date."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtWidgets import QLineEdit

from coughlab.ui.features.counts.recording_form import RecordingForm
from coughlab.ui.features.recorders.feature import RecordersFeature
from tests.project.store import test_stored_timelines
from tests.support.recorders import RATE_HZ, cut, room, write

DAY = room(40, [9.8, 33])


@pytest.fixture
def folder(tmp_path):
    cut(tmp_path / "day", DAY, [(0, 10), (10, 20), (30, 40)])
    return tmp_path / "day"


def open_and_answer(user, folder, answer):
    """Gives the question's text."""
    texts = []

    def read(dialog):
        texts.append(dialog.text())
        user.click_button(answer, dialog)

    with user.answering(read):
        user.window.open_paths([folder])
    user.settle()
    return texts[0]


def form(user):
    user.choose("recording.start")
    return user.window.findChild(RecordingForm)


def test_a_folder_is_joined_and_says_what_it_rests_on(user, folder):
    question = open_and_answer(user, folder, "Join")
    assert "day: 3 files, 30.0 s recorded, 1 gap (10.0 s)" in question
    user.wait(lambda: user.state.sound)
    assert np.array_equal(user.state.sound.read(70_000, 90_000), DAY[70_000:90_000])
    assert user.inspect.feature(RecordersFeature).overlay.gaps == [(160_000, 240_000)]
    assert "Not counted: 10.0 s not recorded" in form(user).facts.text()
    assert form(user).source.text() == "From the file's name"
    user.open(folder)
    assert len(user.window.session.recordings) == 1
    cut(folder, DAY, [(20, 30)])
    assert "4 files (1 new)" in open_and_answer(user, folder, "Join")
    user.wait(lambda: user.state.sound and not user.state.left_out)


@pytest.mark.parametrize(("answer", "count"), [("Keep separate", 3), ("Cancel", None)])
def test_the_offer_can_be_declined(user, folder, answer, count):
    open_and_answer(user, folder, answer)
    assert (user.window.session and len(user.window.session.recordings)) == count


def test_overlapping_files_are_named(user, folder):
    cut(folder, DAY, [(15, 25)])
    question = open_and_answer(user, folder, "Keep separate")
    assert "20260314_093010.wav and 20260314_093015.wav overlap" in question


def test_excluded_time_cannot_be_heard_until_it_is_included_again(user, folder):
    with user.answering(folder):
        user.choose("file.join_folder")
    user.settle()
    user.wait(lambda: user.state.sound)

    def audible(second):
        user.settle()
        return user.state.sound.read(second * RATE_HZ, second * RATE_HZ + 100).any()

    user.drag(user.inspect.timeline.waveform, 32, 35)
    user.choose("time.exclude")
    assert not audible(33)
    user.press("Ctrl+Z")
    assert audible(33)

    def type_times(dialog):
        for field, text in zip(dialog.findChildren(QLineEdit), ("9:30:05", "9:30:08"), strict=True):
            field.setText(text)
        user.click_button("Exclude", dialog)

    with user.answering(type_times):
        user.choose("time.type")
    assert not audible(6)
    user.click_at(user.inspect.timeline.waveform, 6)
    user.choose("time.include")
    assert audible(6)


def test_dead_signal_is_suggested_and_an_unclear_date_is_asked(user, tmp_path):
    samples = room(700)
    samples[100 * RATE_HZ : 500 * RATE_HZ] = 0
    user.open(write(tmp_path / "03-04-2026 09.30.00.wav", samples))
    user.wait(lambda: any("no signal" in it for it in user.window.notices.lines))
    with user.answering("Exclude"):
        user.click_button("Find dead signal…")
    assert user.state.left_out == [(100 * RATE_HZ, 500 * RATE_HZ)]
    with user.answering("4 March 2026"):
        user.click_button("Choose the date…")
    user.settle()
    assert user.state.recording.started_at == "2026-03-04T09:30:00"
    assert form(user).source.text() == "From the file's name, month first"
    assert user.window.notices.lines == []


def test_times_that_lack_a_recorders_pauses_are_corrected_with_one_key(user, tmp_path):
    stored = Path(test_stored_timelines.__file__).with_name("silences")
    user.open(shutil.copytree(stored, tmp_path / "old") / "v1-silences.coughlab")
    user.wait(lambda: user.state.sound)
    short_s = user.state.recording.duration_s
    user.press("F8")
    user.settle()
    user.wait(lambda: user.state.sound and user.state.sound.frames == user.inspect.view.frames)
    assert user.state.recording.duration_s - short_s == pytest.approx(14.77, abs=0.005)
    assert user.inspect.view.frames == user.state.recording.frames
    assert [item.span for item in user.state.active_segments] == [(160_012, 164_108)]
    assert user.window.notices.lines == []
    user.press("Ctrl+Z")
    user.wait(lambda: any("leave out silence" in line for line in user.window.notices.lines))


def test_playback_crosses_a_join_without_a_lost_sample(user, folder, speaker):
    speaker.rate_hz = RATE_HZ
    open_and_answer(user, folder, "Join")
    user.wait(lambda: user.state.sound)
    user.state.select_time(9.5 * RATE_HZ, 10.5 * RATE_HZ)
    user.press("Space")
    user.wait(lambda: len(speaker.heard()) and not user.inspect.transport.playing)
    heard, burst = speaker.heard(), DAY[round(9.8 * RATE_HZ) :][:3200]
    start = int(np.argmax(np.correlate(heard, burst)))
    assert heard[start : start + 3200] == pytest.approx(burst, abs=1e-4)
