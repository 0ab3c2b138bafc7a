"""The playing of one clip: whether it has been heard, how often, and since when."""

import time
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from coughlab.audio.playback import Player
from coughlab.errors import CoughLabError
from coughlab.project.studies.clips import ClipAudio
from coughlab.sound import ArraySound, Span

_FRAME_MS = 16


class Audition(QObject):
    """`heard` turns true only when the clip's last sample has left the speaker."""

    changed = Signal()
    moved = Signal(object)
    """The sample of the clip that is being heard, or None."""

    def __init__(self, player: Player, parent: QObject) -> None:
        super().__init__(parent)
        self.audio: ClipAudio | None = None
        self.heard = False
        self.replays = 0
        self.problem: str | None = None
        self._player = player
        self._began_s: float | None = None
        self._early: tuple[ClipAudio, float] | None = None
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self.poll)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def elapsed_s(self) -> float | None:
        """Since the clip began to play; None if it has not, since the last `pause`."""
        return None if self._began_s is None else time.monotonic() - self._began_s

    def start_early(self, audio: ClipAudio) -> None:
        """Let `audio` sound now. The `load` and `play` that follow take it over where it is."""
        self.pause()
        with suppress(CoughLabError):
            self._early = audio, self._sound(audio)

    def call_off(self) -> None:
        """Silence a clip that was started early."""
        if self._early:
            self._early = None
            self._player.stop()

    def load(self, audio: ClipAudio | None) -> None:
        self.pause()
        if self._early and self._early[0] is not audio:
            self.call_off()
        self.audio, self.heard, self.replays, self.problem = audio, False, 0, None

    def play(self) -> None:
        if self.audio is None:
            return
        self.poll()
        early, self._early = self._early, None
        try:
            began_s = early[1] if early else self._sound(self.audio)
        except CoughLabError as error:
            self.problem = str(error)
            self._timer.stop()
        else:
            self.problem = None
            if self._began_s is None:
                self._began_s = began_s
            else:
                self.replays += 1
            self._timer.start()
        self.changed.emit()

    def pause(self) -> None:
        """Fall silent and stop the clock: time spent elsewhere is no response time."""
        if self.playing:
            self._timer.stop()
            self._player.stop()
            self.moved.emit(None)
        self._began_s = None

    def _sound(self, audio: ClipAudio) -> float:
        sound = ArraySound(audio.samples, audio.rate_hz)
        self._player.play(sound, [Span(0, sound.frames)])
        return time.monotonic()

    def poll(self) -> None:
        if not self.playing:
            return
        self.moved.emit(self._player.position)
        if not self._player.playing:
            self._timer.stop()
            self.heard |= self._player.finished
            self.problem = None if self._player.finished else self._player.problem
            self.moved.emit(None)
            self.changed.emit()
