"""Ask which stretches of dead signal to exclude, and how a date in a name is meant."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from coughlab.audio.starts import Start
from coughlab.project.clock import place_text
from coughlab.project.recordings import Recording
from coughlab.sound import Span
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.widgets import describe, label
from coughlab.wording import duration

_DEAD = (
    "The recorder got no signal here. Excluded time is in neither the count nor the hours.\n\n"
    "Do not exclude it if your recorder stores silence whenever the room is quiet: "
    "it was still listening."
)


def ask_dead_stretches(
    parent: QWidget, recording: Recording, spans: Sequence[Span]
) -> list[Span] | None:
    choices = QListWidget()
    describe(choices, "Periods to exclude")
    choices.setMaximumHeight(160)
    for start, end in spans:
        times = f"{place_text(recording, start)} to {place_text(recording, end)}"
        item = QListWidgetItem(f"{times} ({duration((end - start) / recording.rate_hz)})", choices)
        item.setCheckState(Qt.CheckState.Checked)
    if not dialogs.ask(parent, "Dead signal", label(_DEAD, wrap=True), choices, verb="Exclude"):
        return None
    ticked = (choices.item(row).checkState() == Qt.CheckState.Checked for row in range(len(spans)))
    return [span for span, wanted in zip(spans, ticked, strict=True) if wanted]


def ask_date(parent: QWidget, name: str, starts: Sequence[Start]) -> Start | None:
    answers = {f"{start.local.day} {start.local:%B %Y}": start for start in starts}
    answer = dialogs.choose(parent, "Date of the recording", f"Which date is {name}?", [*answers])
    return answers[answer] if answer else None
