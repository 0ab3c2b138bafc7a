"""Start Qt and show the window."""

import signal
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from coughlab.files import resource
from coughlab.ui.shell.crashes import report_crashes
from coughlab.ui.shell.window import MainWindow
from coughlab.version import __version__


def run_application(paths: Sequence[Path], *, demo: bool = False) -> int:
    app = QApplication(["coughlab"])
    app.setApplicationName("CoughLab")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("coughlab")
    app.setWindowIcon(QIcon(str(resource("icon.svg"))))
    app.setStyle("Fusion")  # The one style that has light and dark on every platform.
    reporter = report_crashes(app)
    window = MainWindow()
    reporter.refused.connect(window.notices.warn)
    window.show()
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    if demo:
        QTimer.singleShot(0, window.commands["file.demo"].trigger)
    elif paths:
        QTimer.singleShot(0, lambda: window.open_paths(paths))
    return app.exec()
