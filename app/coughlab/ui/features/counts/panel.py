"""The Count panel: the steps from an opened recording to its counts."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QPushButton, QWidget

from coughlab.ui.features.counts import steps
from coughlab.ui.features.counts.recording_form import RecordingForm
from coughlab.ui.features.counts.reporting import export_count_pages
from coughlab.ui.features.counts.result import CountResult, shown_choice
from coughlab.ui.features.counts.sleep_track import SleepTrack
from coughlab.ui.features.counts.subject_form import SubjectForm
from coughlab.ui.features.reduction.feature import ReductionFeature
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.kit.widgets import button, column, describe, heading, label, row

_BEGIN = "Listening skips the quiet parts. Automatic counts are quicker, but need a review."
_FINDING = "Looking for coughs. You can go on working meanwhile."
_FOUND = "Now review the detections, or estimate the count from a sample."


class CountPanel(QWidget):
    def __init__(self, workspace: InspectWorkspace, sleep: SleepTrack) -> None:
        super().__init__()
        self._workspace, self._state = workspace, workspace.state
        actions = workspace.session.actions
        reduction = workspace.feature(ReductionFeature)
        self._skipping = reduction.skipping
        self.form = RecordingForm(self._state, sleep)
        self.subject = SubjectForm(self._state)
        self.hint, self.result = label(wrap=True, muted=True), CountResult(self._state)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.hint.setMinimumHeight(2 * self.hint.fontMetrics().lineSpacing())
        self.done = QCheckBox("Every cough is marked")
        self.done.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        describe(self.done, "Recording is done", actions["edit.done"].toolTip())
        self.done.clicked.connect(lambda: actions.attempt(self._toggle_done))
        self._listen = self._button(
            "Listen and mark",
            lambda: steps.listen_and_mark(workspace),
            reduction.play_kept.toolTip(),
        )
        audit = reduction.play_removed
        self._audit = self._button("Hear what it skips", audit.trigger, audit.toolTip())
        self._find = self._button(
            "Find automatically",
            lambda: steps.find_coughs(workspace),
            "Find the coughs in this recording with the learned method",
        )
        review = actions.button("review.open", "Review detections")
        estimate = actions.button("review.estimate", "Estimate the count")
        tip = "Write one page with this recording's count, to sign"
        self._report = self._button("Report…", self._write_page, tip)
        layout = column(
            _title("1  Describe the recording (optional)", 0),
            self.form,
            self.subject,
            _title("2  Find the coughs", 8),
            row(
                column(self._listen, self._audit, None),
                column(self._find, review, estimate),
            ),
            self.hint,
            _title("3  Read the count", 8),
            self.result,
            self.done,
            row(actions.button("counts.show", "See counts"), self._report),
            None,
            margin=8,
        )
        layout.setSpacing(5)
        self.setLayout(layout)
        state = self._state
        for signal in (state.segments_changed, state.lanes_changed, state.sound_changed):
            signal.connect(self._follow)
        for signal in (
            self._skipping.changed,
            self._skipping.advanced,
            state.session.tasks.changed,
        ):
            signal.connect(self._advise)
        self._follow()

    def _button(self, text: str, run: Callable[[], object], tip: str) -> QPushButton:
        """The keys that the step needs work on the timeline."""

        def step() -> None:
            self._workspace.timeline.setFocus()
            self._workspace.session.actions.attempt(run)

        return button(text, step, tip)

    def _write_page(self) -> None:
        if choice := shown_choice(self._state):
            export_count_pages(self._state.session, choice)

    def _toggle_done(self) -> None:
        if shown := steps.counted_set(self._state):
            self._state.activate(shown.id)
        self._workspace.session.actions["edit.done"].trigger()
        self._follow()

    def _follow(self) -> None:
        state, shown = self._state, steps.counted_set(self._state)
        for step in (self._listen, self._audit):
            step.setEnabled(state.has_sound())
        self.done.setEnabled(state.has_recording())
        self.done.setVisible(shown is None or shown.editable)
        self.done.setChecked(shown is not None and shown.id in state.complete)
        self._report.setEnabled(shown is not None)
        self._advise()

    def _advise(self) -> None:
        active = self._state.active_set
        advice = self._skipping.advice or _BEGIN
        self._find.setEnabled(self._state.has_sound() and not steps.finding(self._state))
        if steps.finding(self._state) and not self._workspace.transport.playing:
            advice = _FINDING
        elif active and active.kind == "automatic" and self._state.looked_at(active.id):
            advice = advice if self._workspace.transport.playing else _FOUND
        self.hint.setText(advice if self._state.recording else "Open a recording first.")


def _title(text: str, space_above: int) -> QLabel:
    title = heading(text)
    title.setContentsMargins(0, space_above, 0, 0)
    return title
