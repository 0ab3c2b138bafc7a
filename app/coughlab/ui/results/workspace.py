"""The Results workspace: one tab per kind of result."""

from importlib import import_module

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from coughlab.ui.kit.widgets import column, holding
from coughlab.ui.session import Session

PAGES = (
    ("Listening study", "coughlab.ui.results.agreement", "AgreementPage"),
    ("Scoring", "coughlab.ui.comparing.page", "ScoringPage"),
    ("Counts", "coughlab.ui.days.page", "CountsPage"),
    ("Reduction", "coughlab.ui.reducing.page", "ReductionPage"),
    ("Acoustics", "coughlab.ui.acoustics.page", "AcousticsPage"),
)
"""Title, module and class of each page. It is imported, and given the session, on first view."""


class ResultsWorkspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._pages: dict[str, QWidget] = {}
        self._holders = {title: column() for title, _, _ in PAGES}
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.tabs.setAccessibleName("Kinds of results")
        for title, holder in self._holders.items():
            self.tabs.addTab(holding(holder), title)
        self.tabs.currentChanged.connect(self._build_current)
        self.setLayout(column(self.tabs))

    def page(self, title: str) -> QWidget:
        if title not in self._pages:
            module, name = next(place for known, *place in PAGES if known == title)
            self._pages[title] = getattr(import_module(module), name)(self._session)
            self._holders[title].addWidget(self._pages[title])
        return self._pages[title]

    def show_page(self, title: str) -> None:
        self.tabs.setCurrentIndex(list(self._holders).index(title))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._build_current()

    def _build_current(self) -> None:
        self.page(PAGES[self.tabs.currentIndex()][0]).show()
