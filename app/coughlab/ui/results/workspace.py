"""The Results workspace."""

from PySide6.QtWidgets import QWidget

from coughlab.ui.session import Session


class ResultsWorkspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
