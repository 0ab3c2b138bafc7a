"""Votes, precision and kappa of each segment set in a listening study."""

import math
from operator import attrgetter
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from coughlab.project.database import Project
from coughlab.project.studies.design import Study, list_studies
from coughlab.project.studies.results import SetResult, StudyResults, study_results
from coughlab.ui.kit.live_view import LiveView
from coughlab.ui.kit.table import Column, Table
from coughlab.ui.kit.theme import swatch
from coughlab.ui.kit.widgets import button, column, heading, holding, label, row, scrolling
from coughlab.ui.listen.pages import Card
from coughlab.ui.listen.study_picker import StudyPicker, chosen_study
from coughlab.ui.results.interval_plot import Estimate, IntervalPlot
from coughlab.ui.session import Session
from coughlab.wording import counted

_METHOD = (
    "A clip is single if most of its raters said so. Precision is single clips over single plus "
    "not single, with Wilson’s 95% interval; it cannot see the coughs that a set missed. Fleiss’ "
    "kappa is agreement beyond chance, over the clips that all of the set’s raters have rated. "
    "Its bands are those of Landis and Koch."
)
_NO_ANSWERS = (
    "Once clips have been rated in Listen, this page gives each segment set’s votes, precision "
    "and Fleiss’ kappa. Kappa needs at least two raters."
)


def _source(result: SetResult) -> str:
    settings = (f"{name} = {value}" for name, value in result.set.settings.items())
    return "\n".join([result.set.name, f"{result.set.kind} {result.set.method}", *settings])


def _figure(title: str, field: str, tip: str, show: Any = "{:,}".format) -> Column[SetResult]:
    return Column(title, attrgetter(f"figures.{field}"), show, tip)


_COLUMNS: list[Column[SetResult]] = [
    Column(
        "Segment set",
        attrgetter("set.name"),
        icon=lambda result: swatch(result.set.colour),
        cell_tip=_source,
    ),
    Column("Clips", attrgetter("clips"), "{:,}".format, "The set’s clips in this study"),
    _figure("Rated", "items", "Clips with at least one answer"),
    _figure("Raters", "raters", "Raters who have answered any clip of the set"),
    _figure("Single", "single", "Clips that most raters called exactly one cough"),
    _figure("Not single", "not_single", "Clips that most raters did not"),
    _figure("Ties", "ties", "Clips with an even vote; precision leaves them out"),
    _figure("Precision", "precision", "Single over single plus not single", "{:.1%}".format),
    _figure(
        "95% interval",
        "precision_wilson_95",
        "Wilson’s score interval of the precision",
        "{0[0]:.1%} to {0[1]:.1%}".format,
    ),
    _figure("Kappa", "fleiss_kappa", "Fleiss’ kappa: 0 is chance, 1 is full", "{:z.3f}".format),
    _figure("Band", "band", "Landis and Koch’s name for that kappa", str),
    _figure("Kappa clips", "kappa_items", "Clips that every rater has rated: kappa uses these"),
]


class AgreementPage(LiveView):
    def __init__(self, session: Session) -> None:
        super().__init__(session, {"answers", "studies", "clips", "segments", "meta"})
        self._picked: Study | None = None
        self.picker = StudyPicker()
        self.picker.picked.connect(self._pick)
        self.go = button("Go to Listen", lambda: session.workspace_wanted.emit("Listen"))
        self.empty = Card(
            heading("No ratings yet", scale=1.7), label(_NO_ANSWERS, wrap=True), row(self.go, None)
        )
        self.title, self.summary = heading(scale=1.5), label(wrap=True, muted=True)
        self.title.setWordWrap(True)
        self.table = Table("Results by segment set", _COLUMNS)
        self.table.horizontalHeader().setMinimumSectionSize(6 * self.fontMetrics().height())
        self.precision = IntervalPlot("Precision by segment set")
        self.kappa = IntervalPlot("Kappa by segment set")
        self.notes, self.raters = label(wrap=True), label(wrap=True)
        for text in (self.notes, self.raters):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        top = row(self.title, self.picker)
        top.setStretch(0, 1)
        plots = row(
            column(heading("Precision, with its 95% interval"), self.precision),
            column(heading("Fleiss’ kappa"), self.kappa),
        )
        layout = column(
            *(top, self.summary, self.table, plots),
            *(heading("What the figures leave out"), self.notes, heading("Raters"), self.raters),
            label(_METHOD, wrap=True, muted=True),
            None,
            margin=16,
        )
        layout.setSpacing(10)
        self.figures = scrolling(holding(layout))
        self.pages = QStackedWidget()
        for page in (label(), self.empty, self.figures):
            self.pages.addWidget(page)
        self.setLayout(column(self.pages))

    def refresh(self) -> None:
        project, picked = self.session.project, self._picked
        self.session.tasks.start(
            "", lambda _: _read(project, picked), self._show, key="results.agreement"
        )

    def _pick(self, study: Study) -> None:
        self._picked = study
        self.refresh()

    def _show(self, read: tuple[list[Study], StudyResults | None]) -> None:
        studies, results = read
        if results is None or not (results.rated or len(studies) > 1):
            self.table.set_rows([])
            self.pages.setCurrentWidget(self.empty)
            return
        self.picker.show_studies(studies, results.study)
        self.title.setText(results.study.name)
        self.summary.setText(
            f"{counted(results.clips, 'clip')}, {counted(len(results.rated), 'rater')}, "
            f"{counted(sum(results.rated.values()), 'answer')}"
        )
        self.table.set_rows(results.sets)
        self.table.fit_height()
        self._plot(results.sets)
        self.notes.setText(_notes(results))
        lines = (f"{name}: {done:,} of {results.clips:,}" for name, done in results.rated.items())
        self.raters.setText("   ·   ".join(lines) or "Nobody has rated this study yet.")
        self.pages.setCurrentWidget(self.figures)

    def _plot(self, results: list[SetResult]) -> None:
        rows = [(result.set.name, result.set.colour, result.figures) for result in results]
        self.precision.show_estimates(
            [
                Estimate(name, colour, f.precision, f.precision_wilson_95)
                for name, colour, f in rows
            ],
            {quarter / 4: f"{quarter / 4:.0%}" for quarter in range(5)},
        )
        kappas = [Estimate(name, colour, f.fleiss_kappa) for name, colour, f in rows]
        lowest = math.floor(5 * min([0, *(kappa.value or 0 for kappa in kappas)]))
        self.kappa.show_estimates(
            kappas, {fifth / 5: f"{fifth / 5:g}" for fifth in range(lowest, 6)}
        )


def _read(project: Project, picked: Study | None) -> tuple[list[Study], StudyResults | None]:
    studies = list_studies(project)
    study = picked if picked in studies else chosen_study(project)
    return studies, study_results(project, study) if study else None


def _notes(results: StudyResults) -> str:
    """One line for each set that has notes; sets with the same notes share a line."""
    sets: dict[str, list[str]] = {}
    for result in results.sets:
        if notes := result.notes():
            sets.setdefault(" ".join(notes), []).append(result.set.name)
    lines = [f"{', '.join(names)}: {notes}" for notes, names in sets.items()]
    if results.lacking:
        added = counted(results.lacking, "segment")
        lines.append(f"Not in this study: {added} made after it. Listen offers to add them.")
    return "\n".join(lines) or "Nothing: every clip counts in every figure."
