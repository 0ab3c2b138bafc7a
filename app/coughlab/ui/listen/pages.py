"""The pages before and after rating."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from coughlab.project.database import Project
from coughlab.project.studies import design
from coughlab.project.studies.answers import rated_counts
from coughlab.project.studies.clips import count_clips
from coughlab.project.studies.design import Changes, Study
from coughlab.project.studies.sitting import Sitting
from coughlab.ui.kit.table import Column, Table
from coughlab.ui.kit.widgets import Part, button, column, heading, holding, label, row
from coughlab.ui.listen.study_picker import StudyPicker, chosen_study
from coughlab.ui.session import Session
from coughlab.wording import counted

_CARD_WIDTH = 560
_LONGEST_NAME = 80


@dataclass(frozen=True)
class Overview:
    """What there is to rate. Without a study, `clips` is what one would hold."""

    studies: list[Study]
    study: Study | None
    clips: int
    rated: dict[str, int]
    changes: Changes


def read_overview(project: Project) -> Overview:
    if (study := chosen_study(project)) is None:
        return Overview([], None, sum(design.rateable_counts(project).values()), {}, Changes(0, 0))
    return Overview(
        design.list_studies(project),
        study,
        count_clips(project, study),
        rated_counts(project, study),
        design.pending_changes(project, study),
    )


class Card(QWidget):
    """A narrow column in the middle of the workspace."""

    def __init__(self, *parts: Part) -> None:
        super().__init__()
        layout = column(None, *parts, None, margin=16)
        layout.setSpacing(12)
        content = holding(layout)
        content.setMaximumWidth(_CARD_WIDTH)
        outer = row(None, content, None)
        outer.setStretch(1, 100)
        self.setLayout(outer)


class EmptyPage(Card):
    def __init__(self, session: Session) -> None:
        self.go = button("Go to Inspect", lambda: session.workspace_wanted.emit("Inspect"))
        text = (
            "Here raters hear each cough segment and say whether it is exactly one cough. "
            "First make some segments in Inspect: run a segmenter, or draw them by hand."
        )
        title = heading("Nothing to rate yet", scale=1.7)
        super().__init__(title, label(text, wrap=True), row(self.go, None))


class StartPage(Card):
    """The name is never filled in: the next rater would answer as the last one."""

    def __init__(self, session: Session) -> None:
        self._clips = 0
        self.picker = StudyPicker()
        self.summary, self.sound = label(wrap=True), heading()
        self.sound.setWordWrap(True)
        self.sound.hide()
        self.name = QLineEdit(placeholderText="Your name", maxLength=_LONGEST_NAME)
        self.name.setAccessibleName("Your name")
        self.name.returnPressed.connect(session.actions["listen.start"].trigger)
        self.start = session.actions.button("listen.start", "Start rating")
        self.known = label("To carry on, type the same name as before, or pick it:", muted=True)
        progress: Column[tuple[str, int]] = Column(
            "Rated", lambda rater: rater[1], lambda rated: f"{rated:,} of {self._clips:,}"
        )
        self.raters = Table(
            "Raters", [Column("Rater", lambda rater: rater[0], stretch=True), progress]
        )
        self.raters.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.raters.chosen.connect(lambda rows: self.name.setText(rows[0][0]) if rows else None)
        self.raters.opened.connect(self._carry_on)
        super().__init__(
            row(heading("Listen and rate", scale=1.7), None, self.picker),
            self.summary,
            self.sound,
            row(self.name, self.start),
            self.known,
            self.raters,
        )

    def show_overview(self, overview: Overview) -> None:
        self._clips = overview.clips
        self.picker.show_studies(overview.studies, overview.study)
        self.summary.setText(
            f"{counted(overview.clips, 'clip')} to rate. Each plays by itself, in an order of "
            "your own and without saying where it came from. Press 1 if it is exactly one "
            "cough, and 0 if it is not. Headphones help."
        )
        self.raters.set_rows(list(overview.rated.items()))
        self.raters.fit_height(8)
        for part in (self.known, self.raters):
            part.setVisible(bool(overview.rated))

    def show_sound_problem(self, problem: str | None) -> None:
        self.sound.setText(problem or "")
        self.sound.setVisible(bool(problem))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.name.setFocus()

    def _carry_on(self, rater: tuple[str, int]) -> None:
        self.name.setText(rater[0])
        self.start.click()


class EndPage(Card):
    def __init__(self, session: Session) -> None:
        self.title, self.summary = heading(scale=1.7), label(wrap=True)
        self.problems = QPlainTextEdit(readOnly=True)
        self.problems.setMaximumHeight(140)
        self.problems.setAccessibleName("Why clips could not be played")
        self.problems.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.retry = session.actions.button("listen.retry", "Try them again")
        self.results = button("See the results", lambda: session.workspace_wanted.emit("Results"))
        self.next_rater = session.actions.button("listen.stop", "Next rater")
        self.back = session.actions.button("listen.back", "Back to the last clip")
        buttons = row(self.retry, self.results, self.next_rater, self.back, None)
        super().__init__(self.title, self.summary, self.problems, buttons)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def show_sitting(self, sitting: Sitting) -> None:
        missing = len(sitting.unplayable)
        self.title.setText("Some clips could not be played" if missing else "All clips rated")
        text = f"{sitting.rater} has rated {len(sitting.given):,} of "
        text += f"{counted(sitting.total, 'clip')}. Every answer is saved."
        if missing:
            text += (
                f" The audio of {counted(missing, 'clip')} could not be read. "
                "Put these recordings back as they were, then try again."
            )
        self.summary.setText(text)
        self.problems.setPlainText("\n".join(dict.fromkeys(sitting.unplayable.values())))
        for part in (self.problems, self.retry):
            part.setVisible(bool(missing))
