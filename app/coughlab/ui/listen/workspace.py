"""The Listen workspace."""

from PySide6.QtWidgets import QWidget

from coughlab.ui.session import Session


class ListenWorkspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
