"""Keep from a rater whatever in the window could name a file, a method or a result."""

from PySide6.QtWidgets import QMainWindow, QTabWidget

from coughlab.project.studies.role import is_rater_file
from coughlab.ui.session import Session

_FOR_RATERS = ("listen.", "help.", "file.quit")
_IN_RATER_FILE = (
    *_FOR_RATERS,
    "rater.",
    "notices.",
    "file.open_project",
    "file.recent",
    "file.restore",
    "file.close",
)
_ANY_HEIGHT = (1 << 24) - 1


class Blinds:
    """While a rater is seated, there is only Listen, and other work's messages wait.

    A rater file never offers more than Listen, but has nothing to hide in its messages.
    """

    def __init__(self, session: Session, tabs: QTabWidget) -> None:
        self.rater_file = is_rater_file(session.project)
        self._session, self._tabs = session, tabs
        self._seated = False
        self._title = ""
        session.closing.connect(self._lift)

    @property
    def down(self) -> bool:
        return self._seated or self.rater_file

    def show_workspace(self, name: str) -> None:
        """A project is often named for its recording, so Listen does not show its name."""
        window = self._session.window
        if name == "Listen" and not self.rater_file:
            self._title = self._title or window.windowTitle()
            window.setWindowTitle("Listen – CoughLab")
        elif self._title:
            window.setWindowTitle(self._title)
            self._title = ""
        if corner := self._tabs.cornerWidget():
            corner.setVisible(name != "Listen")
        if self.down:
            self._apply()

    def seat(self, seated: bool) -> None:
        if seated != self._seated:
            self._seated = seated
            self._apply()

    def _lift(self) -> None:
        if self.down:
            self._seated = self.rater_file = False
            self._apply()

    def _apply(self) -> None:
        actions, window = self._session.actions, self._session.window
        allowed = _IN_RATER_FILE if self.rater_file else _FOR_RATERS if self._seated else ("",)
        menus = set()
        for key, command in actions.commands.items():
            actions[key].setVisible(key.startswith(allowed))
            if key.startswith(allowed):
                menus.add(command.menu.partition("/")[0])
        self._tabs.tabBar().setVisible(not self.down)
        for place in range(self._tabs.count()):  # Or Ctrl+Tab would still turn the page.
            self._tabs.setTabEnabled(place, not self.down or place == self._tabs.currentIndex())
        window.setAcceptDrops(self.rater_file or not self._seated)
        quiet = self._seated and not self.rater_file
        self._session.notices.setMaximumHeight(0 if quiet else _ANY_HEIGHT)
        self._session.notices.setEnabled(not quiet)
        if isinstance(window, QMainWindow):
            window.statusBar().setVisible(not quiet)
            for entry in window.menuBar().actions():
                entry.setVisible(entry.text().replace("&", "") in menus)
        actions.refresh()
