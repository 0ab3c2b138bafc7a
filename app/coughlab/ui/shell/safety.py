"""Back the open project up, and give a way out when it is damaged or cannot be written."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QListWidget, QMessageBox

from coughlab.errors import CoughLabError
from coughlab.progress import Progress
from coughlab.project.store.backups import Backup, Damaged, back_up, list_backups, restore
from coughlab.project.store.database import CannotWrite, Project, is_project
from coughlab.ui.host import Host
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.kit.widgets import describe, label
from coughlab.ui.session import Session

_BACKUP_EVERY_MS = 5 * 60_000
_CHECKED_AT_ONCE_BYTES = 16 << 20  # Larger ones are checked with their first backup.
_SAVE_ELSEWHERE = "Save elsewhere…"


class Safety(QObject):
    _refused = Signal(object)

    def __init__(self, window: Host) -> None:
        super().__init__(window)
        self._window = window
        self._alert: QMessageBox | None = None
        self._timer = QTimer(self, interval=_BACKUP_EVERY_MS)
        self._timer.timeout.connect(self.back_up)
        self._refused.connect(self._report, Qt.ConnectionType.QueuedConnection)
        add = MenuGroup(window.commands, "File", group=1, enabled=lambda: bool(window.session)).add
        tip = "Go back to an automatic copy of this project; the present one is kept too"
        add("file.restore", "Restore a &backup…", self._choose_for_open, tip=tip)

    def open_sound(self, path: Path) -> Project | None:
        """None if a backup was offered. With no backup, whatever can be read is worth opening."""
        try:
            project = Project.open(path)
        except CoughLabError as error:
            unreadable = isinstance(error, Damaged) or not is_project(path)
            if unreadable and self._offer_restore(path, str(error)):
                return None
            raise
        checked = path.stat().st_size <= _CHECKED_AT_ONCE_BYTES
        if (
            checked
            and not project.is_sound()
            and self._offer_restore(path, f"{path}: the project is damaged")
        ):
            project.close()
            return None
        return project

    def guard(self, session: Session) -> None:
        session.project.on_failure = self._refused.emit
        if not session.project.writable:
            text = "This project is read-only. You can look at it; to work, save it elsewhere."
            session.notices.offer(text, _SAVE_ELSEWHERE, self._save_elsewhere)
        self._timer.start()

    def back_up_closed(self, session: Session) -> None:
        """The next opening reports whatever goes wrong here."""
        with suppress(CoughLabError, OSError):
            back_up(session.project.path)

    def _offer_restore(self, path: Path, problem: str) -> bool:
        """Whether there is a backup to offer. The offer returns if the user backs out."""

        def choose() -> None:
            if not self._choose(path):
                self._offer_restore(path, problem)

        if backups := list_backups(path):
            text = f"{problem}. There is a backup from {_when(backups[0])}."
            self._window.notices.offer(text, "Restore…", choose)
        return bool(backups)

    def back_up(self) -> None:
        if (session := self._window.session) is None:
            return
        path = session.project.path

        def work(_: Progress) -> Damaged | None:
            try:
                back_up(path)
            except Damaged as error:
                return error
            return None

        def done(damage: Damaged | None) -> None:
            if damage and not self._offer_restore(path, str(damage)):
                session.notices.warn(f"{damage}, and has no backup here. Export what you can.")

        session.tasks.start("", work, done, key="backup")

    def _choose_for_open(self) -> None:
        if session := self._window.session:
            self._choose(session.project.path)

    def _choose(self, path: Path) -> bool:
        window, backups = self._window, list_backups(path)
        if not backups:
            raise CoughLabError(f"{path}: has no backup on this computer yet")
        choice = QListWidget()
        choice.addItems([_when(backup) for backup in backups])
        choice.setCurrentRow(0)
        describe(choice, "Backups")
        text = "Work done after the backup is not in it. The present file is kept, renamed."
        about = label(text, wrap=True)
        if not dialogs.ask(window, "Restore a backup", about, choice, verb="Restore"):
            return False
        chosen = backups[choice.currentRow()]
        if window.session and window.session.project.path == path.resolve():
            window.close_project(back_up=False)  # A new backup could rotate the chosen one out.
        aside = restore(path, chosen)
        window.open_project(path)
        window.notices.tell(f"Restored. The file that was replaced is now {aside.name}")
        return True

    def _report(self, error: CannotWrite) -> None:
        """A dialog, since work must stop. It names no file: a rater may be reading it."""
        if self._alert or self._window.session is None:
            return
        self._alert = box = dialogs.message_box(
            self._window,
            QMessageBox.Icon.Warning,
            "Not saved",
            f"Your last change was not saved: {error.cause}.\n\nEverything before it is safe. "
            "Fix the cause, or continue in a copy somewhere else; then make that change again.",
        )
        elsewhere = box.addButton(_SAVE_ELSEWHERE, QMessageBox.ButtonRole.AcceptRole)
        box.addButton(QMessageBox.StandardButton.Close)

        def finished() -> None:
            self._alert = None
            box.deleteLater()
            if box.clickedButton() is elsewhere:
                QTimer.singleShot(0, lambda: self._window.commands.attempt(self._save_elsewhere))

        box.finished.connect(finished)
        box.open()

    def _save_elsewhere(self) -> None:
        self._window.commands.commands["file.save_as"].run()


def _when(backup: Backup) -> str:
    return f"{backup.made_at.astimezone():%Y-%m-%d %H:%M:%S}"
