"""A row of the timeline. Tracks only draw; the timeline lays them out and reads the mouse."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from coughlab.ui.kit.theme import Theme

Number = TypeVar("Number", float, NDArray[np.float64])


@dataclass(frozen=True)
class Frame:
    """One drawing of a track: samples `start` to `end` across, values `low` to `high` upwards.

    Drawing is in pixels from the track's top left corner, which is as exact at hour 23 as
    at second 1.
    """

    width: float
    height: float
    start: float
    end: float
    rate_hz: int
    low: float
    high: float
    theme: Theme

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def x(self, sample: Number) -> Number:
        return (sample - self.start) * (self.width / (self.end - self.start))

    def y(self, value: Number) -> Number:
        return (self.high - value) * (self.height / (self.high - self.low))

    def sample(self, x: float) -> float:
        return self.start + x * (self.end - self.start) / self.width

    def value(self, y: float) -> float:
        return self.high - y * (self.high - self.low) / self.height


Overlay = Callable[[QPainter, Frame], None]


class Track(pg.GraphicsWidget):
    """Subclasses give `draw`, and what else they need.

    A track with a `fixed_height` takes that many pixels; the others share the rest by `weight`.
    One with an `axis_title` gets a value axis in the gutter to its left; the others may
    `draw_gutter`. `overlays` draw after `draw`, in order. Call `update()` to draw again.
    """

    def __init__(self, *, fixed_height: int = 0, weight: int = 1, axis_title: str = "") -> None:
        super().__init__()
        self.fixed_height, self.weight, self.axis_title = fixed_height, weight, axis_title
        self.overlays: list[Overlay] = []
        self.timeline: Any = None

    def value_range(self) -> tuple[float, float]:
        return 0.0, 1.0

    def draw(self, painter: QPainter, frame: Frame) -> None:
        """The painter is clipped to the track, and its state is restored afterwards."""

    def draw_gutter(self, painter: QPainter, rect: QRectF, theme: Theme) -> None:
        """Name the track."""

    def readout(self, sample: float, value: float) -> str:
        """What is under the pointer, besides the time."""
        return ""


@dataclass(frozen=True)
class Pointer:
    """The mouse, over the track where its button went down. `x` is negative in the gutter."""

    track: Track
    frame: Frame
    x: float
    y: float
    modifiers: Qt.KeyboardModifier

    @property
    def sample(self) -> float:
        return self.frame.sample(self.x)
