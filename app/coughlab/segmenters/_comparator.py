"""A comparator with hysteresis that works on whole arrays, not sample by sample.

A pause (`pause` samples in a row below the low threshold) ends a segment whatever came before it.
So pauses cut the signal into bursts, and a burst's first valid start opens its only segment.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from coughlab.sound import Samples, Span

_Mask = NDArray[np.bool_]


def compare(pieces: Iterable[tuple[Samples, float, float]], *, pause: int) -> Iterator[Span]:
    """The segments of a stream of `(power, low, high)`, where `low <= high`, of any length.

    A segment starts above `high`, and ends with the last sample of a pause or with the stream.
    After the first, a start counts only if its next sample is not below `low`.
    """
    position = 0
    start = None  # of the open segment
    active_until = 0  # one past the last sample that was not below `low`
    any_started = False
    for active, above, next_is_active in _masks(pieces):
        if start is not None or above.any():
            valid = above & np.append(active[1:], next_is_active)
            if not any_started:
                valid[above.argmax()] = any_started = True
            ends, active_until = _pause_ends(active, position, active_until, pause)
            starts = np.flatnonzero(valid) + position
            if start is not None:
                starts = np.append(start, starts)
            before_end = np.searchsorted(starts, ends)
            first = np.append(0, before_end)
            closed = before_end > first[:-1]
            yield from map(Span, starts[first[:-1][closed]].tolist(), ends[closed].tolist())
            start = int(starts[first[-1]]) if first[-1] < len(starts) else None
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


def _pause_ends(
    active: _Mask, position: int, active_until: int, pause: int
) -> tuple[NDArray[np.intp], int]:
    """Where pauses are completed in the piece at `position`, and the new `active_until`."""
    changes = np.flatnonzero(np.diff(active, prepend=False, append=False)) + position
    quiet_from = np.append(active_until, changes[1::2])
    quiet_until = np.append(changes[::2], position + len(active))
    return quiet_from[quiet_until - quiet_from >= pause] + pause, int(quiet_from[-1])
