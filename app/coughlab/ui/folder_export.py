"""Export into a folder in the background, asking before anything there is replaced."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from coughlab.files import AlreadyExists
from coughlab.progress import Progress
from coughlab.ui.kit import dialogs
from coughlab.ui.session import Session
from coughlab.wording import counted

T = TypeVar("T")


def export_with_consent(
    session: Session,
    export: Callable[..., T],
    done: Callable[[T], object],
    *,
    activity: str,
    title: str,
    question: Callable[[AlreadyExists], str],
) -> None:
    """`export` takes `overwrite` and `progress`, and must refuse before it writes anything."""

    def start(overwrite: bool) -> None:
        def work(progress: Progress) -> T | AlreadyExists:
            try:
                return export(overwrite=overwrite, progress=progress)
            except AlreadyExists as error:
                return error

        session.tasks.start(activity, work, finish)

    def finish(result: T | AlreadyExists) -> None:
        if not isinstance(result, AlreadyExists):
            done(result)
        elif dialogs.confirm(session.window, title, question(result), "Replace"):
            start(overwrite=True)

    start(overwrite=False)


def tell_clips_written(session: Session, count: int, folder: Path, problems: list[str]) -> None:
    session.notices.warn(problems)
    written = "the other clips" if problems else counted(count, "clip")
    session.notices.tell(f"Wrote {written} and index.csv to {folder}")
