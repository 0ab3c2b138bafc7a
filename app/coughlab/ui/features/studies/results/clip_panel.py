"""One reviewed clip: its waveform, its sound and each rater's answer."""

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QWidget

from coughlab.project.studies.answers import REASONS
from coughlab.project.studies.clips import ClipAudio, Unplayable, read_clip
from coughlab.project.studies.decisions import ReviewedClip
from coughlab.results.studies.clips import OUTCOMES, clip_name, outcome
from coughlab.ui.features.studies.audition import Audition
from coughlab.ui.kit.widgets import Part, column, heading, holding, label, scrolling
from coughlab.ui.session import Session
from coughlab.ui.timeline.clip_view import ClipView

_TASK = "results.clip"
_IMPORTED = "These ratings were imported without audio."


class ClipPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.item: ReviewedClip | None = None
        self.audition = Audition(session.player, self)
        self.name, self.problem, self.answers = heading(), label(wrap=True), label(wrap=True)
        self.name.setWordWrap(True)
        for text in (self.name, self.problem):
            text.setMinimumWidth(1)
        self.waveform = ClipView()
        self.waveform.setMaximumHeight(190)
        self.audition.moved.connect(self.waveform.set_playhead)
        self.audition.changed.connect(lambda: self._say(self.audition.problem))
        self._controls = column()
        answers = scrolling(holding(column(self.answers, None)))
        self.setLayout(column(self.name, self.waveform, self.problem, self._controls, answers))
        session.closing.connect(self.audition.pause)
        self.show_clip(None)

    def add_controls(self, *parts: Part) -> None:
        self._controls.addLayout(column(*parts))

    def show_clip(self, item: ReviewedClip | None, *, play: bool = False) -> None:
        same = item and self.item and item.clip == self.item.clip
        self.item = item
        self.name.setText(f"{clip_name(item)}  ·  {item.set.name}" if item else "Select a clip")
        self.answers.setText(_answers(item) if item else "")
        if same:
            return
        session, imported = self._session, bool(item and not item.clip.recording_id)
        session.tasks.cancel(_TASK)
        self.audition.load(None)
        self.waveform.show_samples(None, 1)
        self.waveform.setVisible(not imported)
        self._say(_IMPORTED if imported else None)
        if item and not imported:
            project, clip = session.project, item.clip
            session.tasks.start(
                "",
                lambda progress: read_clip(project, clip, progress=progress),
                lambda audio: self._load(audio, play),
                key=_TASK,
            )

    def toggle(self) -> None:
        if self.audition.playing:
            self.audition.pause()
        else:
            self.audition.play()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.audition.pause()

    def _load(self, audio: ClipAudio | Unplayable, play: bool) -> None:
        if isinstance(audio, Unplayable):
            self._say(audio.reason)
            return
        self.audition.load(audio)
        self.waveform.show_samples(audio.samples, audio.rate_hz)
        if play and self.isVisible():
            self.audition.play()

    def _say(self, problem: str | None) -> None:
        self.problem.setText(problem or "")
        self.problem.setVisible(bool(problem))


def _answers(item: ReviewedClip) -> str:
    by = f" by {item.adjudicator}" if item.rated.tied and item.adjudicator else ""
    lines = [f"Outcome: {outcome(item)}{by}", ""]
    for rater, answer in item.rated.answers.items():
        reason = f" ({REASONS[item.reasons[rater]]})" if rater in item.reasons else ""
        lines.append(f"{rater}: {OUTCOMES[answer]}{reason}")
    return "\n".join(lines)
