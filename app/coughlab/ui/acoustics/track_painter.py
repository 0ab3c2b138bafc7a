"""Draw F0, formants and their legend so that they stand out from every colour map."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from coughlab.analysis.acoustics.settings import AcousticSettings
from coughlab.analysis.acoustics.tracks import Tracks
from coughlab.ui.kit.theme import faded
from coughlab.ui.timeline.axes import value_ticks
from coughlab.ui.timeline.display import DisplaySettings
from coughlab.ui.timeline.spectrogram import _COOL_MAP, _MEDIAN_COLOURS
from coughlab.ui.timeline.track import Frame
from coughlab.ui.timeline.waveform import polygon

_RIM = "#0b1020"
# F0 and formants, in colours that neither the map nor the median has.
_ON_WARM, _ON_COOL, _ON_GREY = (
    ("#6dff4f", "#ffffff"),
    ("#ff6bea", "#ff8a3d"),
    ("#3db4ff", "#ffc21a"),
)
_COLOURS = {"Magma": _ON_WARM, "Inferno": _ON_WARM, "Grey": _ON_GREY}
_LINE, _DOT = 2.2, 3.0
_DOT_SPACING_PIXELS = 2.5
_JOINED_UP_TO = 0.15
_OWN_SCALE_FROM = 3
_F0_SHARE = 0.6


class TrackPainter:
    """Where the spectrogram reaches far above F0, the contour has its own scale at the right."""

    def __init__(
        self, painter: QPainter, frame: Frame, display: DisplaySettings, settings: AcousticSettings
    ) -> None:
        self._painter, self._frame, self._display = painter, frame, display
        self._top_hz = settings.f0_max_hz
        self._own_scale = frame.high > _OWN_SCALE_FROM * self._top_hz or frame.low > 0
        self._f0_colour, self._formant_colour = _COLOURS.get(display.colour_map, _ON_COOL)
        font = QFont(painter.font())
        font.setPixelSize(11)
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def formants(self, found: Tracks, audible: NDArray[np.bool_]) -> None:
        x = self._frame.x(found.centres)
        if len(x) < 2:
            return
        # Thinned by the frame's number, so that the same dots stay while the view scrolls.
        every = math.ceil(_DOT_SPACING_PIXELS / (x[1] - x[0]))
        numbers = np.rint(found.centres / (found.centres[1] - found.centres[0]))
        shown = audible & self._exposed(x) & (numbers % every == 0)
        y = self._frame.y(found.formants_hz[shown])
        rows, _ = known = np.nonzero(np.isfinite(y))
        dots = polygon(x[shown][rows], y[known])
        for _ in self._strokes(self._formant_colour, _DOT):
            self._painter.drawPoints(dots)

    def f0(self, found: Tracks, audible: NDArray[np.bool_]) -> None:
        """A jump, such as one of an octave, breaks the line."""
        x = self._frame.x(found.centres)
        hertz = np.where(audible & self._exposed(x), found.f0_hz, np.nan)
        y = self._f0_y(hertz)
        joined = np.flatnonzero(np.abs(hertz[1:] / hertz[:-1] - 1) <= _JOINED_UP_TO).tolist()
        lines = [QLineF(x[at], y[at], x[at + 1], y[at + 1]) for at in joined]
        alone = np.isfinite(y)
        alone[joined] = False
        for _ in self._strokes(self._f0_colour, _LINE):
            self._painter.drawLines(lines)
            self._painter.drawPoints(polygon(x[alone], y[alone]))
        if self._own_scale:
            self._scale()

    def legend(self, *, f0: bool, formants: bool) -> None:
        median = _MEDIAN_COLOURS.get(self._display.colour_map, _COOL_MAP)[1]
        entries = [
            (self._display.show_median, "Median", median, _LINE),
            (f0, "F0 (right scale)" if self._own_scale else "F0", self._f0_colour, _LINE),
            (formants, "Formants", self._formant_colour, _DOT),
        ]
        left = 6.0
        for _, text, colour, width in filter(lambda entry: entry[0], entries):
            box = self._tag(text, left, 15, indent=22)
            for _ in self._strokes(colour, width):
                if width == _LINE:
                    self._painter.drawLine(QLineF(left + 6, 15, left + 20, 15))
                else:
                    self._painter.drawPoints([QPointF(left + x, 15) for x in (7, 13, 19)])
            left = box.right()

    def note(self, text: str) -> None:
        self._tag(text, 6, 15)

    def _scale(self) -> None:
        ticks = value_ticks(0, self._top_hz, _F0_SHARE * self._frame.height / 40)
        for hertz, _ in ticks:
            if hertz:
                text, y = f"{hertz:g} Hz", float(self._f0_y(np.array(hertz)))
                left = self._frame.width - self._width(text)
                self._tag(text, left, y, colour=self._f0_colour)

    def _f0_y(self, hertz: NDArray[np.float64]) -> NDArray[np.float64]:
        if self._own_scale:
            return self._frame.height * (1 - _F0_SHARE * hertz / self._top_hz)
        return self._frame.y(hertz)

    def _exposed(self, x: NDArray[np.float64]) -> NDArray[np.bool_]:
        """A moving playhead exposes only a strip."""
        clip = self._painter.clipBoundingRect()
        reach = 2 * _DOT + (x[1] - x[0] if len(x) > 1 else 0)
        exposed: NDArray[np.bool_] = (x >= clip.left() - reach) & (x <= clip.right() + reach)
        return exposed

    def _strokes(self, colour: str, width: float) -> Iterator[None]:
        """Set the pen of the dark rim, then that of the core."""
        for shade, size in ((_RIM, width + 1.8), (colour, width)):
            pen = QPen(QColor(shade), size)
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
            self._painter.setPen(pen)
            yield

    def _width(self, text: str) -> int:
        return self._painter.fontMetrics().horizontalAdvance(text) + 10

    def _tag(
        self, text: str, left: float, middle: float, *, indent: int = 0, colour: str = "#ffffff"
    ) -> QRectF:
        box = QRectF(left, middle - 9, indent + self._width(text), 18)
        self._painter.fillRect(box, faded(_RIM, 0.8))
        self._painter.setPen(QColor(colour))
        self._painter.drawText(box.adjusted(indent, 0, 0, 0), Qt.AlignmentFlag.AlignCenter, text)
        return box
