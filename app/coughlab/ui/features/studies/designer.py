"""Ask what a new study should hold. Enter alone takes every clip of every set."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QWidget,
)

from coughlab.progress import Progress
from coughlab.project.studies import design, sampling
from coughlab.project.studies.clips import practice_clip
from coughlab.project.studies.design import Study
from coughlab.project.studies.sampling import Candidate
from coughlab.ui.features.studies.practice_picker import PracticePicker
from coughlab.ui.features.studies.recording_picker import RecordingPicker
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.tabs import FlatTabs
from coughlab.ui.kit.theme import swatch
from coughlab.ui.kit.widgets import column, describe, heading, holding, label, row, scrolling
from coughlab.ui.session import Session
from coughlab.wording import counted

_VERB = "Create"
_ABOUT = (
    "A study takes the cough segments as they are now; later edits do not change it. "
    "Raters see its name, but no set’s or recording’s."
)


class Designer(QWidget):
    def __init__(self, session: Session, candidates: Sequence[Candidate]) -> None:
        super().__init__()
        self._session, self._candidates = session, candidates
        self._pools = sampling.eligible(candidates)
        self.name = QLineEdit(design.DEFAULT_NAME, maxLength=100)
        describe(self.name, "Name of the study")
        self.name.selectAll()
        self.sets = {key: QCheckBox() for key in session.sets if key in self._pools}
        for key, box in self.sets.items():
            box.setIcon(swatch(session.sets[key].colour))
            box.setChecked(True)
            box.toggled.connect(self._summarise)
        self.sample = QCheckBox("A random sample of at most")
        describe(self.sample, "Sample", "Rate some clips of each set instead of all")
        self.per_set = QSpinBox(minimum=1, maximum=1_000_000, value=100, suffix=" clips per set")
        describe(self.per_set, "Clips per set", "A set with fewer clips gives all that it has")
        self.repeats = QSpinBox(maximum=100, singleStep=5, suffix=" % of the clips")
        describe(self.repeats, "Hidden repeats", "Heard twice, to measure each rater’s consistency")
        self.seed = QSpinBox(maximum=2**31 - 1, value=design.new_seed())
        describe(self.seed, "Seed", "The same seed draws the same sample and the same repeats")
        self.recordings = RecordingPicker(session, candidates)
        self.practice = PracticePicker(session, candidates)
        self.summary = heading()
        self.summary.setWordWrap(True)
        self._build()
        for changed in (self.sample.toggled, self.per_set.valueChanged, self.repeats.valueChanged):
            changed.connect(self._summarise)
        self.recordings.changed.connect(self._recount)
        self.practice.changed.connect(self._recount)
        self._summarise()

    def ask(self) -> Callable[[Progress], Study] | None:
        """The work that makes the study, to run off the GUI thread."""
        accepted = dialogs.ask(self._session.window, "New study", self, verb=_VERB)
        self.practice.hush()
        return self._work() if accepted else None

    def sizeHint(self) -> QSize:
        return QSize(660, min(470, self._session.window.height() - 80))

    def _build(self) -> None:
        form = QFormLayout()
        form.addRow("Clips", row(self.sample, self.per_set, None))
        form.addRow("Hidden repeats", row(self.repeats, None))
        form.addRow("Seed", row(self.seed, None))
        sets = scrolling(holding(column(*self.sets.values(), None)))
        self.tabs = FlatTabs("Parts of the design")
        page = column(label("Segment sets to compare"), sets, form, margin=10)
        self.tabs.addTab(holding(page), "Sets and clips")
        self.tabs.addTab(self.recordings, "Recordings")
        self.tabs.addTab(self.practice, "Practice")
        about = label(_ABOUT, wrap=True, muted=True)
        self.setLayout(column(row(label("Name"), self.name), about, self.tabs, self.summary))
        self.setMinimumWidth(660)

    def _chosen_sets(self) -> list[int]:
        return [key for key, box in self.sets.items() if box.isChecked()]

    def _per_set(self) -> int | None:
        return self.per_set.value() if self.sample.isChecked() else None

    def _sizes(self) -> list[int]:
        sizes = (len(self._pools.get(key, ())) for key in self._chosen_sets())
        return [min(size, self._per_set() or size) for size in sizes]

    def _recount(self) -> None:
        self._pools = sampling.eligible(
            self._candidates, recording_ids=self.recordings.chosen(), practice=self.practice.lessons
        )
        self._summarise()

    def _summarise(self) -> None:
        self.per_set.setEnabled(self.sample.isChecked())
        for key, box in self.sets.items():
            clips = counted(len(self._pools.get(key, ())), "clip")
            box.setText(f"{self._session.sets[key].name} ({clips})".replace("&", "&&"))
        sizes, share = self._sizes(), self.repeats.value() / 100
        parts = [counted(sum(sizes), "clip")]
        if repeats := sum(sampling.repeat_count(size, share) for size in sizes):
            parts.append(f"and {counted(repeats, 'hidden repeat')}")
        text = f"Each rater hears {' '.join(parts)}"
        if lessons := len(self.practice.lessons):
            text += f", after {counted(lessons, 'practice clip')}"
        self.summary.setText(
            f"{text}." if any(sizes) else "No clips: choose at least one set and one recording."
        )
        self._allow_creating()

    def _allow_creating(self) -> None:
        for create in self.window().findChildren(QPushButton):
            if create.text() == _VERB:
                create.setEnabled(any(self._sizes()))

    def _work(self) -> Callable[[Progress], Study]:
        project, name, seed = self._session.project, self.name.text(), self.seed.value()
        set_ids, recording_ids = self._chosen_sets(), self.recordings.chosen()
        per_set, share = self._per_set(), self.repeats.value() / 100
        lessons, every_set = dict(self.practice.lessons), len(set_ids) == len(self.sets)
        return lambda _: design.create_study(
            project,
            name,
            set_ids=None if every_set else set_ids,
            recording_ids=recording_ids,
            per_set=per_set,
            repeat_share=share,
            practice=[practice_clip(project, clip, *lesson) for clip, lesson in lessons.items()],
            seed=seed,
        )
