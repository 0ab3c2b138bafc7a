from PySide6.QtCore import QUrl
from PySide6.QtGui import QFileOpenEvent

from coughlab.ui.app import DocumentOpener


def test_documents_opened_together_arrive_together(qapp, qtbot, tmp_path):
    opened = []
    opener = DocumentOpener(qapp, opened.append)
    paths = [tmp_path / "a #1.wav", tmp_path / "b.wav"]
    try:
        for path in paths:
            qapp.sendEvent(qapp, QFileOpenEvent(QUrl.fromLocalFile(str(path))))
        qtbot.waitUntil(lambda: bool(opened))
    finally:
        qapp.removeEventFilter(opener)
        opener.deleteLater()
    assert opened == [paths]
