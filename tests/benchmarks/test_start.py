"""From starting the process to the first picture, beside a bare pyqtgraph window."""

import subprocess
import sys
import time

from tests.support.projects import project_of_bursts

_EXIT_WHEN_PAINTED = """
import os, sys
from PySide6.QtCore import QTimer
def leave_after_painting(kind):
    paint = kind.paintEvent
    def painted(self, event):
        paint(self, event)
        QTimer.singleShot(0, lambda: os._exit(0))
    kind.paintEvent = painted
"""
BARE = """
import pyqtgraph as pg
leave_after_painting(pg.GraphicsView)
plot = pg.plot([0, 1])
pg.exec()
"""
EMPTY = """
from coughlab.ui.shell.welcome import Welcome
leave_after_painting(Welcome)
"""
ON_A_PROJECT = """
from coughlab.ui.timeline.view import Timeline
leave_after_painting(Timeline)
"""
START = """
from coughlab.cli.main import main
sys.exit(main(sys.argv[1:]) or 1)
"""


def seconds(code, *words):
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", _EXIT_WHEN_PAINTED + code, *words], check=True)
    return time.perf_counter() - began


def test_the_window_is_up_within_one_and_a_half_bare_windows(tmp_path, monkeypatch):
    # pip compiled pyqtgraph when it installed it; let the first round do the same for us.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    with project_of_bursts(tmp_path) as project:
        runs = [(BARE,), (EMPTY + START,), (ON_A_PROJECT + START, project.path)]
    rounds = [[seconds(*run) for run in runs] for _ in range(9)]
    bare, empty, loaded = map(min, zip(*rounds, strict=True))
    print(f"\nbare {bare:.2f} s; empty {empty / bare:.2f}×; on a project {loaded / bare:.2f}×")
    assert empty <= 1.5 * bare
    assert loaded <= 1.5 * bare
