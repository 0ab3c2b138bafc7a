"""From an opened recording to its count, by the Count panel alone."""

import pytest

from coughlab.project.review.candidates import start_review
from coughlab.ui.features.reduction.feature import ReductionFeature
from tests.support.projects import RATE_HZ, write_bursts
from tests.support.review import found_set
from tests.support.sparse import write_sparse

BURSTS_S = ((2, 2.25), (70, 70.25), (125, 125.25))


def count_panel(user, path):
    user.open(path)
    user.wait(lambda: user.state.sound)
    user.inspect.tools.show_panel("Count")
    return user.inspect.tools.panel("Count")


@pytest.fixture
def panel(user, tmp_path):
    write_bursts(tmp_path / "a.wav", BURSTS_S, seconds=130)
    return count_panel(user, tmp_path / "a.wav")


def counts_page(user):
    page = user.window.workspaces.results.page("Counts")
    user.wait(lambda: page.view.isVisible() and "In all" in page.view.tables)
    return page


def set_and_coughs(page):
    row = page.view.tables["In all"].text()[1]
    return row[0], row[3]


def test_only_a_long_recording_opens_on_the_steps(user, tmp_path):
    for name, seconds, leads in (("short.wav", 10, False), ("long.wav", 3600, True)):
        user.open(write_sparse(tmp_path / name, seconds, rate_hz=100))
        user.state.show_recording(max(user.window.session.recordings))
        tools = user.inspect.tools
        assert (tools.tabText(tools.currentIndex()) == "Count") == leads


def test_listening_begins_at_the_start_and_ends_in_a_finished_count(user, panel):
    notices = user.window.session.notices
    user.state.place_cursor(70 * RATE_HZ)
    user.press("M", "Ctrl+Z", "Ctrl+K")
    user.settle()
    user.inspect.tools.show_panel("Count")
    user.click_button("Listen and mark")
    user.wait(lambda: notices.lines)
    assert "Shift+K plays the rest" in notices.lines[0]
    assert panel.isVisible()
    assert user.inspect.view.length == pytest.approx(15 * RATE_HZ)
    user.state.place_cursor(70.1 * RATE_HZ)
    user.press("M")
    user.wait(lambda: panel.result.text() == "1 cough so far (manual)")
    user.press("F8")
    page = counts_page(user)
    assert set_and_coughs(page) == ("manual", "1")
    assert "not marked done" not in page.view.text()


def test_the_end_says_how_much_was_never_played(user, tmp_path):
    write_bursts(tmp_path / "b.wav", ((1, 8), (50, 50.25)), seconds=60)
    count_panel(user, tmp_path / "b.wav")
    user.inspect.timeline.setFocus()
    user.state.place_cursor(40 * RATE_HZ)
    user.press("K")
    user.wait(lambda: user.window.session.notices.lines)
    assert " 7." in user.window.session.notices.lines[0]
    assert "has not been played" in user.window.session.notices.lines[0]


def test_listening_keeps_only_likely_coughs_unless_another_way_was_chosen(user, panel):
    user.click_button("Listen and mark")
    reduction = user.inspect.feature(ReductionFeature)
    user.wait(lambda: "To hear: " in reduction.reducer.comparison)
    assert reduction.reducer.settings.learned
    assert "of likely coughs, or" in reduction.reducer.comparison


def test_a_count_by_ear_is_not_filed_with_reviewed_detections(user, panel):
    project = user.window.session.project
    user.state.activate(start_review(project, found_set(project, {}), []))
    user.click_button("Listen and mark")
    assert user.state.own_set.name == "manual"


def test_finding_runs_the_learned_method_and_stays_on_the_steps(user, tmp_path):
    panel = count_panel(user, write_sparse(tmp_path / "quiet.wav", 2))
    user.click_button("Find automatically")
    user.wait(lambda: panel.result.text() == "0 coughs (learned)")
    assert panel.isVisible()


def test_tab_from_the_row_of_tools_enters_the_shown_panel(user, tmp_path):
    user.open(write_bursts(tmp_path / "a.wav"))
    tools = user.inspect.tools
    for _ in range(tools.count()):
        user.press("F6", "Tab")
        assert tools.currentWidget().isAncestorOf(user.window.focusWidget())
        user.press("Esc")
