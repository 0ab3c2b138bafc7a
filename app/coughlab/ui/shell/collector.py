"""Collect garbage on the GUI thread only.

Python collects cycles on whichever thread happens to allocate. A Qt object destroyed on a
worker thread crashes the process.
"""

import gc

from PySide6.QtCore import QObject, QTimer


class Collector(QTimer):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._was_enabled = gc.isenabled()
        gc.disable()
        self.timeout.connect(self._collect)
        self.start(500)

    def hand_back(self) -> None:
        self.stop()
        if self._was_enabled:
            gc.enable()

    def _collect(self) -> None:
        pairs = enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
        due = [generation for generation, (count, limit) in pairs if count > limit]
        if due:
            gc.collect(max(due))
