"""The File menu's commands: what opening files, folders, projects and the demo does."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from coughlab.audio.discovery import AUDIO_SUFFIXES
from coughlab.errors import CoughLabError
from coughlab.files import user_folder, whole_file
from coughlab.progress import Progress
from coughlab.project.database import SUFFIX, is_project
from coughlab.project.opening import new_project, project_for, save_as, unused_path
from coughlab.project.recordings import Added, add_recordings
from coughlab.project.studies.role import RATER_KIND, RATER_SUFFIX, is_rater_file, is_rater_path
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.actions import Command
from coughlab.ui.session import Session
from coughlab.ui.shell.welcome import recent_projects
from coughlab.wording import counted

if TYPE_CHECKING:
    from coughlab.formats.ratings import RatingsRead
    from coughlab.ui.shell.window import MainWindow

_PROJECT_KIND = "CoughLab project"
_RATING_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm")


class Opener:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._unused: Path | None = None

    def commands(self) -> list[Command]:
        window = self._window

        def is_open() -> bool:
            return window.session is not None

        return [
            Command(
                "file.open_files",
                "&Open files…",
                "File",
                self._ask_files,
                ("Ctrl+O",),
                "Open recordings; they join the project that is open",
                group=0,
            ),
            Command(
                "file.open_folder",
                "Open &folder…",
                "File",
                self._ask_folder,
                ("Ctrl+Shift+O",),
                "Open every recording in a folder and its subfolders",
                group=0,
            ),
            Command(
                "file.open_clips",
                "Open a folder of ready-cut c&lips…",
                "File",
                self._ask_clips,
                ("Ctrl+Alt+Shift+O",),
                "Make a segment set to rate, in which each file is one clip",
                group=0,
            ),
            Command(
                "file.import_ratings",
                "Import &ratings…",
                "File",
                self._ask_ratings,
                ("Ctrl+Alt+R",),
                "Make a study of ratings in tables or workbooks, and see its results",
                group=2,
            ),
            Command(
                "file.open_project",
                "Open &project…",
                "File",
                self._ask_project,
                ("Ctrl+Alt+O",),
                "Carry on with earlier work, or open a rater file",
                group=0,
            ),
            Command(
                "file.new",
                "&New project…",
                "File",
                self._ask_new,
                ("Ctrl+N",),
                "Start an empty project in a place of your choice",
                group=1,
            ),
            Command(
                "file.demo",
                "Try the &demo",
                "File",
                self._open_demo,
                ("Ctrl+Alt+D",),
                "Open a generated project: synthetic coughs, simulated raters",
                group=1,
            ),
            Command(
                "file.save_as",
                "Save project &as…",
                "File",
                self._ask_save_as,
                ("Ctrl+Shift+S",),
                "Copy the project to another place and carry on there",
                is_open,
                group=1,
            ),
            Command(
                "file.close",
                "&Close project",
                "File",
                window.close_project,
                ("Ctrl+W",),
                enabled=is_open,
                group=9,
            ),
            Command("file.quit", "&Quit", "File", window.close, ("Ctrl+Q",), group=9),
        ]

    def open_paths(self, paths: Sequence[Path]) -> None:
        window = self._window
        rater_files = [path for path in paths if is_rater_path(path)]
        others = [path for path in paths if path not in rater_files]
        projects = [path for path in others if path.suffix == SUFFIX or is_project(path)]
        rest = [path for path in others if path not in projects]
        if not projects and not self._researcher():
            projects, rater_files = rater_files, []
        if projects:
            window.open_project(projects[0])
            window.notices.warn(
                [f"{path}: not opened: one project at a time" for path in projects[1:]]
            )
        if rater_files and window.session and self._researcher():
            from coughlab.ui.listen.exchange import merge_files

            merge_files(window.session, rater_files, window.open_project)
        if rest:
            self._open_others(rest)

    def _researcher(self) -> bool:
        """Whether a project is open that is not a rater file."""
        session = self._window.session
        return session is not None and not is_rater_file(session.project)

    def _open_others(self, paths: list[Path]) -> None:
        def are_tables() -> bool:
            return all(path.suffix.lower() in _RATING_SUFFIXES for path in paths)

        if self._window.session is None and are_tables():
            self._import_ratings(paths)
            return
        session = self._session_for(paths)
        for handler in session.file_handlers:
            paths = handler(paths)
        if paths and are_tables():
            self._import_ratings(paths)
        elif paths:
            project = session.project
            self._add(
                session,
                lambda progress: add_recordings(project, paths, progress=progress),
                show=len(paths) == 1 and paths[0].is_file(),
            )

    def _session_for(self, paths: Sequence[Path]) -> Session:
        """The open project, or else the one that holds this audio, or a new one."""
        window = self._window
        if window.session is None:
            project = project_for(paths, recent=recent_projects())
            window.show_project(project)
            if project.path.parent == user_folder("projects").resolve():
                self._unused = None if project.value("SELECT 1 FROM recordings") else project.path
        if window.session is None or not self._researcher():
            raise CoughLabError(
                f"{paths[0]}: not opened: a rater file takes no other files. Close it first."
            )
        return window.session

    def _add(self, session: Session, work: Callable[[Progress], Added], *, show: bool) -> None:
        def done(added: Added) -> None:
            unused, self._unused = self._unused, None
            if unused == session.project.path and not session.recordings:
                # Nothing could be opened, so the project made for it would only be litter.
                self._window.close_project()
                unused.unlink()
            elif added.ids:
                new = set(added.ids) - known
                session.notices.tell(f"Added {counted(len(new), 'recording')}")
                session.recordings_opened.emit(added.ids)
                if show:
                    session.place_wanted.emit(added.ids[0], None)
            session.notices.warn(added.problems)

        known = set(session.recordings)
        session.tasks.start("Opening recordings", work, done)

    def _ask_files(self) -> None:
        self.open_paths(dialogs.ask_files(self._window, "Open files", {"Audio": AUDIO_SUFFIXES}))

    def _ask_folder(self) -> None:
        if folder := dialogs.ask_folder(self._window, "Open a folder of recordings"):
            self.open_paths([folder])

    def _ask_clips(self) -> None:
        from coughlab.project.studies.ready_cut import clip_subfolders
        from coughlab.ui.listen import imports

        window = self._window
        if not (folder := dialogs.ask_folder(window, "Open a folder of ready-cut clips")):
            return

        def add(subfolders: list[Path]) -> None:
            if folders := imports.ask_clip_sets(window, folder, subfolders):
                session = self._session_for([folder])
                window.show_workspace("Listen")
                self._add(session, imports.clip_sets_work(session, folders), show=False)

        window.tasks.start("Looking for clips", lambda _: clip_subfolders(folder), add)

    def _ask_ratings(self) -> None:
        kinds = {"Tables and workbooks": _RATING_SUFFIXES}
        if paths := dialogs.ask_files(self._window, "Import ratings", kinds):
            self._import_ratings(paths)

    def _import_ratings(self, paths: list[Path]) -> None:
        from coughlab.formats.ratings import read_ratings
        from coughlab.ui.listen import imports

        window = self._window

        def confirm(read: "RatingsRead") -> None:
            if not read.ratings:
                window.notices.warn([problem.message for problem in read.problems])
            elif name := imports.confirm_ratings(window, paths, read):
                if not self._researcher():
                    path = unused_path(user_folder("projects"), name, SUFFIX)
                    window.show_project(new_project(path))
                if window.session:
                    imports.store_ratings(window.session, paths, read, name)

        window.tasks.start("Reading ratings", lambda _: read_ratings(paths), confirm)

    def _ask_project(self) -> None:
        kinds = {"CoughLab project or rater file": [SUFFIX, RATER_SUFFIX]}
        start = user_folder("projects")
        self.open_paths(dialogs.ask_files(self._window, "Open a project", kinds, start=start))

    def _ask_new(self) -> None:
        path = dialogs.ask_save(self._window, "New project", "project", {_PROJECT_KIND: SUFFIX})
        if path is None:
            return
        if self._window.session and self._window.session.project.path == path.resolve():
            self._window.close_project()
        with whole_file(path, overwrite=True) as draft:
            draft.unlink()
            new_project(draft).close()
        self.open_paths([path])

    def _ask_save_as(self) -> None:
        session = self._window.session
        if session is None:
            return
        name = session.project.path.stem
        kinds = {_PROJECT_KIND: SUFFIX} if self._researcher() else {RATER_KIND: RATER_SUFFIX}
        path = dialogs.ask_save(self._window, "Save project as", name, kinds)
        if path:
            # On the GUI thread, so that no edit can fall between the copy and the switch.
            save_as(session.project, path, overwrite=True)
            self.open_paths([path])

    def _open_demo(self) -> None:
        def work(progress: Progress) -> Path:
            from coughlab.demo import create_demo

            return create_demo(user_folder("projects"), progress=progress)

        self._window.tasks.start(
            "Generating the demo", work, lambda path: self.open_paths([path]), key="demo"
        )
