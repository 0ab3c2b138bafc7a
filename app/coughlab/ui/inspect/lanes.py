"""One lane per segment set. A lane is one graphics item, however many segments it holds."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QObject, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from coughlab.analysis.runs import runs
from coughlab.palette import set_colour
from coughlab.project.segments import COUGH, Segment
from coughlab.sound import Span
from coughlab.ui.inspect.boundaries import draw_boundaries, with_edges
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.inspect.tally import Bars, CoughChart, EmptyChart, Tally
from coughlab.ui.kit.theme import Theme, faded
from coughlab.ui.timeline.afar import AFAR_S
from coughlab.ui.timeline.legend import use_tag_font
from coughlab.ui.timeline.track import Frame, Track
from coughlab.ui.timeline.view import Timeline
from coughlab.wording import counted

_MOST_DETAILED, _MOST_SHADED = 120, 40
_HEIGHT, _NAME_HEIGHT, _NAME_LEFT = 37, 15, 4
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def pixel_runs(left: NDArray[np.float64], right: NDArray[np.float64], width: float) -> list[Span]:
    """The stretches of pixel columns that intervals touch; each takes at least one column."""
    columns = int(width) + 1
    first = np.clip(left, 0, columns - 1).astype(int)
    last = np.maximum(np.clip(np.ceil(right), 0, columns).astype(int), first + 1)
    depth = np.cumsum(np.bincount(first, None, columns + 1) - np.bincount(last, None, columns + 1))
    return [Span(run.start, run.stop) for run in runs(depth > 0)]


def _by_id(segments: Iterable[Segment]) -> dict[int, Segment]:
    """Those that are not stored have no id, and get a negative one."""
    return {item.id or -place - 1: item for place, item in enumerate(segments)}


def segment_room(frame: Frame) -> QRectF:
    """What lies under the set's name. In a squeezed track the two share the height."""
    top = min(_NAME_HEIGHT + 1, max(frame.height - 14, 2))
    return QRectF(0, top, frame.width, frame.height - top - 3)


def draw_remark(painter: QPainter, frame: Frame, text: str, colour: str) -> None:
    """At the far end of the line that holds the set's name."""
    use_tag_font(painter)
    painter.setPen(QColor(colour))
    painter.drawText(QRectF(0, 0, frame.width - 4, _NAME_HEIGHT), _RIGHT, text)


