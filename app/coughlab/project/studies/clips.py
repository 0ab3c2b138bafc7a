"""A study's clips, and their audio."""

from typing import NamedTuple

from coughlab.audio.discovery import fingerprint
from coughlab.errors import CoughLabError, explain
from coughlab.progress import Progress, unwatched
from coughlab.project.database import Project
from coughlab.project.recordings import get_recording, open_recording
from coughlab.project.studies.design import Study
from coughlab.sound import Samples

LONGEST_S = 30
"""Only this much of a clip is read and played: a segment can be hours long."""


class Clip(NamedTuple):
    id: int
    study_set_id: int
    recording_id: int
    start: int
    end: int
    channel: int | None


class ClipAudio(NamedTuple):
    """What a rater gets of a clip. `duration_s` is the whole clip's, even past `LONGEST_S`."""

    samples: Samples
    rate_hz: int
    duration_s: float


class Unplayable(NamedTuple):
    """Why a clip cannot be read, and whether that goes for its whole recording."""

    reason: str
    whole_recording: bool


def list_clips(project: Project, study: Study) -> list[Clip]:
    rows = project.rows(
        "SELECT clips.id, study_set_id, recording_id, start_sample, end_sample, channel FROM clips"
        " JOIN study_sets ON study_sets.id = study_set_id WHERE study_id = ? ORDER BY clips.id",
        study.id,
    )
    return list(map(Clip._make, rows))


def count_clips(project: Project, study: Study) -> int:
    sql = "SELECT count(*) FROM clips JOIN study_sets ON study_sets.id = study_set_id"
    return int(project.value(f"{sql} WHERE study_id = ?", study.id))


def read_clip(
    project: Project, clip: Clip, *, progress: Progress = unwatched
) -> ClipAudio | Unplayable:
    """The clip's samples, unless its audio is missing, damaged or not what the project knows."""
    confirmed = False
    try:
        recording = get_recording(project, clip.recording_id)
        with open_recording(project, recording, progress=progress) as audio:
            if fingerprint(audio.path) != recording.fingerprint:
                raise CoughLabError(f"{audio.path}: has changed since it joined the project")
            confirmed = True
            end = min(clip.end, clip.start + LONGEST_S * audio.rate_hz)
            samples = audio.sound(clip.channel).read(clip.start, end)
    except (CoughLabError, OSError) as error:
        return Unplayable(explain(error), whole_recording=not confirmed)
    return ClipAudio(samples, audio.rate_hz, (clip.end - clip.start) / audio.rate_hz)
