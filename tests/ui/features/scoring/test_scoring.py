import pytest

from coughlab.project import edits, sets
from coughlab.project.segments import list_segments
from coughlab.sound import Span
from coughlab.ui.features.scoring.overlay import marks_of
from coughlab.ui.features.scoring.sweep import SweepDialog
from tests.support.projects import BURSTS_S, RATE_HZ, write_bursts

SHORT = (2.3, 2.45)
"""Too short for the hysteresis method at its defaults."""


@pytest.fixture
def judge(user, tmp_path):
    """Three recordings: hysteresis misses a burst in the first and is wrong in the last."""
    heard = [[*BURSTS_S, SHORT], BURSTS_S, BURSTS_S]
    labelled = [[*BURSTS_S, SHORT], BURSTS_S, BURSTS_S[1:]]
    user.open(*(write_bursts(tmp_path / f"{n}.wav", bursts) for n, bursts in enumerate(heard)))
    history = user.window.session.history
    for recording_id, bursts in enumerate(labelled, 1):
        for burst in bursts:
            edits.create(history, 1, recording_id, Span(*(round(s * RATE_HZ) for s in burst)))
        edits.mark_done(history, 1, recording_id, True)
    user.press("Ctrl+D", "Ctrl+Shift+R")
    user.settle()
    return user


def verdicts(lane):
    return [finding.verdict for finding in marks_of(lane).findings]


def place(user):
    return user.state.recording.name, round(user.state.span.start / RATE_HZ, 1)


def test_lanes_are_marked_and_one_key_visits_each_disagreement(judge):
    assert verdicts(judge.lane("hysteresis")) == ["matched", "matched", "missed", "matched"]
    assert verdicts(judge.lane("manual")) == []
    visited = []
    for key in ("G", "G", "G", "Shift+G"):
        judge.press(key)
        judge.settle()
        visited.append(place(judge))
    assert visited == [("0.wav", 2.3), ("2.wav", 0.5), ("2.wav", 0.5), ("0.wav", 2.3)]


def test_an_empty_active_set_does_not_hide_the_disagreements(judge):
    empty = sets.create_set(judge.window.session.project, "empty", "manual")
    judge.settle()
    judge.click_at(judge.lane(empty.name), 0.1)
    judge.press("G")
    judge.settle()
    assert (place(judge), judge.state.active_set.name) == (("0.wav", 2.3), "hysteresis")


def test_other_classes_are_not_scored(judge):
    judge.click_at(judge.lane("manual"), 2.38)
    judge.press("2")
    assert verdicts(judge.lane("hysteresis")) == ["matched"] * 3


def test_the_table_gives_totals_and_leads_to_a_recording(judge):
    judge.press("Ctrl+Shift+G")
    view = judge.window.workspaces.results.page("Scoring").view
    judge.wait(lambda: "By set" in view.tables)
    shown = dict(zip(*view.tables["By set"].text(), strict=True))
    names = "Reference", "Found", "Matched", "Precision", "Recall", "F1"
    assert [shown[name] for name in names] == ["9", "9", "8", "0.889", "0.889", "0.889"]
    # The comparator ends a segment after 10 ms of quiet.
    errors_ms = [int(shown[f"{edge} error (ms)"]) for edge in ("Onset", "Offset")]
    assert errors_ms == pytest.approx([0, 10], abs=1)
    table = view.tables["By recording"]
    table.setFocus()
    table.selectRow(2)
    judge.press("Return")
    assert (judge.inspect.isVisible(), judge.state.recording.name) == (True, "2.wav")


def test_a_changed_setting_redraws_at_once_and_stores_nothing(judge):
    finder, project = judge.inspect.tools.panel("Segment"), judge.window.session.project
    before = list_segments(project)
    judge.click_tab(judge.inspect.tools, "Segment")
    judge.click_button("More settings")
    box = finder.forms["hysteresis"].controls["min_duration_s"]
    box.setFocus()
    judge.press(*["Down"] * 10)
    judge.wait(lambda: verdicts(finder.preview.lane) == ["matched"] * 4)
    assert [line.name for line in finder.preview.curve.curve.thresholds] == ["end", "start"]
    assert list_segments(project) == before
    judge.click(finder.run_one)
    judge.settle()
    names = [lane.name for lane in judge.inspect.lanes.by_set.values()]
    assert names == ["manual", "hysteresis", "hysteresis (shortest segment 0.1 s)"]
    judge.click_button("Reset")
    judge.wait(lambda: len(finder.preview.lane.segments) == 3)


def test_a_sweep_finds_the_value_that_keeps_the_short_burst(judge):
    judge.press("Ctrl+Shift+W")
    dialog = judge.window.findChild(SweepDialog)
    dialog.setting.setCurrentText("Shortest segment")
    judge.click(dialog.run)
    judge.wait(dialog.take.isEnabled)
    assert f"F1 {2 * 9 / 19:.3f}" in dialog.view.text()
    judge.click(dialog.take)
    assert 0.12 < judge.inspect.tools.panel("Segment").settings.min_duration_s < 0.16


def test_one_button_runs_the_methods_where_there_are_labels_and_shows_their_scores(judge, tmp_path):
    judge.open(write_bursts(tmp_path / "unlabelled.wav"))
    judge.click_tab(judge.inspect.tools, "Segment")
    judge.click_button("Compare the methods")
    judge.wait(lambda: judge.window.commands.workspace == "Results")
    session = judge.window.session
    done = {it.name: sets.covered(session.project, it.id) for it in session.sets.values()}
    assert done == {name: {1, 2, 3} for name in ("manual", "hysteresis", "rms", "learned")}


def test_comparing_needs_a_reference(user, tmp_path):
    user.open(write_bursts(tmp_path / "a.wav"))
    user.choose("score.compare")
    assert "make that set the reference" in user.window.notices.lines[0]
    assert len(user.window.session.sets) == 1
