"""The tools at the right of Inspect. Each panel is built on first view."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton, QWidget

from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.kit.keys import key_name
from coughlab.ui.kit.lazy_tab import LazyTab
from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.kit.tabs import FlatTabs
from coughlab.ui.session import Session

W = TypeVar("W", bound=QWidget)


class Tools(FlatTabs):
    """The tool that suits the material has a tab. The others get theirs once they are used."""

    wanted = Signal()
    """A command has asked for a panel."""

    def __init__(self, session: Session) -> None:
        super().__init__("Tools")
        self._panels: dict[str, LazyTab[QWidget]] = {}
        self._stored_as: dict[str, str] = {}
        self._shown: QWidget | None = None
        self._led = False
        self._menu = QMenu(self, toolTipsVisible=True)
        self.more = QToolButton(autoRaise=True)
        self.more.setMenu(self._menu)
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.more.setAccessibleName("More tools")
        self.more.setToolTip(f"The other tools ({key_name('F6')} goes through them)")
        self.setCornerWidget(self.more)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        add = menu_group(session, "View", group=0).add
        tip = "Go through the tools at the right; Tab then enters the panel, and Esc leaves it"
        add("view.next_tool", "Next &tool", partial(self._turn, 1), "F6", tip)
        add("view.previous_tool", "Previous tool", partial(self._turn, -1), "Shift+F6", tip)

    def add_panel(
        self, title: str, tip: str, build: Callable[[], W], *, stored_as: str = ""
    ) -> LazyTab[W]:
        """The panel is 300 pixels wide. `stored_as` is its name in preferences, if not `title`."""
        tab = LazyTab(title, build, scrolls=True)
        self._panels[title], self._stored_as[title] = tab, stored_as or title
        place = self.addTab(tab, title)
        self.setTabToolTip(place, tip)
        self.setTabVisible(place, place == 0)
        entry = self._menu.addAction(title)
        entry.setToolTip(tip)
        entry.triggered.connect(lambda: self.show_panel(title))
        return tab

    def open(self) -> None:
        """Call when every panel has been added: shows the one that was last in use."""
        last = recall("layout/tool", "")
        for title, stored in self._stored_as.items():
            if stored == last and not self._led:
                self.setCurrentWidget(self._panels[title])
        self.currentChanged.connect(self._enter)
        self._enter()

    def lead_with(self, title: str) -> None:
        """Put this tool first and alone. Other projects still open on the tool they had."""
        self._led = True
        self.tabBar().moveTab(self.indexOf(self._panels[title]), 0)
        self.setTabVisible(0, True)
        self.setCurrentIndex(0)
        for place in range(1, self.count()):
            self.setTabVisible(place, False)
        self._list_others()

    def panel(self, title: str) -> QWidget:
        return self._panels[title].content()

    def show_panel(self, title: str) -> None:
        self.setCurrentWidget(self._panels[title])
        self.wanted.emit()

    def is_shown(self, title: str) -> bool:
        return self.currentWidget() is self._panels[title]

    def sizeHint(self) -> QSize:
        """As tall as the shown panel, so that it scrolls only when the window is too low."""
        height = 0
        if panel := self._shown:
            height = max(panel.heightForWidth(panel.width()), panel.minimumSizeHint().height())
        return QSize(300, height + self.tabBar().sizeHint().height() + 2)

    def hasHeightForWidth(self) -> bool:
        return False

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """Panels are built late, so Qt's own order would reach them after everything else."""
        if self.tabBar().hasFocus():
            for before, after in pairwise([self.tabBar(), *self._fields()]):
                self.setTabOrder(before, after)
        return super().focusNextPrevChild(forwards)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.updateGeometry()
        return False

    def _fields(self) -> Iterator[QWidget]:
        """Those of the shown panel, in the order in which Tab reaches them."""
        part: QWidget = self.tabBar()
        while (part := part.nextInFocusChain() or part) is not self.tabBar():
            takes_tab = part.focusPolicy() & Qt.FocusPolicy.TabFocus and not part.focusProxy()
            if takes_tab and self._shown and self._shown.isAncestorOf(part):
                yield part

    def _enter(self) -> None:
        title = self.tabText(self.currentIndex())
        self._shown = self.panel(title)
        self._shown.installEventFilter(self)
        self.setTabVisible(self.currentIndex(), True)
        self._list_others()
        self.updateGeometry()
        if not self._led:
            remember("layout/tool", self._stored_as[title])

    def _list_others(self) -> None:
        for entry, tab in zip(self._menu.actions(), self._panels.values(), strict=True):
            entry.setVisible(not self.isTabVisible(self.indexOf(tab)))
        others = sum(entry.isVisible() for entry in self._menu.actions())
        self.more.setText("More tools  " if others > 2 else "More  ")
        self.more.setVisible(others > 0)

    def _turn(self, direction: int) -> None:
        if self.count():
            self.show_panel(self.tabText((self.currentIndex() + direction) % self.count()))
            self.tabBar().setFocus()
