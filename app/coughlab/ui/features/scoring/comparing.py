"""Run the methods at their default settings, and show how each scores."""

from coughlab.errors import CoughLabError
from coughlab.progress import Progress, part
from coughlab.project import sets
from coughlab.project.counts.preparing import still_to_do
from coughlab.project.scoring import reference_set
from coughlab.project.segmenting import automatic_set, run_segmenter, starting_settings
from coughlab.ui.features.scoring import PAGE
from coughlab.ui.session import Session

_METHODS = ("hysteresis", "rms", "learned")


def compare_methods(session: Session) -> None:
    """Only where the reference has looked, and only what has not been run before."""
    project = session.project
    if (reference := reference_set(project)) is None:
        raise CoughLabError("Import or mark some coughs first, and make that set the reference.")
    labelled = sets.looked_at(project, reference.id)
    targets = [automatic_set(project, name, starting_settings(project, name)) for name in _METHODS]

    def work(progress: Progress) -> list[str]:
        return [
            problem
            for done, target in enumerate(targets)
            for problem in run_segmenter(
                project,
                target,
                still_to_do(project, target, labelled),
                progress=part(progress, done, len(targets)),
            )
        ]

    def show(problems: list[str]) -> None:
        if session.actions.workspace != "Listen":
            session.results_wanted.emit(PAGE)
            session.notices.warn(problems)

    session.tasks.start("Comparing the methods", work, show, key="comparing")
