"""The gallery, by real keys, with a speaker that the test moves on."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from coughlab.project.decisions import list_rejections
from coughlab.project.review.estimating import estimate_count
from coughlab.project.review.summary import reviewed_by_recording
from coughlab.project.segments import list_segments
from coughlab.segmenters.learned import LearnedSettings
from coughlab.sound import Span
from coughlab.ui.features.review import playlist
from coughlab.ui.features.review.clips import TileSound
from coughlab.ui.features.review.feature import ReviewFeature
from coughlab.ui.features.review.grid import verdict
from coughlab.ui.features.segmenting.feature import SegmentingFeature
from tests.support.models import loudness_weights, write_model
from tests.support.projects import BURSTS_S, write_bursts
from tests.support.review import found_set
from tests.support.speaker import Speaker


@pytest.fixture
def speaker(monkeypatch):
    monkeypatch.setattr(playlist, "PAUSE_S", 0.01)
    return Speaker(pace=8)


@pytest.fixture
def project(user, tmp_path):
    for number in range(2):
        write_bursts(tmp_path / "ward" / f"bed {number}.wav", seed=number)
    user.open(tmp_path / "ward")
    user.wait(lambda: user.state.sound)
    project = user.state.session.project
    bout = [(0.5, 0.9, 0.9), (1.1, 1.4, 0.95)]
    found_set(project, {1: [*bout, (3, 3.5, 0.8)], 2: [(0.5, 0.9, 0.99), (3, 3.5, 0.2)]})
    return project


def open_gallery(user, command="review.open"):
    feature = user.inspect.feature(ReviewFeature)
    user.press("U") if command == "review.open" else user.choose(command)
    user.wait(lambda: feature.gallery and feature.gallery.grid.hasFocus())
    return feature.gallery


def hear_page(user, gallery):
    user.wait(lambda: not gallery.playlist.running)


def leave(user, key="Esc"):
    user.press(key)
    user.wait(user.inspect.timeline.hasFocus)


def verdicts(gallery):
    return [verdict(gallery.sitting.tiles[place]) for place in gallery.sitting.page]


def click(gallery, at):
    QTest.mouseClick(gallery.grid, Qt.MouseButton.LeftButton, pos=gallery.grid.cell(at).center())


def test_a_folder_is_reviewed_with_a_key_for_each_correction(user, project):
    gallery = open_gallery(user)
    assert verdicts(gallery) == ["1 cough?", "2 coughs?", "1 cough?", "not a cough?"]
    assert gallery.progress.text() == "0 of 4 decided, under a minute left"
    hear_page(user, gallery)
    user.press("1")
    click(gallery, 0)
    user.press("S", "Right", "3", "Ctrl+Z")
    assert verdicts(gallery) == ["✗ sneeze", "2 coughs?", "1 cough?", "✓ 1 cough"]
    user.press("Right", "X", "Return")
    assert (gallery.sitting.page, gallery.headline.text()) == ([], "3 coughs")
    leave(user)
    assert user.state.active_set.name == "learned, review copy"
    assert [(it.label, it.state) for it in user.state.active_segments] == [
        ("cough", "confirmed"),
        ("cough", "confirmed"),
        ("sneeze", "confirmed"),
    ]
    assert [it.recording_id for it in list_rejections(project, user.state.active_set.id)] == [2]
    user.wait(lambda: user.inspect.recordings.summary.text() == "2 recordings, 2 done")


def test_without_sound_nothing_is_confirmed(user, project, speaker):
    speaker.unplug()
    gallery = open_gallery(user)
    user.wait(lambda: "No sound" in gallery.message.text())
    user.press("Return", "Return")
    assert gallery.sitting.waiting == 4
    leave(user)
    user.press("D")
    assert reviewed_by_recording(project, user.state.active_set.id)[1].brief() == "0 of 3 reviewed"
    user.wait(lambda: user.inspect.recordings.reviewed.text() == "0 of 4 coughs reviewed")


def test_a_missing_file_is_passed_over_and_not_confirmed(user, project, tmp_path):
    (tmp_path / "ward" / "bed 1.wav").unlink()
    gallery = open_gallery(user)
    hear_page(user, gallery)
    user.press("Return")
    assert {gallery.sitting.tiles[at].recording.name for at in gallery.sitting.page} == {
        "bed 1.wav"
    }


def test_a_look_at_the_timeline_keeps_the_page_and_takes_up_edits(user, project):
    gallery = open_gallery(user)
    hear_page(user, gallery)
    click(gallery, 2)
    leave(user, "G")
    assert (user.state.recording.id, user.state.selection) == (2, (8000, 14_400))
    user.state.select(user.state.active_segments)
    table = user.inspect.segments.table.model()
    assert table.index(0, 3).data() == "99%"
    user.press("Y")
    assert table.index(0, 3).data() == "✓"
    gallery = open_gallery(user)
    assert verdicts(gallery) == ["1 cough?", "2 coughs?", "✓ 1 cough", "not a cough?"]
    user.press("Return")
    assert gallery.sitting.waiting == 0


def test_closing_the_project_closes_the_gallery(user, project):
    open_gallery(user)
    feature = user.inspect.feature(ReviewFeature)
    user.window.close_project()
    assert feature.gallery is None


@pytest.fixture
def long_project(user, tmp_path):
    user.open(write_bursts(tmp_path / "day.wav", seconds=36, rate_hz=8000))
    project = user.state.session.project
    found_set(project, {1: [(at, at + 0.05, 0.9) for at in range(1, 35)]})
    return project


def test_the_estimate_appears_after_a_page_and_is_stored(user, long_project):
    gallery = open_gallery(user, "review.estimate")
    assert "after 20 decisions" in gallery.headline.text()
    hear_page(user, gallery)
    user.press("Return")
    estimate = estimate_count(long_project, gallery.sitting.set_id, 1)
    assert (estimate.count, estimate.drawn) == (34, 20)
    assert gallery.headline.text() == f"Estimate: {estimate.brief()}"
    assert "no candidate" in gallery.message.text()
    hows = [item.how for item in list_segments(long_project, set_id=gallery.sitting.set_id)]
    assert hows.count("drawn") == 20


def test_loud_and_faint_sounds_are_played_equally_loud():
    noise = np.random.default_rng(0).normal(size=8000).astype(np.float32)
    clips = (TileSound(Span(0, 8000), noise * level, 8000, None) for level in (0.3, 0.001))
    loud, faint = (clip.sound(Span(1000, 7000)).samples for clip in clips)
    assert loud == pytest.approx(faint, abs=1e-5)
    assert loud.std() == pytest.approx(0.1, rel=0.1)


def test_reviewing_before_anything_is_found_has_the_learned_method_look_first(user, tmp_path):
    for number in range(2):
        write_bursts(tmp_path / "ward" / f"bed {number}.wav", seed=number)
    user.open(tmp_path / "ward")
    model = write_model(tmp_path / "loud.npz", loudness_weights())
    panel = user.inspect.feature(SegmentingFeature).panel
    panel.forms["learned"].apply(LearnedSettings(model=str(model)))
    gallery = open_gallery(user)
    assert {tile.recording.name for tile in gallery.sitting.tiles} == {"bed 0.wav", "bed 1.wav"}
    assert gallery.sitting.coughs == 2 * len(BURSTS_S)
    leave(user)


def test_a_newcomer_starts_with_the_learned_method(newcomer, tmp_path):
    newcomer.open(write_bursts(tmp_path / "a.wav"))
    assert newcomer.inspect.feature(SegmentingFeature).panel.name == "learned"


def test_a_recording_added_after_a_review_is_searched_and_not_shown_as_0_coughs(user, tmp_path):
    model = write_model(tmp_path / "loud.npz", loudness_weights())
    reviews = []
    for visit in (1, 2):
        write_bursts(path := tmp_path / f"visit {visit}.wav", seed=visit)
        user.open(path)
        user.wait(lambda visit=visit: user.state.sound and user.state.recording.id == visit)
        panel = user.inspect.feature(SegmentingFeature).panel
        panel.forms["learned"].show_settings(LearnedSettings(model=str(model)))
        reviews.append(open_gallery(user).sitting.set_id)
        leave(user)
    project = user.state.session.project
    assert reviews[0] == reviews[1]
    assert len(list_segments(project, set_id=reviews[1], recording_id=2)) == len(BURSTS_S)
