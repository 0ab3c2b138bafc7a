"""Move what is stored of a recording onto its true times.

A project of format 1 counts samples without an AudioMoth's pauses or a video's delay.
"""

import json
from bisect import bisect_right
from collections.abc import Sequence

from coughlab.audio.file import open_audio
from coughlab.errors import CoughLabError
from coughlab.progress import Progress, unwatched
from coughlab.project.recordings import Recording, audio_path, get_recording
from coughlab.project.store.database import Project
from coughlab.project.store.history import History

_SOUNDS = ("segments", "rejections", "candidates", "clips", "practice_sources")
_PERIODS = ("periods", "excluded_stretches")


class TrueTimes:
    """`shifts` are as those of an `AudioFile`."""

    def __init__(self, shifts: Sequence[tuple[int, int]], frames: int) -> None:
        self._shifts, self.frames = shifts, frames

    def edge(self, at: int) -> int:
        """A period that began with the recording still does."""
        return at and at + self._shift_at(at)

    def shift(self, start: int, end: int) -> int:
        """A label keeps its length, and moves with the sound that its middle lies in."""
        return min(self._shift_at((start + end) // 2), self.frames - end)

    def _shift_at(self, at: int) -> int:
        return self._shifts[bisect_right(self._shifts, at, key=lambda it: it[0]) - 1][1]


def true_times(
    project: Project, recording: Recording, *, progress: Progress = unwatched
) -> TrueTimes:
    with open_audio(audio_path(project, recording), progress=progress) as audio:
        if not audio.shifts or audio.frames - audio.shifts[-1][1] != recording.frames:
            raise CoughLabError(f"{recording.name}: its times need no correction")
        return TrueTimes(audio.shifts, audio.frames)


def correct_times(history: History, recording: Recording, times: TrueTimes) -> None:
    """One step that can be undone. Every label and clip stays on its sound."""
    project, key = history.project, recording.id
    with history.step("Correct the times"):
        if get_recording(project, key).frames != recording.frames:
            raise CoughLabError(f"{recording.name}: its times are already corrected")
        _move_tiles(project, key, times)
        for table in _SOUNDS:
            voiced = ", voiced_sample = voiced_sample + ?1" * (table == "segments")
            project.write_many(
                f"UPDATE {table} SET start_sample = start_sample + ?1,"
                f" end_sample = end_sample + ?1{voiced} WHERE id = ?2",
                [(times.shift(start, end), row) for row, start, end in _spans(project, table, key)],
            )
        for table in _PERIODS:
            project.write_many(
                f"UPDATE {table} SET start_sample = ?, end_sample = ? WHERE id = ?",
                [(times.edge(a), times.edge(b), row) for row, a, b in _spans(project, table, key)],
            )
        if kept := project.value("SELECT kept FROM reductions WHERE recording_id = ?", key):
            moved = json.dumps([list(map(times.edge, span)) for span in json.loads(kept)])
            project.write("UPDATE reductions SET kept = ? WHERE recording_id = ?", moved, key)
        project.write("UPDATE recordings SET frames = ? WHERE id = ?", times.frames, key)


def _spans(project: Project, table: str, recording_id: int) -> list[tuple[int, int, int]]:
    """The latest first, so that no clip moves onto one that has yet to move."""
    return project.rows(
        f"SELECT id, start_sample, end_sample FROM {table} WHERE recording_id = ?"
        " ORDER BY start_sample DESC",
        recording_id,
    )


def _move_tiles(project: Project, recording_id: int, times: TrueTimes) -> None:
    """A tile of a review is named by the start of its first candidate."""
    spans = _spans(project, "candidates", recording_id)
    starts = {start: start + times.shift(start, end) for _, start, end in spans}
    for table in ("candidates", "draws"):
        sql = f"SELECT id, tile FROM {table} WHERE recording_id = ? AND tile NOT NULL"
        tiles = project.rows(sql, recording_id)
        moved = [(starts.get(tile, times.edge(tile)), row) for row, tile in tiles]
        project.write_many(f"UPDATE {table} SET tile = ? WHERE id = ?", moved)
