"""The File menu's commands: what opening files, folders, projects and the demo does."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from coughlab.audio.discovery import AUDIO_SUFFIXES
from coughlab.files import user_folder, whole_file
from coughlab.progress import Progress
from coughlab.project.database import SUFFIX, Project, is_project
from coughlab.project.opening import new_project, project_for, save_as
from coughlab.project.recordings import Added, add_recordings
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.actions import Command
from coughlab.ui.session import Session
from coughlab.ui.shell.welcome import recent_projects
from coughlab.wording import counted

if TYPE_CHECKING:
    from coughlab.ui.shell.window import MainWindow

_PROJECT_KIND = "CoughLab project"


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
                "file.open_project",
                "Open &project…",
                "File",
                self._ask_project,
                ("Ctrl+Alt+O",),
                "Carry on with earlier work",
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
        projects = [path for path in paths if path.suffix == SUFFIX or is_project(path)]
        rest = [path for path in paths if path not in projects]
        if projects:
            window.show_project(Project.open(projects[0]))
            window.notices.warn(
                [f"{path}: not opened: one project at a time" for path in projects[1:]]
            )
        elif rest and window.session is None:
            project = project_for(rest, recent=recent_projects())
            window.show_project(project)
            if project.path.parent == user_folder("projects").resolve():
                self._unused = None if project.value("SELECT 1 FROM recordings") else project.path
        if window.session:
            for handler in window.session.file_handlers:
                rest = handler(rest)
            if rest:
                self._add(window.session, rest)

    def _add(self, session: Session, paths: list[Path]) -> None:
        def work(progress: Progress) -> Added:
            return add_recordings(session.project, paths, progress=progress)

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
                if len(paths) == 1 and paths[0].is_file():
                    session.place_wanted.emit(added.ids[0], None)
            session.notices.warn(added.problems)

        known = set(session.recordings)
        session.tasks.start("Opening recordings", work, done)

    def _ask_files(self) -> None:
        self.open_paths(dialogs.ask_files(self._window, "Open files", {"Audio": AUDIO_SUFFIXES}))

    def _ask_folder(self) -> None:
        if folder := dialogs.ask_folder(self._window, "Open a folder of recordings"):
            self.open_paths([folder])

    def _ask_project(self) -> None:
        kinds = {_PROJECT_KIND: [SUFFIX]}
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
        path = dialogs.ask_save(self._window, "Save project as", name, {_PROJECT_KIND: SUFFIX})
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
