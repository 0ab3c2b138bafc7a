"""The cursor, the selection and the playhead, which cross all tracks."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from coughlab.sound import Span
from coughlab.ui.kit.theme import faded
from coughlab.ui.timeline.track import Frame


@dataclass
class Marks:
    cursor: int | None = None
    selection: Span | None = None
    playhead: int | None = None

    def draw(self, painter: QPainter, frame: Frame, origin: QPointF, height: float) -> None:
        """Draw downwards from `origin`, on the time axis of `frame`."""
        theme = frame.theme

        def x(sample: int) -> int:
            place = round(min(max(frame.x(float(sample)), -9), frame.width + 9))
            return place - (place == frame.width)

        def band(left: float, right: float, colour: QColor) -> None:
            rect = QRectF(left, 0, right - left, height) & QRectF(0, 0, frame.width, height)
            painter.fillRect(rect.translated(origin), colour)

        def line(sample: int, colour: str, width: int = 1) -> None:
            # The rim keeps it visible on any colour of the spectrogram.
            band(x(sample) - 1, x(sample) + width + 1, faded(theme.background, 0.55))
            band(x(sample), x(sample) + width, QColor(colour))

        if self.selection:
            band(x(self.selection.start), x(self.selection.end), faded(theme.accent, 0.2))
            for edge in self.selection:
                line(edge, theme.accent)
        if self.cursor is not None:
            line(self.cursor, theme.text)
        if self.playhead is not None:
            line(self.playhead, theme.playhead, 2)
