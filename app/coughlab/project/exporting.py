"""Cut a project's segments out of their recordings."""

from collections.abc import Iterable
from pathlib import Path

from coughlab.audio.clips import Clip, export_clips
from coughlab.progress import Progress, unwatched
from coughlab.project.database import Project
from coughlab.project.recordings import list_recordings, locate
from coughlab.project.segments import Segment
from coughlab.project.sets import list_sets


def export_segments(
    project: Project,
    segments: Iterable[Segment],
    folder: Path,
    *,
    overwrite: bool = False,
    progress: Progress = unwatched,
) -> list[str]:
    """One WAV for each segment, and an index. Gives a line for each recording that failed."""
    segments = list(segments)
    wanted = {item.recording_id for item in segments}
    paths = {
        item.id: locate(project, item) for item in list_recordings(project) if item.id in wanted
    }
    names = {item.id: item.name for item in list_sets(project)}
    clips = [
        Clip(
            paths[item.recording_id],
            item.span,
            names[item.set_id],
            {"class": item.label, "note": item.note},
        )
        for item in segments
    ]
    return export_clips(clips, folder, overwrite=overwrite, progress=progress)
