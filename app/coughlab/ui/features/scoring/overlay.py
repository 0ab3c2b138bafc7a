"""Mark the open recording's lanes against the reference, and step through where they differ."""

from PySide6.QtCore import QObject, Signal

from coughlab.errors import CoughLabError
from coughlab.progress import Progress
from coughlab.project import scoring, sets
from coughlab.project.sets import SegmentSet
from coughlab.sound import Span
from coughlab.stats.scoring import Score, disagreements, findings, score
from coughlab.ui.features.scoring import PANEL
from coughlab.ui.features.scoring.marks import Marks
from coughlab.ui.features.segmenting.feature import SegmentingFeature
from coughlab.ui.inspect.lanes import Lane
from coughlab.ui.inspect.workspace import InspectWorkspace

_TASK = "disagreement"


class ScoreOverlay(QObject):
    changed = Signal()

    def __init__(self, workspace: InspectWorkspace) -> None:
        super().__init__(workspace)
        self._workspace, self._state, self._session = workspace, workspace.state, workspace.session
        self._preview = workspace.feature(SegmentingFeature).panel.preview
        self.reference: SegmentSet | None = None
        self.rule = scoring.match_rule(self._session.project)
        self._session.on_change({"meta", "segment_sets"}, self._read_choices)
        self._state.segments_changed.connect(self._mark_all)
        self._state.sound_changed.connect(self._mark_all)  # Exclusions open the sound again.
        self._state.lanes_changed.connect(self._mark_all)
        self._preview.changed.connect(self._mark_preview)
        self._read_choices()

    def scores(self) -> list[tuple[Lane, Score]]:
        """Of each lane that can be compared in this recording."""
        lanes = [self._preview.lane, *self._workspace.lanes.by_set.values()]
        pairs = ((lane, self._spans(lane)) for lane in lanes)
        rate_hz = self._workspace.view.rate_hz
        return [(lane, score(*both, rate_hz, self.rule)) for lane, both in pairs if both]

    def toggle_reference(self) -> None:
        active = self._state.active_set
        chosen = active.id if active and active != self.reference else None
        scoring.choose_reference(self._session.project, chosen)
        self._workspace.tools.show_panel(PANEL)

    def jump(self, direction: int) -> None:
        """To the next or previous place where the active set and the reference differ."""
        state, reference, recording = self._state, self.reference, self._state.require_recording()
        others = [item for item in state.lanes if item != reference]
        if reference is None or not others:
            self._workspace.tools.show_panel(PANEL)
            raise CoughLabError("Choose a reference under Score, and have another set beside it.")
        other = max(others, key=self._claim)
        here = disagreements(marks_of(self._workspace.lanes.by_set[other.id]).findings)
        at = state.span.start if state.span else state.cursor - 0.5
        ahead = [span for span in here[::direction] if (span.start - at) * direction > 0]
        if ahead:
            self._arrive(other, (recording.id, ahead[0]))
            return
        listed = self._workspace.recordings.table.rows[::direction]
        rest = listed[listed.index(recording) + 1 :] if recording in listed else listed
        project, rule, set_ids = self._session.project, self.rule, (reference.id, other.id)

        def search(progress: Progress) -> tuple[int, Span] | None:
            return scoring.first_disagreement(
                project, set_ids, rule, rest, backwards=direction < 0, progress=progress
            )

        title = "Looking for a disagreement"
        self._session.tasks.start(
            title, search, lambda found: self._arrive(other, found), key=_TASK
        )

    def _claim(self, item: SegmentSet) -> tuple[bool, bool, bool]:
        """The active set is compared, unless it has nothing to compare where another set has."""
        here = self._state.looked_at(item.id)
        anywhere = here or bool(sets.looked_at(self._session.project, item.id))
        return here, anywhere, item == self._state.active_set

    def _arrive(self, other: SegmentSet, place: tuple[int, Span] | None) -> None:
        if place is None:
            self._session.notices.tell(
                f"No more disagreements where both “{other.name}” and the reference have looked"
            )
            return
        self._state.activate(other.id)
        self._workspace.show_place(*place)
        found = marks_of(self._workspace.lanes.by_set[other.id]).findings
        start, end = place[1]
        inside = (verdict for span, verdict in found if start <= span.start and span.end <= end)
        verdicts = dict.fromkeys(verdict for verdict in inside if verdict != "matched")
        self._session.notices.tell(f"{other.name}: {' and '.join(verdicts)}")

    def _read_choices(self) -> None:
        project = self._session.project
        choices = scoring.reference_set(project), scoring.match_rule(project)
        if choices != (self.reference, self.rule):
            self.reference, self.rule = choices
            self._mark_all()

    def _spans(self, lane: Lane) -> tuple[list[Span], list[Span]] | None:
        """The reference's coughs and the lane's, if both have looked at this recording."""
        state, reference = self._state, self.reference
        if reference is None or lane.set_id == reference.id or not state.looked_at(reference.id):
            return None
        if not (
            self._preview.ready if lane is self._preview.lane else state.looked_at(lane.set_id)
        ):
            return None
        truth = scoring.cough_spans(state.segments.get(reference.id, []))
        found = scoring.cough_spans(lane.segments)
        return scoring.counted(truth, state.left_out), scoring.counted(found, state.left_out)

    def _mark(self, lane: Lane) -> None:
        both = self._spans(lane)
        found = findings(*both, self._workspace.view.rate_hz, self.rule) if both else []
        marks_of(lane).show(found)
        lane.has_marks = bool(found)
        lane.badge = "★ reference" if self.reference and lane.set_id == self.reference.id else ""
        lane.update()

    def _mark_preview(self) -> None:
        self._mark(self._preview.lane)
        self.changed.emit()

    def _mark_all(self) -> None:
        for lane in self._workspace.lanes.by_set.values():
            self._mark(lane)
        self._mark_preview()


def marks_of(lane: Lane) -> Marks:
    for overlay in lane.overlays:
        if isinstance(overlay, Marks):
            return overlay
    lane.overlays.append(marks := Marks())
    return marks
