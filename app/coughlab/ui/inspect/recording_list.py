"""The project's recordings, with search, status and cough counts."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from coughlab.progress import Progress
from coughlab.project import sets
from coughlab.project.recordings import Recording, remove_recordings
from coughlab.project.segments import count_coughs, recordings_with_segments
from coughlab.ui.inspect.commands import command
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.table import Column, Table
from coughlab.ui.kit.widgets import column, describe, label, row
from coughlab.wording import counted, duration

_FILTERS = {
    "All": ("new", "started", "done"),
    "Not done": ("new", "started"),
    "New": ("new",),
    "Started": ("started",),
    "Done": ("done",),
}
_STATUS_TIP = (
    "In the active lane's set. Done: marked done, or segmented. "
    "Started: has segments but is not marked done. New: not looked at."
)


class RecordingList(QWidget):
    def __init__(self, state: InspectState) -> None:
        super().__init__()
        self._state, self._session = state, state.session
        self._coughs: dict[int, int] = {}
        self._started: set[int] = set()
        self._done: set[int] = set()
        self.search = QLineEdit(placeholderText="Search recordings", clearButtonEnabled=True)
        describe(self.search, "Search recordings", "Show only names that hold all these words")
        self.filter = QComboBox()
        self.filter.addItems(list(_FILTERS))
        self.filter.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        describe(self.filter, "Filter by status", _STATUS_TIP)
        columns: list[Column[Recording]] = [
            Column("Recording", lambda item: item.name, cell_tip=_details, stretch=True),
            Column("Coughs", self._count, tip="In the active lane's set"),
            Column("Status", self._status, tip=_STATUS_TIP),
        ]
        self.table = Table("Recordings", columns)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.summary = label(muted=True)
        self.setLayout(column(row(self.search, self.filter), self.table, self.summary))

        # Counting is put off until a burst of edits pauses.
        self._recount = QTimer(self, singleShot=True, interval=100)
        self._recount.timeout.connect(self._read_counts)
        self._session.closing.connect(self._recount.stop)
        self._session.on_change({"segments", "coverage"}, self._recount.start)
        self._session.on_change({"recordings"}, self._fill)
        state.lanes_changed.connect(self._recount.start)
        state.recording_changed.connect(self._mark_current)
        self.search.textChanged.connect(self._fill)
        self.search.returnPressed.connect(self._open_first)
        self.filter.currentIndexChanged.connect(self._fill)
        self.table.chosen.connect(self._choose)
        self._add_commands()
        self._fill()
        self._recount.start()

    def _add_commands(self) -> None:
        def any_listed() -> bool:
            return bool(self.table.rows)

        def find() -> None:
            self.search.setFocus()
            self.search.selectAll()

        self._session.actions.add(
            command(
                "go.next_recording",
                "Next re&cording",
                "Go",
                partial(self.step, 1),
                "PgDown",
                "",
                any_listed,
                group=0,
                repeats=True,
            ),
            command(
                "go.previous_recording",
                "Previous rec&ording",
                "Go",
                partial(self.step, -1),
                "PgUp",
                "",
                any_listed,
                group=0,
                repeats=True,
            ),
            command("go.find", "&Find a recording", "Go", find, "Ctrl+F", group=0),
            command(
                "file.remove",
                "&Remove recordings…",
                "File",
                self._remove,
                "Ctrl+Del",
                "Take the selected recordings out of the project; their files stay",
                lambda: self._state.recording is not None,
                group=3,
            ),
        )

    def step(self, direction: int) -> None:
        rows, current = self.table.rows, self._state.recording
        ids = [item.id for item in rows]
        if current and current.id in ids:
            place = ids.index(current.id) + direction
        else:
            place = 0 if direction > 0 else len(ids) - 1
        if 0 <= place < len(ids):
            self._state.show_recording(ids[place])
        else:
            self._session.notices.tell(
                f"This is the {'last' if direction > 0 else 'first'} recording"
            )

    def _count(self, item: Recording) -> int | None:
        looked_at = item.id in self._done or item.id in self._started
        return self._coughs.get(item.id, 0) if looked_at else None

    def _status(self, item: Recording) -> str:
        return "done" if item.id in self._done else "started" if item.id in self._started else "new"

    def _read_counts(self) -> None:
        project, active = self._session.project, self._state.active_set
        set_id = active.id if active else 0

        def read(_: Progress) -> tuple[dict[int, int], set[int], set[int]]:
            started = recordings_with_segments(project, set_id)
            return count_coughs(project, set_id), started, sets.covered(project, set_id)

        def show(counts: tuple[dict[int, int], set[int], set[int]]) -> None:
            self._coughs, self._started, self._done = counts
            self._fill(keep_current=True)

        self._session.tasks.start("", read, show, key="recording counts")

    def _fill(self, _: object = None, *, keep_current: bool = False) -> None:
        """With `keep_current`, marking the open recording done does not lose one's place."""
        known, current = self._session.recordings, self._state.recording
        words, statuses = self.search.text().casefold().split(), _FILTERS[self.filter.currentText()]
        rows = list(known.values())
        for word in words:
            rows = [item for item in rows if word in item.name.casefold()]
        if self.filter.currentIndex():
            kept = current.id if keep_current and current else 0
            rows = [item for item in rows if self._status(item) in statuses or item.id == kept]
        selected = {item.id for item in self.table.selected()} | {current.id if current else 0}
        self.table.empty = "No recording matches." if known else "Drop audio files here."
        self.table.set_rows(rows)
        self.table.select(lambda item: item.id in selected, reveal=False)
        total = counted(len(known), "recording")
        shown = total if len(rows) == len(known) else f"{len(rows):,} of {total}"
        self.summary.setText(f"{shown}, {len(self._done):,} done")
        self._session.actions.refresh()

    def _mark_current(self) -> None:
        current = self._state.recording
        if current not in self.table.selected():
            self.table.select(lambda item: current is not None and item.id == current.id)

    def _choose(self, rows: list[Recording]) -> None:
        if rows and self._state.recording not in rows:
            self._state.show_recording(rows[0].id)

    def _open_first(self) -> None:
        if self.table.rows:
            self._state.show_recording(self.table.rows[0].id)
            self._session.actions["go.timeline"].trigger()

    def _remove(self) -> None:
        session = self._session
        chosen = self.table.selected() or [self._state.require_recording()]
        what = f"“{chosen[0].name}”" if len(chosen) == 1 else counted(len(chosen), "recording")
        question = f"Remove {what} from the project, segments included? The audio is not touched."
        if dialogs.confirm(session.window, "Remove recordings", question, "Remove"):
            with session.history.step(f"Remove {what}"):
                remove_recordings(session.project, [item.id for item in chosen])


def _details(item: Recording) -> str:
    facts = f"{duration(item.duration_s)}, {item.rate_hz:,} Hz, {counted(item.channels, 'channel')}"
    return f"{item.path}\n{facts}"
