"""A listening study's results: by set, by rater and by clip."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QButtonGroup, QLayout, QPushButton, QStackedWidget

from coughlab.progress import Progress
from coughlab.project.store.database import Project
from coughlab.project.studies.design import Study, list_studies
from coughlab.project.studies.results import StudyResults, study_results
from coughlab.results.blocks import Section
from coughlab.results.studies.raters import rater_blocks
from coughlab.results.studies.sets import OVERVIEW, exclusions, overview, set_blocks, summary
from coughlab.ui.features.studies import PAGE
from coughlab.ui.features.studies.results.clip_lists import ClipList, clip_lists
from coughlab.ui.features.studies.results.clips import ClipsView
from coughlab.ui.features.studies.results.raters import RatersView
from coughlab.ui.features.studies.study_picker import choose_study, chosen_study
from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.kit.pickers import Picker
from coughlab.ui.kit.widgets import button, describe, label, row
from coughlab.ui.results.page import ResultsPage
from coughlab.ui.session import Session

_TABLES = {
    "answers",
    "repeat_answers",
    "exclusions",
    "adjudications",
    "studies",
    "clips",
    "segments",
    "meta",
}
_NO_ANSWERS = (
    "No ratings yet",
    "Once clips have been rated in Listen, this page gives each segment set’s precision and "
    "agreement, compares the raters, and lists the disputed clips. Ratings made elsewhere can be "
    "imported from a table.",
)
_VIEWS = {
    "Sets": (
        "results.sets",
        "Precision and agreement of each segment set, and how the sets differ",
    ),
    "Raters": ("results.raters", "Compare the raters, or exclude one"),
    "Clips": ("results.clips", "Hear the disputed and rejected clips, and adjudicate ties"),
}


@dataclass(frozen=True)
class _Content:
    studies: list[Study]
    results: StudyResults
    sets: Section
    raters: Section
    clips: list[ClipList]


class StudiesPage(ResultsPage[_Content | None]):
    """`results` is what is on show, and `table` its first table."""

    streamed = ResultsPage.streamed | {"answers", "repeat_answers"}

    def __init__(self, session: Session) -> None:
        super().__init__(session, _TABLES, working="Computing agreement")
        self.results: StudyResults | None = None
        self.picker = Picker("Study", "Each study has its own clips, answers and results")
        self.picker.picked.connect(lambda key: self.choose(partial(self._pick, key)))
        self.summary = label(muted=True)
        self.summary.setMinimumWidth(60)
        self.sets, self.raters, self.clips = self.view, RatersView(session), ClipsView(session)
        self.sets.show_section(Section("", [overview([])]))
        self.table = self.sets.tables[OVERVIEW]
        self._views, self._switches = QStackedWidget(), QButtonGroup(self)
        for view in (self.sets, self.raters, self.clips):
            self._views.addWidget(view)
        self.go, made = self.way_to("Listen"), session.actions.button
        self.arrange(
            self.picker,
            self._view_switches(),
            self.summary,
            None,
            made("export.ratings", "Export ratings…"),
            made("export.training", "Training set…"),
            empty=_NO_ANSWERS,
            ways=[self.go, made("file.import_ratings", "Import ratings…")],
            figures=self._views,
        )
        self.bar.hide()

    def show_view(self, name: str) -> None:
        place = list(_VIEWS).index(name)
        self._switches.button(place).setChecked(True)
        self._views.setCurrentIndex(place)
        (self.sets, self.raters, self.clips)[place].setFocus()
        self.session.actions.refresh()

    def work(self) -> Callable[[Progress], _Content | None]:
        return partial(_read, self.session.project)

    def present(self, result: _Content | None) -> bool:
        self.results = results = result.results if result else None
        self.bar.setVisible(result is not None)
        if not (result and results):
            return False
        self.picker.show_items(((it.name, it.uuid) for it in result.studies), results.study.uuid)
        self.summary.setText(summary(results))
        self.sets.show_section(result.sets)
        self.raters.show_results(results, result.raters)
        self.clips.show_results(results, result.clips)
        return bool(results.raters)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.session.actions.refresh()

    def _view_switches(self) -> QLayout:
        add = MenuGroup(
            self.session.actions, f"View/{PAGE}", workspace="Results", enabled=self._figures_shown
        ).add
        switches = row()
        switches.setSpacing(0)
        for place, (name, (key, tip)) in enumerate(_VIEWS.items()):
            show = partial(self.show_view, name)
            command = add(key, name, show, name[0], tip)
            switch = button(name, show)
            switch.setCheckable(True)
            switch.toggled.connect(partial(_embolden, switch))
            switch.setChecked(not place)
            describe(switch, name, command.toolTip())
            self._switches.addButton(switch, place)
            switches.addWidget(switch)
        return switches

    def _figures_shown(self) -> bool:
        return self.results is not None and self.isVisible()

    def _pick(self, uuid: str) -> None:
        project = self.session.project
        for study in list_studies(project):
            if study.uuid == uuid:
                choose_study(project, study)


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
