"""The main window: menus, messages and the status line around the open project."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QStackedWidget

from coughlab.audio.playback import Player
from coughlab.project.store.database import Project
from coughlab.ui.host import Host
from coughlab.ui.kit.notices import without_folders
from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.kit.widgets import open_at
from coughlab.ui.session import Session
from coughlab.ui.shell.activity import Activity
from coughlab.ui.shell.collector import Collector
from coughlab.ui.shell.file_menu import FileMenu
from coughlab.ui.shell.help import add_help_commands
from coughlab.ui.shell.keyboard import Keyboard
from coughlab.ui.shell.opener import Opener
from coughlab.ui.shell.safety import Safety
from coughlab.ui.shell.stage import Stage
from coughlab.ui.shell.welcome import Welcome, note_recent
from coughlab.ui.shell.workspaces import Workspaces

_STATUS_MS = 8000


class MainWindow(Host):
    def __init__(self, player: Player | None = None) -> None:
        super().__init__()
        self.player = player or Player()
        self._keyboard = Keyboard(self.commands)
        self.activity = Activity(self.tasks)
        self.workspaces: Workspaces | None = None
        self._collector = Collector(self)
        self._opener = Opener(self)
        self._file_menu = FileMenu(self, self._opener)
        self._safety = Safety(self)
        self.commands.add(*self.notices.commands())
        add_help_commands(self, self.build_workspaces)
        self._own_commands = set(self.commands.commands)
        self.welcome = Welcome(self.commands)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self.setCentralWidget(Stage(self.notices, self._pages))
        self.statusBar().addPermanentWidget(self.activity)

        self.welcome.project_chosen.connect(self.open_paths)
        self.tasks.failed.connect(self.notices.warn)
        self.tasks.changed.connect(self.commands.refresh)
        self.commands.failed.connect(self.notices.warn)
        self.commands.menu_opening.connect(self._complete_menu)
        self.notices.told.connect(self._show_status)
        self.notices.offer_taken.connect(self.commands.attempt)
        self.setAcceptDrops(True)
        self.setWindowTitle("CoughLab")
        if not self.restoreGeometry(QByteArray.fromBase64(recall("geometry", "").encode())):
            open_at(self, 1500, 920)

    def open_paths(self, paths: Sequence[Path]) -> None:
        """Open a project, or add audio to the open one. With none open, one is found or made."""
        self.commands.attempt(lambda: self._opener.open_paths([Path(path) for path in paths]))

    def open_project(self, path: Path, *, workspace: str = "") -> None:
        if project := self._safety.open_sound(path):
            self.show_project(project, workspace=workspace)

    def show_project(self, project: Project, *, workspace: str = "") -> None:
        self.close_project()
        session = Session(project, self, self.commands, self.tasks, self.notices, self.player)
        session.open_wanted.connect(self.open_paths, Qt.ConnectionType.QueuedConnection)
        self.session, self.workspaces = session, Workspaces(session)
        self._pages.setCurrentIndex(self._pages.addWidget(self.workspaces))
        self.setWindowTitle(f"{project.path.stem.replace('[*]', '[*][*]')} – CoughLab")
        note_recent(project.path)
        self.workspaces.completed.connect(self._start_background_work)
        self.workspaces.begin(workspace)
        self._safety.guard(session)

    def finish_opening(self) -> None:
        if self.workspaces:
            self.workspaces.complete()

    @property
    def opening(self) -> bool:
        return self.workspaces is not None and not self.workspaces.is_complete

    def _start_background_work(self) -> None:
        if session := self.session:
            self._safety.back_up()
            player = self.player
            self.tasks.start("", lambda _: player.prepare(), lambda _: session.output_tried.emit())

    def _show_status(self, text: str) -> None:
        self.statusBar().showMessage(without_folders(text), _STATUS_MS)

    def _complete_menu(self, menu: str) -> None:
        if menu == "Study":
            self.build_workspaces()

    def close_project(self, *, back_up: bool = True) -> None:
        if self.session is None or self.workspaces is None:
            return
        session, workspaces = self.session, self.workspaces
        session.close()
        if back_up:
            self._safety.back_up_closed(session)
        self.session = self.workspaces = None
        self.commands.workspace = ""
        self.commands.keep_only(self._own_commands)
        self._pages.removeWidget(workspaces)
        workspaces.deleteLater()
        session.deleteLater()
        self.notices.dismiss()
        self.statusBar().clearMessage()
        self.setWindowTitle("CoughLab")

    def show_workspace(self, name: str) -> None:
        if self.workspaces:
            self.workspaces.show_workspace(name)

    def build_workspaces(self) -> None:
        if self.workspaces:
            self.workspaces.build_all()

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and self._keyboard.claims(self.focusWidget() or self, event)
        ):
            event.accept()
            return True
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        # Accepting a move would tell the file manager to delete the recordings.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.open_paths([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        remember("geometry", bytes(self.saveGeometry().toBase64().data()).decode())
        self.close_project()
        self.tasks.stop_all()
        self.player.close()
        self._collector.hand_back()
        super().closeEvent(event)
