"""Hear a clip, see its waveform, answer. Nothing here names a method, a file or another rater."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from coughlab.project.store.database import StorageError
from coughlab.project.studies.answers import REASONS, Answer
from coughlab.project.studies.clips import ClipAudio, Unplayable
from coughlab.project.studies.sitting import Sitting
from coughlab.ui.features.studies import rating_words as words
from coughlab.ui.features.studies.audition import Audition
from coughlab.ui.features.studies.shelf import Shelf
from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.kit.keys import key_name
from coughlab.ui.kit.widgets import button, column, heading, label, row
from coughlab.ui.session import Session
from coughlab.ui.timeline.clip_view import ClipView

QUESTION = "Is this exactly one cough?"

_READ_AHEAD = 2
_REASON_COMMANDS = {
    "several": ("listen.no_several", "S"),
    "part": ("listen.no_part", "P"),
    "other": ("listen.no_other", "O"),
}


class RatingPage(QWidget):
    ran_out = Signal()
    """No clip is left to put before the rater."""

    moved_on = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.sitting: Sitting | None = None
        self._session = session
        self._too_early = False
        self._verdict = self._failure = ""
        self._saved: Answer | None = None
        self._shelf = Shelf(session, self)
        self._shelf.arrived.connect(self._present_if_waiting)
        self.audition = Audition(session.player, self)
        self.audition.changed.connect(self._update)
        self._add_commands()
        self._build()
        self.audition.moved.connect(self.view.set_playhead)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        session.closing.connect(self.end)

    @property
    def asking(self) -> bool:
        return self.audition.audio is not None and not self._verdict and not self.isHidden()

    @property
    def teaching(self) -> bool:
        """Whether the right answer to a practice clip is on show."""
        return bool(self._verdict) and not self.isHidden()

    @property
    def can_go_back(self) -> bool:
        sitting = self.sitting
        if sitting is None or sitting.lessons:
            return False
        return sitting.can_go_back and not (sitting.current and self.isHidden())

    @property
    def can_go_on(self) -> bool:
        return bool(self.sitting and self.sitting.can_go_on and self.asking)

    def begin(self, sitting: Sitting) -> None:
        self.end()
        self.sitting = sitting
        self._present()

    def end(self) -> None:
        self.sitting = self._saved = None
        self._verdict = ""
        self._shelf.clear()
        self.audition.load(None)

    def answer(self, label: int, reason: str | None = None) -> None:
        """The screen takes an answer only once it is on the disk."""
        sitting, audition = self.sitting, self.audition
        audition.poll()
        if not (sitting and (clip := sitting.current) and self._may_answer()):
            self._too_early = True
            self._update()
            return
        try:
            sitting.answer(
                label, response_s=audition.elapsed_s, replays=audition.replays, reason=reason
            )
        except StorageError as error:
            cause = str(error).removeprefix(f"{self._session.project.path}: ")
            self._failure = f"That answer was not saved: {cause}. Once that is fixed, answer again."
            self._update()
            return
        if lesson := sitting.lessons.get(clip):
            self._verdict, self._failure = words.verdict(label, lesson), ""
            self._update()
        else:
            self._present(sitting.given[clip])

    def go_back(self) -> None:
        if self.sitting:
            self.sitting.go_back()
            self._present()

    def go_on(self) -> None:
        if self.sitting and not self._verdict:
            self.sitting.go_on()
        self._present()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.setFocus()
        if not event.spontaneous():
            self.audition.play()
        self._update()

    def hideEvent(self, event: QHideEvent) -> None:
        self.audition.pause()
        super().hideEvent(event)

    def _add_commands(self) -> None:
        group = partial(MenuGroup, self._session.actions, "Study", workspace="Listen")
        add = group(group=3, enabled=lambda: self.asking).add
        tip = "The clip is exactly one cough"
        add("listen.yes", "Answer: &one cough", partial(self.answer, 1), "1 Y", tip)
        tip = "The clip is several coughs, part of one, or another sound"
        add("listen.no", "Answer: &not one cough", partial(self.answer, 0), "0 N", tip)
        tip = "Answer 0 and give the reason, with one key"
        for reason, (key, letter) in _REASON_COMMANDS.items():
            add(key, f"Answer: no, {REASONS[reason]}", partial(self.answer, 0, reason), letter, tip)
        add = group(group=4, enabled=lambda: self.asking or self.teaching).add
        tip = "Hear the clip from its start"
        add("listen.replay", "&Play clip again", self.audition.play, "Space R", tip)
        text, tip = "Go &back a clip", "Hear an earlier clip, and change its answer if you wish"
        add("listen.back", text, self.go_back, "Left Backspace", tip, lambda: self.can_go_back)
        tip = "Go on without answering; unrated clips are played again later"
        add("listen.skip", "S&kip for now", self.go_on, "Right", tip, lambda: self.can_go_on)

    def _build(self) -> None:
        actions = self._session.actions
        self.who, self.count = heading(), label(muted=True)
        self.who.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setMaximumHeight(8)
        self.bar.setAccessibleName("Clips rated")
        self.view = ClipView()
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.status, self.remark = heading(scale=1.1), label(wrap=True, muted=True)
        self.status.setWordWrap(True)
        self.status.setAccessibleName("What to do now")
        self._build_buttons()
        self.question = heading(QUESTION, scale=1.7)
        for text in (self.question, self.status, self.remark):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        guide = actions.button("listen.guide", "Guide   (H)")
        top = row(
            self.who, self.count, guide, actions.button("listen.stop", "Stop for now   (Esc)")
        )
        top.setStretch(0, 1)
        layout = column(
            top,
            self.bar,
            self.question,
            self.view,
            self.status,
            row(None, self.yes, self.no, self.next, None),
            row(None, label("Or no, with a reason:", muted=True), *self.reasons.values(), None),
            row(None, self.back, self.replay, self.skip, None),
            self.remark,
            margin=16,
        )
        layout.setSpacing(10)
        layout.setStretchFactor(self.view, 1)
        self.setLayout(layout)

    def _build_buttons(self) -> None:
        actions = self._session.actions
        self.yes = button("Yes, one cough   (1)", actions["listen.yes"].trigger, "Press 1 or Y")
        self.no = button("No   (0)", actions["listen.no"].trigger, "Press 0 or N")
        self.next = actions.button("listen.continue")
        for big in (self.yes, self.no, self.next):
            big.setMinimumSize(230, 52)
            big.setFont(heading(scale=1.2).font())
        self.reasons = {
            reason: button(
                f"{REASONS[reason].capitalize()}   ({letter})",
                actions[key].trigger,
                "Counts as 0; giving a reason is optional",
            )
            for reason, (key, letter) in _REASON_COMMANDS.items()
        }
        self.back = actions.button("listen.back", "Back   (←)")
        self.replay = actions.button("listen.replay", "Play again   (Space)")
        self.skip = actions.button("listen.skip", "Skip for now   (→)")
        self.skip.setMinimumWidth(self.skip.sizeHint().width())

    def _may_answer(self) -> bool:
        """A clip that the rater has answered before needs no second hearing."""
        return self.asking and (self.audition.heard or self._given() is not None)

    def _given(self) -> Answer | None:
        clip = self.sitting.current if self.sitting else None
        return self.sitting.given.get(clip) if self.sitting and clip else None

    def _present_if_waiting(self) -> None:
        if self.sitting and self.sitting.current and self.audition.audio is None:
            self._present(self._saved)

    def _present(self, saved: Answer | None = None) -> None:
        """Play the sitting's current clip, or wait for the shelf to bring it."""
        if (sitting := self.sitting) is None:
            return
        while (clip := sitting.current) and isinstance(why := self._shelf.get(clip), Unplayable):
            sitting.set_aside(clip, why)
        held = self._shelf.get(clip) if clip else None
        audio = held if isinstance(held, ClipAudio) else None
        self._too_early, self._verdict, self._failure, self._saved = False, "", "", saved
        self.audition.load(audio)
        if clip is None:
            self.ran_out.emit()
        else:
            if self.isVisible():
                self.audition.play()
            self._shelf.want([clip, *sitting.upcoming(_READ_AHEAD)])
            self.view.show_samples(audio.samples if audio else None, audio.rate_hz if audio else 1)
            self.moved_on.emit()
        self._update()

    def _update(self) -> None:
        self._session.actions.refresh()
        if (sitting := self.sitting) is None:
            return
        self.who.setText(sitting.rater)
        self.count.setText(f"{words.progress_text(sitting)}  ")
        self.bar.setRange(0, max(sitting.total, 1))
        self.bar.setValue(len(sitting.given))
        self.question.setText(f"Practice: {QUESTION.lower()}" if sitting.lessons else QUESTION)
        instruction = words.instruction(self.audition, self._given(), too_early=self._too_early)
        self.status.setText(self._failure or self._verdict or instruction)
        self.remark.setText(words.remarks(sitting, self.audition.audio, self._saved))
        self.skip.setText("Forward   (→)" if sitting.looking_back else "Skip for now   (→)")
        going_on = "Next clip" if sitting.current else "Start the study"
        self.next.setText(f"{going_on}   ({key_name('Enter')})")
        if self._verdict or self.focusWidget() is self.next:
            self.setFocus()
        self.next.setVisible(bool(self._verdict))
        for answer in (self.yes, self.no):
            answer.setVisible(not self._verdict)
        for answer in (self.yes, self.no, *self.reasons.values()):
            answer.setEnabled(self._may_answer())
