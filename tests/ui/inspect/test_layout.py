"""The sound gets the window, at 1366 by 768."""

import pytest
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QAbstractButton, QApplication

from coughlab.ui.kit.preferences import remember
from coughlab.ui.kit.theme import DARK, LIGHT, palette_of
from coughlab.ui.shell.welcome import note_recent
from tests.support.projects import write_bursts
from tests.support.sparse import write_sparse


@pytest.fixture
def single(user, tmp_path):
    remember("layout/across", [400, 500, 460])  # Sizes of an older layout.
    remember("layout/right", [200, 450])
    user.open(write_bursts(tmp_path / "a.wav"))
    return user


def share(user):
    user.settle()
    return user.inspect.timeline.spectrogram.size().width() / user.window.width()


def tabs(widget):
    return [widget.tabText(at) for at in range(widget.count()) if widget.isTabVisible(at)]


def test_one_recording_gets_the_width_and_one_key_gives_it_the_rest(single):
    assert single.window.width() == 1366
    before = share(single)
    assert before >= 0.72
    single.press("F9")
    assert share(single) > 0.9
    single.press("F9")
    assert share(single) == before


def test_the_list_and_the_table_come_when_they_have_something_to_show(single, tmp_path):
    inspect = single.inspect
    assert (inspect.recordings.isVisible(), tabs(inspect.panels.below)) == (False, ["Selection"])
    single.press("Q", "Right", "W", "Return")
    single.click_tab(inspect.panels.below, "All segments")
    assert inspect.segments.isVisible()
    single.press("Ctrl+Z")
    assert not inspect.segments.isVisible()
    single.press("Ctrl+Y")
    assert inspect.segments.isVisible()
    single.open(write_bursts(tmp_path / "b.wav", seed=2))
    assert inspect.recordings.isVisible()
    assert 200 < inspect.recordings.width() < 300


def test_a_key_that_leads_to_a_field_brings_it_into_sight(single):
    single.press("Q", "Right", "W", "Return")
    single.click_tab(single.inspect.panels.below, "All segments")
    single.press("F9", "T")
    assert single.inspect.details.note.isVisible()
    assert single.inspect.details.note.hasFocus()
    single.press("Esc", "F9", "F6")
    assert single.inspect.tools.isVisible()
    assert tabs(single.inspect.tools) == ["Segment", "Score"]


def test_a_day_leads_with_count_and_all_its_buttons_are_in_sight(user, window, tmp_path):
    window.resize(1366, 697)  # Less a title bar and a task bar.
    user.open(write_sparse(tmp_path / "day.wav", 3600, rate_hz=100))
    tools = user.inspect.tools
    assert tabs(tools) == ["Count"]
    assert share(user) >= 0.72
    buttons = [it for it in tools.panel("Count").findChildren(QAbstractButton) if it.isVisible()]
    assert "See counts" in [it.text() for it in buttons]
    assert [it.text() for it in buttons if it.visibleRegion().boundingRect() != it.rect()] == []


def test_a_published_method_shows_two_settings_and_tells_of_changed_others(single):
    assert tabs(single.inspect.tools) == ["Segment"]
    panel = single.inspect.tools.panel("Segment")
    panel.show_method("hysteresis")
    form = panel.forms["hysteresis"]
    shown = [name for name, control in form.controls.items() if control.isVisible()]
    assert shown == ["high_factor", "low_factor"]
    single.click_button("More settings")
    assert all(control.isVisible() for control in form.controls.values())
    form.controls["padding_s"].setValue(0.37)
    assert form.more.text() == "More settings (1 changed)"


def test_tab_reaches_the_toolbar_the_list_and_the_tools(editor):
    assert editor.window.focusWidget() is editor.inspect.timeline
    reached = set()
    for _ in range(50):
        editor.press("Tab")
        reached.add(QApplication.focusWidget().accessibleName())
    assert reached >= {"Play or stop", "Side panels", "Recordings", "More tools", "Segmenter"}


def test_icons_take_the_colour_of_the_text(single):
    before = QApplication.palette()
    try:
        for theme in (DARK, LIGHT):
            QApplication.setPalette(palette_of(theme))
            QApplication.processEvents()
            image = single.inspect.transport.play_button.icon().pixmap(18).toImage()
            pixels = (image.pixelColor(x, y) for x in range(18) for y in range(18))
            assert {pixel.name() for pixel in pixels if pixel.alpha() == 255} == {theme.text}
    finally:
        QApplication.setPalette(before)


def test_nothing_pushes_the_window_off_a_full_hd_screen_at_200_percent(user, window, tmp_path):
    size = QSize(944, 492)  # Less a title bar and a task bar.
    for number in range(8):
        (path := tmp_path / f"{number}.coughlab").touch()
        note_recent(path)
    window.welcome.hide()
    window.welcome.show()
    window.resize(size)
    grown = {}

    def look(where):
        user.settle()
        if window.size() != size:
            grown[where] = window.size().toTuple()
            window.resize(size)

    look("Welcome")
    user.choose("file.demo")
    user.wait(lambda: window.session)
    user.settle()
    user.press("Ctrl+1", "N")
    look("Inspect")
    user.press("Ctrl+3")
    for page in window.session.pages:
        window.session.results_wanted.emit(page.title)
        look(page.title)
    user.press("Ctrl+2")
    look("Listen")
    user.type("Simulated rater")
    for page in ("Guide", "Rating"):
        user.press("Return")
        look(page)
    assert not grown, grown
