"""Play only what is kept, or only what is removed. Time stays that of the original."""

from bisect import bisect_left, bisect_right
from typing import Literal

from PySide6.QtCore import QObject, Signal

from coughlab.analysis.reduction.stretches import between, within
from coughlab.errors import CoughLabError
from coughlab.sound import Span
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.reducing.shortener import Shortener

Mode = Literal["all", "kept", "removed"]

_JUST_BEGUN_S = 0.5


class Listening(QObject):
    """`mode` holds for every way of playing on from the cursor. A selection is played whole."""

    changed = Signal()

    def __init__(self, workspace: InspectWorkspace, shortener: Shortener) -> None:
        super().__init__(workspace)
        self.mode: Mode = "all"
        self._state, self._transport = workspace.state, workspace.transport
        self._shortener = shortener
        self._transport.onward = self._onward
        self._state.sound_changed.connect(self._follow_recording)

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
        self._shortener.store(lambda: self._jump(forwards))

    def _enter(self, mode: Mode) -> None:
        if self._transport.playing:
            self._state.place_cursor(self._transport.position)
            self._transport.stop()
        self.mode = mode
        self.changed.emit()

    def _play_when_known(self) -> None:
        if self.mode == "all":
            self._play()
        else:
            self._shortener.store(self._play)

    def _play(self) -> None:
        frames = self._state.require_recording().frames
        start = self._state.cursor if self._state.cursor < frames else 0
        self._transport.play(self._onward(Span(start, frames)))

    def _stretches(self) -> list[Span]:
        kept = self._shortener.kept
        if kept is None:
            self._shortener.store()
            raise CoughLabError("The recording is still being shortened; play again in a moment.")
        frames = self._state.require_recording().frames
        return between(kept, frames) if self.mode == "removed" else kept

    def _onward(self, span: Span) -> list[Span]:
        if self.mode == "all":
            return [span]
        if spans := within(self._stretches(), span):
            return spans
        raise CoughLabError(f"Nothing is {self.mode} from the cursor on.")

    def _jump(self, forwards: bool) -> None:
        state, stretches = self._state, self._stretches()
        starts, at = [span.start for span in stretches], self._transport.position
        playing, rate_hz = self._transport.playing, state.require_recording().rate_hz
        # While playing, one press goes back to the stretch's start and a second one further.
        leeway = round(_JUST_BEGUN_S * rate_hz) if playing else 0
        index = bisect_right(starts, at) if forwards else bisect_left(starts, at - leeway) - 1
        if not 0 <= index < len(starts):
            state.session.notices.tell(f"There is no {'later' if forwards else 'earlier'} stretch.")
            return
        state.select_time(starts[index], starts[index])
        shown = stretches[index] if self.mode != "removed" else Span(starts[index], starts[index])
        state.reveal_wanted.emit(shown)
        if playing:
            self._play()

    def _follow_recording(self) -> None:
        """Skipping goes on only in a recording that has been shortened."""
        if self._state.sound and not self._shortener.stored and self.mode != "all":
            self._enter("all")
