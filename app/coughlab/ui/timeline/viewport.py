"""Which part of a recording is on screen."""

from PySide6.QtCore import QObject, Signal

from coughlab.sound import Span

FEWEST_SAMPLES = 16


class Viewport(QObject):
    """`start` and `end` are in samples; they are fractional so that zooming is smooth."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.frames, self.rate_hz = 1, 1
        self.start, self.end = 0.0, 1.0

    @property
    def length(self) -> float:
        return self.end - self.start

    def reset(self, frames: int, rate_hz: int) -> None:
        """Show the whole of another recording."""
        self.frames, self.rate_hz = frames, rate_hz
        self.start, self.end = 0.0, float(frames)
        self.changed.emit()

    def show(self, start: float, end: float) -> None:
        """Show this stretch, or the nearest one inside the recording."""
        length = self._allowed(end - start)
        start = min(max((start + end - length) / 2, 0.0), self.frames - length)
        if (start, start + length) != (self.start, self.end):
            self.start, self.end = start, start + length
            self.changed.emit()

    def zoom(self, factor: float, anchor: float) -> None:
        """Magnify by `factor`, keeping sample `anchor` where it is on screen."""
        length = self._allowed(self.length / factor)
        start = anchor - (anchor - self.start) * length / self.length
        self.show(start, start + length)

    def pan(self, samples: float) -> None:
        self.show(self.start + samples, self.end + samples)

    def reveal(self, span: Span) -> None:
        """Bring `span` on screen, moving only if it is not, and zooming out only if it must."""
        if span.start < self.start or span.end > self.end:
            half = max(self.length, 1.2 * (span.end - span.start)) / 2
            middle = (span.start + span.end) / 2
            self.show(middle - half, middle + half)

    def _allowed(self, length: float) -> float:
        return float(min(max(length, FEWEST_SAMPLES), self.frames))
