"""Walk through the guides on real recordings, count the clicks and keys, and take their pictures.

It rewrites docs/images, so it runs only when named:  pytest tests/ui/walks.py -s
COUGHLAB_IMAGES names another folder for them. COUGHLAB_DAY_HOURS sets the length of the
clinician's recording, and QT_SCALE_FACTOR=2 walks at 200%.
"""

import os
import shutil
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtWidgets import QApplication

from coughlab.project.recordings import list_recordings
from coughlab.training.corpus import read_corpus
from coughlab.ui.features.review.feature import ReviewFeature
from coughlab.ui.kit.preferences import remember
from coughlab.ui.kit.theme import follow_system
from tests.support import user as users
from tests.support.busy_days import busy_day
from tests.support.speaker import Speaker

pytestmark = pytest.mark.timeout(900)

IMAGES = Path(os.environ.get("COUGHLAB_IMAGES") or Path(__file__).parents[2] / "docs" / "images")
HOURS = int(os.environ.get("COUGHLAB_DAY_HOURS", "3"))
OPENING_KEYS = {"open_files": "Ctrl+O", "open_folder": "Ctrl+Shift+O"}


class Walker(users.User):
    """A file dialog counts as one click or key, and a typed text as one key."""

    def __init__(self, qtbot, window, *, by_keys):
        super().__init__(qtbot, window)
        self.inputs, self.by_keys = Counter(), by_keys

    def do(self, button, *keys):
        self.press(*keys) if self.by_keys else self.click_button(button)

    def _focus(self):
        return QApplication.activePopupWidget() or super()._focus()

    def press(self, *shortcuts):
        self.inputs["keys"] += len(shortcuts)
        super().press(*shortcuts)

    def type(self, text):
        self.inputs["keys"] += 1
        super().type(text)

    def click(self, widget):
        self.inputs["clicks"] += 1
        super().click(widget)

    def _answer(self, dialog, answer):
        self.inputs["keys" if self.by_keys else "clicks"] += isinstance(answer, Path)
        super()._answer(dialog, answer)

    def start(self, button, path):
        with self.answering(path):
            self.do(self.window.welcome.buttons[f"file.{button}"].text(), OPENING_KEYS[button])
        self.settle()
        self.wait(lambda: self.state.sound)

    def shoot(self, name, widget=None):
        if self.by_keys:
            return
        self.settle()
        if widget is None and self.inspect.isVisible():
            self.wait(lambda: self.inspect.timeline.settled)
        self.window.statusBar().clearMessage()
        self.qtbot.wait(500)
        self.settle()
        assert (widget or self.window).grab().save(str(IMAGES / f"{name}.png"))

    def tell(self, what):
        print(f"\n{what}: {self.inputs['clicks']} clicks, {self.inputs['keys']} keys")
        self.inputs.clear()


@pytest.fixture
def speaker():
    return Speaker(pace=20)


@pytest.fixture(params=["mouse", "keyboard"])
def user(qtbot, window, monkeypatch, request):
    remember("segmenter", "")
    monkeypatch.setattr(users, "PATIENCE_MS", 600_000)
    monkeypatch.setenv("LOGNAME", "Simulated reviewer")
    follow_system()
    return Walker(qtbot, window, by_keys=request.param == "keyboard")


def unheard(corpus, folder, *, labels):
    """Eight labelled recordings that the built-in model has not met."""
    paths = (entry.path for entry in read_corpus(corpus) if entry.part == "test")
    folder.mkdir()
    for number, path in enumerate([it for it in paths if it.with_suffix(".txt").exists()][:8], 1):
        for suffix in (".flac", ".txt")[: 1 + labels]:
            shutil.copy(path.with_suffix(suffix), folder / f"recording {number}{suffix}")
    return folder


def review_everything(user, picture=""):
    feature = user.inspect.feature(ReviewFeature)
    user.wait(lambda: feature.gallery and feature.gallery.grid.hasFocus())
    while feature.gallery.sitting.waiting:
        user.qtbot.wait(50)
        user.wait(lambda: not feature.gallery.playlist.running)
        if picture:
            user.shoot(picture, feature.gallery)
            picture = ""
        user.press("Return")
    user.press("Esc")
    user.wait(lambda: QApplication.activeWindow() is user.window)


def test_annotator(user, corpus, tmp_path):
    user.start("open_folder", unheard(corpus, tmp_path / "ward", labels=False))
    user.do("Review…", "U")
    review_everything(user)
    user.tell("Annotator, from a folder of 8 to reviewed labels")
    assert len(user.state.active_segments) > 0
    user.press("PgDown")
    user.wait(lambda: user.state.sound)
    user.press("N")
    user.shoot("annotator")


def test_clinician(user, corpus, tmp_path):
    (day := tmp_path / "P01_20260314_090000.wav").symlink_to(busy_day(corpus, HOURS))
    user.start("open_files", day)
    user.do("Review detections", "U")
    review_everything(user, "review")
    questions = [lambda _: user.press("Return")] * user.by_keys
    with user.answering(*questions, tmp_path / "count.pdf"):
        user.do("Report…", "Ctrl+P")
    user.settle()
    user.tell(f"Clinician, from {HOURS} h to a reviewed page to sign")
    assert (tmp_path / "count.pdf").read_bytes().count(b"/Type /Page\n") == 1
    assert list_recordings(user.window.session.project)[0].started_at == "2026-03-14T09:00:00"
    user.window.notices.dismiss()
    user.press("F")
    user.shoot("clinician")


def test_researcher_and_rater(user, corpus, tmp_path):
    user.start("open_folder", unheard(corpus, tmp_path / "study", labels=True))
    user.do("Import as a set", "F8")
    user.settle()
    user.do("Compare the methods", "Alt+A", "C")
    user.wait(lambda: user.window.commands.workspace == "Results")
    user.tell("Researcher, from a labelled folder to three methods' scores")
    user.window.notices.dismiss()
    user.shoot("scores")
    user.press("Ctrl+1", "PgDown", "Down", "Down", "Down")
    user.wait(lambda: user.state.sound)
    user.shoot("inspect")
    user.inputs.clear()

    user.press("Ctrl+2")
    listen = user.window.workspaces.listen
    user.wait(lambda: listen.start.name.hasFocus() and listen.start.summary.text())
    user.type("Simulated rater")
    user.press("Return")
    user.wait(listen.guide.isVisible)
    user.press("Return")
    user.wait(lambda: listen.rating.isVisible() and listen.rating.yes.isEnabled())
    user.tell("Rater, to the first clip; then one key a clip")
    assert listen.rating.sitting.current is not None
