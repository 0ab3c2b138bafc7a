"""Hear a clip, see its waveform, answer. Nothing here names a method, a file or another rater."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from coughlab.project.studies.clips import LONGEST_S, ClipAudio, Unplayable
from coughlab.project.studies.sitting import Sitting
from coughlab.ui.kit.actions import Command
from coughlab.ui.kit.widgets import button, column, heading, label, row
from coughlab.ui.listen.audition import Audition
from coughlab.ui.listen.held_keys import HeldKeys
from coughlab.ui.listen.shelf import Shelf
from coughlab.ui.session import Session
from coughlab.ui.timeline.clip_view import ClipView
from coughlab.wording import counted, duration

QUESTION = "Is this exactly one cough?"
GUIDANCE = "Answer no for several coughs, part of a cough, or another sound."

_ANSWERS = {1: "one cough", 0: "not one cough"}
_READ_AHEAD = 2


class RatingPage(QWidget):
    ran_out = Signal()
    """No clip is left to put before the rater."""

    moved_on = Signal()
    stopped = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.sitting: Sitting | None = None
        self._session = session
        self._too_early = False
        self._held_keys = HeldKeys(self)
        self._shelf = Shelf(session, self)
        self._shelf.arrived.connect(self._present_if_waiting)
        self.audition = Audition(session.player, self)
        self.audition.changed.connect(self._update)
        session.actions.add(*self._commands())
        self._build()
        self.audition.moved.connect(self.view.set_playhead)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        session.closing.connect(self.end)

    def begin(self, sitting: Sitting) -> None:
        self._shelf.clear()
        self.sitting = sitting
        self._present()

    def end(self) -> None:
        self.sitting = None
        self._shelf.clear()
        self.audition.load(None)

    def stop(self) -> None:
        self.end()
        self.stopped.emit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._session.window.installEventFilter(self._held_keys)
        self.setFocus()
        if not event.spontaneous():
            self.audition.play()
        self._update()

    def hideEvent(self, event: QHideEvent) -> None:
        self.audition.pause()
        self._session.window.removeEventFilter(self._held_keys)
        super().hideEvent(event)

    def _commands(self) -> list[Command]:
        def loaded() -> bool:
            return self.audition.audio is not None

        def can_go_back() -> bool:
            return self.sitting is not None and self.sitting.can_go_back

        def can_go_on() -> bool:
            return self.sitting is not None and self.sitting.can_go_on

        command = partial(Command, menu="Study", workspace="Listen", enabled=loaded, group=4)
        return [
            command(
                "listen.yes",
                "Answer: &one cough",
                run=lambda: self._answer(1),
                shortcuts=("1", "Y"),
                tip="The clip is exactly one cough",
                group=3,
            ),
            command(
                "listen.no",
                "Answer: &not one cough",
                run=lambda: self._answer(0),
                shortcuts=("0", "N"),
                tip="The clip is several coughs, part of one, or another sound",
                group=3,
            ),
            command(
                "listen.replay",
                "&Play clip again",
                run=self.audition.play,
                shortcuts=("Space", "R"),
                tip="Hear the clip from its start",
            ),
            command(
                "listen.back",
                "Go &back a clip",
                run=self._go_back,
                shortcuts=("Left", "Backspace"),
                tip="Hear an earlier clip, and change its answer if you wish",
                enabled=can_go_back,
            ),
            command(
                "listen.skip",
                "S&kip for now",
                run=self._go_on,
                shortcuts=("Right",),
                tip="Go on without answering; unrated clips come round again",
                enabled=can_go_on,
            ),
            command(
                "listen.stop",
                "Stop &for now",
                run=self.stop,
                shortcuts=("Esc",),
                tip="Make way for the next rater; every answer is saved",
                enabled=lambda: self.sitting is not None,
                group=2,
            ),
        ]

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
        self.yes = button("Yes, one cough   (1)", actions["listen.yes"].trigger, "Press 1 or Y")
        self.no = button("No   (0)", actions["listen.no"].trigger, "Press 0 or N")
        for answer in (self.yes, self.no):
            answer.setMinimumSize(230, 52)
            answer.setFont(heading(scale=1.2).font())
        self.back = actions.button("listen.back", "Back   (←)")
        self.replay = actions.button("listen.replay", "Play again   (Space)")
        self.skip = actions.button("listen.skip", "Skip for now   (→)")
        self.skip.setMinimumWidth(self.skip.sizeHint().width())
        question, guidance = heading(QUESTION, scale=1.7), label(GUIDANCE, muted=True)
        for text in (question, guidance, self.status, self.remark):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        top = row(self.who, self.count, actions.button("listen.stop", "Stop for now   (Esc)"))
        top.setStretch(0, 1)
        layout = column(
            *(top, self.bar, question, guidance, self.view, self.status),
            row(None, self.yes, self.no, None),
            row(None, self.back, self.replay, self.skip, None),
            self.remark,
            margin=16,
        )
        layout.setSpacing(10)
        layout.setStretchFactor(self.view, 1)
        self.setLayout(layout)

    def _answer(self, answer: int) -> None:
        self.audition.poll()
        if self.sitting and self._may_answer():
            audition = self.audition
            self.sitting.answer(answer, response_s=audition.elapsed_s, replays=audition.replays)
            self._present()
            self._session.notices.tell(f"Saved: {_ANSWERS[answer]}")
        else:
            self._too_early = True
            self._update()

    def _may_answer(self) -> bool:
        """A clip that the rater has answered before needs no second hearing."""
        return self.audition.heard or (bool(self.audition.audio) and self._given() is not None)

    def _given(self) -> int | None:
        clip = self.sitting.current if self.sitting else None
        return self.sitting.given[clip].label if self.sitting and clip in self.sitting.given else None

    def _go_back(self) -> None:
        if self.sitting:
            self.sitting.go_back()
            self._present()

    def _go_on(self) -> None:
        if self.sitting:
            self.sitting.go_on()
            self._present()

    def _present_if_waiting(self) -> None:
        if self.sitting and self.sitting.current and self.audition.audio is None:
            self._present()

    def _present(self) -> None:
        """Play the sitting's current clip, or wait for the shelf to bring it."""
        if (sitting := self.sitting) is None:
            return
        while (clip := sitting.current) and isinstance(why := self._shelf.get(clip), Unplayable):
            sitting.set_aside(clip, why)
        held = self._shelf.get(clip) if clip else None
        audio = held if isinstance(held, ClipAudio) else None
        self._too_early = False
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
        rated = len(sitting.given)
        self.who.setText(sitting.rater)
        self.count.setText(f"{rated:,} of {sitting.total:,} rated{_time_left(sitting)}  ")
        self.bar.setRange(0, max(sitting.total, 1))
        self.bar.setValue(rated)
        self.status.setText(self._instruction())
        self.remark.setText(self._remarks(sitting))
        self.skip.setText("Forward   (→)" if sitting.looking_back else "Skip for now   (→)")
        for answer in (self.yes, self.no):
            answer.setEnabled(self._may_answer())

    def _instruction(self) -> str:
        audition, given = self.audition, self._given()
        if audition.audio is None:
            return "Reading the clip…"
        if audition.problem:
            return f"{audition.problem}\nPress Space to try again."
        if given is not None:
            return f"You answered: {_ANSWERS[given]}. Press 1 or 0 to change it."
        if audition.heard and self._too_early:
            return "That key came before the clip had ended. Press 1 or 0 now."
        if audition.heard:
            return "Press 1 or 0."
        if not audition.playing:
            return "Press Space to hear the clip."
        return "Hear the clip to its end, then answer." if self._too_early else "Listening…"

    def _remarks(self, sitting: Sitting) -> str:
        audio, remarks = self.audition.audio, []
        if audio and audio.duration_s > LONGEST_S:
            remarks.append(f"These are the first {LONGEST_S} s of {duration(audio.duration_s)}.")
        if sitting.unplayable:
            remarks.append(
                f"Set aside for lack of audio: {counted(len(sitting.unplayable), 'clip')}."
            )
        return " ".join(remarks) or "Each answer is saved at once. You can stop and come back."


def _time_left(sitting: Sitting) -> str:
    if not (left_s := sitting.time_left_s):
        return ""
    hours, minutes = divmod(round(left_s / 60), 60)
    if hours:
        return f" · about {hours} h {minutes:02} min left"
    return f" · about {minutes} min left" if left_s >= 60 else " · under a minute left"
