"""Ticks and their labels, for values and for time."""

import math
from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from coughlab.ui.kit.theme import Theme
from coughlab.wording import timestamp

_DAY_S = 86400
# Seconds between labelled ticks, and how many parts the small ticks cut that into.
_TIME_STEPS = (
    *((m * 10.0**e, 4 if m == 2 else 5) for e in range(-6, 1) for m in (1, 2, 5)),
    *((10, 5), (15, 3), (30, 3), (60, 4), (120, 4), (300, 5), (600, 5), (900, 3), (1800, 3)),
    *((3600 * hours, parts) for hours, parts in ((1, 4), (2, 4), (3, 3), (6, 6), (12, 4))),
    *((_DAY_S * 2**doubling, 4) for doubling in range(8)),
)
_CENTRED = Qt.AlignmentFlag.AlignCenter


def value_ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    """Round values from `low` to `high`, about `most` steps apart at most, with their labels."""
    rough = (high - low) / max(most, 2)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(m * unit for m in (1, 2, 5, 10) if m * unit >= rough * 0.999)
    numbers = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [(n * step, f"{n * step:g}".replace("-", "−")) for n in numbers]


def draw_value_axis(
    painter: QPainter, rect: QRectF, low: float, high: float, title: str, theme: Theme
) -> None:
    """Ticks along the right edge of `rect`, and the title upright beside them."""
    metrics = painter.fontMetrics()
    line, right = metrics.height(), rect.right()
    painter.setPen(QColor(theme.muted))
    for value, text in value_ticks(low, high, rect.height() / (1.7 * line)):
        y = min((high - value) / (high - low) * rect.height(), rect.height() - 1)
        painter.drawLine(QLineF(right - 4, y, right, y))
        top = min(max(y - line / 2, -2), rect.height() - line + 2)
        align = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        painter.drawText(QRectF(0, top, right - 7, line), align, text)
    if metrics.horizontalAdvance(title) > rect.height() and "(" in title:
        title = title[title.index("(") + 1 :].rstrip(")")
    painter.save()
    painter.setPen(QColor(theme.text))
    painter.translate(max(right - 62 - line, 0), rect.height())
    painter.rotate(-90)
    title = metrics.elidedText(title, Qt.TextElideMode.ElideRight, int(rect.height()))
    painter.drawText(QRectF(0, 0, rect.height(), line), _CENTRED, title)
    painter.restore()


def time_of_day_s(moment: datetime) -> float:
    return moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6


def clock_time(seconds: float, decimals: int) -> str:
    """`07:04:09.250` for seconds since any midnight."""
    return _in_full(round(seconds, decimals) % _DAY_S, decimals, 3).zfill(
        8 + (decimals + 1 if decimals else 0)
    )


def draw_time_axis(
    painter: QPainter,
    rect: QRectF,
    start_s: float,
    end_s: float,
    theme: Theme,
    *,
    clock: datetime | None = None,
    ticks_on_top: bool = False,
) -> None:
    """Seconds `start_s` to `end_s` across `rect`; as the time of day if `clock` is second 0."""
    offset_s = time_of_day_s(clock) if clock else 0.0
    start_s, end_s = start_s + offset_s, end_s + offset_s
    scale, width_of = rect.width() / (end_s - start_s), painter.fontMetrics().horizontalAdvance
    for step_s, parts in _TIME_STEPS:  # noqa: B007
        if step_s * scale >= 50:
            label = _time_labels(step_s, end_s, clock=clock is not None)
            if step_s * scale >= width_of(label(end_s)) + 28:
                break
    label = _time_labels(step_s, end_s, clock=clock is not None)
    edge, inwards = (rect.top(), 1) if ticks_on_top else (rect.bottom(), -1)
    small_s, ticks = step_s / parts, []
    painter.setPen(QColor(theme.muted))
    for number in range(math.ceil(start_s / small_s), math.floor(end_s / small_s + 1e-6) + 1):
        x = min(rect.left() + (number * small_s - start_s) * scale, rect.right() - 1)
        ticks.append(QLineF(x, edge, x, edge + inwards * (2 if number % parts else 5)))
        if not number % parts:
            text = label(number * small_s)
            width = width_of(text) + 2
            left = min(max(x - width / 2, rect.left()), rect.right() - width)
            if abs(left + width / 2 - x) < 16 or not number:
                top = rect.top() + (5 if ticks_on_top else 0)
                painter.drawText(QRectF(left, top, width, rect.height() - 5), _CENTRED, text)
    painter.drawLines(ticks)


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
