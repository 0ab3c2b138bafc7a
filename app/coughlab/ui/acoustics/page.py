"""The Acoustics page of Results."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QPushButton, QStackedWidget

from coughlab.analysis.acoustics.settings import AcousticSettings
from coughlab.progress import Progress
from coughlab.project import acoustics_choices as choices
from coughlab.project.acoustics import Memory, measure_set
from coughlab.project.groups import Groups, list_groups
from coughlab.project.sets import SegmentSet
from coughlab.report.blocks import Section
from coughlab.report.sections.acoustics import comparison, cough_table
from coughlab.sound import Span
from coughlab.ui.acoustics.exporting import export_set
from coughlab.ui.acoustics.grouping import edit_groups, import_groups
from coughlab.ui.acoustics.settings_editor import ask_settings
from coughlab.ui.kit.live_view import LiveView
from coughlab.ui.kit.section_view import SectionView
from coughlab.ui.kit.theme import swatch
from coughlab.ui.kit.widgets import button, column, describe, heading, label, row
from coughlab.ui.listen.pages import Card
from coughlab.ui.session import Session

_TASK = "acoustics.page"
_NO_COUGHS = (
    "Mark or find coughs in Inspect, or choose a segment set that has some. This page then gives "
    "their duration, pitch, formants and prediction SNR, for each group of recordings."
)


class AcousticsPage(LiveView):
    def __init__(self, session: Session) -> None:
        tables = {"segments", "segment_sets", "recordings", "recording_groups", "meta"}
        super().__init__(session, tables)
        self._memory: Memory = {}
        self._settings: AcousticSettings | None = None
        project = session.project
        self.sets = self._box("Segment set", "Whose coughs are measured")
        self.groupings = self._box("Group by", "How the recordings are divided")
        self.sets.activated.connect(
            self._guarded(lambda: choices.choose_set(project, self.sets.currentData()))
        )
        self.groupings.activated.connect(
            self._guarded(lambda: choices.choose_grouping(project, self.groupings.currentData()))
        )
        self.view = SectionView()
        self.view.opened.connect(self._open)
        go = button("Go to Inspect", lambda: session.workspace_wanted.emit("Inspect"))
        self.empty = Card(
            heading("No coughs yet", scale=1.7), label(_NO_COUGHS, wrap=True), row(go, None)
        )
        again = button("Start again", self._guarded(self.refresh), "What was measured is kept")
        self.waiting = Card(heading("Measuring the coughs…", scale=1.7))
        self.stopped = Card(heading("Measuring has stopped", scale=1.7), row(again, None))
        self.pages = QStackedWidget()
        for page in (self.waiting, self.stopped, self.empty, self.view):
            self.pages.addWidget(page)
        top = row(
            *(label("Segment set"), self.sets, label("  Group by"), self.groupings),
            *self._buttons(),
        )
        top.setContentsMargins(16, 10, 16, 4)
        self.setLayout(column(top, self.pages))
        self._pending = False
        session.tasks.changed.connect(self._notice_stop)

    def refresh(self) -> None:
        project = self.session.project
        settings, chosen = choices.acoustic_settings(project), choices.chosen_set(project)
        groups = list_groups(project)
        grouping = choices.chosen_grouping(project, groups)
        self._fill_boxes(chosen, groups, grouping)
        if settings != self._settings:
            self._settings, self._memory = settings, {}
        memory, members = self._memory, groups.get(grouping, {})

        def work(progress: Progress) -> Section | None:
            if chosen is None:
                return None
            measured = measure_set(
                project, chosen.id, settings, sweep=True, memory=memory, progress=progress
            )
            if section := comparison(measured, chosen.name, settings, grouping, members):
                listing = cough_table(measured.coughs, members)
                return Section(section.title, [*section.blocks, listing])
            return None

        self.session.tasks.start("Measuring coughs", work, self._show, key=_TASK)
        self._pending = True
        self.view.setEnabled(False)
        if self.pages.currentWidget() is not self.view:
            self.pages.setCurrentWidget(self.waiting)

    def _show(self, section: Section | None) -> None:
        self._pending = False
        self.view.show_section(section)
        self.view.setEnabled(True)
        self.pages.setCurrentWidget(self.view if section else self.empty)

    def _open(self, place: tuple[int, Span] | None) -> None:
        if place:
            self.session.place_wanted.emit(*place)

    def _notice_stop(self) -> None:
        """Cancelled or failed work must not leave figures that belong to other choices."""
        if self._pending and not any(task.key == _TASK for task in self.session.tasks.running):
            self._pending = False
            self.pages.setCurrentWidget(self.stopped)

    def _fill_boxes(self, chosen: SegmentSet | None, groups: Groups, grouping: str) -> None:
        self.sets.clear()
        for item in self.session.sets.values():
            self.sets.addItem(swatch(item.colour), item.name, item.id)
        self.sets.setCurrentIndex(self.sets.findData(chosen.id) if chosen else 0)
        self.groupings.clear()
        for name in ("", *groups):
            self.groupings.addItem(name or "Nothing", name)
        self.groupings.setCurrentIndex(self.groupings.findData(grouping))

    def _buttons(self) -> list[QPushButton | None]:
        session = self.session

        def doing(text: str, run: Callable[[Session], object], tip: str) -> QPushButton:
            return button(text, self._guarded(lambda: run(session)), tip)

        def export(_: Session) -> None:
            export_set(session, choices.chosen_set(session.project))

        return [
            doing("Edit groups…", edit_groups, "Put recordings in groups by hand"),
            doing("Import groups…", import_groups, "From a CSV or XLSX table of file names"),
            None,
            doing("Settings…", ask_settings, "Model order, pre-processing and the search for F0"),
            doing("Export coughs…", export, "Write one row per cough, as CSV or XLSX"),
        ]

    def _guarded(self, run: Callable[[], object]) -> Callable[[], None]:
        return lambda: self.session.actions.attempt(run)

    @staticmethod
    def _box(name: str, tip: str) -> QComboBox:
        box = QComboBox()
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(14)
        describe(box, name, tip)
        return box
