"""The Listen workspace: give a name, rate, finish."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QStackedWidget, QWidget

from coughlab.project.studies import design
from coughlab.project.studies.answers import rater_name
from coughlab.project.studies.design import Changes, Study
from coughlab.project.studies.sitting import Sitting
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.actions import Command
from coughlab.ui.kit.live_view import LiveView
from coughlab.ui.kit.widgets import column, label, row
from coughlab.ui.listen.new_study import ask_new_study
from coughlab.ui.listen.pages import EmptyPage, EndPage, Overview, StartPage, read_overview
from coughlab.ui.listen.rating_page import RatingPage
from coughlab.ui.listen.study_picker import choose_study, chosen_study
from coughlab.ui.session import Session
from coughlab.wording import counted

_OVERVIEW, _PREPARE = "listen.overview", "listen.prepare"


class ListenWorkspace(LiveView):
    def __init__(self, session: Session) -> None:
        # Not on answers: nothing may compete with the next clip. Stopping refreshes instead.
        super().__init__(session, {"segments", "studies", "clips", "meta"})
        self._overview = Overview([], None, 0, {}, Changes(0, 0))
        self.rating = RatingPage(session)
        session.actions.add(*self._commands())
        self.empty, self.start, self.end = EmptyPage(session), StartPage(session), EndPage(session)
        self.pages = QStackedWidget()
        for page in (self.start, self.empty, self.rating, self.end):
            self.pages.addWidget(page)
        self.offer_text = label(wrap=True)
        self.offer_button = session.actions.button("listen.update")
        self.offer = QFrame(frameShape=QFrame.Shape.StyledPanel)
        self.offer.setLayout(offer := row(self.offer_text, self.offer_button, margin=6))
        offer.setStretch(0, 1)
        self.offer.hide()
        self.setLayout(layout := column(self.offer, self.pages))
        layout.setStretch(1, 1)
        self.start.picker.picked.connect(self._pick)
        self.rating.moved_on.connect(lambda: self._turn_to(self.rating))
        self.rating.ran_out.connect(self._finish)
        self.rating.stopped.connect(self._show_start)

    def refresh(self) -> None:
        project = self.session.project
        self.session.tasks.start("", lambda _: read_overview(project), self._show, key=_OVERVIEW)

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

    def _commands(self) -> list[Command]:
        def sitting() -> bool:
            return self.rating.sitting is not None

        def can_retry() -> bool:
            return bool(self.rating.sitting and self.rating.sitting.unplayable)

        def can_update() -> bool:
            return any(self._overview.changes)

        def can_delete() -> bool:
            return bool(self._overview.study) and not self._overview.rated and not sitting()

        command = partial(Command, menu="Study", workspace="Listen", group=1)
        return [
            command(
                "listen.new",
                "New &study…",
                run=self._new_study,
                shortcuts=("Ctrl+T",),
                tip="Choose segment sets to rate afresh, as they are now",
            ),
            command(
                "listen.update",
                "&Update study from segments",
                run=self._update_study,
                shortcuts=("Ctrl+U",),
                tip="Add new segments and renew unrated clips; rated clips stay as they are",
                enabled=can_update,
            ),
            command(
                "listen.delete",
                "&Delete unrated study…",
                run=self._delete_study,
                shortcuts=("Ctrl+Shift+Del",),
                tip="Remove a study that nobody has answered",
                enabled=can_delete,
            ),
            command(
                "listen.start",
                "Start &rating",
                run=self._start,
                shortcuts=("Ctrl+Return",),
                tip="Rate the clips that this name has not rated yet",
                enabled=lambda: not sitting(),
                group=2,
            ),
            command(
                "listen.retry",
                "&Try unplayable clips again",
                run=self._retry,
                shortcuts=("F5",),
                tip="Look again for the audio of the clips that were set aside",
                enabled=can_retry,
                group=2,
            ),
        ]

    def _show(self, overview: Overview) -> None:
        self._overview = overview
        self.start.show_overview(overview)
        self.offer_text.setText(_offer(overview.changes))
        self.offer_button.setText(
            "Update the study" if overview.changes.outdated else "Add to the study"
        )
        self.offer.setVisible(any(overview.changes))
        sitting = self.rating.sitting
        if sitting and sitting.study != overview.study:
            self.rating.end()
        if self.rating.sitting is None:
            self._turn_to(self.start if overview.clips or overview.studies else self.empty)
        self.session.actions.refresh()

    def _turn_to(self, page: QWidget) -> None:
        if self.pages.currentWidget() is not page:
            self.pages.setCurrentWidget(page)
            self.session.actions.refresh()

    def _prepare(self, work: Callable[[], Study], rater: str | None) -> None:
        """Change the study off the GUI thread; then seat `rater`, if there is one, before it."""
        project, tasks = self.session.project, self.session.tasks
        if tasks.busy(_PREPARE):
            return

        def run(_: object) -> Sitting | None:
            choose_study(project, study := work())
            return Sitting(project, study, rater) if rater else None

        def done(sitting: Sitting | None) -> None:
            if sitting:
                self.start.name.clear()
                self.rating.begin(sitting)
            self.refresh()

        tasks.start("Preparing the study", run, done, key=_PREPARE)

    def _start(self) -> None:
        project = self.session.project
        self.start.name.setFocus()
        if not self.start.name.text().strip():
            self.session.notices.tell("Type your name first.")
            return
        rater = rater_name(project, self.start.name.text())
        self._prepare(lambda: chosen_study(project) or design.create_study(project), rater)

    def _retry(self) -> None:
        if sitting := self.rating.sitting:
            self._prepare(lambda: sitting.study, sitting.rater)

    def _show_start(self) -> None:
        self._turn_to(self.start)
        self.refresh()

    def _finish(self) -> None:
        if sitting := self.rating.sitting:
            self.end.show_sitting(sitting)
            self._turn_to(self.end)
            self.end.setFocus()

    def _pick(self, study: Study) -> None:
        self.session.actions.attempt(lambda: choose_study(self.session.project, study))
        self.refresh()

    def _new_study(self) -> None:
        if wanted := ask_new_study(self.session):
            project, (name, set_ids) = self.session.project, wanted
            self.rating.stop()
            self._prepare(lambda: design.create_study(project, name, set_ids=set_ids), None)

    def _update_study(self) -> None:
        project, study, sitting = self.session.project, self._overview.study, self.rating.sitting

        def update() -> Study:
            assert study
            design.update_study(project, study)
            return study

        # The clip on show may be about to go, so it can take no answer meanwhile.
        self.rating.stop()
        self._prepare(update, sitting.rater if sitting else None)

    def _delete_study(self) -> None:
        if study := self._overview.study:
            question = f"Delete “{study.name}”? It has no answers, and the segments stay."
            if dialogs.confirm(self, "Delete study", question, "Delete"):
                design.delete_study(self.session.project, study)


def _offer(changes: Changes) -> str:
    parts = []
    if changes.added:
        parts.append(f"{counted(changes.added, 'segment')} added")
    if changes.outdated:
        parts.append(f"{counted(changes.outdated, 'unrated segment')} edited or deleted")
    return f"Since this study was made: {', and '.join(parts)}. Every answer is kept."
