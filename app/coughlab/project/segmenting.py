"""Run a segmenter on a project's recordings and keep what it finds.

An automatic set is one method at one setting. Other settings make another set, so a run
never changes what an earlier one found. What the learned method finds under its threshold is kept
beside the set, for review.
"""

from collections.abc import Sequence

from coughlab.progress import Progress, unwatched
from coughlab.project import segments, sets
from coughlab.project.recorded import counts_at, left_out
from coughlab.project.recordings import Recording, measure_and_store
from coughlab.project.review.candidates import FAINTEST, store_faint
from coughlab.project.segments import Segment
from coughlab.project.sets import SegmentSet
from coughlab.project.store.database import Project
from coughlab.segmenters.protocol import Detection
from coughlab.segmenters.registry import segmenter
from coughlab.settings import Settings
from coughlab.sound import Sound
from coughlab.weights import FIRST_BUILT_IN, is_built_in


def starting_settings(project: Project, method: str) -> Settings:
    """A method's defaults, but with the built-in model that this project used last.

    A change between visits must not come from a change of model. The first edition is not kept,
    for it takes everyday sound for coughs.
    """
    used = (
        str(item.settings["model"])
        for item in reversed(sets.list_sets(project))
        if item.method == method == "learned" and sets.covered(project, item.id)
    )
    kept = next((model for model in used if is_built_in(model) and model != FIRST_BUILT_IN), "")
    return segmenter(method).settings_type.from_values({"model": kept} if kept else {})


def find_automatic_set(project: Project, method: str, settings: Settings) -> SegmentSet | None:
    for found in sets.list_sets(project):
        if (found.kind, found.method, found.settings) == ("automatic", method, settings.values()):
            return found
    return None


def automatic_set(project: Project, method: str, settings: Settings) -> SegmentSet:
    """The set of this method at these settings, made if need be and named for what differs."""
    specs = settings.specs()
    changed = [
        f"{specs[name].label.lower()} {specs[name].show(value)}"
        for name, value in settings.values().items()
        if value != specs[name].default
    ]
    name = f"{method} ({', '.join(changed)})" if changed else method
    with project.transaction():
        return find_automatic_set(project, method, settings) or sets.create_set(
            project, name, "automatic", method=method, settings=settings.values()
        )


def run_segmenter(
    project: Project,
    target: SegmentSet,
    recordings: Sequence[Recording],
    *,
    progress: Progress = unwatched,
) -> list[str]:
    """Fill an automatic set. Gives a line for each recording that failed.

    Recordings finished before a cancellation are kept.
    """
    method = segmenter(target.method)
    settings = method.settings_type.from_values(target.settings)

    def measure(sound: Sound, progress: Progress) -> list[list[Detection]]:
        if target.method != "learned":
            return [method.segment(sound, settings, progress=progress), []]
        trial = method.trial(sound)  # It listens once for both.
        found = trial.segment(settings, progress=progress)
        keenest = {**target.settings, "sensitivity": 1 - FAINTEST}
        all_heard = trial.segment(method.settings_type.from_values(keenest))
        return [found, sorted(set(all_heard) - set(found))]

    def store(recording: Recording, measured: list[list[Detection]]) -> None:
        found, faint = measured
        store_detections(project, target.id, recording.id, found)
        store_faint(project, target.id, recording.id, faint)

    return measure_and_store(project, recordings, measure, store, progress=progress)


def store_detections(
    project: Project, set_id: int, recording_id: int, detections: Sequence[Detection]
) -> None:
    """Make these the set's segments in the recording.

    Segments with ratings stay, and so do those in excluded time, which may be taken back.
    """
    found = {(item.start, item.end): item for item in detections}
    with project.transaction():
        old = segments.list_segments(project, set_id=set_id, recording_id=recording_id)
        out = left_out(project, recording_id)
        gone = [it for it in old if it.span not in found and not counts_at(out, it.start)]
        if gone:
            rated = {item for (item,) in project.rows("SELECT id FROM rated_segments")}
            segments.delete_segments(project, (item for item in gone if item.id not in rated))
        kept = {item.span for item in old}
        segments.add_segments(
            project,
            (
                Segment(set_id, recording_id, item.start, item.end, confidence=item.confidence)
                for span, item in found.items()
                if span not in kept
            ),
        )
        sets.mark_covered(project, set_id, recording_id)
