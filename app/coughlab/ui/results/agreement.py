"""A listening study's results: by set, by rater and by clip."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QButtonGroup, QPushButton, QStackedWidget, QWidget

from coughlab.progress import Progress
from coughlab.project.database import Project
from coughlab.project.studies.design import Study, list_studies
from coughlab.project.studies.results import StudyResults, study_results
from coughlab.report.blocks import Section
from coughlab.report.study.raters import rater_blocks
from coughlab.report.study.sets import OVERVIEW, exclusions, overview, set_blocks, summary
from coughlab.ui.kit.actions import Command
from coughlab.ui.kit.live_view import LiveView
from coughlab.ui.kit.section_view import SectionView
from coughlab.ui.kit.widgets import button, column, describe, heading, holding, label, row
from coughlab.ui.listen.pages import Card
from coughlab.ui.listen.study_picker import StudyPicker, choose_study, chosen_study
from coughlab.ui.results.clip_lists import ClipList, clip_lists
from coughlab.ui.results.clips import ClipsView
from coughlab.ui.results.raters import RatersView
from coughlab.ui.session import Session

_TABLES = {
    *("answers", "repeat_answers", "exclusions", "adjudications"),
    *("studies", "clips", "segments", "meta"),
}
_NO_ANSWERS = (
    "Once clips have been rated in Listen, this page gives each segment set’s precision and "
    "agreement, compares the raters, and lists the doubtful clips. Ratings made elsewhere can be "
    "imported from a table."
)
_VIEWS = {
    "Sets": "Precision and agreement of each segment set, and how the sets differ",
    "Raters": "Compare the raters, or exclude one",
    "Clips": "Hear the disputed and rejected clips, and adjudicate ties",
}


@dataclass(frozen=True)
class _Content:
    studies: list[Study]
    results: StudyResults
    sets: Section
    raters: Section
    clips: list[ClipList]


class AgreementPage(LiveView):
    """`results` is what is on show, and `table` its first table."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, _TABLES)
        self.results: StudyResults | None = None
        self.picker = StudyPicker()
        self.picker.picked.connect(self._pick)
        self.title, self.summary = heading(scale=1.4), label(muted=True)
        for text in (self.title, self.summary):
            text.setMinimumWidth(60)
        self.sets, self.raters, self.clips = SectionView(), RatersView(session), ClipsView(session)
        self.sets.show_section(Section("", [overview([])]))
        self.table = self.sets.tables[OVERVIEW]
        self._views, self._switches = QStackedWidget(), QButtonGroup(self)
        for view in (self.sets, self.raters, self.clips):
            self._views.addWidget(view)
        self.go = button("Go to Listen", lambda: session.workspace_wanted.emit("Listen"))
        ways = row(self.go, session.actions.button("file.import_ratings", "Import ratings…"), None)
        self.empty = Card(heading("No ratings yet", scale=1.7), label(_NO_ANSWERS, wrap=True), ways)
        self.figures = holding(column(self._header(), self._views))
        self.pages = QStackedWidget()
        for page in (Card(label("Working out the results…", muted=True)), self.empty, self.figures):
            self.pages.addWidget(page)
        self.setLayout(column(self.pages))

    def show_view(self, name: str) -> None:
        place = list(_VIEWS).index(name)
        self._switches.button(place).setChecked(True)
        self._views.setCurrentIndex(place)
        (self.sets, self.raters, self.clips)[place].setFocus()
        self.session.actions.refresh()

    def refresh(self) -> None:
        project = self.session.project
        self.session.tasks.start(
            "", lambda progress: _read(project, progress), self._show, key="results.agreement"
        )

    def _header(self) -> QWidget:
        actions, switches = self.session.actions, row()
        switches.setSpacing(0)
        for place, (name, tip) in enumerate(_VIEWS.items()):
            show = partial(self.show_view, name)
            command = Command(
                *(f"results.{name.lower()}", name, "View/Listening study", show),
                *((f"Ctrl+Alt+{place + 1}",), tip, self._figures_shown),
                workspace="Results",
            )
            actions.add(command)
            switch = QPushButton(name)
            switch.setCheckable(True)
            switch.toggled.connect(partial(_embolden, switch))
            switch.setChecked(not place)
            switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            switch.clicked.connect(lambda _=False, show=show: show())
            describe(switch, name, f"{tip} ({command.keys})")
            self._switches.addButton(switch, place)
            switches.addWidget(switch)
        names = {"ratings": "Export ratings…", "training": "Training set…", "report": "Report…"}
        exports = (actions.button(f"export.{key}", text) for key, text in names.items())
        header = row(switches, self.title, self.summary, None, self.picker, *exports)
        header.setSpacing(12)
        header.setContentsMargins(16, 10, 16, 0)
        return holding(header)

    def _figures_shown(self) -> bool:
        return self.results is not None and self.isVisible()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.session.actions.refresh()

    def _pick(self, study: Study) -> None:
        self.session.actions.attempt(lambda: choose_study(self.session.project, study))

    def _show(self, content: _Content | None) -> None:
        self.results = content.results if content else None
        if content is None:
            self.pages.setCurrentWidget(self.empty)
            return
        results = content.results
        self.picker.show_studies(content.studies, results.study)
        self.title.setText(results.study.name)
        self.title.setVisible(len(content.studies) == 1)
        self.summary.setText(summary(results))
        self.sets.show_section(content.sets)
        self.raters.show_results(results, content.raters)
        self.clips.show_results(results, content.clips)
        self.pages.setCurrentWidget(self.figures)


def _embolden(switch: QPushButton, checked: bool) -> None:
    """A pressed button is hard to tell from its neighbours in the dark."""
    font = switch.font()
    font.setBold(checked)
    switch.setFont(font)


def _read(project: Project, progress: Progress) -> _Content | None:
    studies, study = list_studies(project), chosen_study(project)
    if study is None:
        return None
    results = study_results(project, study, progress)
    if not results.raters and len(studies) == 1:
        return None
    sets = Section("Sets", set_blocks(results))
    raters = Section("Raters", [*exclusions(results), *rater_blocks(results)])
    return _Content(studies, results, sets, raters, clip_lists(results.reviewed))
