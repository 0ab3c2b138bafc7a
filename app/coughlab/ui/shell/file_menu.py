"""The File menu: ask which files, folder or project to open, and where to save."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu

from coughlab.audio.discovery import AUDIO_SUFFIXES
from coughlab.files import patiently, same_file, whole_file
from coughlab.progress import Progress
from coughlab.project.store.database import SUFFIX
from coughlab.project.store.opening import new_project, save_as
from coughlab.project.studies.role import RATER_KIND, RATER_SUFFIX, is_rater_file
from coughlab.system.folders import user_folder
from coughlab.ui.host import Host
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.kit.preferences import copy_place
from coughlab.ui.shell.opener import Opener
from coughlab.ui.shell.welcome import recent_projects

_PROJECT_KIND = "CoughLab project"
_NONE_RECENT = "No other projects yet"


class FileMenu:
    def __init__(self, window: Host, opener: Opener) -> None:
        self._window, self._opener = window, opener
        self._recent = QMenu(window)
        self._recent.aboutToShow.connect(self._list_recent)
        self._recent.addAction(_NONE_RECENT).setEnabled(False)  # macOS opens no empty menu.
        self._add_opening_commands()
        self._add_project_commands()

    def _add_opening_commands(self) -> None:
        actions = self._window.commands
        add = MenuGroup(actions, "File", group=0).add
        tip = "Open recordings; they join the project that is open"
        add("file.open_files", "&Open files…", self._ask_files, "Ctrl+O", tip)
        tip = "Open every recording in a folder and its subfolders"
        add("file.open_folder", "Open &folder…", self._ask_folder, "Ctrl+Shift+O", tip)
        tip = "Make one recording of the files that a recorder wrote in a folder"
        add("file.join_folder", "&Join a folder's files…", self._ask_join, "", tip)
        self._opener.studies.add_commands()
        tip = "Continue earlier work, or open a rater file"
        add("file.open_project", "Open &project or rater file…", self._ask_open, "", tip)
        tip = "Go back to a project that you had open lately"
        add("file.recent", "Open r&ecent", self._pop_recent, "", tip)
        actions["file.recent"].setMenu(self._recent)

    def _add_project_commands(self) -> None:
        window = self._window

        def is_open() -> bool:
            return window.session is not None

        add = MenuGroup(window.commands, "File", group=1).add
        tip = "Start an empty project in a place of your choice"
        add("file.new", "&New project…", self._ask_new, "Ctrl+N", tip)
        tip = "Open a generated project: synthetic coughs, simulated raters"
        add("file.demo", "Try the &demo", self._open_demo, "", tip)
        tip = "Copy the project to another place and continue there"
        add("file.save_as", "Save project &as…", self._ask_save_as, "Ctrl+Shift+S", tip, is_open)
        add = MenuGroup(window.commands, "File", group=9).add
        add("file.close", "&Close project", window.close_project, "Ctrl+W", enabled=is_open)
        add("file.quit", "&Quit", window.close, "Ctrl+Q")

    def _list_recent(self) -> None:
        self._recent.clear()
        session = self._window.session
        for path in recent_projects():
            if session is None or path != session.project.path:
                text = f"{path.stem}   —   {path.parent}".replace("&", "&&")
                self._recent.addAction(text, self._opening(path))
        if self._recent.isEmpty():
            self._recent.addAction(_NONE_RECENT).setEnabled(False)

    def _opening(self, path: Path) -> Callable[[], None]:
        """Not `open_paths`, which would merge a rater file into the open project."""
        return lambda: self._window.commands.attempt(partial(self._window.open_project, path))

    def _pop_recent(self) -> None:
        bar = self._window.menuBar()
        self._recent.popup(bar.mapToGlobal(QPoint(0, bar.height())))

    def _ask_files(self) -> None:
        paths = dialogs.ask_files(self._window, "Open files", {"Audio": AUDIO_SUFFIXES})
        self._opener.open_paths(paths)

    def _ask_folder(self) -> None:
        if folder := dialogs.ask_folder(self._window, "Open a folder of recordings"):
            self._opener.open_paths([folder])

    def _ask_join(self) -> None:
        if folder := dialogs.ask_folder(self._window, "Join the files of a folder"):
            self._opener.join_folder(folder)

    def _ask_open(self) -> None:
        kinds = {"CoughLab project or rater file": [SUFFIX, RATER_SUFFIX]}
        # Someone who has no project yet has been sent a file, and it is not in that folder.
        folder = user_folder("projects")
        start = folder if any(folder.glob(f"[!.]*{SUFFIX}")) else None
        title = "Open a project or rater file"
        self._opener.open_paths(dialogs.ask_files(self._window, title, kinds, start=start))

    def _ask_new(self) -> None:
        path = dialogs.ask_save(self._window, "New project", "project", {_PROJECT_KIND: SUFFIX})
        if path is None:
            return
        if self._window.session and same_file(self._window.session.project.path, path):
            self._window.close_project()
        with whole_file(path, overwrite=True) as draft:
            patiently(draft.unlink)
            new_project(draft).close()
        self._window.open_project(path, workspace="Inspect")

    def _ask_save_as(self) -> None:
        window = self._window
        if window.session is None:
            return
        project = window.session.project
        kinds = {RATER_KIND: RATER_SUFFIX} if is_rater_file(project) else {_PROJECT_KIND: SUFFIX}
        if path := dialogs.ask_save(window, "Save project as", project.path.stem, kinds):
            # On the GUI thread, so that no edit can fall between the copy and the switch.
            save_as(project, path, overwrite=True)
            window.close_project()
            copy_place(project.path, path.resolve())
            window.open_project(path)

    def _open_demo(self) -> None:
        def work(progress: Progress) -> Path:
            from coughlab.demo import create_demo

            return create_demo(user_folder("projects"), progress=progress)

        self._window.tasks.start("Generating the demo", work, self._window.open_project, key="demo")
