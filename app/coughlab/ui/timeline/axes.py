"""pyqtgraph's axes, for values and for time."""

import math
import re
from collections.abc import Callable, Hashable
from datetime import datetime
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from coughlab.ui.kit.theme import Theme
from coughlab.ui.timeline.scales import Ticks
from coughlab.wording import timestamp

_DAY_S = 86400
# Seconds between labelled ticks, and how many parts the small ticks cut that into.
_TIME_STEPS = (
    *((m * 10.0**e, 4 if m == 2 else 5) for e in range(-6, 1) for m in (1, 2, 5)),
    *((10, 5), (15, 3), (30, 3), (60, 4), (120, 4), (300, 5), (600, 5), (900, 3), (1800, 3)),
    *((3600 * hours, parts) for hours, parts in ((1, 4), (2, 4), (3, 3), (6, 6), (12, 4))),
    *((_DAY_S * 2**doubling, 4) for doubling in range(8)),
)
_MOST_NUDGE = 16
_MOST_LAYOUTS = 64
_SMALL_TICK = 2


class Axis(pg.AxisItem):
    """It lies in no scene, so that it draws alike on the screen and in a figure.

    `side` is the side of the plot on which it stands.
    """

    def __init__(self, side: str, *, tick: int, gap: int) -> None:
        super().__init__(side, pen=QPen(Qt.PenStyle.NoPen), maxTickLength=tick)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickTextOffset=gap, tickAlpha=255, maxTextLevel=0, hideOverlappingLabels=99)

    def mapToDevice(self, point: QPointF) -> QPointF:
        return point

    def _draw(self, painter: QPainter, rect: QRectF, layout: Any) -> None:
        painter.save()
        painter.translate(rect.topLeft())
        self.drawPicture(painter, *layout)
        painter.restore()

    def _lay_out(
        self, painter: QPainter, rect: QRectF, low: float, high: float, theme: Theme
    ) -> Any:
        """It takes far longer than drawing, so the result is worth keeping."""
        width, height = rect.width(), rect.height()
        if self.textPen().color() != (colour := QColor(theme.muted)):
            self.setTextPen(QPen(colour))
            self.setTickPen(QPen(colour))
        if self.orientation in ("left", "right"):
            self.setWidth(width)
        else:
            self.setHeight(height)
        self.resize(width, height)
        slack = 1e-9 * (high - low)  # Or rounding loses a tick at the very end.
        self.setRange(low - slack, high + slack)
        line, ticks, labels = self.generateDrawSpecs(painter)
        kept = []
        # Labels at the ends move inside, or go if that takes them far from their ticks.
        for box, flags, text in labels:
            x = min(max(box.left(), 1), width - box.width() - 1)
            if abs(x - box.left()) < _MOST_NUDGE or (low == 0 and x > box.left()):
                box.moveTo(x, min(max(box.top(), 0), height - box.height()))
                kept.append((box, flags, text))
        return line, ticks, kept


class ValueAxis(Axis):
    def __init__(self, side: str = "left") -> None:
        super().__init__(side, tick=3, gap=1)
        self._layouts: dict[Hashable, Any] = {}

    def draw(
        self,
        painter: QPainter,
        rect: QRectF,
        ends: tuple[float, float],
        title: str,
        theme: Theme,
        ticks: Callable[[float], Ticks],
    ) -> None:
        """Ticks along the plot's edge of `rect`, and the title upright along its other edge.

        `ticks` gives about as many as it is asked for.
        """
        metrics, height = painter.fontMetrics(), rect.height()
        line = metrics.height()
        chosen = ticks(height / (2 * line))
        wanted = (rect.width(), height, ends, tuple(chosen), theme, painter.font().key())
        if wanted not in self._layouts:
            if len(self._layouts) > _MOST_LAYOUTS:
                self._layouts.clear()
            room = rect.width() - line - 6
            self.setTicks([_narrowed(painter, chosen, room)])
            self._layouts[wanted] = self._lay_out(painter, rect, *ends, theme)
        self._draw(painter, rect, self._layouts[wanted])
        name, _, unit = title.rstrip(")").partition(" (")
        fitting = (it for it in (title, name, unit) if metrics.horizontalAdvance(it) < height - 1)
        title = next(fitting, "") or name
        title = metrics.elidedText(title, Qt.TextElideMode.ElideRight, int(height))
        left = rect.left() if self.orientation == "left" else rect.right() - line
        painter.save()
        painter.setPen(QColor(theme.text))
        painter.translate(left, rect.bottom())
        painter.rotate(-90)
        painter.drawText(QRectF(0, 0, height, line), Qt.AlignmentFlag.AlignCenter, title)
        painter.restore()


