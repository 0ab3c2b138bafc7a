"""The pages before and after rating."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from coughlab.project.studies.answers import LONGEST_NAME
from coughlab.project.studies.sitting import Sitting
from coughlab.ui.features.studies.overview import Overview
from coughlab.ui.features.studies.study_picker import StudyPicker
from coughlab.ui.kit.table import Column, Table
from coughlab.ui.kit.widgets import Card, button, column, heading, holding, label, row
from coughlab.ui.session import Session
from coughlab.wording import counted


class EmptyPage(Card):
    def __init__(self, session: Session) -> None:
        self.go = button("Go to Inspect", lambda: session.workspace_wanted.emit("Inspect"))
        text = (
            "Here raters hear each cough segment and say whether it is exactly one cough. "
            "First make some segments in Inspect: run a segmenter, or draw them by hand. "
            "Or bring in clips that are already cut, or ratings that were made elsewhere."
        )
        others = (
            session.actions.button("file.open_clips", "Open ready-cut clips…"),
            session.actions.button("file.import_ratings", "Import ratings…"),
        )
        title = heading("Nothing to rate yet", scale=1.7)
        super().__init__(title, label(text, wrap=True), row(self.go, *others, None))


class SendBack(QFrame):
    """Tells a rater on another computer which file holds their answers."""

    def __init__(self, session: Session, instruction: str) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        path, actions = session.project.path, session.actions
        self.name, folder = heading(path.name), label(f"in {path.parent}", muted=True)
        for text in (self.name, folder):
            text.setWordWrap(True)
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = row(actions.button("rater.folder"), actions.button("rater.copy"), None)
        self.setLayout(column(label(instruction, wrap=True), self.name, folder, buttons, margin=12))


class StartPage(Card):
    """The name is never filled in, or the next rater would answer as the last one.

    Only a rater file, which is for its `owner` alone, has it fixed.
    """

    def __init__(self, session: Session, owner: str) -> None:
        self._overview, self._owner = Overview(), owner
        self.picker = StudyPicker()
        self.summary, self.sound = label(wrap=True), heading()
        self.sound.setWordWrap(True)
        self.sound.hide()
        self.name = QLineEdit(owner, placeholderText="Your name", readOnly=bool(owner))
        self.name.setMaxLength(LONGEST_NAME)
        self.name.setAccessibleName("Your name")
        self.name.returnPressed.connect(session.actions["listen.start"].trigger)
        self.start = session.actions.button("listen.start", "Start rating")
        self.known = label("To continue, type the same name as before, or pick it:", muted=True)
        self.raters = self._rater_table()
        super().__init__(
            row(heading("Listen and rate", scale=1.7), None, self.picker),
            self.summary,
            self.sound,
            row(self.name, self.start),
            self.known,
            self.raters,
            SendBack(session, "Your answers are saved in this file. Send it back when you finish:")
            if owner
            else self._for_researchers(session),
            width=600 if owner else 820,
        )

    def show_overview(self, overview: Overview) -> None:
        self._overview = overview
        self.picker.show_studies(overview.studies, overview.study)
        self.summary.setText(self._summary(overview))
        self.raters.set_rows(list(overview.rated.items()))
        for place in (1, 2):
            self.raters.setColumnHidden(place, not overview.remote)
        self.raters.fit_height(6)
        self.raters.setVisible(bool(overview.rated))
        self.known.setVisible(bool(overview.rated) and not self._owner and not overview.imported)
        for part in (self.name, self.start):
            part.setVisible(not overview.imported)
        if self.isVisible() and self.focusWidget() is not self.picker.box:
            self.name.setFocus()

    def show_sound_problem(self, problem: str | None) -> None:
        self.sound.setText(problem or "")
        self.sound.setVisible(bool(problem))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.name.setFocus()

    @staticmethod
    def _summary(overview: Overview) -> str:
        clips = counted(overview.clips, "clip")
        if overview.imported:
            return f"This study of {clips} was imported, without audio. Its figures are in Results."
        return (
            f"{clips} to rate. Each plays by itself, in an order of your own and without saying "
            "where it came from. Press 1 if it is exactly one cough, and 0 if it is not."
        )

    def _rater_table(self) -> Table:
        def sent(rater: tuple[str, int]) -> str | None:
            delivery = self._overview.remote.get(rater[0])
            return delivery.sent if delivery else None

        def came_back(rater: tuple[str, int]) -> str | None:
            delivery = self._overview.remote.get(rater[0])
            return delivery.came_back if delivery else None

        def of_all(rated: int) -> str:
            return f"{rated:,} of {self._overview.clips:,}"

        table = Table(
            "Raters",
            [
                Column("Rater", lambda rater: rater[0], stretch=True),
                Column("Sent", sent, tip="The newest export for this rater"),
                Column("Came back", came_back, tip="The answers merged so far, and when last"),
                Column("Rated", lambda rater: rater[1], of_all),
            ],
        )
        table.setSelectionMode(Table.SelectionMode.SingleSelection)
        table.chosen.connect(lambda rows: self.name.setText(rows[0][0]) if rows else None)
        table.opened.connect(self._carry_on)
        return table

    @staticmethod
    def _for_researchers(session: Session) -> QWidget:
        keys = "study.new", "study.guide", "study.export", "study.merge"
        buttons = map(session.actions.button, keys)
        rule = QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken)
        return holding(column(rule, label("For the researcher", muted=True), row(*buttons, None)))

    def _carry_on(self, rater: tuple[str, int]) -> None:
        self.name.setText(rater[0])
        self.start.click()


class EndPage(Card):
    """Why a clip could not be played would name its file, so that waits for the researcher."""

    def __init__(self, session: Session, owner: str) -> None:
        self._remedy = "Ask for a new file." if owner else "Tell the researcher."
        self.title, self.summary = heading(scale=1.7), label(wrap=True)
        self.retry = session.actions.button("listen.retry", "Try them again")
        self.next_rater = session.actions.button("listen.stop", "Finish   (Esc)")
        self.back = session.actions.button("listen.back", "Back to the last clip")
        send = [SendBack(session, "Now send this file back to the researcher:")] if owner else []
        buttons = row(self.retry, self.next_rater, self.back, None)
        super().__init__(self.title, self.summary, *send, buttons)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def show_sitting(self, sitting: Sitting) -> None:
        missing = len(sitting.unplayable)
        self.title.setText("Some clips could not be played" if missing else "All clips rated")
        text = f"{sitting.rater} has rated {len(sitting.given):,} of "
        text += f"{counted(sitting.total, 'clip')}. Every answer is saved."
        if missing:
            text += f" The audio of {counted(missing, 'clip')} could not be read. {self._remedy}"
        self.summary.setText(text)
        self.retry.setVisible(bool(missing))
