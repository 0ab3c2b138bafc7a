"""Commands that change segments."""

from functools import partial

from coughlab.analysis.onsets import burst_at, nearest_onset
from coughlab.project import edits
from coughlab.project.segments import CLASSES, Segment
from coughlab.sound import Span
from coughlab.ui.inspect.commands import command
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.inspect.transport import Transport
from coughlab.ui.timeline.viewport import Viewport

_NUDGES_ACROSS = 200
_LARGEST_NUDGE_S = 0.01


class Editing:
    def __init__(self, state: InspectState, view: Viewport, transport: Transport) -> None:
        self._state, self._view, self._transport = state, view, transport
        self._history = state.session.history

        def editable() -> bool:
            return state.can_edit

        def selected() -> bool:
            return bool(state.selected)

        def at_cursor() -> bool:
            return self._under_cursor() is not None

        nudge = partial(command, enabled=editable, group=3, repeats=True)
        state.session.actions.add(
            command(
                "edit.add",
                "&Add segment from selection",
                "Edit",
                self._add,
                "Return Enter Ctrl+B",
                "Mark the selected time as a cough in your own lane",
                lambda: state.selection is not None,
                group=2,
            ),
            command(
                "edit.mark",
                "&Mark a cough here",
                "Edit",
                self._mark,
                "M Ctrl+M",
                "While playing, mark the cough just heard; otherwise the one at the cursor",
                lambda: state.sound is not None,
                group=2,
            ),
            command(
                "edit.copy",
                "&Copy to my lane",
                "Edit",
                self._copy,
                "C",
                "Copy the selected segments into your own set, to correct them",
                lambda: selected() and state.active_set != state.own_set,
                group=2,
            ),
            command(
                "edit.split",
                "&Split at the cursor",
                "Edit",
                self._split,
                "S Ctrl+I",
                "",
                at_cursor,
                group=3,
            ),
            command(
                "edit.merge",
                "Mer&ge",
                "Edit",
                self._merge,
                "J Ctrl+J",
                "Join the selected segments; one alone joins the next",
                editable,
                group=3,
            ),
            command(
                "edit.delete",
                "&Delete",
                "Edit",
                self._delete,
                "Del Backspace",
                "Delete the selected segments",
                selected,
                group=3,
            ),
            command(
                "edit.snap",
                "Snap to &onset",
                "Edit",
                self._snap,
                "O",
                "Move the segment's start, or else the cursor, to the nearest sudden rise",
                lambda: state.sound is not None,
                group=3,
            ),
            nudge(
                "edit.start_earlier",
                "Start earlier",
                "Edit/Nudge",
                partial(self._nudge, -1, 0),
                "Ctrl+Left",
                "By 10 ms; less when zoomed in",
            ),
            nudge(
                "edit.start_later",
                "Start later",
                "Edit/Nudge",
                partial(self._nudge, 1, 0),
                "Ctrl+Right",
                "By 10 ms; less when zoomed in",
            ),
            nudge(
                "edit.end_earlier",
                "End earlier",
                "Edit/Nudge",
                partial(self._nudge, 0, -1),
                "Ctrl+Shift+Left",
                "By 10 ms; less when zoomed in",
            ),
            nudge(
                "edit.end_later",
                "End later",
                "Edit/Nudge",
                partial(self._nudge, 0, 1),
                "Ctrl+Shift+Right",
                "By 10 ms; less when zoomed in",
            ),
            nudge(
                "edit.earlier",
                "Whole segment earlier",
                "Edit/Nudge",
                partial(self._nudge, -1, -1),
                "Alt+Shift+Left",
                "By 10 ms; less when zoomed in",
            ),
            nudge(
                "edit.later",
                "Whole segment later",
                "Edit/Nudge",
                partial(self._nudge, 1, 1),
                "Alt+Shift+Right",
                "By 10 ms; less when zoomed in",
            ),
            *(
                command(
                    f"edit.class_{number}",
                    name.capitalize(),
                    "Edit/Class",
                    partial(self._classify, name),
                    str(number),
                    f"Set the class to {name}",
                    editable,
                    group=4,
                )
                for number, name in enumerate(CLASSES, 1)
            ),
            command(
                "edit.voiced",
                "&Voiced phase begins here",
                "Edit",
                self._mark_voiced,
                "V",
                "Part the cough's explosive and voiced phases at the cursor",
                at_cursor,
                group=4,
            ),
            command(
                "edit.unvoiced",
                "Remove the voiced phase",
                "Edit",
                self._unmark_voiced,
                "Shift+V",
                "",
                lambda: editable() and state.selected[0].voiced is not None,
                group=4,
            ),
            command(
                "edit.done",
                "Recording is do&ne",
                "Edit",
                self._toggle_done,
                "D",
                "Say that your set is complete here, even with no coughs",
                lambda: state.recording is not None,
                checked=self._is_done,
                group=6,
            ),
        )

    def _under_cursor(self) -> Segment | None:
        state = self._state
        if not (active := state.active_set) or not active.editable:
            return None
        candidates = state.selected or state.active_segments
        return next((item for item in candidates if item.start < state.cursor < item.end), None)

    def _create(self, span: Span) -> int:
        state = self._state
        return edits.create(
            self._history, state.ensure_own_set().id, state.require_recording().id, span
        )

    def _add(self) -> None:
        if self._state.selection:
            self._state.select_ids([self._create(self._state.selection)])

    def _mark(self) -> None:
        state, own = self._state, self._state.ensure_own_set()
        sound, heard = state.require_sound(), self._transport.heard_a_moment_ago()
        taken = [item.span for item in state.segments.get(own.id, [])]
        state.select_ids([self._create(burst_at(sound, heard, taken=taken))])

    def _copy(self) -> None:
        state = self._state
        state.select_ids(edits.copy(self._history, state.selected, state.ensure_own_set().id))

    def _split(self) -> None:
        if segment := self._under_cursor():
            self._state.select_ids(edits.split(self._history, segment.id, self._state.cursor)[1:])

    def _merge(self) -> None:
        state, ids = self._state, self._state.selected_ids
        if len(ids) == 1:
            place = state.active_segments.index(state.selected[0])
            ids = [item.id for item in state.active_segments[place : place + 2]]
        state.select_ids([edits.merge(self._history, ids)])

    def _delete(self) -> None:
        edits.delete(self._history, self._state.selected_ids)
        self._state.session.notices.tell("Deleted. Undo brings it back.")

    def _snap(self) -> None:
        state, sound = self._state, self._state.require_sound()
        if not state.selected:
            onset = nearest_onset(sound, state.cursor, reach_s=0.5)
            if onset is None:
                state.session.notices.tell("No onset within 0.5 s of the cursor")
            else:
                state.place_cursor(onset)
            return
        found = [(item, nearest_onset(sound, item.start)) for item in state.selected]
        moves = [
            (item.id, at - item.start) for item, at in found if at is not None and at < item.end
        ]
        with self._history.step("Snap to onset"):
            for segment_id, by in moves:
                edits.move_edges(self._history, [segment_id], by_start=by)
        if len(moves) < len(found):
            state.session.notices.tell("No onset within 0.2 s of the start")

    def _nudge(self, start: int, end: int) -> None:
        view, ids = self._view, self._state.selected_ids
        by = max(1, round(min(view.length / _NUDGES_ACROSS, _LARGEST_NUDGE_S * view.rate_hz)))
        if start == end:
            edits.shift(self._history, ids, start * by)
        else:
            edits.move_edges(self._history, ids, by_start=start * by, by_end=end * by)

    def _classify(self, name: str) -> None:
        edits.classify(self._history, self._state.selected_ids, name)

    def _mark_voiced(self) -> None:
        if segment := self._under_cursor():
            edits.set_voiced(self._history, segment.id, self._state.cursor)

    def _unmark_voiced(self) -> None:
        edits.set_voiced(self._history, self._state.selected[0].id, None)

    def _is_done(self) -> bool:
        return (own := self._state.own_set) is not None and own.id in self._state.complete

    def _toggle_done(self) -> None:
        state, done = self._state, not self._is_done()
        own = state.ensure_own_set()
        edits.mark_done(self._history, own.id, state.require_recording().id, done)
        state.session.notices.tell(f"Marked {'done' if done else 'not done'} in “{own.name}”")
