"""What a researcher does in Listen: design, update and delete studies, and exchange rater files."""

from collections.abc import Callable
from functools import partial

from coughlab.errors import CoughLabError
from coughlab.progress import Progress
from coughlab.project.segments import COUGH
from coughlab.project.studies import design
from coughlab.project.studies.design import Study
from coughlab.project.studies.sampling import Candidate, list_candidates
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.actions import Command
from coughlab.ui.listen import exchange
from coughlab.ui.listen.designer import Designer
from coughlab.ui.listen.overview import Overview
from coughlab.ui.listen.study_picker import choose_study
from coughlab.ui.session import Session

PREPARING = "listen.prepare"
"""The key of the task that changes a study or seats a rater. Only one runs at a time."""


class StudyCommands:
    def __init__(
        self, session: Session, overview: Callable[[], Overview], refresh: Callable[[], None]
    ) -> None:
        self._session, self._overview, self._refresh = session, overview, refresh
        command = partial(Command, menu="Study", workspace="Listen", group=1)
        session.actions.add(
            command(
                "study.new",
                "New &study…",
                run=self._design,
                shortcuts=("Ctrl+T",),
                tip="Choose sets, recordings, a sample, hidden repeats and practice clips",
            ),
            command(
                "study.update",
                "&Update study from segments",
                run=self._update,
                shortcuts=("Ctrl+U",),
                tip="Add new segments and renew unrated clips; rated clips stay as they are",
                enabled=lambda: any(overview().changes),
            ),
            command(
                "study.delete",
                "&Delete study…",
                run=self._delete,
                shortcuts=("Ctrl+Shift+Del",),
                tip="Remove a study that nobody has answered, or one that was imported",
                enabled=lambda: (
                    bool(overview().study and not overview().rated) or overview().imported
                ),
            ),
            command(
                "study.export",
                "E&xport rater files…",
                run=partial(exchange.ask_export, session),
                shortcuts=("Ctrl+Shift+X",),
                tip="Write one blind file for each rater who works on another computer",
                enabled=lambda: bool(overview().clips) and not overview().imported,
            ),
            command(
                "study.merge",
                "&Merge rater files…",
                run=partial(exchange.ask_merge, session),
                shortcuts=("Ctrl+Shift+M",),
                tip="Take in the answers of files that have come back; twice does no harm",
            ),
        )

    def _change(self, work: Callable[[Progress], Study]) -> None:
        project, tasks = self._session.project, self._session.tasks
        if not tasks.busy(PREPARING):
            tasks.start(
                "Preparing the study",
                lambda progress: choose_study(project, work(progress)),
                lambda _: self._refresh(),
                key=PREPARING,
            )

    def _design(self) -> None:
        session = self._session

        def ask(candidates: list[Candidate]) -> None:
            if not any(clip.label == COUGH for clip in candidates):
                raise CoughLabError(
                    "There are no cough segments to rate. Make some in Inspect first."
                )
            if work := Designer(session, candidates).ask():
                self._change(work)

        session.tasks.start(
            "Listing the segments", lambda _: list_candidates(session.project), ask, key="study.new"
        )

    def _update(self) -> None:
        def update(study: Study, _: Progress) -> Study:
            design.update_study(self._session.project, study)
            return study

        if study := self._overview().study:
            self._change(partial(update, study))

    def _delete(self) -> None:
        if study := self._overview().study:
            kept = "It has no answers, and the segments stay."
            if self._overview().imported:
                kept = "Its imported answers, exclusions and decisions go. The files stay."
            question = f"Delete “{study.name}”? {kept}"
            if dialogs.confirm(self._session.window, "Delete study", question, "Delete"):
                design.delete_study(self._session.project, study)
