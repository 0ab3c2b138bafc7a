"""Remember where the user was in a project. It is a preference, so looking changes no project."""

import hashlib
from contextlib import suppress
from typing import Any

from coughlab.ui.inspect.state import InspectState
from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.timeline.viewport import Viewport


def _key(state: InspectState) -> str:
    return f"places/{hashlib.sha256(bytes(state.session.project.path)).hexdigest()[:16]}"


def save_place(state: InspectState, view: Viewport) -> None:
    if state.recording:
        lanes = [item.id for item in (state.own_set, state.active_set) if item]
        place = {"recording": state.recording.id, "lanes": lanes, "hidden": sorted(state.hidden)}
        remember(_key(state), place | {"view": [view.start, view.end], "cursor": state.cursor})


def restore_place(state: InspectState, view: Viewport) -> None:
    place, known = recall(_key(state), dict[str, Any]()), state.session.recordings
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
