"""One clip's waveform, for raters."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from coughlab.audio.pictures.measures import Peaks
from coughlab.audio.pictures.pixels import visible_columns
from coughlab.audio.pictures.pyramid import Pyramid
from coughlab.sound import ArraySound, Samples
from coughlab.ui.kit.theme import current_theme
from coughlab.ui.timeline.axes import TimeAxis, time_unit
from coughlab.ui.timeline.marks import Marks
from coughlab.ui.timeline.track import Frame
from coughlab.ui.timeline.waveform import draw_waveform, fitted_limit


class ClipView(QWidget):
    """Fitted to the clip's peak, with time from 0, so nothing shows where the clip came from."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._peaks: Pyramid | None = None
        self._marks = Marks()
        self._axis = TimeAxis("bottom")
        self.setAccessibleName("Waveform of the clip")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 64)

    def show_samples(self, samples: Samples | None, rate_hz: int) -> None:
        """Show mono `samples`, or nothing, and take the playhead away."""
        self._peaks = None
        if samples is not None and len(samples):
            self._peaks = Pyramid(ArraySound(samples, rate_hz), Peaks())
            self._peaks.finish_summary()
        self._marks.playhead = None
        self.update()

    def set_playhead(self, sample: int | None) -> None:
        """`sample` counts from the start of the clip."""
        if sample != self._marks.playhead:
            self._marks.playhead = sample
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(720, 280)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, line = current_theme(), self.fontMetrics().height()
        plot = QRectF(0, 0, self.width(), self.height() - 2 * line - 8)
        with QPainter(self) as painter:
            painter.setPen(QColor(theme.grid))
            painter.setBrush(QColor(theme.background))
            painter.drawRect(plot.adjusted(0, 0, -1, -1))
            if self._peaks is None:
                return
            frames, rate_hz = self._peaks.sound.frames, self._peaks.sound.rate_hz
            axis = QRectF(0, plot.bottom(), plot.width(), line + 7)
            self._axis.draw(painter, axis, 0, frames / rate_hz, theme)
            title = f"Time ({time_unit(frames / rate_hz)})"
            painter.setPen(QColor(theme.muted))
            painter.drawText(axis.translated(0, line + 2), Qt.AlignmentFlag.AlignCenter, title)
            limit, density = fitted_limit(self._peaks), self.devicePixelRatioF()
            size = plot.width(), plot.height()
            frame = Frame(*size, 0, frames, rate_hz, -limit, limit, theme, density)
            columns = visible_columns(self._peaks, 0, frames, frame.width * density, wait=True)
            draw_waveform(painter, frame, columns, theme.waveform)
            self._marks.draw(painter, frame, QPointF(), frame.height)
