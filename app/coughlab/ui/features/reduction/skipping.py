"""Play only what is kept, or only what is removed. Time stays that of the original."""

from bisect import bisect_left, bisect_right
from typing import Literal

from PySide6.QtCore import QObject, QTimer, Signal

from coughlab.analysis.reduction.stretches import between, joined, total, within
from coughlab.errors import CoughLabError
from coughlab.project import edits
from coughlab.sound import Span
from coughlab.ui.features.reduction.reducer import Reducer
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.kit.keys import key_name
from coughlab.wording import duration

Mode = Literal["all", "kept", "removed"]

_JUST_BEGUN_S = 0.5
_WIDEST_VIEW_S, _PLAYING_VIEW_S = 120, 15
_WATCH_MS = 100
_NEARLY_OVER_S = 5
_FINISH = "Mark done and show the counts"


class Skipping(QObject):
    """`mode` holds for every way of playing on from the cursor. A selection is played whole."""

    changed = Signal()
    advanced = Signal()
    """`advice` may have changed."""

    def __init__(self, workspace: InspectWorkspace, reducer: Reducer) -> None:
        super().__init__(workspace)
        self.mode: Mode = "all"
        self._state, self._transport = workspace.state, workspace.transport
        self._reducer, self._view = reducer, workspace.view
        self._heard: dict[Mode, list[Span]] = {}
        self._ended = False
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._follow_playing)
        for signal in (reducer.changed, self._state.selection_changed):
            signal.connect(self.advanced)
        self._state.session.closing.connect(self._watch.stop)
        self._state.session.closing.connect(self._withdraw_offer)
        self._transport.onward = self._onward
        self._state.sound_changed.connect(self._follow_recording)

    @property
    def advice(self) -> str:
        """Where the listener stands, and the keys that matter. Empty while nothing is skipped."""
        if self.mode == "all" or self._state.recording is None:
            return ""
        if self._reducer.kept is None:
            waiting = "Looking for possible coughs. They play when that is done."
            return waiting if self._reducer.working else self._reducer.problem
        if self._ended:
            return f"That was the end of what is {self.mode}."
        left = duration(self._left_s(self._transport.position))
        keys = "M marks the cough just heard. X pauses and resumes."
        return f"{keys} {left} left to hear. {self._reducer.comparison}".rstrip()

    @property
    def begun(self) -> bool:
        """Whether this recording has been played with skipping since it was opened."""
        return bool(self._heard)

    def choose(self, mode: Mode) -> None:
        """Change the mode, and go on playing in it if something is playing."""
        playing = self._transport.playing
        self._enter(mode)
        if playing:
            self._play_when_known()

    def toggle(self, mode: Mode) -> None:
        """Play in this mode. If that is already so, pause and stop skipping."""
        if mode == self.mode and self._transport.playing:
            self._enter("all")
        else:
            self._enter(mode)
            self._play_when_known()

    def jump(self, *, forwards: bool) -> None:
        self._reducer.store(lambda: self._jump(forwards))

    def _enter(self, mode: Mode) -> None:
        if self._transport.playing:
            self._state.place_cursor(self._transport.position)
            self._transport.stop()
        self.mode, self._ended = mode, False
        self._watch.stop()
        self.changed.emit()

    def _play_when_known(self) -> None:
        if self.mode == "all":
            self._play()
        else:
            self._reducer.store(self._play)

    def _play(self) -> None:
        frames = self._state.require_recording().frames
        start = self._state.cursor if self._state.cursor < frames else 0
        self._transport.play(self._onward(Span(start, frames)))

    def _stretches(self) -> list[Span]:
        kept = self._reducer.kept
        if kept is None:
            self._reducer.store()
            raise CoughLabError("The recording is still being reduced; play again in a moment.")
        frames = self._state.require_recording().frames
        if self.mode != "removed":
            return kept
        return between(joined([*kept, *self._state.left_out]), frames)

    def _onward(self, span: Span) -> list[Span]:
        if self.mode == "all":
            return [span]
        if not (spans := within(self._stretches(), span)):
            raise CoughLabError(f"Nothing is {self.mode} from the cursor on.")
        self._ended, view = False, self._view
        self._heard.setdefault(self.mode, []).append(Span(span.start, spans[0].start))
        if view.length > _WIDEST_VIEW_S * view.rate_hz:
            left = spans[0].start - view.rate_hz
            view.show(left, left + _PLAYING_VIEW_S * view.rate_hz)
        self._watch.start()
        return spans

    def _left_s(self, position: int) -> float:
        recording = self._state.require_recording()
        rest = within(self._stretches(), Span(position, recording.frames))
        return total(rest) / recording.rate_hz

    def _follow_playing(self) -> None:
        heard = self._heard[self.mode]
        if self._transport.playing:
            heard[-1] = Span(heard[-1].start, self._transport.position)
        else:
            self._watch.stop()
            # What has finished may be a selection that was played in between.
            ended = self._state.session.player.finished and self._reducer.kept is not None
            if ended and self._left_s(heard[-1].end) <= _NEARLY_OVER_S:
                heard[-1] = Span(heard[-1].start, self._state.require_recording().frames)
                self._offer_to_finish()
        self.advanced.emit()

    def _offer_to_finish(self) -> None:
        """The cursor goes back, so that the other part is heard from its beginning."""
        state, recording, stretches = (
            self._state,
            self._state.require_recording(),
            self._stretches(),
        )
        self._ended = True
        state.place_cursor(0)
        if (own := state.own_set) is not None and own.id in state.complete:
            return
        gaps = between(joined(self._heard[self.mode]), recording.frames)
        unheard_s = sum(total(within(stretches, gap)) for gap in gaps) / recording.rate_hz
        text = f"That was the end of what is {self.mode}."
        if unheard_s > _NEARLY_OVER_S:
            text += f" {duration(unheard_s)} of it has not been played since you opened it."
        elif self.mode == "kept":
            text += f" {key_name('Shift+K')} plays the rest, to check it for missed coughs."
        state.session.notices.offer(text, _FINISH, self._finish)

    def _finish(self) -> None:
        state, session = self._state, self._state.session
        own = state.ensure_own_set()
        edits.mark_done(session.history, own.id, state.require_recording().id, True)
        state.activate(own.id)
        session.workspace_wanted.emit("Inspect")
        session.actions["counts.show"].trigger()

    def _withdraw_offer(self) -> None:
        self._state.session.notices.withdraw(_FINISH)

    def _jump(self, forwards: bool) -> None:
        state, stretches = self._state, self._stretches()
        starts, at = [span.start for span in stretches], self._transport.position
        playing, rate_hz = self._transport.playing, state.require_recording().rate_hz
        # While playing, one press goes back to the stretch's start and a second one further.
        leeway = round(_JUST_BEGUN_S * rate_hz) if playing else 0
        index = bisect_right(starts, at) if forwards else bisect_left(starts, at - leeway) - 1
        if not 0 <= index < len(starts):
            state.session.notices.tell(f"There is no {'later' if forwards else 'earlier'} part.")
            return
        state.select_time(starts[index], starts[index])
        shown = stretches[index] if self.mode != "removed" else Span(starts[index], starts[index])
        state.reveal_wanted.emit(shown)
        if playing:
            self._play()

    def _follow_recording(self) -> None:
        """Skipping goes on only in a recording that has been reduced."""
        self._watch.stop()
        self._heard, self._ended = {}, False
        self._withdraw_offer()
        if self._state.sound and not self._reducer.stored and self.mode != "all":
            self._enter("all")
