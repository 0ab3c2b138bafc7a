"""The ways from a recording to its count: by ear, or automatically and then reviewed."""

from contextlib import suppress
from dataclasses import replace

from coughlab.project import sets
from coughlab.project.counts.choice import count_choice, save_count_choice
from coughlab.project.counts.preparing import DEFAULT_METHOD
from coughlab.project.review.candidates import review_sources
from coughlab.project.sets import SegmentSet
from coughlab.project.store.database import StorageError
from coughlab.ui.features.counts import PAGE
from coughlab.ui.features.reduction.feature import ReductionFeature
from coughlab.ui.features.segmenting.feature import SegmentingFeature
from coughlab.ui.features.segmenting.panel import is_running
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.inspect.workspace import InspectWorkspace


def counted_set(state: InspectState) -> SegmentSet | None:
    """The active lane if it has a count here, and else the first set that has."""
    choices = state.active_set, *state.session.sets.values()
    return next((item for item in choices if item and state.looked_at(item.id)), None)


def finding(state: InspectState) -> bool:
    return is_running(state.session, DEFAULT_METHOD)


def listen_and_mark(workspace: InspectWorkspace) -> None:
    """A new count starts at the beginning, wherever looking around has left the cursor."""
    state = workspace.state
    _leave_unused_copy(state)
    marked = state.own_set is not None and state.own_set.id in state.segments
    reduction = workspace.feature(ReductionFeature)
    if not (marked or reduction.skipping.begun):
        workspace.transport.stop()
        state.place_cursor(0)
    reduction.reducer.prefer_learned()
    reduction.play_kept.trigger()


def find_coughs(workspace: InspectWorkspace) -> None:
    panel = workspace.feature(SegmentingFeature).panel
    panel.choose_method(DEFAULT_METHOD)
    panel.run_here()


def show_counts(state: InspectState) -> None:
    """Open the Counts page on the set whose count Inspect shows."""
    session = state.session
    if (shown := counted_set(state)) and state.recording:
        choice = count_choice(session.project).counting(shown.id)
        if choice.recording_id is not None:
            choice = replace(choice, recording_id=state.recording.id)
        with suppress(StorageError):  # A read-only project can still be looked at.
            save_count_choice(session.project, choice)
    session.results_wanted.emit(PAGE)


def _leave_unused_copy(state: InspectState) -> None:
    """A count by ear must not be filed with the reviewed detections of other recordings."""
    known, own = state.session.sets.values(), state.own_set
    copies = review_sources(state.session.project)
    if own and own.id in copies and own.id not in state.segments:
        by_ear = next((it for it in known if it.editable and it.id not in copies), None)
        state.activate((by_ear or sets.create_set(state.session.project, "manual", "manual")).id)
