import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from coughlab.audio.playback import Player
from coughlab.ui.kit.preferences import remember
from coughlab.ui.shell.window import MainWindow
from tests.support.speaker import Speaker
from tests.support.user import User


@pytest.fixture
def speaker():
    return Speaker(pace=4)


@pytest.fixture
def window(qtbot, speaker):
    """The real window with a fake output. It must leave no thread behind.

    Its user last chose hysteresis, which finds the tests' synthetic bursts.
    """
    remember("segmenter", "hysteresis")
    threads = set(threading.enumerate())
    QApplication.setStyle("Fusion")
    made = MainWindow(Player(open_stream=speaker.open))
    made.resize(1366, 740)
    with qtbot.waitActive(made):
        made.show()
        made.activateWindow()
    yield made
    made.close()
    made.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert set(threading.enumerate()) <= threads


@pytest.fixture
def user(qtbot, window):
    return User(qtbot, window)


@pytest.fixture
def newcomer(user):
    """A user who has never chosen a method."""
    remember("segmenter", "")
    return user
