"""The Recording panel: facts, channel, start, sleep and caches."""

from datetime import timedelta

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from coughlab.audio.cache import LIMIT_BYTES, cache_size_bytes
from coughlab.project import clock
from coughlab.project.channels import choose_channel
from coughlab.project.recordings import Recording, locate
from coughlab.ui.days.sleep_track import SleepTrack
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.kit.widgets import column, describe, heading, holding, label, row, tooltip
from coughlab.wording import counted, duration

_CACHE_CHECK_MS = 2000


class RecordingPanel(QWidget):
    def __init__(self, state: InspectState, sleep: SleepTrack) -> None:
        super().__init__()
        self._state, self._session, self._sleep = state, state.session, sleep
        self._shown: Recording | None = None
        self.facts, self.ends = label(wrap=True), label(muted=True)
        self.sleep, self.caches = label(wrap=True, muted=True), label()
        describe(self.caches, "Caches", f"They never grow past {LIMIT_BYTES / 1e9:.1f} GB")
        self.channel = QComboBox()
        self.channel.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        describe(self.channel, "Channel", "The channel that is drawn, played and analysed")
        self.start = QLineEdit(placeholderText="YYYY-MM-DD hh:mm")
        describe(self.start, "Start", "When the recording began; the ruler then shows clock time")
        self._lay_out()

        attempt = self._session.actions.attempt
        self.channel.activated.connect(lambda: attempt(self._choose_channel))
        self.start.returnPressed.connect(lambda: attempt(self._enter_start))
        self.start.editingFinished.connect(self._leave_start)
        self._cache_timer = QTimer(self, interval=_CACHE_CHECK_MS)
        self._cache_timer.timeout.connect(self._measure_caches)
        self._session.closing.connect(lambda: attempt(self._save_start))
        self._session.closing.connect(self._cache_timer.stop)
        state.recording_changed.connect(self._show)
        self._session.on_change({"recordings"}, self._show)
        sleep.periods_changed.connect(self._show_sleep)
        self._fill()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._cache_timer.start()
        self._measure_caches()

    def _lay_out(self) -> None:
        actions, form = self._session.actions, QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Channel", self.channel)
        form.addRow("Start", self.start)
        form.addRow("End", self.ends)
        self._form = holding(form)
        self.setLayout(
            column(
                *(self.facts, self._form, heading("Awake and asleep"), self.sleep),
                row(
                    actions.button("period.asleep", "Asleep"),
                    actions.button("period.awake", "Awake"),
                    actions.button("period.clear", "Unmark"),
                ),
                row(actions.button("period.type"), actions.button("go.time")),
                None,
                row(self.caches, None, actions.button("caches.clear", "Clear")),
                margin=8,
            )
        )

    def _show(self) -> None:
        if self._state.recording != self._shown:
            self._session.actions.attempt(self._save_start)
            self._fill()

    def _fill(self) -> None:
        self._shown = recording = self._state.recording
        self._form.setEnabled(recording is not None)
        self.channel.clear()
        start = recording and clock.started_at(recording)
        self.start.setText(f"{start:%Y-%m-%d %H:%M:%S}" if start else "")
        self.ends.setText("–")
        self._show_sleep()
        if recording is None:
            self.facts.setText("Open a recording to set its channel and clock time.")
            return
        if start:
            self.ends.setText(
                f"{start + timedelta(seconds=recording.duration_s):%Y-%m-%d %H:%M:%S}"
            )
        self.facts.setText(
            f"{duration(recording.duration_s)}  ·  {recording.rate_hz:,} Hz  ·  "
            + counted(recording.channels, "channel")
        )
        path = locate(self._session.project, recording)
        self.facts.setToolTip(tooltip(f"{path}\n{counted(recording.frames, 'sample')}"))
        several = recording.channels > 1
        self.channel.addItem("Average of all" if several else "Mono", None)
        for index in range(recording.channels if several else 0):
            self.channel.addItem(f"Channel {index + 1}", index)
        self.channel.setCurrentIndex(max(self.channel.findData(recording.channel), 0))
        self.channel.setEnabled(several)

    def _show_sleep(self) -> None:
        recording, totals = self._state.recording, {"awake": 0, "asleep": 0}
        if not (recording and self._sleep.periods):
            self.sleep.setText("Select the night and press B, or type its times.")
            return
        for start, end, state in self._sleep.periods:
            totals[state] += end - start
        totals["unmarked"] = recording.frames - sum(totals.values())
        parts = (f"{duration(n / recording.rate_hz)} {name}" for name, n in totals.items() if n)
        self.sleep.setText(f"{', '.join(parts)}. The rates are in Results.")

    def _choose_channel(self) -> None:
        recording, channel = self._state.require_recording(), self.channel.currentData()
        if channel != recording.channel:
            choose_channel(self._session.history, recording.id, channel)
            if any(self._session.sets[key].kind == "automatic" for key in self._state.complete):
                self._session.notices.tell("Run the segmenters again to analyse this channel")

    def _save_start(self) -> None:
        """The start goes to the recording that was shown while it was typed."""
        recording, text = self._shown, self.start.text().strip()
        if recording and self.start.isModified():
            old = clock.started_at(recording)
            start = clock.parse_start(text, day=old.date() if old else None) if text else None
            self.start.setModified(False)
            clock.set_start(self._session.history, recording.id, start)

    def _enter_start(self) -> None:
        """Text that is refused stays, with the focus, to be mended."""
        self._save_start()
        self._session.actions["go.timeline"].trigger()

    def _leave_start(self) -> None:
        if not self.start.hasFocus():
            self._session.actions.attempt(self._save_start)
            self._fill()

    def _measure_caches(self) -> None:
        def show(size_bytes: int) -> None:
            self.caches.setText(f"Caches: {size_bytes / 1e6:,.0f} MB")

        if self.isVisible():
            self._session.tasks.start(
                "", lambda _: cache_size_bytes(), show, failed=lambda _: show(0), key="caches.size"
            )
