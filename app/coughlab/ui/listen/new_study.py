"""Ask what a new study should hold."""

from PySide6.QtWidgets import QCheckBox, QLineEdit

from coughlab.errors import CoughLabError
from coughlab.project.studies.design import DEFAULT_NAME, rateable_counts
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.theme import swatch
from coughlab.ui.kit.widgets import label
from coughlab.ui.session import Session
from coughlab.wording import counted


def ask_new_study(session: Session) -> tuple[str, list[int] | None] | None:
    """The study's name and its sets' ids, which are None if every set was chosen."""
    counts = rateable_counts(session.project)
    if not counts:
        raise CoughLabError("There are no cough segments to rate. Make some in Inspect first.")
    name = QLineEdit(DEFAULT_NAME)
    name.setAccessibleName("Name of the study")
    name.selectAll()
    boxes = {}
    for found in session.sets.values():
        if found.id in counts:
            text = f"{found.name} ({counted(counts[found.id], 'clip')})".replace("&", "&&")
            boxes[found.id] = box = QCheckBox(text)
            box.setIcon(swatch(found.colour))
            box.setChecked(True)
    about = (
        "A study takes these sets’ cough segments as they are now. Other studies stay as they are."
    )
    parts = label("Name"), name, label(about, wrap=True), *boxes.values()
    if not dialogs.ask(session.window, "New study", *parts, verb="Create"):
        return None
    chosen = [set_id for set_id, box in boxes.items() if box.isChecked()]
    if not chosen:
        raise CoughLabError("A study needs at least one segment set.")
    return name.text(), None if len(chosen) == len(boxes) else chosen
