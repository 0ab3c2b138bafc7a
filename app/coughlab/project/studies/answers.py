"""Raters and their answers. Answers are only ever added: the last for a clip counts."""

import unicodedata
from typing import NamedTuple

from coughlab.errors import CoughLabError
from coughlab.project.database import Project, now
from coughlab.project.studies.design import Study

_OF_STUDY = (
    "JOIN raters ON raters.id = rater_id JOIN clips ON clips.id = clip_id"
    " JOIN study_sets ON study_sets.id = study_set_id WHERE study_id = ?"
)


class Answer(NamedTuple):
    """`label` is 1 for exactly one cough. `response_s` runs from when the clip began to play."""

    clip_id: int
    label: int
    response_s: float | None = None
    replays: int = 0


def rater_key(name: str) -> str:
    """What identifies a rater: the name, whatever its case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def rater_name(project: Project, typed: str) -> str:
    """The name as the project already spells it, or else tidied."""
    if not rater_key(typed):
        raise CoughLabError("Type your name first, so that your answers are kept as yours.")
    known = project.value("SELECT name FROM raters WHERE key = ?", rater_key(typed))
    return known or " ".join(typed.split())


def store_answer(project: Project, rater: str, answer: Answer) -> None:
    """Add an answer. A rater joins the project with their first one."""
    with project.transaction():
        key = rater_key(rater)
        rater_id = project.value("SELECT id FROM raters WHERE key = ?", key) or project.write(
            "INSERT INTO raters (name, key) VALUES (?, ?)", rater_name(project, rater), key
        )
        project.write(
            "INSERT INTO answers (clip_id, label, response_s, replays, rater_id, answered_at)"
            " VALUES (?, ?, ?, ?, ?, ?)",
            *answer,
            rater_id,
            now(),
        )


def answer_history(project: Project, study: Study, rater: str) -> list[Answer]:
    """Every answer that the rater has given in the study, oldest first."""
    rows = project.rows(
        f"SELECT clip_id, label, response_s, replays FROM answers {_OF_STUDY}"
        " AND raters.key = ? ORDER BY answers.id",
        study.id,
        rater_key(rater),
    )
    return list(map(Answer._make, rows))


def rated_counts(project: Project, study: Study) -> dict[str, int]:
    """How many clips each rater of the study has answered, in the order that raters joined."""
    rows = project.rows(
        f"SELECT raters.name, count(DISTINCT clip_id) FROM answers {_OF_STUDY}"
        " GROUP BY raters.id ORDER BY raters.id",
        study.id,
    )
    return dict(rows)