class Lane(Track):
    """`moved` gives the passing place of segments that are being dragged, by id."""

    def __init__(self, name: str, colour: str, set_id: int = 0) -> None:
        super().__init__(fixed_height=_HEIGHT)
        self.name, self.colour, self.set_id = name, colour, set_id
        self.active = self.editable = self.has_marks = False
        self.hint = self.badge = ""
        self.selected: set[int] = set()
        self.moved: dict[int, Segment] = {}
        self._name_width = 0.0
        self.show_segments([])

    def show_segments(self, segments: Sequence[Segment], left_out: Sequence[Span] = ()) -> None:
        self.segments, self._left_out = segments, left_out
        self._tally: Tally | None = None
        self._starts = np.array([item.start for item in segments], float)
        self._ends = np.array([item.end for item in segments], float)
        self.update()

    @property
    def tally(self) -> Tally:
        self._tally = self._tally or Tally(self.segments, self._left_out)
        return self._tally

    def bars(self, start: float, end: float) -> Bars:
        timeline = self.timeline
        return self.tally.bars(start, end, timeline.viewport_range.rate_hz, timeline.ruler.clock)

    def on_name(self, x: float, y: float) -> bool:
        return x < 0 or (x < self._name_width and y < _NAME_HEIGHT)

    def detailed(self, frame: Frame) -> list[Segment] | None:
        """Those in view, where they are now, unless they are too many to draw one by one."""
        places = self.between(frame.start, frame.end)
        if len(places) > _MOST_DETAILED:
            return None
        shown = _by_id(self.segments[at] for at in places.tolist())
        return list((shown | self.moved).values())

    def between(self, start: float, end: float) -> NDArray[np.intp]:
        """The places in `segments` of those that touch a stretch."""
        return np.flatnonzero((self._ends >= start) & (self._starts <= end))

    def near(self, sample: float, reach: float) -> list[Segment]:
        return [self.segments[place] for place in self.between(sample - reach, sample + reach)]

    def runs(self, frame: Frame) -> list[Span]:
        places = self.between(frame.start, frame.end)
        return pixel_runs(frame.x(self._starts[places]), frame.x(self._ends[places]), frame.width)

    def readout(self, sample: float, value: float) -> str:
        frame = self.frame()
        if self.timeline.afar and len(self.tally.starts):
            return f"{self.name}: {self.bars(frame.start, frame.end).readout(sample)}"
        found = [
            " – ".join(filter(None, (item.label, item.review, item.note)))
            for item in self.near(sample, 0)
        ]
        return f"{self.name}: {', '.join(found) or counted(len(self.segments), 'segment')}"

    def draw(self, painter: QPainter, frame: Frame) -> None:
        if self.active and not frame.for_print:
            painter.fillRect(frame.rect, faded(self.colour, 0.09))
        painter.setPen(QColor(frame.theme.grid))
        painter.drawLine(QLineF(0, frame.height - 1, frame.width, frame.height - 1))
        if not (self.segments or self.moved or self.has_marks or frame.for_print):
            painter.setPen(QColor(frame.theme.muted))
            painter.drawText(segment_room(frame).adjusted(_NAME_LEFT, -1, 0, 1), _LEFT, self.hint)
        shown, room = self.detailed(frame), segment_room(frame)
        if self.timeline.afar and len(self.tally.starts):
            bars = self.bars(frame.start, frame.end)
            bars.draw(painter, frame, self.colour, (frame.height - room.top()) / bars.most)
            shown = [it for it in shown or () if it.label != COUGH or it.id in self.selected]
        elif shown is None:
            colour, top, height = QColor(self.colour), int(room.top()), int(room.height())
            for start, end in self.runs(frame):
                painter.fillRect(start, top, end - start, height, colour)
        single = (_by_id(shown or ()) | self.moved).values()
        for item in sorted(single, key=lambda it: it.id in self.selected):
            self._draw_segment(painter, frame, item, QRectF(room))
        self._draw_name(painter, frame)

    def draw_gutter(self, painter: QPainter, rect: QRectF, theme: Theme) -> None:
        if self.active and painter.device() is self.timeline.viewport():  # Not in figures.
            painter.fillRect(rect, faded(self.colour, 0.2))
            painter.drawText(rect.adjusted(0, 0, -6, 0), Qt.AlignmentFlag.AlignCenter, "active")
        painter.fillRect(rect.adjusted(rect.width() - 5, 2, -1, -2), QColor(self.colour))

    def _draw_name(self, painter: QPainter, frame: Frame) -> None:
        use_tag_font(painter, bold=self.active and not frame.for_print)
        painter.setPen(QColor(frame.theme.text))
        line = QRectF(_NAME_LEFT, 0, frame.width, _NAME_HEIGHT)
        text = "  ".join(filter(None, (self.name, self.badge)))
        self._name_width = painter.drawText(line, _LEFT, text).right()

    def _draw_segment(self, painter: QPainter, frame: Frame, item: Segment, box: QRectF) -> None:
        box.setLeft(max(frame.x(item.start), -4.0))
        box.setRight(max(min(frame.x(item.end), frame.width + 4), box.left() + 1.5))
        chosen, text_colour = (
            item.id in self.selected and not frame.for_print,
            QColor(frame.theme.text),
        )
        # Other classes are hollow: they are not counted. Among a person's own, proposals are pale.
        waiting = self.editable and item.state == "proposed"
        opacity = 0.12 if item.label != COUGH else 0.28 if waiting else 0.55
        style = Qt.PenStyle.DashLine if waiting else Qt.PenStyle.SolidLine
        painter.setBrush(faded(self.colour, opacity))
        painter.setPen(QPen(text_colour, 2) if chosen else QPen(QColor(self.colour), 1, style))
        painter.drawRect(box)
        painter.setPen(text_colour)
        if item.voiced is not None and frame.start < item.voiced < frame.end:
            x = frame.x(item.voiced)
            painter.drawLine(QLineF(x, box.top(), x, box.bottom()))
        text = "  ".join(filter(None, ("" if item.label == COUGH else item.label, item.note)))
        if text and box.width() > 16:
            room = box.adjusted(3, 0, -2, 0)
            elide = Qt.TextElideMode.ElideRight
            painter.drawText(
                room, _LEFT, painter.fontMetrics().elidedText(text, elide, int(room.width()))
            )


