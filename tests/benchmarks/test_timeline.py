"""Drawing speed against a bare pyqtgraph plot, and opening a day against opening ten seconds."""

import time
from dataclasses import dataclass, replace

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtWidgets import QApplication

from coughlab.audio.file import open_audio
from coughlab.ui.timeline.display import DisplaySettings
from coughlab.ui.timeline.view import Timeline

SIZE = (1200, 600)


@dataclass
class Repeated:
    """A long sound made of one minute of real coughs."""

    samples: np.ndarray
    rate_hz: int
    frames: int

    def read(self, start, end):
        out = np.zeros(end - start, np.float32)
        at = max(start, 0)
        while at < min(end, self.frames):
            piece = self.samples[at % len(self.samples) :][: min(end, self.frames) - at]
            out[at - start : at - start + len(piece)] = piece
            at += len(piece)
        return out


@pytest.fixture(scope="module")
def coughs(corpus):
    pieces = []
    for path in sorted((corpus / "coughvid" / "cough").glob("*.flac"))[:8]:
        with open_audio(path) as audio:
            pieces.append(audio.sound().read(0, audio.frames))
    return np.concatenate(pieces)


@pytest.fixture
def timeline(qtbot):
    view = Timeline()
    qtbot.addWidget(view)
    view.resize(*SIZE)
    view.show()
    qtbot.waitExposed(view)
    yield view
    view.shut_down()


@pytest.fixture
def bare_ms(qtbot):
    """The median repaint of one panned curve and one image."""
    view = pg.GraphicsLayoutWidget()
    qtbot.addWidget(view)
    random = np.random.default_rng(0)
    curve, picture = view.addPlot(row=0, col=0), view.addPlot(row=1, col=0)
    curve.plot(np.linspace(0, SIZE[0], 2 * SIZE[0]), random.normal(size=2 * SIZE[0]))
    image = pg.ImageItem(random.random((513, SIZE[0])), axisOrder="row-major", levels=(0, 1))
    image.setColorMap(pg.colormap.get("magma"))
    picture.addItem(image)
    picture.setXLink(curve)
    view.resize(*SIZE)
    view.show()
    qtbot.waitExposed(view)
    times = [frame_ms(curve.setXRange, n, n + SIZE[0] - 60, 0) for n in range(60)]
    view.hide()
    return np.median(times)


def frame_ms(change, *arguments):
    began = time.perf_counter()
    change(*arguments)
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


def show(timeline, sound):
    timeline.show_sound(sound, sound.frames, sound.rate_hz)


@pytest.mark.parametrize("seconds", [20, 86400])
def test_pan_and_zoom(qtbot, timeline, coughs, bare_ms, seconds):
    sound = Repeated(coughs[::6].copy(), 8000, seconds * 8000)
    began = time.perf_counter()
    show(timeline, sound if seconds > 20 else Repeated(coughs, 48000, seconds * 48000))
    qtbot.waitUntil(lambda: timeline.settled, timeout=280_000)
    print(f"\n{seconds} s filled in after {time.perf_counter() - began:.2f} s")
    shown, times = timeline.viewport_range, []
    while shown.length > 200:
        times.append(frame_ms(shown.zoom, 1.3, (shown.start + shown.end) / 2))
        times += [frame_ms(shown.pan, shown.length / 30) for _ in range(4)]
    middle, high = np.percentile(times, [50, 95])
    print(f"median {middle:.1f} ms, 95% {high:.1f} ms, bare {bare_ms:.1f}: {high / bare_ms:.2f}x")
    assert high <= 2 * bare_ms


def test_first_picture_of_a_day(timeline, coughs):
    def first_ms(seconds):
        timeline.show_sound(None, 1, 1)
        return frame_ms(show, timeline, Repeated(coughs, 48000, seconds * 48000))

    short, day = np.median([(first_ms(10), first_ms(86400)) for _ in range(7)], axis=0)
    print(f"\n10 s: {short:.0f} ms, 24 h: {day:.0f} ms: {day / short:.2f}x")
    assert day <= 1.5 * short


@pytest.mark.parametrize(("name", "values"), [("range_db", (60, 80)), ("fft_size", (512, 2048))])
def test_changed_display_setting(timeline, coughs, bare_ms, name, values):
    show(timeline, Repeated(coughs, 48000, 20 * 48000))
    changes = [replace(DisplaySettings(), **{name: value}) for value in values * 6]
    took = np.median([frame_ms(timeline.set_display, change) for change in changes])
    print(f"\n{name}: {took:.1f} ms, bare {bare_ms:.1f}: {took / bare_ms:.2f}x")
    assert took <= 5 * bare_ms
