"""Remember where the user was in Inspect."""

from contextlib import suppress

from coughlab.ui.inspect.state import InspectState
from coughlab.ui.kit.preferences import recall_place, remember_place
from coughlab.ui.timeline.viewport import Viewport


def save_place(state: InspectState, view: Viewport) -> None:
    if state.recording:
        remember_place(
            state.session.project.path,
            recording=state.recording.id,
            lanes=[item.id for item in (state.own_set, state.active_set) if item],
            hidden=sorted(state.hidden),
            view=[view.start, view.end],
            cursor=state.cursor,
        )


def restore_place(state: InspectState, view: Viewport) -> None:
    place, known = recall_place(state.session.project.path), state.session.recordings
    if place.get("recording") not in known:
        state.show_recording(next(iter(known), None))
        return
    state.show_recording(place["recording"])
    with suppress(KeyError, TypeError):
        for set_id in place["lanes"]:
            state.activate(set_id)
        state.hide_sets(place["hidden"])
        state.place_cursor(place["cursor"])
        view.show(*place["view"])
