"""The waveform: its envelope from afar, its samples from close by."""

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from coughlab.analysis.runs import runs
from coughlab.audio.pictures.pixels import Strip, fit
from coughlab.audio.pictures.pyramid import Columns, Pyramid
from coughlab.ui.timeline.picture import PictureTrack
from coughlab.ui.timeline.track import Frame

_HEADROOM = 1.06
_DOTS_FROM_PIXELS = 6


def fitted_limit(pyramid: Pyramid) -> float:
    """The top of an axis that just holds all that is known of a sound."""
    peak = max(float(layer.max()) for layer in pyramid.summary.levels[pyramid.summary.top_step])
    return _HEADROOM * (peak if peak > 0 else 1.0)


def draw_waveform(painter: QPainter, frame: Frame, columns: Columns, colour: str) -> None:
    """Draw columns of `Peaks`. A sample stands in the middle of the time that it covers."""
    painter.setPen(QColor(frame.theme.grid))
    painter.drawLine(QLineF(0, frame.y(0.0), frame.width, frame.y(0.0)))
    pen = QPen(QColor(colour), 1)
    pen.setCosmetic(not frame.for_print)
    painter.setPen(pen)
    if columns.step == 1:
        _draw_samples(painter, frame, Strip(columns.first, 1, columns.layers))
    else:
        per_pixel = (frame.end - frame.start) / (frame.width * frame.density)
        _draw_envelope(painter, frame, fit(columns, per_pixel))


def polygon(x: NDArray[np.float64], y: NDArray[np.float64]) -> QPolygonF:
    points: QPolygonF = pg.functions.create_qpolygonf(len(x))
    if len(x):
        memory = pg.functions.ndarray_from_qpolygonf(points)
        memory[:, 0], memory[:, 1] = x, y
    return points


def _draw_samples(painter: QPainter, frame: Frame, strip: Strip) -> None:
    x, y = frame.x(strip.centres), frame.y(strip.layers[0].astype(float))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for run in runs(np.isfinite(y)):
        painter.drawPolyline(polygon(x[run], y[run]))
    if frame.width >= _DOTS_FROM_PIXELS * (frame.end - frame.start):
        painter.setBrush(painter.pen().color())
        painter.setPen(Qt.PenStyle.NoPen)
        for point in zip(x[np.isfinite(y)], y[np.isfinite(y)], strict=True):
            painter.drawEllipse(QPointF(*point), 2.2, 2.2)


def _draw_envelope(painter: QPainter, frame: Frame, strip: Strip) -> None:
    x = frame.x(strip.centres)
    top, bottom = frame.y(strip.layers[0].astype(float)), frame.y(-strip.layers[1].astype(float))
    colour = painter.pen().color()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, frame.for_print)
    for run in runs(np.isfinite(top)):
        if frame.for_print:
            painter.setPen(QPen(colour, 0.5, j=Qt.PenJoinStyle.RoundJoin))
            painter.setBrush(colour)
            outline = np.r_[x[run], x[run][::-1]], np.r_[top[run], bottom[run][::-1]]
            painter.drawPolygon(polygon(*outline))
        else:
            # One thin line up and down every pixel is far quicker than a filled outline.
            y = np.column_stack([top[run], bottom[run]])
            y[1::2] = y[1::2, ::-1]
            across = (np.floor(x[run] * frame.density + 1e-3) + 0.01) / frame.density
            painter.drawPolyline(polygon(np.repeat(across, 2), y.ravel()))


class WaveformTrack(PictureTrack):
    def __init__(self) -> None:
        super().__init__(weight=2)
        self._fitted_limit = _HEADROOM

    def show_pyramid(self, pyramid: Pyramid | None) -> None:
        self.axis_title = "Amplitude" if pyramid else ""
        super().show_pyramid(pyramid)

    def rescale(self) -> None:
        self._fitted_limit = fitted_limit(self.pyramid) if self.pyramid else _HEADROOM

    def value_range(self) -> tuple[float, float]:
        limit = self._fitted_limit if self.display.fit_waveform else _HEADROOM
        limit /= 10 ** (self.display.gain_db / 20)
        return -limit, limit

    def draw_picture(self, painter: QPainter, frame: Frame, columns: Columns) -> None:
        draw_waveform(painter, frame, columns, frame.theme.waveform)
        self.draw_note(painter, frame)

    def readout(self, sample: float, value: float) -> str:
        """The sample under the pointer, or the largest in the column under it."""
        if self.pyramid is None:
            return ""
        frame = self.frame()
        step = self.pyramid.step_for((frame.end - frame.start) / (frame.width * frame.density))
        high, minus_low = (float(a[0]) for a in self.pyramid.columns(step, sample, sample).layers)
        if not np.isfinite(high):
            return ""
        amplitude = high if high >= minus_low else -minus_low
        level = f" ({20 * np.log10(abs(amplitude)):.1f} dB)" if amplitude else ""
        return f"amplitude {amplitude + 0.0:.4f}{level}".replace("-", "−")
