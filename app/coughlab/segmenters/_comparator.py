"""A comparator with hysteresis that takes one step per segment, not one per sample.

Each threshold turns the signal into a string of 0 and 1 bytes. The next start is then a search for
a 1 in one string, and its end a search for a run of 0 in the other.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from coughlab.sound import Samples, Span

_Mask = NDArray[np.bool_]


def compare(pieces: Iterable[tuple[Samples, float, float]], *, pause: int) -> Iterator[Span]:
    """The segments of a stream of `(power, low, high)`, where `low <= high` and none is empty.

    A segment starts above `high`. It ends with the stream, or with the last of `pause` samples in
    a row below `low`. After the first, a start counts only if its next sample is not below `low`.
    """
    position = 0
    start = None  # of the open segment
    quiet = 0  # samples below `low` with which the open segment left the last piece
    any_started = False
    whole_pause = bytes(pause)
    for active, above, next_is_active in _masks(pieces):
        if start is not None or above.any():
            valid = above & np.append(active[1:], next_is_active)
            if not any_started:
                valid[above.argmax()] = any_started = True
            starts, sound = valid.tobytes(), active.tobytes()
            at = 0
            if start is not None and sound.startswith(bytes(pause - quiet)):
                at = pause - quiet
                yield Span(start, position + at)
                start = None
            while start is not None or (at := starts.find(1, at)) >= 0:
                start = position + at if start is None else start
                at = sound.find(whole_pause, at)
                if at < 0:
                    last = sound.rfind(1)
                    quiet = quiet + len(sound) if last < 0 else len(sound) - 1 - last
                    break
                at += pause
                yield Span(start, position + at)
                start = None
        position += len(active)
    if start is not None:
        yield Span(start, position)


def _masks(pieces: Iterable[tuple[Samples, float, float]]) -> Iterator[tuple[_Mask, _Mask, bool]]:
    """Per piece: what is active (not below `low`), what is above `high`, and a look ahead."""
    held = None
    for power, low, high in pieces:
        active = power >= low
        if held is not None:
            yield *held, bool(active[0])
        held = active, power > high
    if held is not None:
        yield *held, True
