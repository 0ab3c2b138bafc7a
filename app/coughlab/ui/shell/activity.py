"""The progress bar and Cancel button of the status line."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from coughlab.ui.kit.tasks import Task, Tasks
from coughlab.ui.kit.widgets import button, describe, label, row


class Activity(QWidget):
    """Follows the newest titled task. Work that ends within a tick never shows."""

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._tasks = tasks
        self._title = label()
        self._bar = QProgressBar()
        self._bar.setFixedWidth(160)
        describe(self._bar, "Progress")
        self.cancel_button = button("Cancel", self.cancel, "Stop; what is finished is kept")
        self.setLayout(row(None, self._title, self._bar, self.cancel_button))
        self.setFixedHeight(self.fontMetrics().height() + 6)
        self._timer = QTimer(self, interval=120)
        self._timer.timeout.connect(self._follow)
        tasks.changed.connect(self._wake)
        self.hide()

    def task(self) -> Task | None:
        shown = (
            task for task in reversed(self._tasks.running) if task.title and not task.cancelled
        )
        return next(shown, None)

    def cancel(self) -> None:
        if task := self.task():
            task.cancel()
        self._follow()

    def _wake(self) -> None:
        if self.task() is None:
            self._follow()
        elif not self._timer.isActive():
            self._timer.start()

    def _follow(self) -> None:
        task = self.task()
        self.setVisible(task is not None)
        if task:
            self._title.setText(task.title)
            self._bar.setRange(0, 100 if task.share else 0)
            self._bar.setValue(int(100 * task.share))
        else:
            self._timer.stop()
