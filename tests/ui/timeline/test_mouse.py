import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QVBoxLayout, QWidget

from coughlab.sound import ArraySound
from coughlab.ui.timeline.track import Track
from coughlab.ui.timeline.view import Timeline

Button, Modifier = Qt.MouseButton, Qt.KeyboardModifier
RATE, FRAMES = 16000, 160_000


@pytest.fixture
def timeline(timeline):
    tone = 0.1 * np.sin(2 * np.pi * 2000 / RATE * np.arange(FRAMES))
    timeline.show_sound(ArraySound(tone, RATE), FRAMES, RATE)
    timeline.viewport_range.show(40_000, 80_000)
    return timeline


@pytest.fixture
def heard(timeline):
    events = []
    for name in ("pressed", "dragged", "released", "double_clicked", "menu_wanted"):
        getattr(timeline, name).connect(lambda pointer, name=name: events.append((name, pointer)))
    return events


def shown(timeline):
    return pytest.approx((timeline.viewport_range.start, timeline.viewport_range.end), abs=1)


def wheel(timeline, sample, x=0, y=0, modifier=Modifier.NoModifier):
    at = QPointF(timeline.point_at(timeline.waveform, sample))
    phase = Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(at, at, QPoint(), QPoint(x, y), Button.NoButton, modifier, phase, False)
    QApplication.sendEvent(timeline.viewport(), event)


def drag(qtbot, timeline, start, end, button=Button.LeftButton):
    qtbot.mousePress(timeline.viewport(), button, pos=start)
    qtbot.mouseMove(timeline.viewport(), end)
    qtbot.mouseRelease(timeline.viewport(), button, pos=end)


@pytest.mark.parametrize("modifier", [Modifier.NoModifier, Modifier.ControlModifier])
def test_the_wheel_zooms_at_the_pointer_between_the_limits(timeline, modifier):
    wheel(timeline, 50_000, y=120, modifier=modifier)
    assert shown(timeline) == (50_000 - 10_000 / 1.3, 50_000 + 30_000 / 1.3)
    wheel(timeline, 50_000, y=12000, modifier=modifier)
    assert shown(timeline) == (49_996, 50_012)
    wheel(timeline, 50_000, y=-12000, modifier=modifier)
    assert shown(timeline) == (0, FRAMES)


def test_a_pinch_zooms(timeline):
    at = QPointF(timeline.point_at(timeline.waveform, 50_000))
    kind, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    pinch = QNativeGestureEvent(kind, device, 2, at, at, at, 1.0, QPointF())
    QApplication.sendEvent(timeline.viewport(), pinch)
    assert shown(timeline) == (45_000, 65_000)


def test_three_ways_to_pan(qtbot, timeline, heard):
    wheel(timeline, 50_000, y=-120, modifier=Modifier.ShiftModifier)
    assert shown(timeline) == (44_000, 84_000)
    wheel(timeline, 50_000, x=120)
    assert shown(timeline) == (40_000, 80_000)
    start, end = (timeline.point_at(timeline.spectrogram, at) for at in (70_000, 60_000))
    drag(qtbot, timeline, start, end, Button.MiddleButton)
    assert shown(timeline) == (50_000, 90_000)
    assert not heard


def test_the_overview_jumps_to_a_click_and_follows_a_drag(qtbot, timeline, heard):
    def at(sample):
        return timeline.point_at(timeline.overview, sample)

    qtbot.mouseClick(timeline.viewport(), Button.LeftButton, pos=at(120_000))
    assert shown(timeline) == (100_000, 140_000)
    drag(qtbot, timeline, at(104_000), at(24_000))
    assert shown(timeline) == (20_000, 60_000)
    assert not heard


def test_a_drag_stays_with_the_track_where_it_began(qtbot, timeline, heard):
    timeline.add_track(lane := Track(fixed_height=28))
    start, end = timeline.point_at(lane, 50_000), timeline.point_at(timeline.waveform, 60_000)
    drag(qtbot, timeline, start, end)
    assert [(name, pointer.track, pointer.sample) for name, pointer in heard] == [
        ("pressed", lane, 50_000),
        ("dragged", lane, 60_000),
        ("released", lane, 60_000),
    ]


def test_right_and_double_clicks_reach_the_gutter(qtbot, timeline, heard):
    timeline.add_track(lane := Track(fixed_height=28))
    at = QPoint(20, timeline.point_at(lane, 0).y())
    qtbot.mouseClick(timeline.viewport(), Button.RightButton, pos=at)
    qtbot.mouseDClick(timeline.viewport(), Button.LeftButton, pos=at)
    assert (heard[0][0], heard[-1][0]) == ("menu_wanted", "double_clicked")
    assert all(pointer.track is lane and pointer.x < 0 for _, pointer in heard)


def test_dragging_past_an_edge_scrolls(qtbot, timeline, heard):
    start = timeline.point_at(timeline.waveform, 70_000)
    qtbot.mousePress(timeline.viewport(), Button.LeftButton, pos=start)
    qtbot.mouseMove(timeline.viewport(), start + QPoint(400, 0))
    qtbot.waitUntil(lambda: timeline.viewport_range.start > 45_000)
    qtbot.mouseRelease(timeline.viewport(), Button.LeftButton, pos=start + QPoint(400, 0))
    assert heard[-2][1].sample == heard[-1][1].sample > 90_000


def test_the_readout(qtbot, timeline):
    said = []
    timeline.readout.connect(said.append)

    def click(track, value=None):
        at = timeline.point_at(track, 48_000, value)
        drag(qtbot, timeline, at + QPoint(5, 0), at)
        return said[-1].split("  ·  ")

    time, hz, level, median = click(timeline.spectrogram, 2000)
    assert (time, level, median) == ("3.000 s", "−20 dB", "median 2000 Hz")
    assert int(hz.removesuffix(" Hz")) == pytest.approx(2000, abs=20)
    assert click(timeline.waveform) == ["3.000 s", "amplitude 0.1000 (−20.0 dB)"]
    QApplication.sendEvent(timeline.viewport(), QEvent(QEvent.Type.Leave))
    assert said[-1] == ""


def test_keys_and_drops_go_to_the_window(qtbot):
    keys = []

    class Window(QWidget):
        def keyPressEvent(self, event):
            keys.append(event.key())

    window = Window()
    qtbot.addWidget(window)
    layout = QVBoxLayout(window)
    for widget in (before := QLineEdit(), timeline := Timeline(), after := QLineEdit()):
        layout.addWidget(widget)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    qtbot.keyClick(before, Qt.Key.Key_Tab)
    assert timeline.hasFocus()
    qtbot.keyClick(timeline, Qt.Key.Key_Left)
    assert keys == [Qt.Key.Key_Left]
    qtbot.keyClick(timeline, Qt.Key.Key_Tab)
    assert after.hasFocus()
    assert not timeline.acceptDrops()
    assert not timeline.viewport().acceptDrops()
