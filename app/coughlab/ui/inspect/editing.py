"""Commands that change segments."""

from bisect import bisect_left
from functools import partial

from coughlab.analysis.onsets import burst_at, nearest_onset
from coughlab.project import edits
from coughlab.project.segments import CLASSES, Segment
from coughlab.sound import Span
from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.inspect.transport import Transport
from coughlab.ui.timeline.viewport import Viewport

_NUDGES_ACROSS = 200
_LARGEST_NUDGE_S = 0.01
_LOOK_BACK = 200


class Editing:
    def __init__(self, state: InspectState, view: Viewport, transport: Transport) -> None:
        self._state, self._view, self._transport = state, view, transport
        self._history = state.session.history
        self._add_making_commands()
        self._add_changing_commands()
        self._add_nudges()
        self._add_describing_commands()

    def _add_making_commands(self) -> None:
        state = self._state

        def foreign() -> bool:
            return bool(state.selected) and state.active_set != state.own_set

        add = menu_group(state.session, "Edit", group=2, enabled=lambda: bool(state.selection)).add
        tip = "Mark the selected time as a cough in your own set"
        add("edit.add", "&Add segment from selection", self._add, "Return Enter Ctrl+B", tip)
        tip = "While playing, mark the cough just heard; otherwise the one at the cursor"
        add("edit.mark", "&Mark a cough here", self._mark, "M", tip, state.has_sound)
        tip = "Copy the selected segments into your own set, to correct them"
        add("edit.copy", "&Copy to my set", self._copy, "C", tip, foreign)

    def _add_changing_commands(self) -> None:
        state = self._state
        add = menu_group(state.session, "Edit", group=3, enabled=lambda: bool(state.selected)).add
        tip = "Cut the segment in two; click the waveform above it to place the cursor"
        add("edit.split", "&Split at the cursor", self._split, "S Ctrl+I", tip, self._at_cursor)
        tip = "Join the selected segments; one alone joins the next"
        add("edit.merge", "Mer&ge", self._merge, "J Ctrl+J", tip, lambda: state.can_edit)
        tip = "Say that the selected detections are right"
        add("edit.confirm", "Con&firm", self._confirm, "Y", tip, lambda: state.can_edit)
        tip = "Delete the selected segments; a detection is kept as rejected"
        add("edit.delete", "&Delete", self._delete, "Backspace Del", tip)
        tip = "Move the segment's start, or else the cursor, to the nearest sudden rise"
        add("edit.snap", "Snap to &onset", self._snap, "O", tip, state.has_sound)

    def _add_nudges(self) -> None:
        state, tip = self._state, "By 10 ms; less when zoomed in"
        add = menu_group(
            state.session, "Edit/Nudge", group=3, enabled=lambda: state.can_edit, repeats=True
        ).add
        for key, text, keys, start, end in (
            ("edit.start_earlier", "Start earlier", "Ctrl+Left", -1, 0),
            ("edit.start_later", "Start later", "Ctrl+Right", 1, 0),
            ("edit.end_earlier", "End earlier", "Ctrl+Shift+Left", 0, -1),
            ("edit.end_later", "End later", "Ctrl+Shift+Right", 0, 1),
            ("edit.earlier", "Whole segment earlier", "Alt+Shift+Left", -1, -1),
            ("edit.later", "Whole segment later", "Alt+Shift+Right", 1, 1),
        ):
            add(key, text, partial(self._nudge, start, end), keys, tip)

    def _add_describing_commands(self) -> None:
        state, session = self._state, self._state.session

        def voiced() -> bool:
            return state.can_edit and state.selected[0].voiced is not None

        add = menu_group(session, "Edit/Class", group=4, enabled=lambda: state.can_edit).add
        for number, name in enumerate(CLASSES, 1):
            run, tip = partial(self._classify, name), f"Set the class to {name}"
            add(f"edit.class_{number}", name.capitalize(), run, str(number), tip)
        add = menu_group(session, "Edit", group=4, enabled=self._at_cursor).add
        tip = "Separate the cough's explosive and voiced phases at the cursor"
        add("edit.voiced", "&Voiced phase begins here", self._mark_voiced, "V", tip)
        add("edit.unvoiced", "Remove the voiced phase", self._unmark_voiced, "Shift+V", "", voiced)
        add = menu_group(session, "Edit", group=6, enabled=state.has_recording).add
        tip = "Say that your set is complete here, even with no coughs"
        add("edit.done", "Recording is do&ne", self._toggle_done, "D", tip, checked=self._is_done)
        tip = "Mark this recording done in your own set, and open the next in the list"
        add("edit.done_next", "Done, and ne&xt recording", self._finish, "Shift+D", tip)

    def _at_cursor(self) -> bool:
        return self._under_cursor() is not None

    def _under_cursor(self) -> Segment | None:
        state = self._state
        if not (active := state.active_set) or not active.editable:
            return None
        # This is asked whenever commands are enabled, so it must not go through a whole day.
        candidates = state.selected or state.active_segments
        begun = bisect_left(candidates, state.cursor, key=lambda item: item.start)
        nearest = candidates[max(begun - _LOOK_BACK, 0) : begun]
        return next((item for item in nearest if state.cursor < item.end), None)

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
        lane = state.segments.get(own.id, [])
        burst = burst_at(sound, heard, taken=[item.span for item in lane])
        # With no free onset the burst starts at `heard`, perhaps in a cough that is marked already.
        if same := next((item for item in lane if _mostly_shared(item.span, burst)), None):
            state.select([same])
            state.session.notices.tell("Already marked")
        else:
            state.select_ids([self._create(burst)])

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

    def _confirm(self) -> None:
        edits.confirm(self._history, self._state.selected_ids)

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
        moves = {it.id: at - it.start for it, at in found if at is not None and at < it.end}
        if moves:
            edits.move_starts(self._history, moves, "Snap to onset")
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

    def _finish(self) -> None:
        if not self._is_done():
            self._toggle_done()
        self._state.session.actions["go.next_recording"].trigger()

    def _toggle_done(self) -> None:
        state, done = self._state, not self._is_done()
        own = state.ensure_own_set()
        edits.mark_done(self._history, own.id, state.require_recording().id, done)
        state.session.notices.tell(f"Marked {'done' if done else 'not done'} in “{own.name}”")


def _mostly_shared(marked: Span, burst: Span) -> bool:
    """Whether they share over half of the shorter one."""
    shared = min(marked.end, burst.end) - max(marked.start, burst.start)
    return 2 * shared > min(marked.end - marked.start, burst.end - burst.start) > 0
