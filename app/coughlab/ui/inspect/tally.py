"""A set's coughs per few minutes, for a view from afar."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter

from coughlab.project.recorded import counts_at
from coughlab.project.segments import COUGH, Segment
from coughlab.sound import Span
from coughlab.ui.timeline.afar import blend, draw_key, fill_steps
from coughlab.ui.timeline.axes import time_of_day_s
from coughlab.ui.timeline.scales import value_ticks
from coughlab.ui.timeline.track import Frame
from coughlab.wording import counted

_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 360, 1440)
_MOST_BARS = 200
_HEADROOM = 1.12
_NO_COUGHS = "Coughs will show here once they are found or marked"
_ZOOM_IN = "Zoom in to see the sound"


class Bars(NamedTuple):
    minutes: int
    edges: NDArray[np.float64]
    coughs: NDArray[np.intp]
    reviewed: NDArray[np.intp]

    @property
    def length(self) -> str:
        return f"{self.minutes} min" if self.minutes < 60 else f"{self.minutes // 60} h"

    @property
    def most(self) -> int:
        return int(self.coughs.max(initial=1))

    def draw(self, painter: QPainter, frame: Frame, colour: str, per_cough: float) -> None:
        """From the bottom of the frame, `per_cough` pixels for each. Reviewed coughs are solid."""
        x = frame.x(self.edges)
        for counts, shade in zip((self.coughs, self.reviewed), _shades(colour, frame), strict=True):
            if counts.any():
                y = frame.height - np.maximum(counts * per_cough, counts > 0)
                fill_steps(painter, x, y, frame.height, shade)

    def readout(self, sample: float) -> str:
        place = np.searchsorted(self.edges[1:-1], sample, side="right")
        coughs = counted(int(self.coughs[place]), COUGH)
        return f"{coughs} in {self.length}, {self.reviewed[place]} reviewed"


class Tally:
    """A cough counts where it starts, unless that is in a stretch that is `left_out`."""

    def __init__(self, segments: Sequence[Segment], left_out: Sequence[Span]) -> None:
        coughs = [it for it in segments if it.label == COUGH and not counts_at(left_out, it.start)]
        self.starts = np.sort(np.array([item.start for item in coughs], float))
        self.reviewed = np.sort(np.array([it.start for it in coughs if it.reviewed], float))

    def bars(self, start: float, end: float, rate_hz: int, clock: datetime | None) -> Bars:
        """They begin on round times: of the clock, if there is one."""
        least = (end - start) / rate_hz / 60 / _MOST_BARS
        minutes = next((each for each in _MINUTES if each >= least), _MINUTES[-1])
        size, offset = minutes * 60 * rate_hz, time_of_day_s(clock) * rate_hz if clock else 0.0
        first, last = math.floor((start + offset) / size), math.ceil((end + offset) / size)
        edges = np.arange(first, last + 1, dtype=float) * size - offset
        coughs, reviewed = (np.diff(it.searchsorted(edges)) for it in (self.starts, self.reviewed))
        return Bars(minutes, edges, coughs, reviewed)


class CoughChart(NamedTuple):
    """The bars in view, in the spectrogram's place."""

    name: str
    colour: str
    tally: Tally
    bars: Bars

    def title(self) -> str:
        return f"Coughs per {self.bars.length}"

    def top(self) -> float:
        return _HEADROOM * 5 * math.ceil(self.bars.most / 5)

    def draw(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(blend(frame.theme.grid, frame.theme.background, 0.6))
        for count, _ in value_ticks(0, frame.high, min(frame.high, 6))[1:]:
            painter.drawLine(QLineF(0, frame.y(count), frame.width, frame.y(count)))
        self.bars.draw(painter, frame, self.colour, frame.height / frame.high)

    def draw_legend(self, painter: QPainter, frame: Frame) -> None:
        coughs, reviewed = len(self.tally.starts), len(self.tally.reviewed)
        pale, solid = _shades(self.colour, frame)
        entries = [
            (None, f"{self.name}: {counted(coughs, COUGH)} in this recording"),
            (solid, f"{reviewed:,} reviewed"),
            (pale, f"{coughs - reviewed:,} not reviewed"),
        ]
        hint = [] if frame.for_print else [(None, _ZOOM_IN)]
        draw_key(painter, frame, [*entries, *hint])

    def readout(self, sample: float) -> str:
        return f"{self.name}: {self.bars.readout(sample)}"


class EmptyChart:
    """In the chart's place while no set has a cough in the recording."""

    def title(self) -> str:
        return ""

    def top(self) -> float:
        return 1.0

    def draw(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(QColor(frame.theme.muted))
        text = _NO_COUGHS if frame.for_print else f"{_NO_COUGHS}\n{_ZOOM_IN}"
        painter.drawText(frame.rect, Qt.AlignmentFlag.AlignCenter, text)

    def draw_legend(self, painter: QPainter, frame: Frame) -> None:
        pass

    def readout(self, sample: float) -> str:
        return ""


def _shades(colour: str, frame: Frame) -> tuple[QColor, QColor]:
    return blend(colour, frame.theme.background, 0.45), QColor(colour)
