"""Add folders and find their coughs, one folder after another, as `coughlab add` does."""

import threading
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QFormLayout

from coughlab.progress import Progress, part
from coughlab.project.counts import preparing
from coughlab.project.counts.folders import LAYOUTS
from coughlab.project.segmenting import automatic_set, starting_settings
from coughlab.project.store.database import Project
from coughlab.segmenters.registry import METHODS, segmenter
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.pickers import Picker
from coughlab.ui.kit.widgets import describe, label
from coughlab.ui.session import Session
from coughlab.wording import counted

_TITLE = "Add recordings and find coughs"
_HINT = (
    "This runs in the background, after any folders that you added before. If it is stopped, add "
    "the folder again: only what is left is done."
)
_WAIT_S = 0.2


class _Job(NamedTuple):
    folder: Path
    join: bool
    day_first: bool | None
    layout: str | None
    method: str


def queue_folder(session: Session, turn: threading.Lock) -> None:
    """The job that holds `turn` is the one that runs."""
    folder = dialogs.ask_folder(session.window, _TITLE)
    if folder is None or (job := _ask(session, folder)) is None:
        return

    def work(progress: Progress) -> tuple[str, list[str]]:
        while not turn.acquire(timeout=_WAIT_S):
            progress(0)
        try:
            return _run(session.project, job, progress)
        finally:
            turn.release()

    def done(result: tuple[str, list[str]]) -> None:
        session.notices.tell(result[0])
        session.notices.warn(result[1])

    session.tasks.start(f"Finding coughs in {folder.name}", work, done)


def _ask(session: Session, folder: Path) -> _Job | None:
    join = QCheckBox("Make one recording of each folder's files")
    describe(join, "Join", "For recorders that cut a day into several files")
    dates = Picker("Dates in names", "How to read 03-04-2026 in the names of joined files")
    orders = ("Stop if unclear", None), ("Day first", True), ("Month first", False)
    dates.show_items(orders, None)
    dates.setEnabled(False)
    join.toggled.connect(dates.setEnabled)
    layout = Picker("Subjects", "Take each recording's subject and visit from its folders")
    layouts = ((text, key) for key, text in LAYOUTS.items())
    layout.show_items([("Not from folder names", None), *layouts], None)
    method = Picker("Method", "The method that looks for coughs, at its default settings")
    method.show_items(((segmenter(it).title, it) for it in METHODS), preparing.DEFAULT_METHOD)
    form = QFormLayout()
    form.addRow(join)
    for picker in (dates, layout, method):
        form.addRow(picker.accessibleName(), picker)
    parts = label(str(folder), wrap=True), form, label(_HINT, wrap=True, muted=True)
    if not dialogs.ask(session.window, _TITLE, *parts, verb="Start"):
        return None
    return _Job(
        folder, join.isChecked(), dates.currentData(), layout.currentData(), method.currentData()
    )


def _run(project: Project, job: _Job, progress: Progress) -> tuple[str, list[str]]:
    added = preparing.add_audio(
        project,
        [job.folder],
        join=job.join,
        day_first=job.day_first,
        layout=job.layout,
        progress=part(progress, 0, 50),
    )
    target = automatic_set(project, job.method, starting_settings(project, job.method))
    todo = preparing.still_to_do(project, target, added.ids)
    with closing(preparing.find_in_each(project, target, todo, progress=progress)) as outcomes:
        failures = [outcome.error for outcome in outcomes if outcome.error]
    finished = counted(len(todo) - len(failures), "recording")
    before = len(set(added.ids)) - len(todo)
    text = f"{job.folder.name}: found the coughs in {finished}"
    return text + f"; {before:,} done before" * bool(before), added.problems + failures
