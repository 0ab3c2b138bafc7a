"""Add the commands that open the gallery."""

from functools import partial
from typing import TYPE_CHECKING

from coughlab.errors import CoughLabError
from coughlab.progress import Progress
from coughlab.project.counts.counting import LONG_S
from coughlab.project.counts.preparing import DEFAULT_METHOD
from coughlab.project.recordings import Recording
from coughlab.project.review.candidates import review_sources, start_review
from coughlab.project.sets import SegmentSet
from coughlab.ui.features.segmenting.feature import SegmentingFeature
from coughlab.ui.features.segmenting.panel import is_running
from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.inspect.workspace import InspectWorkspace

if TYPE_CHECKING:
    from coughlab.project.review.sitting import Sitting
    from coughlab.ui.features.review.gallery import Gallery


class ReviewFeature:
    def __init__(self, workspace: InspectWorkspace) -> None:
        self._workspace, self._state, self._session = workspace, workspace.state, workspace.session
        self.gallery: Gallery | None = None
        self._last: Sitting | None = None
        add = menu_group(self._session, "Segments", group=1, enabled=self._state.has_recording).add
        tip = "Hear and correct what a method found, a page at a time; finds the coughs if need be"
        add("review.open", "Re&view detections…", self.open, "U", tip)
        tip = "Judge a random sample of what was found, and get the count with its interval"
        add("review.estimate", "&Estimate the count…", partial(self.open, estimating=True), tip=tip)

    def open(self, *, estimating: bool = False) -> None:
        """A long recording is reviewed by itself, and short ones all together.

        Where nothing has been found yet, the learned method looks first.
        """
        session, recording = self._session, self._state.require_recording()
        if last := self._left_for_the_timeline(recording):
            estimating = estimating or last.sample is not None
        recordings = [recording]
        if recording.duration_s < LONG_S and not estimating:
            recordings = [item for item in session.recordings.values() if item.duration_s < LONG_S]
        prepare = partial(self._prepare, recordings=recordings, estimating=estimating, last=last)
        if chosen := set_to_review(self._state):
            prepare(chosen)
        elif is_running(session, DEFAULT_METHOD):
            raise CoughLabError("The coughs are still being found. Review them when that is done.")
        else:
            panel = self._workspace.feature(SegmentingFeature).panel
            panel.choose_method(DEFAULT_METHOD)
            panel.run(recordings, then=prepare)
            session.notices.tell("Looking for coughs. The review opens when that is done")

    def _prepare(
        self,
        chosen: SegmentSet,
        *,
        recordings: list[Recording],
        estimating: bool,
        last: "Sitting | None",
    ) -> None:
        from coughlab.project.review.sitting import Sitting

        session = self._session

        def work(progress: Progress) -> Sitting:
            set_id = start_review(session.project, chosen, recordings, progress=progress)
            sitting = Sitting(session.history, set_id, recordings, estimating=estimating)
            if last and last.set_id == set_id and (last.sample is not None) == estimating:
                sitting.take_over(last)
            return sitting

        self._workspace.transport.stop()
        session.tasks.start("Preparing the review", work, self._show, key="review")

    def _left_for_the_timeline(self, recording: Recording) -> "Sitting | None":
        last, self._last = self._last, None
        return last if last and recording in last.recordings else None

    def _show(self, sitting: "Sitting") -> None:
        from coughlab.ui.features.review.gallery import Gallery

        def look(recording_id: int, span: object) -> None:
            self._last = sitting
            self._session.place_wanted.emit(recording_id, span)
            self._session.notices.tell("U goes back to the gallery")

        if self.gallery or self._session.actions.workspace == "Listen":
            return
        self._state.activate(sitting.set_id)
        self.gallery = Gallery(self._session, sitting)
        self.gallery.place_wanted.connect(look)
        self.gallery.finished.connect(self._closed)
        self.gallery.show()

    def _closed(self) -> None:
        self.gallery = None
        self._workspace.window().activateWindow()
        self._workspace.timeline.setFocus()


def set_to_review(state: InspectState) -> SegmentSet | None:
    """The active set if it, or the set that it reviews, has looked here; else the newest run."""
    project, active = state.session.project, state.active_set
    if active and (
        state.looked_at(review_sources(project).get(active.id, 0))
        or (not active.editable and state.looked_at(active.id))
        or any(not item.reviewed for item in state.active_segments)
    ):
        return active
    runs = [item for item in reversed(state.session.sets.values()) if item.kind == "automatic"]
    runs.sort(key=lambda item: item.method != "learned")
    return next((item for item in runs if state.looked_at(item.id)), None)
