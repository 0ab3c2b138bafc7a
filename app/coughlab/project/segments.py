"""Reading and writing segments. The rules of editing are in `edits`."""

from collections.abc import Iterable
from typing import NamedTuple

from coughlab.project.database import Project
from coughlab.sound import Span

COUGH = "cough"
"""The one class that is counted and scored."""


class Segment(NamedTuple):
    """Samples `start` up to `end` of a recording. `voiced` is where the voiced phase begins."""

    set_id: int
    recording_id: int
    start: int
    end: int
    label: str = COUGH
    note: str = ""
    voiced: int | None = None
    confidence: float | None = None
    id: int = 0

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


_COLUMNS = "set_id, recording_id, start_sample, end_sample, label, note, voiced_sample, confidence"
_INSERT = f"INSERT INTO segments ({_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?)"


def list_segments(
    project: Project,
    *,
    set_id: int | None = None,
    recording_id: int | None = None,
    label: str | None = None,
) -> list[Segment]:
    """The segments that pass every filter given, by recording and then by time."""
    filters = {"set_id": set_id, "recording_id": recording_id, "label": label}
    given = {column: value for column, value in filters.items() if value is not None}
    rows = project.rows(
        f"SELECT {_COLUMNS}, id FROM segments"
        f" WHERE {' AND '.join(f'{column} = ?' for column in given) or 'TRUE'}"
        " ORDER BY recording_id, start_sample, end_sample, id",
        *given.values(),
    )
    return list(map(Segment._make, rows))


def count_coughs(project: Project, set_id: int) -> dict[int, int]:
    """Coughs per recording, for the recordings where the set has any."""
    sql = "SELECT recording_id, count(*) FROM segments WHERE set_id = ? AND label = ? GROUP BY 1"
    return dict(project.rows(sql, set_id, COUGH))


def add_segment(project: Project, segment: Segment) -> Segment:
    return segment._replace(id=project.write(_INSERT, *segment[:-1]))


def add_segments(project: Project, segments: Iterable[Segment]) -> None:
    project.write_many(_INSERT, (segment[:-1] for segment in segments))


def update_segments(project: Project, segments: Iterable[Segment]) -> None:
    sql = f"UPDATE segments SET ({_COLUMNS}) = (?, ?, ?, ?, ?, ?, ?, ?) WHERE id = ?"
    project.write_many(sql, segments)


def delete_segments(project: Project, segments: Iterable[Segment]) -> None:
    project.write_many("DELETE FROM segments WHERE id = ?", ((item.id,) for item in segments))
