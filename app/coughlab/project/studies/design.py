"""Studies, and the segments that they freeze as clips.

A study changes only when asked to, and a clip that has an answer never does.
"""

import json
import secrets
import uuid
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from coughlab.errors import CoughLabError
from coughlab.project.database import Project, now
from coughlab.project.segments import COUGH
from coughlab.project.sets import list_sets
from coughlab.settings import Value
from coughlab.version import __version__

DEFAULT_NAME = "Listening study"


@dataclass(frozen=True)
class Study:
    """A `fixed` study is offered no later segments. `per_set` and `recordings` are None for all."""

    id: int
    uuid: str
    name: str
    seed: int
    all_sets: bool
    fixed: bool = False
    per_set: int | None = None
    recordings: int | None = None
    repeat_share: float = 0.0
    imported_from: str | None = None


@dataclass(frozen=True)
class StudySet:
    """A segment set as it was when it joined the study. The set `set_id` may be gone."""

    id: int
    set_id: int | None
    name: str
    colour: int
    kind: str
    method: str
    settings: Mapping[str, Value]
    available: int | None = None
    """How many clips the sample was drawn from, if there was a sample."""


class Changes(NamedTuple):
    """What `update_study` would do.

    `added` counts segments that the study lacks. `outdated` counts clips without an answer whose
    segment has been moved, relabelled or deleted.
    """

    added: int
    outdated: int


_RATEABLE = f"segments.label = '{COUGH}' AND segments.end_sample > segments.start_sample"

OUTDATED = f"""clips.segment_id IS NOT NULL AND NOT EXISTS (
    SELECT 1 FROM segments WHERE segments.id = clips.segment_id AND {_RATEABLE}
    AND (segments.start_sample, segments.end_sample) = (clips.start_sample, clips.end_sample))"""
"""SQL that holds for a row of `clips` whose segment is no longer what was frozen."""

_DROPPABLE = f"""FROM clips WHERE study_set_id IN (SELECT id FROM study_sets WHERE study_id = ?)
    AND id NOT IN (SELECT clip_id FROM answers) AND {OUTDATED}"""

# Twin segments make one clip, and a segment that was rated and then moved is not asked again.
_LACKING = f"""
    SELECT frozen.id, recording_id, start_sample, end_sample, channel, min(segments.id)
    FROM segments JOIN recordings ON recordings.id = recording_id
    LEFT JOIN study_sets AS frozen ON frozen.set_id = segments.set_id AND frozen.study_id = ?
    WHERE {_RATEABLE} AND (frozen.id IS NOT NULL OR ?)
    AND NOT EXISTS (SELECT 1 FROM clips WHERE segment_id = segments.id AND study_set_id = frozen.id)
    AND NOT EXISTS (
        SELECT 1 FROM clips WHERE study_set_id = frozen.id AND recording_id = segments.recording_id
        AND start_sample = segments.start_sample AND end_sample = segments.end_sample)
    GROUP BY segments.set_id, recording_id, start_sample, end_sample"""


def list_studies(project: Project) -> list[Study]:
    """Oldest first."""
    rows = project.rows(
        "SELECT id, uuid, name, seed, all_sets, fixed, per_set, recordings, repeat_share,"
        " imported_from FROM studies ORDER BY id"
    )
    return [
        Study(number, key, name, seed, bool(every), bool(fixed), *rest)
        for number, key, name, seed, every, fixed, *rest in rows
    ]


def list_study_sets(project: Project, study: Study) -> list[StudySet]:
    sql = (
        "SELECT id, set_id, name, colour, kind, method, settings, available FROM study_sets"
        " WHERE study_id = ? ORDER BY kind != 'manual', id"
    )
    rows = project.rows(sql, study.id)
    return [
        StudySet(number, set_id, name, colour, kind, method, json.loads(settings), available)
        for number, set_id, name, colour, kind, method, settings, available in rows
    ]


def rateable_counts(project: Project) -> dict[int, int]:
    """How many clips each segment set would give, for the sets that would give any."""
    spans = "SELECT DISTINCT set_id, recording_id, start_sample, end_sample FROM segments"
    return dict(
        project.rows(f"SELECT set_id, count(*) FROM ({spans} WHERE {_RATEABLE}) GROUP BY 1")
    )


def create_study(
    project: Project,
    name: str = DEFAULT_NAME,
    *,
    set_ids: Collection[int] | None = None,
    seed: int | None = None,
) -> Study:
    """Freeze the cough segments of these sets, or of all. A name that is taken gets a number."""
    with project.transaction():
        taken = {study.name for study in list_studies(project)}
        project.write(
            "INSERT INTO studies (uuid, name, seed, all_sets, program_version, created_at)"
            " VALUES (?, ?, ?, ?, ?, ?)",
            str(uuid.uuid4()),
            _free_name(" ".join(name.split()) or DEFAULT_NAME, taken),
            secrets.randbits(31) if seed is None else seed,
            set_ids is None,
            __version__,
            now(),
        )
        study = list_studies(project)[-1]
        _freeze(project, study, set_ids)
        if not list_study_sets(project, study):
            raise CoughLabError("There are no cough segments to rate.")
        return study


def pending_changes(project: Project, study: Study) -> Changes:
    return Changes(
        project.value(f"SELECT count(*) FROM ({_LACKING})", study.id, study.all_sets),
        project.value(f"SELECT count(*) {_DROPPABLE}", study.id),
    )


def update_study(project: Project, study: Study) -> None:
    """Add the segments that the study lacks, and renew or drop its outdated, unrated clips."""
    with project.transaction():
        project.write(f"DELETE {_DROPPABLE}", study.id)
        project.write(
            "DELETE FROM study_sets WHERE study_id = ?"
            " AND id NOT IN (SELECT study_set_id FROM clips)"
            " AND set_id NOT IN (SELECT id FROM segment_sets)",
            study.id,
        )
        _freeze(project, study, None if study.all_sets else ())


def delete_study(project: Project, study: Study) -> None:
    """Remove a study that nobody has answered."""
    with project.transaction():
        if project.value(
            "SELECT 1 FROM answers JOIN clips ON clips.id = clip_id"
            " JOIN study_sets ON study_sets.id = study_set_id WHERE study_id = ? LIMIT 1",
            study.id,
        ):
            raise CoughLabError(f"“{study.name}” has answers, so it stays.")
        project.write("DELETE FROM studies WHERE id = ?", study.id)


def _freeze(project: Project, study: Study, joining: Collection[int] | None) -> None:
    """Let these sets join, or all, and give every set of the study the clips that it lacks."""
    members = list_study_sets(project, study)
    names = {member.name for member in members}
    outside = rateable_counts(project).keys() - {member.set_id for member in members}
    for found in list_sets(project):
        if found.id in outside and (joining is None or found.id in joining):
            names.add(name := _free_name(found.name, names))
            project.write(
                "INSERT INTO study_sets"
                " (study_id, name, set_id, colour, kind, method, settings, author, program_version)"
                " SELECT ?, ?, id, colour, kind, method, settings, author, program_version"
                " FROM segment_sets WHERE id = ?",
                study.id,
                name,
                found.id,
            )
    columns = "study_set_id, recording_id, start_sample, end_sample, channel, segment_id"
    project.write(f"INSERT INTO clips ({columns}) {_LACKING}", study.id, False)


def _free_name(name: str, taken: Collection[str]) -> str:
    candidates = (name if number == 1 else f"{name} {number}" for number in count(1))
    return next(candidate for candidate in candidates if candidate not in taken)
