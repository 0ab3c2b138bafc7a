"""Hear segments, and give some a right answer and a word of feedback."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from coughlab.project.clock import exact_place, ruler_start
from coughlab.project.studies.clips import ClipAudio, Lesson, as_clip, require_audio
from coughlab.project.studies.sampling import Candidate
from coughlab.ui.features.studies.audition import Audition
from coughlab.ui.kit.table import Column, Table
from coughlab.ui.kit.widgets import button, column, describe, label, row
from coughlab.ui.session import Session
from coughlab.wording import timestamp

_CHOICES = {None: "Not for practice", 1: "One cough", 0: "Not one cough"}
_TASK = "study.preview"
_ABOUT = (
    "Optional. Click a segment to hear it, and give it its right answer. Raters practise on these "
    "first and see your feedback. They are left out of the study’s clips and figures."
)


class PracticePicker(QWidget):
    changed = Signal()

    def __init__(self, session: Session, candidates: Sequence[Candidate]) -> None:
        super().__init__()
        self.lessons: dict[Candidate, Lesson] = {}
        self._session = session
        self._audition = Audition(session.player, self)
        self.table = Table("Segments for practice", self._columns())
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.set_rows(candidates)
        self.play = button("Play", self._play, "Hear the selected segment again")
        self.answer = QComboBox()
        self.answer.addItems(list(_CHOICES.values()))
        describe(self.answer, "Right answer")
        self.feedback = QLineEdit(placeholderText="Feedback, shown after the answer", maxLength=400)
        describe(self.feedback, "Feedback", "Why that is the right answer")
        self._about = label(_ABOUT, wrap=True, muted=True)
        controls = row(self.play, self.answer, self.feedback)
        self.setLayout(column(self._about, self.table, controls, margin=10))
        self.table.chosen.connect(self._select)
        self.answer.activated.connect(self._store)
        self.feedback.textEdited.connect(self._store)
        self._enable()

    def hush(self) -> None:
        self._session.tasks.cancel(_TASK)
        self._audition.pause()

    def _columns(self) -> list[Column[Candidate]]:
        sets, recordings = self._session.sets, self._session.recordings

        def seconds(clip: Candidate, samples: int) -> float:
            return samples / recordings[clip.recording_id].rate_hz

        @cache
        def clock(recording_id: int) -> datetime | None:
            return ruler_start(self._session.project, recordings[recording_id])

        def start(place: tuple[int, int]) -> str:
            key, sample = place
            return exact_place(recordings[key], sample, clock(key))

        def right(clip: Candidate) -> str | None:
            return _CHOICES[self.lessons[clip].label] if clip in self.lessons else None

        return [
            Column("Set", lambda clip: sets[clip.set_id].name),
            Column("Recording", lambda clip: recordings[clip.recording_id].name, stretch=True),
            Column("Start", lambda clip: (clip.recording_id, clip.start), start),
            Column("Length (s)", lambda clip: seconds(clip, clip.end - clip.start), timestamp),
            Column("Class", lambda clip: clip.label),
            Column("  Right answer  ", right),
        ]

    def _select(self, clips: list[Candidate]) -> None:
        lesson = self.lessons.get(clips[0]) if clips else None
        self.answer.setCurrentIndex(list(_CHOICES).index(lesson.label if lesson else None))
        self.feedback.setText(lesson.feedback if lesson else "")
        self._enable()
        self._play()

    def _enable(self) -> None:
        selected = bool(self.table.selected())
        self.play.setEnabled(selected)
        self.answer.setEnabled(selected)
        self.feedback.setEnabled(selected and self.answer.currentIndex() > 0)

    def _store(self) -> None:
        right, before = list(_CHOICES)[self.answer.currentIndex()], len(self.lessons)
        for clip in self.table.selected():
            if right is None:
                self.lessons.pop(clip, None)
            else:
                self.lessons[clip] = Lesson(right, self.feedback.text())
        self._enable()
        self.table.viewport().update()
        if len(self.lessons) != before:
            self.changed.emit()

    def _play(self) -> None:
        def play(audio: ClipAudio) -> None:
            self._audition.load(audio)
            self._audition.play()
            self._about.setText(self._audition.problem or _ABOUT)

        project = self._session.project
        if selected := self.table.selected():
            clip = as_clip(selected[0])
            self._session.tasks.start(
                "",
                lambda _: require_audio(project, clip),
                play,
                failed=self._about.setText,
                key=_TASK,
            )
