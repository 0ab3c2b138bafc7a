"""Ten days in 240 files, against the targets for one day: opening, panning, counting, memory."""

import time
from datetime import timedelta

import numpy as np
import pytest
import soundfile
from PySide6.QtWidgets import QApplication

from coughlab.audio.cache import clear_cache
from coughlab.project.joining import add_joined
from coughlab.project.recordings import add_recordings
from coughlab.project.segments import Segment, add_segments
from coughlab.project.store.opening import new_project
from coughlab.ui.timeline.waveform import WaveformTrack
from tests.benchmarks.test_days import new_window
from tests.benchmarks.timing import bare_plot, frame_s, needs_rusage, peak_mb, seconds
from tests.support.days import built_day
from tests.support.recorders import START

pytestmark = pytest.mark.timeout(3600)

FILES = 240
# Opens the project, looks closely all over it while it fills in, and shows the counts.
SITTING = """
import resource, sys, time
from pathlib import Path
from PySide6.QtWidgets import QApplication
from coughlab.audio.playback import Player
from coughlab.ui.shell.window import MainWindow
resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128))
app = QApplication([])
window = MainWindow(Player())
window.resize(1920, 1080)
window.show()
def wait(condition):
    app.processEvents()
    while window.tasks.running or not condition():
        time.sleep(0.01)
        app.processEvents()
window.open_paths([Path(sys.argv[1])])
wait(lambda: not window.opening and window.workspaces.inspect.state.sound)
inspect = window.workspaces.inspect
view = inspect.view
for place in range(18):
    start = view.frames * place / 18
    view.show(start, start + view.rate_hz * 4 ** (place % 6))
    wait(lambda: inspect.timeline.settled)
assert not [line for line in window.notices.lines if ".wav" in line]
window.session.actions["counts.show"].trigger()
wait(lambda: True)
window.close()
"""


@pytest.fixture(scope="module")
def card(corpus, tmp_path_factory):
    """One built hour under 240 names, with a gap of 10 min after each day."""
    folder = tmp_path_factory.mktemp("card")
    for hour in range(FILES):
        start = START + timedelta(hours=hour, minutes=10 * (hour // 24))
        (folder / f"{start:%Y%m%d_%H%M%S}.wav").symlink_to(built_day(corpus, 1))
    return folder


@pytest.fixture
def days(card, tmp_path):
    """A project of the joined files, with 10,000 coughs."""
    with new_project(tmp_path / "days.coughlab") as project:
        took_s = seconds(add_joined, project, [card])
        print(f"\njoining {FILES} files: {took_s:.2f} s")
        frames = project.value("SELECT frames FROM recordings")
        starts = np.random.default_rng(0).integers(0, frames - 3200, 10_000).tolist()
        add_segments(project, (Segment(1, 1, at, at + 3200) for at in starts))
    return project.path


def test_the_first_picture_is_within_one_and_a_half_of_ten_seconds(
    qtbot, card, tmp_path, monkeypatch
):
    """From opening a project until a waveform with samples in it is painted; nothing cached."""
    short = tmp_path / "short.wav"
    soundfile.write(short, *soundfile.read(next(card.iterdir()), frames=80_000), "PCM_16")
    painted, draw = [], WaveformTrack.draw_picture

    def watched(self, painter, frame, columns):
        draw(self, painter, frame, columns)
        if np.isfinite(columns.layers[0]).any():
            painted.append(True)

    def show(window, path):
        window.open_paths([path])
        while not painted:
            time.sleep(0.001)
            QApplication.processEvents()

    def first_s(path):
        window = new_window(qtbot)
        clear_cache()
        painted.clear()
        took = seconds(show, window, path)
        window.close()
        return took

    paths = tmp_path / "short.coughlab", tmp_path / "days.coughlab"
    for path, add, audio in zip(paths, (add_recordings, add_joined), (short, card), strict=True):
        with new_project(path) as project:
            add(project, [audio])
    monkeypatch.setattr(WaveformTrack, "draw_picture", watched)
    short_s, days_s = np.median([list(map(first_s, paths)) for _ in range(10)][1:], axis=0)
    print(f"\nfirst picture: 10 s {short_s:.3f} s, days {days_s:.3f} s: {days_s / short_s:.2f}×")
    assert days_s <= 1.5 * short_s


@needs_rusage
def test_memory_of_the_window_is_under_600_mb(days):
    peak = peak_mb("-c", SITTING, days)
    print(f"window: {peak:.0f} MB")
    assert peak < 600


def test_pan_and_zoom_across_a_join_is_within_two_bare_repaints(qtbot, days):
    window = new_window(qtbot)
    window.open_paths([days])
    qtbot.waitUntil(lambda: not window.opening and not window.tasks.running, timeout=600_000)
    inspect = window.workspaces.inspect
    view, timeline = inspect.view, inspect.timeline
    filled_s = seconds(lambda: qtbot.waitUntil(lambda: timeline.settled, timeout=1_800_000))
    print(f"filled in after {filled_s:.0f} s")
    pan_bare, ours, bare = bare_plot(qtbot, timeline.size()), [], []
    view.show(0, view.frames)
    steps, join = int(np.log(view.frames / 100) / np.log(1.3)), 5 * 3600 * view.rate_hz
    for factor in [1.3] * steps + [1 / 1.3] * steps:
        ours.append(frame_s(view.zoom, factor, join))
        for way in (1, -1) if view.length < view.frames else ():
            ours.append(frame_s(view.pan, way * view.length / 30))
        if len(ours) % 30 < 3:
            qtbot.waitUntil(lambda: timeline.settled, timeout=120_000)
            QApplication.processEvents()
            bare += [frame_s(pan_bare, len(bare) + step) for step in range(3)]
    (middle, high), bare_ms = 1000 * np.percentile(ours, [50, 95]), 1000 * np.median(bare)
    print(f"median {middle:.1f} ms, 95% {high:.1f} ms, bare {bare_ms:.1f}: {high / bare_ms:.2f}×")
    window.close()
    assert high <= 2 * bare_ms


@needs_rusage
def test_memory_of_finding_and_counting_is_under_300_mb(card, tmp_path):
    project = tmp_path / "added.coughlab"
    add_mb = peak_mb("-m", "coughlab", "add", project, card, "--join", "--method", "rms")
    count_mb = peak_mb("-m", "coughlab", "count", project, "--json")
    print(f"\nadd --join --method rms: {add_mb:.0f} MB; count: {count_mb:.0f} MB")
    assert max(add_mb, count_mb) < 300
