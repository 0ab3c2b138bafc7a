"""The Counts page of Results."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QStackedWidget

from coughlab.progress import Progress
from coughlab.project.counting import CountChoice, count_choice, countable_sets, save_count_choice
from coughlab.project.database import StorageError
from coughlab.project.sets import SegmentSet
from coughlab.report.blocks import Section
from coughlab.report.sections.counts import counts_section
from coughlab.sound import Span
from coughlab.stats.counts import CountSettings
from coughlab.ui.kit.live_view import LiveView
from coughlab.ui.kit.section_view import SectionView
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.kit.theme import swatch
from coughlab.ui.kit.widgets import button, column, describe, heading, holding, label, row
from coughlab.ui.listen.pages import Card
from coughlab.ui.session import Session

_NOTHING = (
    "Mark coughs, run a segmenter or import labels in Inspect. This page then gives coughs per "
    "hour, cough seconds and bouts, a chart by hour, and the rates awake and asleep."
)
_TABLES = {"segments", "coverage", "segment_sets", "recordings", "periods"}


class CountsPage(LiveView):
    def __init__(self, session: Session) -> None:
        super().__init__(session, _TABLES)
        self._choice = CountChoice()
        self.counted = self._box("Count", "The segment set whose coughs are counted")
        self.recording = self._box("In", "The recordings to count")
        self.other = self._box("Compare with", "A second set, to see how well the counts agree")
        self.form = SettingsForm(CountSettings())
        self.form.changed.connect(self._choose)
        self.view = SectionView()
        self.view.opened.connect(self._open)
        choices = row()
        choices.setContentsMargins(16, 8, 16, 0)
        choices.setSpacing(12)
        for box in (self.counted, self.recording, self.other):
            choices.addLayout(column(label(box.accessibleName()), box, None))
        choices.addStretch(1)
        choices.addWidget(self.form)
        layout = column(choices, self.view)
        layout.setStretch(1, 1)
        self.figures = holding(layout)
        go = button("Go to Inspect", lambda: session.workspace_wanted.emit("Inspect"))
        self.empty = Card(
            heading("Nothing to count yet", scale=1.7), label(_NOTHING, wrap=True), row(go, None)
        )
        self.pages = QStackedWidget()
        for page in (label(), self.empty, self.figures):
            self.pages.addWidget(page)
        self.setLayout(column(self.pages))

    def refresh(self) -> None:
        self._count(None)

    def _count(self, wanted: CountChoice | None) -> None:
        project = self.session.project

        def work(progress: Progress) -> tuple[CountChoice, list[SegmentSet], Section | None]:
            choice = count_choice(project, wanted)
            section = counts_section(project, choice, progress=progress)
            return choice, countable_sets(project), section

        self.session.tasks.start("Counting", work, lambda read: self._show(*read), key="counts")

    def _box(self, name: str, tip: str) -> QComboBox:
        box = QComboBox()
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(18)
        describe(box, name, tip)
        box.activated.connect(self._choose)
        return box

    def _choose(self) -> None:
        boxes = (self.counted, self.other, self.recording)
        set_id, other_id, recording_id = (box.currentData() for box in boxes)
        choice = CountChoice(set_id, other_id, recording_id, self.form.settings)
        if choice.other_id == choice.set_id:
            choice = replace(choice, other_id=self._choice.set_id)
        with suppress(StorageError):  # A read-only project can still be looked at.
            save_count_choice(self.session.project, choice)
        self._count(choice)

    def _show(self, choice: CountChoice, sets: list[SegmentSet], section: Section | None) -> None:
        self._choice = choice
        _fill(self.counted, sets, choice.set_id)
        _fill(self.other, (item for item in sets if item.id != choice.set_id), choice.other_id)
        self.other.insertItem(0, "Nothing", 0 if len(sets) > 1 else None)
        self.other.setCurrentIndex(max(self.other.findData(choice.other_id), 0))
        self.other.setEnabled(len(sets) > 1)
        self.recording.clear()
        self.recording.addItem("All recordings")
        for item in self.session.recordings.values():
            self.recording.addItem(item.name, item.id)
        self.recording.setCurrentIndex(max(self.recording.findData(choice.recording_id), 0))
        if self.form.settings != choice.settings:
            self.form.show_settings(choice.settings)
        self.view.show_section(section)
        self.pages.setCurrentWidget(self.figures if section else self.empty)

    def _open(self, key: tuple[int, Span | None] | None) -> None:
        if key:
            self.session.place_wanted.emit(*key)


def _fill(box: QComboBox, sets: Iterable[SegmentSet], set_id: int | None) -> None:
    box.clear()
    for item in sets:
        box.addItem(swatch(item.colour), item.name, item.id)
    box.setCurrentIndex(box.findData(set_id))
