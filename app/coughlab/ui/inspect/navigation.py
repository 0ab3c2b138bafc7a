"""Commands that move the cursor, the selection and the view."""

from collections.abc import Callable
from functools import partial

from coughlab.project.recordings import Recording
from coughlab.sound import Span
from coughlab.ui.inspect.commands import command
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.timeline.viewport import Viewport

_STEPS_ACROSS = 100


class Navigation:
    def __init__(self, state: InspectState, view: Viewport, position: Callable[[], int]) -> None:
        self._state, self._view, self._position = state, view, position
        self._from: tuple[Recording | None, int] = None, 0
        state.reveal_wanted.connect(view.reveal)

        def shown() -> bool:
            return state.recording is not None

        def has_segments() -> bool:
            return bool(state.active_segments)

        def has_lanes() -> bool:
            return len(state.lanes) > 1

        go = partial(command, repeats=True)
        state.session.actions.add(
            go(
                "go.next_segment",
                "&Next segment",
                "Go",
                partial(self._segment, 1),
                "N Alt+Right",
                "Select the next segment in the active lane",
                has_segments,
                group=1,
            ),
            go(
                "go.previous_segment",
                "&Previous segment",
                "Go",
                partial(self._segment, -1),
                "P Alt+Left",
                "Select the previous segment in the active lane",
                has_segments,
                group=1,
            ),
            go(
                "go.lane_down",
                "Lane &below",
                "Go",
                partial(self._lane, 1),
                "Down",
                "Work in the next lane",
                has_lanes,
                group=2,
            ),
            go(
                "go.lane_up",
                "Lane &above",
                "Go",
                partial(self._lane, -1),
                "Up",
                "Work in the previous lane",
                has_lanes,
                group=2,
            ),
            go(
                "go.right",
                "Cursor &right",
                "Go",
                partial(self._cursor, 1),
                "Right",
                "A hundredth of the view; zoom in for finer steps",
                shown,
                group=3,
            ),
            go(
                "go.left",
                "Cursor &left",
                "Go",
                partial(self._cursor, -1),
                "Left",
                "A hundredth of the view; zoom in for finer steps",
                shown,
                group=3,
            ),
            go(
                "go.start",
                "&Start of recording",
                "Go",
                partial(self._jump, 0),
                "Home",
                "",
                shown,
                group=3,
            ),
            go(
                "go.end",
                "&End of recording",
                "Go",
                lambda: self._jump(view.frames),
                "End",
                "",
                shown,
                group=3,
            ),
            go(
                "select.all",
                "&All segments in the lane",
                "Edit/Select",
                self._select_all,
                "Ctrl+A",
                "Those in the selected time, if some is selected",
                has_segments,
                group=1,
            ),
            go(
                "select.add_next",
                "Add the &next segment",
                "Edit/Select",
                partial(self._segment, 1, True),
                "Shift+N",
                "Select one more segment to the right",
                has_segments,
                group=1,
            ),
            go(
                "select.add_previous",
                "Add the &previous segment",
                "Edit/Select",
                partial(self._segment, -1, True),
                "Shift+P",
                "Select one more segment to the left",
                has_segments,
                group=1,
            ),
            go(
                "select.right",
                "Extend to the &right",
                "Edit/Select",
                partial(self._extend, 1),
                "Shift+Right",
                "Select time with the cursor",
                shown,
                group=2,
            ),
            go(
                "select.left",
                "Extend to the &left",
                "Edit/Select",
                partial(self._extend, -1),
                "Shift+Left",
                "Select time with the cursor",
                shown,
                group=2,
            ),
            go(
                "select.from",
                "Selection &starts here",
                "Edit/Select",
                self._select_from,
                "[",
                "At the playhead, or else the cursor",
                shown,
                group=2,
            ),
            go(
                "select.to",
                "Selection &ends here",
                "Edit/Select",
                self._select_to,
                "]",
                "At the playhead, or else the cursor",
                shown,
                group=2,
            ),
            go(
                "view.zoom_in",
                "Zoom &in",
                "View",
                partial(self._zoom, 2),
                "+ = Ctrl+1",
                "",
                shown,
                group=1,
            ),
            go(
                "view.zoom_out",
                "Zoom &out",
                "View",
                partial(self._zoom, 0.5),
                "- Ctrl+3",
                "",
                shown,
                group=1,
            ),
            go(
                "view.zoom_selection",
                "Zoom to &selection",
                "View",
                self._zoom_to_selection,
                "Z Ctrl+E",
                "",
                lambda: state.span is not None,
                group=1,
            ),
            go(
                "view.zoom_all",
                "Show the &whole recording",
                "View",
                lambda: view.show(0, view.frames),
                "F Ctrl+0",
                "",
                shown,
                group=1,
            ),
            go(
                "view.page_right",
                "Scroll &right",
                "View",
                lambda: view.pan(0.8 * view.length),
                ".",
                "By most of a screen",
                shown,
                group=2,
            ),
            go(
                "view.page_left",
                "Scroll &left",
                "View",
                lambda: view.pan(-0.8 * view.length),
                ",",
                "By most of a screen",
                shown,
                group=2,
            ),
        )

    def _segment(self, direction: int, keep: bool = False) -> None:
        state, lane = self._state, self._state.active_segments
        if state.selected:
            place = lane.index(state.selected[-1 if direction > 0 else 0]) + direction
        else:
            passed = (item.end <= state.cursor and item.start < state.cursor for item in lane)
            before = sum(passed) if direction > 0 else sum(it.start < state.cursor for it in lane)
            place = before if direction > 0 else before - 1
        if 0 <= place < len(lane):
            state.select([*state.selected, lane[place]] if keep else [lane[place]])
            self._view.reveal(lane[place].span)
        else:
            state.session.notices.tell(
                f"No {'later' if direction > 0 else 'earlier'} segment in this lane"
            )

    def _lane(self, direction: int) -> None:
        lanes, active = self._state.lanes, self._state.active_set
        if active:
            self._state.activate(lanes[(lanes.index(active) + direction) % len(lanes)].id)

    def _step(self) -> int:
        return max(1, round(self._view.length / _STEPS_ACROSS))

    def _jump(self, sample: int) -> None:
        self._state.place_cursor(sample)
        self._view.reveal(Span(self._state.cursor, self._state.cursor))

    def _cursor(self, direction: int) -> None:
        if span := self._state.selection:
            self._jump(span.end if direction > 0 else span.start)
        else:
            self._jump(self._state.cursor + direction * self._step())

    def _extend(self, direction: int) -> None:
        state = self._state
        anchor = sum(state.selection) - state.cursor if state.selection else state.cursor
        state.select_time(anchor, state.cursor + direction * self._step())
        self._view.reveal(Span(state.cursor, state.cursor))

    def _select_from(self) -> None:
        here = self._position()
        span = self._state.span
        self._state.select_time(span.end if span and span.end > here else here, here)
        self._from = self._state.recording, here

    def _select_to(self) -> None:
        state = self._state
        recording, start = self._from
        if state.span or recording != state.recording:
            start = state.span.start if state.span else state.cursor
        state.select_time(start, self._position())

    def _select_all(self) -> None:
        state = self._state
        span = state.selection or Span(0, self._view.frames)
        state.select(
            [it for it in state.active_segments if it.end >= span.start and it.start <= span.end]
        )

    def _zoom(self, factor: float) -> None:
        view, span = self._view, self._state.span
        anchor = sum(span) / 2 if span else self._position()
        view.zoom(
            factor, anchor if view.start <= anchor <= view.end else (view.start + view.end) / 2
        )

    def _zoom_to_selection(self) -> None:
        if span := self._state.span:
            margin = 0.15 * (span.end - span.start) or 0.5 * self._view.rate_hz
            self._view.show(span.start - margin, span.end + margin)