def _narrowed(painter: QPainter, ticks: Ticks, room: float) -> Ticks:
    """`12k` and `−.02` where `12000` and `−0.02` do not fit. What is still too wide goes."""
    width = painter.fontMetrics().horizontalAdvance
    if any(width(text) > room for _, text in ticks):
        ticks = [
            (at, f"{int(text) / 1000:g}k" if text.isdigit() and len(text) > 3 else text)
            for at, text in ticks
        ]
        ticks = [(at, re.sub(r"\b0\.", ".", text)) for at, text in ticks]
    return [(at, text if width(text) <= room else "") for at, text in ticks]


class TimeAxis(Axis):
    def __init__(self, side: str) -> None:
        super().__init__(side, tick=5, gap=1)
        self._label: Callable[[float], str] = str
        self._laid_out_for: object = None
        self._layout: Any = None
        self._small_ticks: list[QLineF] = []

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        return [self._label(seconds) for seconds in values]

    def draw(
        self,
        painter: QPainter,
        rect: QRectF,
        start_s: float,
        end_s: float,
        theme: Theme,
        *,
        clock: datetime | None = None,
    ) -> None:
        """Seconds `start_s` to `end_s` across `rect`; as the time of day if `clock` is second 0."""
        if self._laid_out_for != (wanted := (rect, start_s, end_s, theme, clock, painter.font())):
            self._laid_out_for = wanted
            self._place_ticks(painter, rect, start_s, end_s, theme, clock)
        self._draw(painter, rect, self._layout)
        painter.setPen(QColor(theme.muted))
        painter.drawLines(self._small_ticks)

    def _place_ticks(
        self,
        painter: QPainter,
        rect: QRectF,
        start_s: float,
        end_s: float,
        theme: Theme,
        clock: datetime | None,
    ) -> None:
        offset_s = time_of_day_s(clock) if clock else 0.0
        start_s, end_s = start_s + offset_s, end_s + offset_s
        scale, width_of = rect.width() / (end_s - start_s), painter.fontMetrics().horizontalAdvance
        for step_s, parts in _TIME_STEPS:  # noqa: B007
            self._label = _time_labels(step_s, end_s, clock=clock is not None)
            if step_s * scale >= 50 and step_s * scale >= width_of(self._label(end_s)) + 28:
                break
        self.setTickSpacing(levels=[(step_s, 0)])
        self._layout = self._lay_out(painter, rect, start_s, end_s, theme)
        # Left to the axis item, the many small ticks would take a tenth of each frame.
        small_s = step_s / parts
        numbers = range(math.ceil(start_s / small_s), math.floor(end_s / small_s) + 1)
        top = rect.bottom() - _SMALL_TICK if self.orientation == "top" else rect.top()
        places = (rect.left() + (n * small_s - start_s) * scale for n in numbers if n % parts)
        self._small_ticks = [QLineF(x, top, x, top + _SMALL_TICK) for x in places]


def time_of_day_s(moment: datetime) -> float:
    return moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6


def clock_time(seconds: float, decimals: int) -> str:
    """`07:04:09.250` for seconds since any midnight."""
    return _in_full(round(seconds, decimals) % _DAY_S, decimals, 3).zfill(
        8 + (decimals + 1 if decimals else 0)
    )


def time_unit(end_s: float) -> str:
    """How the labels of an axis that ends at `end_s` read."""
    return ("s", "min:s", "h:min:s")[_fields(end_s) - 1]


def _fields(end_s: float) -> int:
    return 1 + (end_s >= 60) + (end_s >= 3600)


def _time_labels(step_s: float, end_s: float, *, clock: bool) -> Callable[[float], str]:
    decimals = max(0, -math.floor(math.log10(step_s) + 1e-9))
    if clock:
        return lambda seconds: clock_time(seconds, decimals)[: 5 if step_s >= 60 else None]
    return lambda seconds: _in_full(seconds, decimals, _fields(end_s))


def _in_full(seconds: float, decimals: int, fields: int) -> str:
    """A timestamp with its leading zero fields, so that all labels of an axis read alike."""
    parts = timestamp(seconds, decimals).split(":")
    while len(parts) < fields:
        parts[:1] = ["0", "0" * (2 - len(parts[0].split(".")[0])) + parts[0]]
    return ":".join(parts)
