"""One estimate per segment set, with its interval, on a common scale."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from coughlab.palette import set_colour
from coughlab.ui.kit.theme import current_theme

_Align = Qt.AlignmentFlag
_GAP, _RIGHT = 12, 28


class Estimate(NamedTuple):
    name: str
    colour: int
    value: float | None
    interval: tuple[float, float] | None = None


class IntervalPlot(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.estimates: Sequence[Estimate] = ()
        self._ticks: Mapping[float, str] = {0: "", 1: ""}
        self.setAccessibleName(name)
        self.setMinimumWidth(320)

    def show_estimates(self, estimates: Sequence[Estimate], ticks: Mapping[float, str]) -> None:
        """The scale runs from the least of `ticks` to the greatest."""
        self.estimates, self._ticks = estimates, ticks
        self.setFixedHeight(self._pitch * (len(estimates) + 1) + _GAP)
        self.update()

    @property
    def _pitch(self) -> int:
        return self.fontMetrics().height() + 12

    def _x(self, value: float) -> float:
        names = (self.fontMetrics().horizontalAdvance(item.name) for item in self.estimates)
        left = min(max(names, default=0) + 2, self.width() // 3) + 2 * _GAP
        low, high = min(self._ticks), max(self._ticks)
        return left + (value - low) / (high - low) * (self.width() - _RIGHT - left)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, bottom = current_theme(), _GAP + self._pitch * len(self.estimates)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.background))
            for value, text in self._ticks.items():
                x = round(self._x(value))
                painter.setPen(QColor(theme.grid))
                painter.drawLine(x, _GAP, x, bottom)
                painter.setPen(QColor(theme.muted))
                painter.drawText(QRectF(x - 40, bottom, 80, self._pitch), _Align.AlignCenter, text)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place, estimate in enumerate(self.estimates):
                self._paint_estimate(painter, estimate, _GAP + place * self._pitch)

    def _paint_estimate(self, painter: QPainter, estimate: Estimate, top: int) -> None:
        theme, left, y = current_theme(), self._x(min(self._ticks)), top + self._pitch / 2
        room = QRectF(_GAP, top, left - 2 * _GAP, self._pitch)
        elide = Qt.TextElideMode.ElideMiddle
        name = self.fontMetrics().elidedText(estimate.name, elide, int(room.width()))
        painter.setPen(QColor(theme.text))
        painter.drawText(room, _Align.AlignRight | _Align.AlignVCenter, name)
        if estimate.value is None:
            painter.setPen(QColor(theme.muted))
            painter.drawText(
                QRectF(left + 6, top, 200, self._pitch), _Align.AlignVCenter, "undefined"
            )
            return
        colour = QColor(set_colour(estimate.colour))
        painter.setPen(QPen(colour, 2.5))
        painter.setBrush(colour)
        if estimate.interval:
            low, high = map(self._x, estimate.interval)
            painter.drawLine(QPointF(low, y), QPointF(high, y))
        painter.drawEllipse(QPointF(self._x(estimate.value), y), 4.5, 4.5)