class Lanes(QObject):
    """Keeps the timeline's lanes in step with the project's sets."""

    def __init__(self, state: InspectState, timeline: Timeline) -> None:
        super().__init__(state)
        self._state, self._timeline = state, timeline
        self.by_set: dict[int, Lane] = {}
        state.lanes_changed.connect(self._arrange)
        state.segments_changed.connect(self._fill)
        state.selection_changed.connect(self._mark)
        state.sound_changed.connect(self._follow_left_out)
        self._left_out: list[Span] = []
        self._charted: tuple[object, CoughChart] | None = None
        timeline.overview.overlays.append(self._draw_on_overview)
        timeline.waveform.overlays.append(self._draw_on_waveform)
        timeline.spectrogram.overlays.insert(0, self._draw_on_spectrogram)
        timeline.spectrogram.counts = self._chart
        self._arrange()

    @property
    def active(self) -> Lane | None:
        return next((lane for lane in self.by_set.values() if lane.active), None)

    def with_edges(self, frame: Frame) -> list[Segment]:
        """The segments whose edges the spectrogram shows."""
        shown = self.active.detailed(frame) if self.active else None
        return with_edges(shown or (), frame)

    def _arrange(self) -> None:
        wanted = self._state.lanes
        if [item.id for item in wanted] != list(self.by_set):
            for lane in self.by_set.values():
                self._timeline.remove_track(lane)
            self.by_set = {
                item.id: Lane(item.name, set_colour(item.colour), item.id) for item in wanted
            }
            for lane in self.by_set.values():
                self._timeline.add_track(lane)
        for item in wanted:
            self.by_set[item.id].name = item.name
            self.by_set[item.id].editable = item.editable
            self.by_set[item.id].active = item == self._state.active_set
        self._fill()

    def _fill(self) -> None:
        state = self._state
        for item in state.lanes:
            lane = self.by_set[item.id]
            lane.show_segments(state.segments.get(item.id, []), self._left_out)
            if state.recording is None:
                lane.hint = ""
            elif item.id in state.complete:
                lane.hint = "Done: no coughs" if item.editable else "None found"
            elif item.editable:
                lane.hint = "Drag here to mark a cough"
            else:
                lane.hint = "Not run on this recording" if item.kind == "automatic" else "No labels"
        self._timeline.viewport().update()

    def _mark(self) -> None:
        selected = set(self._state.selected_ids)
        for lane in self.by_set.values():
            if lane.selected != selected:
                lane.selected = selected
                lane.update()

    def _follow_left_out(self) -> None:
        if self._left_out != self._state.left_out:
            self._left_out = self._state.left_out
            self._fill()

    def _counted(self) -> Lane | None:
        """The active set, or if that has no coughs here, the last one that has."""
        lanes = (self.active, *reversed(self.by_set.values()))
        return next((lane for lane in lanes if lane and len(lane.tally.starts)), None)

    def _chart(self) -> CoughChart | EmptyChart:
        if (lane := self._counted()) is None:
            return EmptyChart()
        shown = self._timeline.viewport_range
        wanted = lane.tally, lane.name, shown.start, shown.end, self._timeline.ruler.clock
        if self._charted is None or self._charted[0] != wanted:
            bars = lane.bars(shown.start, shown.end)
            self._charted = wanted, CoughChart(lane.name, lane.colour, lane.tally, bars)
        return self._charted[1]

    def _draw_on_overview(self, painter: QPainter, frame: Frame) -> None:
        if frame.end < AFAR_S * frame.rate_hz:
            self._shade(painter, frame)
        elif lane := self._counted():
            bars = lane.bars(frame.start, frame.end)
            bars.draw(painter, frame, lane.colour, 0.9 * frame.height / bars.most)

    def _draw_on_waveform(self, painter: QPainter, frame: Frame) -> None:
        lane = None if frame.for_print or self._timeline.afar else self.active
        if lane and len(lane.between(frame.start, frame.end)) <= _MOST_SHADED:
            self._shade(painter, frame)

    def _draw_on_spectrogram(self, painter: QPainter, frame: Frame) -> None:
        track = self._timeline.spectrogram
        if (lane := self.active) and track.pyramid and not (frame.for_print or track.stand_in()):
            draw_boundaries(painter, frame, lane.detailed(frame) or (), lane.colour)

    def _shade(self, painter: QPainter, frame: Frame) -> None:
        if lane := self.active:
            colour = faded(lane.colour, 0.16)
            for start, end in lane.runs(frame):
                painter.fillRect(start, 0, end - start, int(frame.height), colour)
