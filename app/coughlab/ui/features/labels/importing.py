"""Bring label files in: from the offer on opening, from the menu, or dropped."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from coughlab.audio.discovery import AUDIO_SUFFIXES
from coughlab.errors import CoughLabError
from coughlab.formats.labels import looks_like_labels
from coughlab.formats.sheets.choice import Choice
from coughlab.progress import Progress
from coughlab.project.labels import importing, plans, search
from coughlab.project.labels.files import listing
from coughlab.project.labels.importing import Choices, Imported
from coughlab.project.labels.names import LABEL_SUFFIXES
from coughlab.project.labels.plans import Plan
from coughlab.project.places import absolute
from coughlab.project.recordings import Recording
from coughlab.project.sets import covered
from coughlab.ui.features.labels.import_form import ask_choices
from coughlab.ui.features.labels.tables import Planned, read_and_show
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.kit import dialogs
from coughlab.wording import counted

_IMPORT = "Import as a set"
_FEW_FILES = 50  # So many can be looked at without keeping the window waiting.


class Importing:
    def __init__(self, state: InspectState) -> None:
        self._state, self._session, self._project = state, state.session, state.session.project
        self._waiting: list[Path] = []
        self._opened_ids: set[int] = set()
        self._on_offer: set[Path] = set()

    def take(self, paths: list[Path]) -> list[Path]:
        """Import the label files among `paths`, once the rest and their own audio have opened."""
        ours = dict.fromkeys(path for path in paths if _is_labels(path, len(paths) <= _FEW_FILES))
        rest = [path for path in paths if path not in ours]
        if ours and not rest and len(ours) <= _FEW_FILES:
            known = {item.path for item in self._session.recordings.values()}
            beside = filter(None, map(search.audio_beside, ours))
            rest = [path for path in beside if str(absolute(path)) not in known]
        self._waiting = list(ours) if rest else []
        if ours and not rest:
            self._import(list(ours))
        return rest

    def opened(self, ids: Sequence[int]) -> None:
        if self._waiting:
            waiting, self._waiting = self._waiting, []
            self._import(waiting)
            return
        known, project = self._session.recordings, self._project
        new = [known[key] for key in ids if key in known]
        self._opened_ids |= set(ids)
        recordings = [item for key, item in known.items() if key in self._opened_ids]

        def work(progress: Progress) -> Callable[[], None] | None:
            if files := search.new_files_beside(project, recordings, progress=progress):
                return partial(self._offer, files) if files.keys() & set(ids) else None
            if set_id := importing.beside_set(project):
                seen = covered(project, set_id)
                homes = {
                    Path(item.path).parent.parent for item in known.values() if item.id in seen
                }
                near = [r for r in new if r.id not in seen and Path(r.path).parent.parent in homes]
                others = search.without_files_beside(project, near, progress=progress)
                return partial(self._offer_cough_free, [set_id], others)
            return None

        self._session.tasks.start("", work, lambda offer: offer and offer(), key="label files")

    def ask_files(self) -> None:
        kinds = {"Label files": LABEL_SUFFIXES, "WAV files with cue marks": (".wav",)}
        if paths := dialogs.ask_files(self._session.window, "Import label files", kinds):
            self._import(paths)

    def ask_folder(self) -> None:
        if folder := dialogs.ask_folder(self._session.window, "Import a folder of label files"):
            self._import([folder])

    def ask_beside(self) -> None:
        recordings = list(self._session.recordings.values())

        def done(files: dict[int, Path]) -> None:
            if not files:
                raise CoughLabError("No label files beside the audio are waiting to be imported.")
            self._import_beside(files, ask=True)

        self._session.tasks.start(
            "Looking for label files",
            lambda progress: search.new_files_beside(self._project, recordings, progress=progress),
            done,
        )

    def ask_cough_free(self) -> None:
        session, active = self._session, self._state.active_set
        if active is None:
            return

        def done(others: list[Recording]) -> None:
            if not others:
                raise CoughLabError(f"Every recording is in “{active.name}” or has a label file.")
            question = (
                f"“{active.name}” says nothing of {_described(others)}.\n\nIf no coughs are"
                " there, whatever a segmenter finds in them will be scored as false."
            )
            if dialogs.confirm(
                session.window, "Unlabelled recordings", question, "No coughs there"
            ):
                self._mark_cough_free([active.id], others)

        session.tasks.start(
            "Looking for label files",
            lambda progress: search.unlabelled(self._project, active.id, progress=progress),
            done,
        )

    def _offer(self, files: dict[int, Path]) -> None:
        if len(files) == 1:
            text = f"The label file {next(iter(files.values())).name} is in the audio's folder."
        else:
            text = f"{len(files):,} recordings have a label file beside them."
        notices, self._on_offer = self._session.notices, set(files.values())
        notices.offer(text, _IMPORT, lambda: self._import_beside(files, ask=False))

    def _import_beside(self, files: dict[int, Path], *, ask: bool) -> None:
        def read(tables: Mapping[Path, Choice], progress: Progress) -> Planned:
            plan = plans.plan_beside(self._project, files, choices=tables, progress=progress)
            return plan, importing.choices_beside(self._project, plan)

        read_and_show(self._session, read, self._decide, ask=ask)

    def _import(self, paths: list[Path]) -> None:
        if not self._session.recordings:
            self._session.notices.warn(f"{paths[0]}: open the recordings first, then their labels")
            return
        on_view = self._state.recording.id if self._state.recording else None
        name = (paths[0].stem if len(paths) == 1 else paths[0].parent.name).strip() or "label files"

        def read(tables: Mapping[Path, Choice], progress: Progress) -> Planned:
            plan = plans.plan_import(
                self._project, paths, on_view=on_view, choices=tables, progress=progress
            )
            return plan, Choices(coughs=plan.coughs, name=name)

        read_and_show(self._session, read, self._decide, ask=True)

    def _decide(self, plan: Plan, usual: Choices, ask: bool) -> None:
        session = self._session
        if not plan.sources:
            session.notices.warn(plan.problems or "No labels were found.")
            return
        asked = ask or not plan.plain
        choices = ask_choices(session, plan, usual) if asked else usual
        if choices is None:
            return

        def work(progress: Progress) -> Imported:
            return importing.import_labels(session.history, plan, choices, progress=progress)

        def done(result: Imported) -> None:
            if any(source.path in self._on_offer for source in plan.sources):
                session.notices.withdraw(_IMPORT)
            self._report(replace(result, problems=plan.problems + result.problems))
            if not asked:
                self._offer_cough_free(result.set_ids, plan.others)

        session.tasks.start("Importing labels", work, done)

    def _report(self, result: Imported) -> None:
        session, state = self._session, self._state
        for set_id in reversed(result.set_ids):
            state.activate(set_id)
        if result.recording_ids and not (
            state.recording and state.recording.id in result.recording_ids
        ):
            state.show_recording(min(result.recording_ids))
        others = f" and {counted(result.others, 'other label')}" if result.others else ""
        told = (
            f"Imported {counted(result.coughs, 'cough')}{others}"
            f" for {counted(len(result.recording_ids), 'recording')}"
        )
        session.notices.tell(told)
        session.notices.warn(result.problems)
        if result.others and not result.coughs:
            session.notices.warn(f"{told}. If some are coughs: undo, import again, and tick those.")

    def _offer_cough_free(self, set_ids: list[int], others: list[Recording]) -> None:
        if others:
            self._session.notices.offer(
                f"No label file for {_described(others)}: left as not looked at, and not scored.",
                "Mark as cough-free",
                lambda: self._mark_cough_free(set_ids, others),
            )

    def _mark_cough_free(self, set_ids: list[int], others: list[Recording]) -> None:
        session = self._session
        if not session.sets.keys() >= set(set_ids):
            raise CoughLabError("The imported set is no longer in the project.")
        others = [item for item in others if item.id in session.recordings]

        def work(_: Progress) -> None:
            for set_id in set_ids:
                importing.mark_cough_free(session.history, set_id, others)

        told = f"Marked {counted(len(others), 'recording')} as holding no coughs"
        session.tasks.start("Marking recordings", work, lambda _: session.notices.tell(told))


def _is_labels(path: Path, look_inside: bool) -> bool:
    if path.suffix.lower() in AUDIO_SUFFIXES:
        return False
    if path.is_dir():
        return look_inside and search.holds_only_labels(path)
    if search.has_label_suffix(path.name):
        return True
    return look_inside and looks_like_labels(path)


def _described(recordings: list[Recording]) -> str:
    if len(recordings) == 1:
        return recordings[0].name
    folders = dict.fromkeys(f"“{Path(item.path).parent.name}”" for item in recordings)
    return f"{len(recordings):,} recordings in {listing(list(folders))}"
