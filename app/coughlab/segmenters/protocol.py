"""What every segmenter offers, and what it finds."""

from typing import Any, NamedTuple, Protocol

from coughlab.progress import Progress, unwatched
from coughlab.segmenters.curve import Curve
from coughlab.settings import Settings
from coughlab.sound import BLOCK_FRAMES, Sound


class Detection(NamedTuple):
    """Samples `start` up to, but not including, `end`, at the recording's own rate."""

    start: int
    end: int
    confidence: float | None = None


class Trial(Protocol):
    """One method on one sound, at setting after setting. Use it from one thread at a time.

    It keeps whatever work a change of settings leaves valid, in some tens of megabytes at most.
    """

    def segment(self, settings: Any, *, progress: Progress = unwatched) -> list[Detection]:
        """Exactly what `Segmenter.segment` gives."""

    def curve(self, settings: Any, *, progress: Progress = unwatched) -> Curve: ...


class Segmenter(Protocol):
    """A method of finding coughs. It keeps no state, so threads can share it."""

    @property
    def name(self) -> str:
        """The word for it on the command line and in projects."""

    @property
    def title(self) -> str: ...

    @property
    def summary(self) -> str:
        """One sentence that helps a user to choose."""

    @property
    def settings_type(self) -> type[Settings]: ...

    def segment(
        self,
        sound: Sound,
        settings: Any,
        *,
        progress: Progress = unwatched,
        block_frames: int = BLOCK_FRAMES,
    ) -> list[Detection]:
        """The segments in order of time; they may overlap. `settings` is a `settings_type`.

        Audio is read about `block_frames` samples at a time, which never changes the result.
        """

    def trial(self, sound: Sound) -> Trial:
        """For tuning and sweeping settings. It does no work until it is asked."""
