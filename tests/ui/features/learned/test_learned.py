import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QDialog

from coughlab.project import sets
from coughlab.project.segmenting import automatic_set
from coughlab.project.segments import Segment, add_segments
from coughlab.segmenters.learned import LearnedSettings
from coughlab.training import recipe
from coughlab.ui.features.learned.models import ModelControls
from coughlab.ui.features.segmenting.feature import SegmentingFeature
from coughlab.weights import load_model
from tests.support.models import loudness_weights, untrained, write_model
from tests.support.projects import project_of_bursts, write_bursts


@pytest.fixture
def project(user, tmp_path):
    for number in range(3):
        write_bursts(tmp_path / "ward" / f"bed {number}.wav", seed=number)
    user.open(tmp_path / "ward")
    user.wait(lambda: user.state.sound)
    user.told = []
    user.state.session.notices.told.connect(user.told.append)
    return user.state.session.project


def told(user):
    return " ".join([*user.told[-1:], *user.state.session.notices.lines])


def mark(project, done):
    with project.transaction():
        for key in (1, 2, 3):
            add_segments(project, (Segment(1, key, at, at + 900) for at in range(0, 5000, 1000)))
            sets.mark_covered(project, 1, key, key in done)


def test_a_chosen_model_is_used_and_a_wrong_file_changes_nothing(user, project, tmp_path):
    path = write_model(tmp_path / "ward 5.npz", loudness_weights(), "Heard <b>much</b>.")
    with user.answering(path):
        user.press("Ctrl+U")
    controls = user.window.findChild(ModelControls)
    assert controls.choice.currentText() == "ward 5"
    assert controls.about.text().startswith("Heard <b>much</b>.")
    (wrong := tmp_path / "wrong.npz").write_text("no model")
    with user.answering(wrong):
        user.press("Ctrl+U")
    assert "is not a CoughLab model" in told(user)
    user.press("Ctrl+R")
    user.settle()
    assert user.state.active_set.name.startswith("learned (model ward 5 ")
    assert len(user.state.active_segments) == 3
    controls.choice.showPopup()
    for key in (Qt.Key.Key_Up, Qt.Key.Key_Return):
        QTest.keyClick(controls.choice.view(), key)
    assert user.inspect.feature(SegmentingFeature).panel.settings == LearnedSettings()
    assert controls.choice.findText("ward 5") == 1
    user.settle()


def test_the_first_built_in_model_is_named_and_can_be_left(user, project):
    panel = user.inspect.feature(SegmentingFeature).panel
    panel.show_method("learned", LearnedSettings(model="built-in:1"))
    choice = user.window.findChild(ModelControls).choice
    assert choice.currentText() == "Earlier edition (built-in:1)"
    choice.showPopup()
    for key in (Qt.Key.Key_Home, Qt.Key.Key_Return):
        QTest.keyClick(choice.view(), key)
    assert (choice.currentText(), panel.settings) == ("Built-in", LearnedSettings())
    user.settle()


def test_a_project_goes_on_with_the_edition_that_it_began_with(user, tmp_path):
    with project_of_bursts(tmp_path) as project:
        begun = automatic_set(project, "learned", LearnedSettings(model="built-in:2"))
        sets.mark_covered(project, begun.id, 2)
    write_bursts(tmp_path / "later/c.wav", seed=3)
    user.open(project.path)
    user.wait(lambda: user.state.sound)
    user.inspect.feature(SegmentingFeature).panel.show_method("learned")
    user.press("Ctrl+R")
    with user.answering(tmp_path / "later", QDialog.accept):
        user.choose("subjects.add")
    user.settle()
    assert user.window.findChild(ModelControls).choice.currentText().startswith("Earlier edition")
    assert sets.covered(user.state.session.project, begun.id) == {1, 2, 3}


def test_training_says_what_it_lacks(user, project, monkeypatch):
    monkeypatch.setattr(recipe, "find_spec", lambda name: None)
    user.press("Ctrl+Shift+T")
    assert "-m pip install torch" in told(user)
    monkeypatch.setattr(recipe, "find_spec", lambda name: True)
    mark(project, done={1})
    user.press("Ctrl+Shift+T")
    assert "10 coughs or more in recordings that are marked done" in told(user)


def test_a_model_trained_on_finished_recordings_is_selected(user, project, tmp_path, monkeypatch):
    jobs = []
    monkeypatch.setattr(recipe, "find_spec", lambda name: True)
    monkeypatch.setattr(
        recipe, "fit_all", lambda given, progress: jobs.extend(given) or untrained(given)
    )
    mark(project, done={1, 3})

    def accept(dialog):
        assert dialog.findChild(QComboBox).currentText() == "manual: 10 coughs in 2 recordings"
        user.click_button("Train…", dialog)

    with user.answering(accept, tmp_path / "mine"):
        user.press("Ctrl+Shift+T")
    user.settle()
    assert [(len(job.excerpts), len(job.start.networks)) for job in jobs] == [(2, 1), (2, 1)]
    assert len(load_model(str(tmp_path / "mine.npz")).networks) == 2
    chosen = LearnedSettings(model=str(tmp_path / "mine.npz"))
    assert user.inspect.feature(SegmentingFeature).panel.settings == chosen
    assert "now uses mine.npz. Adapted from the built-in model" in told(user)
