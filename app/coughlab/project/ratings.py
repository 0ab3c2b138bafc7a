"""A project's stored answers, as the statistics take them."""

from dataclasses import replace

from coughlab.project.database import Project
from coughlab.project.studies.design import Study, list_studies
from coughlab.stats.agreement import Rating


def study_ratings(project: Project, study: Study) -> list[Rating]:
    """Each rater's last answer for each clip. A clip is named for its recording and samples."""
    rows = project.rows(
        "SELECT study_sets.name, recordings.name, start_sample, end_sample, raters.name, label"
        " FROM current_answers JOIN raters ON raters.id = rater_id"
        " JOIN clips ON clips.id = clip_id JOIN recordings ON recordings.id = recording_id"
        " JOIN study_sets ON study_sets.id = study_set_id WHERE study_id = ?"
        " ORDER BY kind != 'manual', study_sets.id, clips.id, raters.id",
        study.id,
    )
    return [
        Rating(set_name, f"{recording}:{start}-{end}", rater, label, recording)
        for set_name, recording, start, end, rater, label in rows
    ]


def current_ratings(project: Project) -> list[Rating]:
    """The ratings of every study.

    Studies are never pooled: where several have answers, a set is named `study: set`.
    """
    rated = {
        study.name: ratings
        for study in list_studies(project)
        if (ratings := study_ratings(project, study))
    }
    return [
        replace(rating, set_name=f"{name}: {rating.set_name}") if len(rated) > 1 else rating
        for name, ratings in rated.items()
        for rating in ratings
    ]
