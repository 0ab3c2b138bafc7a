"""Overview, ruler, waveform, spectrogram and any added tracks, on one time axis."""

from datetime import datetime

from PySide6.QtCore import QEvent, QRect, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QColor, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QWidget

from coughlab.audio.pictures.measures import Peaks, Spectra
from coughlab.audio.pictures.pyramid import Pyramid
from coughlab.sound import Sound, Span
from coughlab.ui.kit.theme import current_theme
from coughlab.ui.timeline.afar import AFAR_S
from coughlab.ui.timeline.axes import clock_time, time_of_day_s
from coughlab.ui.timeline.display import DisplaySettings
from coughlab.ui.timeline.figure import draw_figure
from coughlab.ui.timeline.layout import GAP
from coughlab.ui.timeline.marks import Marks
from coughlab.ui.timeline.ruler import Ruler
from coughlab.ui.timeline.spectrogram import SpectrogramTrack
from coughlab.ui.timeline.surface import Surface
from coughlab.ui.timeline.track import GUTTER, Track
from coughlab.ui.timeline.waveform import WaveformTrack
from coughlab.wording import timestamp

_FILL_IN_MS, _SLOWEST_FILL_IN_MS = 40, 400
_GLIMPSE_S = 0.05
_STRIP_REACH = 4


