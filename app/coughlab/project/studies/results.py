"""What a study's stored answers say, set by set, and what the figures leave out."""

from dataclasses import dataclass

from coughlab.project.database import Project
from coughlab.project.ratings import study_ratings
from coughlab.project.studies.answers import rated_counts
from coughlab.project.studies.design import (
    OUTDATED,
    Study,
    StudySet,
    list_study_sets,
    pending_changes,
)
from coughlab.stats.agreement import SetAgreement, summarise, summarise_set
from coughlab.wording import counted


@dataclass(frozen=True)
class SetResult:
    """`clips` counts rated and unrated ones; `outdated`, rated ones whose segment has changed."""

    set: StudySet
    clips: int
    outdated: int
    figures: SetAgreement

    def notes(self) -> list[str]:
        """A sentence for each thing that a reader of the figures must know."""
        figures, notes = self.figures, []
        if figures.items and (unrated := self.clips - figures.items):
            notes.append(f"Every figure leaves out {counted(unrated, 'clip')} with no answer yet.")
        if figures.ties:
            notes.append(f"Precision leaves out {counted(figures.ties, 'clip')} with a tied vote.")
        if figures.left_out and figures.kappa_items:
            notes.append(
                f"Kappa leaves out {counted(figures.left_out, 'clip')} that not every rater has "
                f"rated, and rests on {counted(figures.kappa_items, 'clip')}."
            )
        if figures.kappa_note:
            notes.append(figures.kappa_note)
        if self.outdated:
            notes.append(
                f"Edited or deleted since the study was made, and counted as heard: "
                f"{counted(self.outdated, 'segment')}."
            )
        return notes


@dataclass(frozen=True)
class StudyResults:
    """`rated` holds the number of clips that each rater has answered.

    `lacking` counts the cough segments that have been added since the study was made.
    """

    study: Study
    sets: list[SetResult]
    rated: dict[str, int]
    lacking: int

    @property
    def clips(self) -> int:
        return sum(result.clips for result in self.sets)


def study_results(project: Project, study: Study) -> StudyResults:
    figures = summarise(study_ratings(project, study))
    changed = f"id IN (SELECT clip_id FROM answers) AND {OUTDATED}"
    sql = f"SELECT count(*), count(*) FILTER (WHERE {changed}) FROM clips WHERE study_set_id = ?"
    results = []
    for member in list_study_sets(project, study):
        [(clips, outdated)] = project.rows(sql, member.id)
        found = figures.get(member.name) or summarise_set([])
        results.append(SetResult(member, clips, outdated, found))
    lacking = pending_changes(project, study).added
    return StudyResults(study, results, rated_counts(project, study), lacking)
