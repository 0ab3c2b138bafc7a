"""A track that shows a `Pyramid`."""

import math
from collections.abc import Hashable

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter

from coughlab.audio.pictures.pixels import visible_columns
from coughlab.audio.pictures.pyramid import Columns, Pyramid
from coughlab.ui.timeline.display import DisplaySettings
from coughlab.ui.timeline.track import Frame, Track


class PictureTrack(Track):
    """Subclasses give `draw_picture`. It is kept as an image, so marks move over it cheaply."""

    def __init__(self, *, fixed_height: int = 0, weight: int = 1) -> None:
        super().__init__(fixed_height=fixed_height, weight=weight)
        self.pyramid: Pyramid | None = None
        self.display = DisplaySettings()
        self._version = -1
        self._image = QImage()
        self._image_of: Hashable = None

    @property
    def up_to_date(self) -> bool:
        pyramid = self.pyramid
        return pyramid is None or (not pyramid.busy and pyramid.version == self._version)

    def draw_picture(self, painter: QPainter, frame: Frame, columns: Columns) -> None:
        raise NotImplementedError

    def show_pyramid(self, pyramid: Pyramid | None) -> None:
        self.pyramid, self._image_of, self._version = pyramid, None, -1
        self.catch_up()
        self.update()

    def catch_up(self) -> None:
        """Draw again if more has been measured."""
        if self.pyramid and self.pyramid.version != self._version:
            self._version = self.pyramid.version
            self.rescale()
            self.update()

    def rescale(self) -> None:
        """Take the scale from what is known of the whole recording."""

    def ask(self) -> None:
        """Have what is on screen measured first."""
        if self.pyramid:
            frame = self.frame()
            step = self.pyramid.step_for((frame.end - frame.start) / (frame.width * frame.density))
            self.pyramid.look_at(step, frame.start, frame.end)

    def draw(self, painter: QPainter, frame: Frame) -> None:
        if self.pyramid is None:
            return
        if frame.for_print:
            self._draw_afresh(painter, frame, self.pyramid)
            return
        if self._image_of != (wanted := (frame, self.display, self._version)):
            self._image_of = wanted
            size = math.ceil(frame.width * frame.density), math.ceil(frame.height * frame.density)
            if size != (self._image.width(), self._image.height()):
                self._image = QImage(*size, QImage.Format.Format_RGB32)
            self._image.setDevicePixelRatio(frame.density)
            self._image.fill(QColor(frame.theme.background))
            with QPainter(self._image) as offscreen:
                offscreen.setFont(painter.font())
                self._draw_afresh(offscreen, frame, self.pyramid)
        painter.drawImage(0, 0, self._image)

    def draw_note(self, painter: QPainter, frame: Frame) -> None:
        """Say why the picture is not whole."""
        if self.pyramid is None or (self.pyramid.summary.complete and not self.pyramid.problem):
            return
        text = self.pyramid.problem or f"Drawing… {int(100 * self.pyramid.summary.fraction)}%"
        metrics = painter.fontMetrics()
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(frame.width) - 24)
        left = frame.width - metrics.horizontalAdvance(text) - 18
        box = frame.rect.adjusted(left, 6, -6, metrics.height() + 10 - frame.height)
        theme = frame.theme
        painter.fillRect(box, QColor(theme.warning if self.pyramid.problem else theme.panel))
        painter.setPen(QColor(theme.text))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _draw_afresh(self, painter: QPainter, frame: Frame, pyramid: Pyramid) -> None:
        pixels = frame.width * frame.density
        columns = visible_columns(pyramid, frame.start, frame.end, pixels, wait=frame.for_print)
        self.draw_picture(painter, frame, columns)