class Timeline(Surface):
    """`readout` says what is under the pointer, and is empty once that has left."""

    readout = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.ruler = Ruler()
        self.waveform = WaveformTrack()
        self.spectrogram = SpectrogramTrack()
        self._exposed: QRegion | None = None
        self._gutters: dict[Track, object] = {}
        self._pictures = (self.overview, self.waveform, self.spectrogram)
        self._marks = Marks()
        self._message = self._cache_key = ""
        self._fill_timer = QTimer(self, interval=_FILL_IN_MS)
        self._fill_timer.timeout.connect(self._fill_in)
        self.viewport_range.changed.connect(self._moved)
        self.setAccessibleName("Waveform, spectrogram and segments")
        self.setMinimumSize(GUTTER + 160, 240)
        for track in (self.ruler, self.waveform, self.spectrogram):
            self.add_track(track)

    @property
    def settled(self) -> bool:
        """Whether nothing is left to fill in."""
        self._ask()
        return not self._fill_in()

    @property
    def afar(self) -> bool:
        """Whether so much is in view that tracks show summaries."""
        shown = self.viewport_range
        return self.waveform.display.summarise and shown.length >= AFAR_S * shown.rate_hz

    def gutter_exposed(self, track: Track) -> bool:
        return self._exposed is None or self._exposed.intersects(_gutter(track))

    def show_sound(
        self,
        sound: Sound | None,
        frames: int,
        rate_hz: int,
        *,
        cache_key: str = "",
        message: str = "",
        keep_view: bool = False,
    ) -> None:
        """Show `sound`, or `message` in its place. The previous sound is not read after this.

        The pictures of a long sound are kept on disk under `cache_key`, which must change with
        the file and the channel.
        """
        self.shut_down()
        self._message, self._cache_key = "" if sound else message, cache_key
        peaks = Pyramid(sound, Peaks(), cache_key=cache_key) if sound and sound.frames else None
        if peaks:
            peaks.glimpse(_GLIMPSE_S)
        self.overview.show_pyramid(peaks)
        self.waveform.show_pyramid(peaks)
        self.spectrogram.show_pyramid(None)
        self._update_spectra()
        self.viewport().update()
        shown, extent = self.viewport_range, (max(frames, 1), max(rate_hz, 1))
        if not keep_view or extent != (shown.frames, shown.rate_hz):
            shown.reset(*extent)

    def set_display(self, display: DisplaySettings) -> None:
        for track in self._pictures:
            track.display = display
        self._update_spectra()
        self.viewport().update()

    def set_clock(self, start: datetime | None) -> None:
        """Label the ruler with the time of day, given that of the first sample."""
        if start != self.ruler.clock:
            self.ruler.clock = start
            self.viewport().update()

    def set_cursor(self, sample: int | None) -> None:
        self._update_strips(self._marks.cursor, sample)
        self._marks.cursor = sample

    def set_playhead(self, sample: int | None) -> None:
        self._update_strips(self._marks.playhead, sample)
        self._marks.playhead = sample

    def set_selection(self, span: Span | None) -> None:
        if span != self._marks.selection:
            self._marks.selection = span
            self.viewport().update()

    def render_figure(self, painter: QPainter, rect: QRectF) -> None:
        """Draw the visible stretch for print. It first measures whatever is not `settled`."""
        for pyramid in self._pyramids():
            pyramid.finish_summary()
        self._fill_in()
        tracks = [track for track in self.tracks if track not in (self.overview, self.ruler)]
        draw_figure(painter, rect, tracks, self.ruler)

    def shut_down(self) -> None:
        """Stop filling in, and wait for the threads that do it."""
        self._fill_timer.stop()
        for pyramid in self._pyramids():
            pyramid.stop()

    def pointer_moved(self) -> None:
        pointer, shown = self.pointer(), self.viewport_range
        if pointer is None or shown.frames <= 1 or not 0 <= pointer.x <= pointer.frame.width:
            self.readout.emit("")
            return
        frame, seconds = pointer.frame, pointer.sample / shown.rate_hz
        decimals = 5 if (frame.end - frame.start) / shown.rate_hz < 0.1 else 3
        parts = [timestamp(seconds, decimals) + (" s" if seconds < 60 else "")]
        if self.ruler.clock:
            parts = [clock_time(time_of_day_s(self.ruler.clock) + seconds, decimals)]
        if 0 <= pointer.y <= frame.height:
            parts.append(pointer.track.readout(pointer.sample, frame.value(pointer.y)))
        self.readout.emit("  ·  ".join(filter(None, parts)))

    def sizeHint(self) -> QSize:
        return QSize(900, 500)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.shut_down()
        super().closeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.viewport().update()
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._exposed = event.region()
        super().paintEvent(event)
        self._exposed = None
        self._gutters = self._gutter_contents()
        self._ask()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        theme = current_theme()
        bare = QRegion(rect.toAlignedRect())
        for picture in self._pictures:  # They cover their own places.
            bare -= QRegion(picture.geometry().toRect())
        painter.save()
        painter.setClipRegion(bare, Qt.ClipOperation.IntersectClip)
        painter.fillRect(rect, QColor(theme.panel))
        painter.restore()
        for track in self.tracks:
            place = track.geometry()
            if track is not self.ruler and not (track in self._pictures and track.pyramid):
                painter.fillRect(place, QColor(theme.background))
            if not (track is self.waveform and track.pyramid is None):
                painter.fillRect(QRectF(0, place.bottom(), place.right(), GAP), QColor(theme.grid))

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        frame, top = self.ruler.frame(), self.ruler.pos()
        if self.waveform.pyramid is None:
            place = self.waveform.geometry()
            gap = QRectF(place.left(), place.bottom(), place.width(), GAP)
            painter.fillRect(gap, QColor(frame.theme.background))
            painter.setPen(QColor(frame.theme.muted))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            room = place.united(self.spectrogram.geometry()).adjusted(24, 0, -24, 0)
            painter.drawText(room, flags, self._message)
        self._marks.draw(painter, frame, top, self.height() - top.y())
        if self._marks.playhead is not None:
            whole = self.overview.frame()
            Marks(playhead=self._marks.playhead).draw(
                painter, whole, self.overview.pos(), whole.height
            )

    def _pyramids(self) -> list[Pyramid]:
        return [track.pyramid for track in (self.waveform, self.spectrogram) if track.pyramid]

    def _update_spectra(self) -> None:
        peaks, spectra = self.waveform.pyramid, self.spectrogram.pyramid
        if peaks is None:
            return
        measure = Spectra(self.spectrogram.display.fft_size_at(peaks.sound.rate_hz))
        if spectra is None or spectra.measure != measure:
            if spectra:
                spectra.stop()
            self.spectrogram.show_pyramid(Pyramid(peaks.sound, measure, cache_key=self._cache_key))

    def _moved(self) -> None:
        if self._fill_timer.interval() > 2 * _FILL_IN_MS:
            self._fill_timer.setInterval(_FILL_IN_MS)
        self.viewport().update(self.rect().adjusted(GUTTER, 0, 0, 0))
        for track, content in self._gutter_contents().items():
            if self._gutters.get(track) != content:
                self.viewport().update(_gutter(track))
        if self.pointer():
            self.pointer_moved()

    def _gutter_contents(self) -> dict[Track, object]:
        """What the gutters that follow the view show."""
        pictures = self.waveform, self.spectrogram
        axes: dict[Track, object] = {it: (it.value_title(), it.value_range()) for it in pictures}
        return axes | {self.ruler: self.ruler.unit()}

    def _ask(self) -> None:
        self.waveform.ask()
        self.spectrogram.ask()
        if not self._fill_timer.isActive() and not all(t.up_to_date for t in self._pictures):
            self._fill_timer.start(_FILL_IN_MS)

    def _fill_in(self) -> bool:
        """Show what has been measured since last time, and say whether more is to come."""
        busy = any(pyramid.busy for pyramid in self._pyramids())
        for track in self._pictures:
            track.catch_up()
        if busy:  # Ever less often: drawing takes time from measuring.
            self._fill_timer.setInterval(min(self._fill_timer.interval() + 10, _SLOWEST_FILL_IN_MS))
        else:
            self._fill_timer.stop()
        return busy

    def _update_strips(self, old: int | None, new: int | None) -> None:
        if old == new:
            return
        for track, height in ((self.ruler, self.height()), (self.overview, self.ruler.y())):
            frame = track.frame()
            for sample in (old, new):
                if sample is not None and -2 <= (x := frame.x(float(sample))) <= frame.width + 2:
                    left = GUTTER + round(x) - _STRIP_REACH
                    strip = QRect(left, int(track.y()), 2 * _STRIP_REACH, int(height))
                    self.viewport().update(strip)


def _gutter(track: Track) -> QRect:
    return QRect(0, int(track.y()), GUTTER, int(track.size().height()))
