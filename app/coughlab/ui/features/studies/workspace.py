"""The Listen workspace: give a name, see the guide, practise, rate, finish."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QStackedWidget, QWidget

from coughlab.project.studies import design
from coughlab.project.studies.answers import rater_name
from coughlab.project.studies.design import Changes, Study
from coughlab.project.studies.guide import read_guide
from coughlab.project.studies.role import is_rater_file
from coughlab.project.studies.sitting import Sitting
from coughlab.ui.features.studies import exchange
from coughlab.ui.features.studies.guide_page import GuidePage
from coughlab.ui.features.studies.held_keys import HeldKeys
from coughlab.ui.features.studies.overview import Overview, read_overview
from coughlab.ui.features.studies.pages import EmptyPage, EndPage, StartPage
from coughlab.ui.features.studies.rating_page import RatingPage
from coughlab.ui.features.studies.study_commands import PREPARING, StudyCommands
from coughlab.ui.features.studies.study_picker import choose_study, chosen_study
from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.kit.keys import key_name
from coughlab.ui.kit.widgets import column, label, row
from coughlab.ui.live_view import LiveView
from coughlab.ui.session import Session
from coughlab.wording import counted

_TABLES = {
    *("segments", "excluded_stretches", "studies", "clips", "meta"),
    *("rater_files", "rater_file_returns", "answers", "repeat_answers"),
}


class ListenWorkspace(LiveView):
    seated = Signal(bool)
    """A rater has sat down, or has left."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, _TABLES)
        project = session.project
        self._owner = project.meta("rater", "Rater") if is_rater_file(project) else ""
        self._overview = Overview()
        self._seated = False
        self._ahead: list[Sitting] = []
        """What the rater has yet to begin: the practice, then the study."""
        self._held_keys = HeldKeys(self)
        self.pages = QStackedWidget()
        self.studies = StudyCommands(session, lambda: self._overview, self.refresh)
        self._add_commands()
        if self._owner:
            self._add_owner_commands()
        self._build()
        self.start.picker.picked.connect(self._pick)
        self.rating.moved_on.connect(self._follow_rating)
        self.rating.ran_out.connect(self._go_ahead)
        session.closing.connect(lambda: session.window.removeEventFilter(self._held_keys))

    def refresh(self) -> None:
        # Nothing may compete with a rater's next clip. Their leaving refreshes instead.
        if not self._seated:
            project, tasks = self.session.project, self.session.tasks
            tasks.start("", lambda _: read_overview(project), self._show, key="listen.overview")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._closed and not event.spontaneous():
            player = self.session.player
            self.session.tasks.start(
                "",
                lambda _: player.prepare(),
                lambda _: self.start.show_sound_problem(player.problem),
                key="listen.sound",
            )

    def _build(self) -> None:
        session = self.session
        self.rating, self.guide = RatingPage(session), GuidePage(session)
        self.start, self.end = StartPage(session, self._owner), EndPage(session, self._owner)
        self.empty = EmptyPage(session)
        for page in (self.start, self.empty, self.guide, self.rating, self.end):
            self.pages.addWidget(page)
        self.offer_text = label(wrap=True)
        self.offer_button = session.actions.button("study.update")
        self.offer = QFrame(frameShape=QFrame.Shape.StyledPanel)
        self.offer.setLayout(offer := row(self.offer_text, self.offer_button, margin=6))
        offer.setStretch(0, 1)
        self.offer.hide()
        self.setLayout(layout := column(self.offer, self.pages))
        layout.setStretch(1, 1)

    def _add_commands(self) -> None:
        def on(page: type[QWidget]) -> bool:
            return isinstance(self.pages.currentWidget(), page)

        def vacant() -> bool:
            return not self._seated and not self._overview.imported

        def reading() -> bool:
            return on(GuidePage) or (on(RatingPage) and self.rating.teaching)

        def set_aside() -> bool:
            return on(EndPage) and self.end.retry.isVisibleTo(self.end)

        def play() -> None:
            self.guide.play()

        add = MenuGroup(self.session.actions, "Study", workspace="Listen", group=2).add
        tip = "Rate the clips that this name has not rated yet"
        add("listen.start", "Start &rating", self._start, "Ctrl+Return", tip, vacant)
        tip = "Go on from the guide, or from a practice clip’s feedback"
        add("listen.continue", "&Continue", self._continue, "Return Enter", tip, reading)
        tip = "Check the volume, and see and hear what one cough is"
        add("listen.guide", "Show the &guide", self._show_guide, "H", tip, partial(on, RatingPage))
        tip = "A synthetic cough, to set the volume by"
        add("listen.volume", "Play the test sound", play, "V", tip, partial(on, GuidePage))
        tip = "Look again for the audio of the clips that could not be played"
        add("listen.retry", "&Try unplayable clips again", self._retry, "F5", tip, set_aside)
        tip = "Let the next rater start; every answer is saved"
        add("listen.stop", "Stop &for now", self._leave, "Esc", tip, lambda: self._seated)

    def _add_owner_commands(self) -> None:
        session = self.session
        add = MenuGroup(session.actions, "Study", workspace="Listen", group=2).add
        show = partial(exchange.show_folder, session.project.path.parent)
        add("rater.folder", "Show the f&older", show, "Ctrl+E", "Find the file to send back")
        save = partial(exchange.ask_save_copy, session)
        tip = "Copy this file, with your answers so far, to a place of your choice"
        add("rater.copy", "Save a &copy to send…", save, "Ctrl+S", tip)

    def _show(self, overview: Overview) -> None:
        self._overview = overview
        if not self._seated:
            self.start.show_overview(overview)
            self.offer_text.setText(_offer(overview.changes))
            self.offer_button.setText(
                "Update the study" if overview.changes.outdated else "Add to the study"
            )
            self.offer.setVisible(any(overview.changes))
            self._turn_to(self.start if overview.clips or overview.studies else self.empty)
        self.session.actions.refresh()

    def _turn_to(self, page: QWidget) -> None:
        if self.pages.currentWidget() is not page:
            self.pages.setCurrentWidget(page)
            self.session.actions.refresh()

    def _start(self) -> None:
        self.start.name.setFocus()
        if typed := self._owner or self.start.name.text().strip():
            self._call(rater_name(self.session.project, typed))
        else:
            self.session.notices.tell("Type your name first.")

    def _retry(self) -> None:
        if sitting := self.rating.sitting:
            self._call(sitting.rater)

    def _call(self, rater: str) -> None:
        project, tasks = self.session.project, self.session.tasks

        def prepare(_: object) -> list[Sitting]:
            choose_study(project, study := chosen_study(project) or design.create_study(project))
            return [Sitting(project, study, rater, practice=first) for first in (True, False)]

        if not tasks.busy(PREPARING):
            tasks.start("Preparing the study", prepare, self._seat, key=PREPARING)

    def _seat(self, sittings: list[Sitting]) -> None:
        if self.session.actions.workspace != "Listen":
            return
        practice, main = sittings
        self.guide.set_guide(read_guide(self.session.project, main.study))
        self._ahead = [practice, main] if practice.current and not main.given else [main]
        newcomer = not (practice.given or main.given or self._seated)
        self.start.name.setText(self._owner)
        self.offer.hide()
        self.session.window.installEventFilter(self._held_keys)
        self._seated = True
        self.seated.emit(True)
        if newcomer:
            self._show_guide()
        else:
            self._go_ahead()

    def _show_guide(self) -> None:
        going_on = "Continue" if self.rating.sitting else "Start"
        self.guide.go.setText(f"{going_on}   ({key_name('Enter')})")
        self._turn_to(self.guide)

    def _continue(self) -> None:
        if self.rating.teaching:
            self.rating.go_on()
            return
        self._turn_to(self.rating)
        if self.rating.sitting is None:
            self._go_ahead()

    def _follow_rating(self) -> None:
        if self.pages.currentWidget() is not self.guide:
            self._turn_to(self.rating)

    def _go_ahead(self) -> None:
        if self._ahead:
            self.rating.begin(self._ahead.pop(0))
        elif sitting := self.rating.sitting:
            self.end.show_sitting(sitting)
            self._turn_to(self.end)
            self.end.setFocus()

    def _leave(self) -> None:
        sitting = self.rating.sitting
        self.rating.end()
        self._seated, self._ahead = False, []
        self.session.window.removeEventFilter(self._held_keys)
        self.seated.emit(False)
        self._turn_to(self.start)
        self.refresh()
        if sitting and sitting.unplayable:
            self._offer_reasons(sitting)

    def _offer_reasons(self, sitting: Sitting) -> None:
        """The reasons name files, so they show only when asked for."""
        notices, reasons = self.session.notices, list(sitting.unplayable.values())
        text = f"The audio of {counted(len(reasons), 'clip')} could not be read."
        notices.offer(text, "Show the researcher why", partial(notices.warn, reasons))

    def _pick(self, study: Study) -> None:
        self.session.actions.attempt(lambda: choose_study(self.session.project, study))
        self.refresh()


def _offer(changes: Changes) -> str:
    parts = []
    if changes.added:
        parts.append(f"{counted(changes.added, 'segment')} added")
    if changes.outdated:
        parts.append(f"{counted(changes.outdated, 'unrated segment')} edited or deleted")
    return f"Since this study was made: {', and '.join(parts)}. Every answer is kept."
