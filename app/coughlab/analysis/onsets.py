"""Where bursts of sound begin and die away, for snapping and for marking a cough with one key."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from coughlab.sound import Sound, Span

_STEP_S = 0.001
_AFTER, _BEFORE, _APART = 15, 25, 60
"""In steps: the windows that are compared, and the least distance between two onsets."""
_RISE_DB = 9.0
_BELOW_LOUDEST_DB = 30.0
_DECAY_DB = 30.0
_LOOK_BACK_S = (0.45, 0.9)  # The second is for someone who waits to hear the cough end.
_SHORTEST_S, _USUAL_S, _LONGEST_S = 0.12, 0.3, 1.0


def find_onsets(sound: Sound, span: Span) -> list[int]:
    """Samples in `span` where the next 15 ms are at least 9 dB louder than the last 25 ms.

    Only the steepest rise within 60 ms counts. Sound 30 dB below the loudest nearby counts as
    quiet, so a breath before a cough is not its onset.
    """
    step = max(1, round(_STEP_S * sound.rate_hz))
    margin = _APART + _BEFORE
    first = span.start // step - margin
    power = _power(sound, first * step, (span.end - span.start) // step + 2 * margin + 1, step)
    total = np.concatenate([[0.0], np.cumsum(power)])
    at = np.arange(_BEFORE, len(power) - _AFTER + 1)
    after = (total[at + _AFTER] - total[at]) / _AFTER
    before = (total[at] - total[at - _BEFORE]) / _BEFORE
    quiet = max(after.max() * 10 ** (-_BELOW_LOUDEST_DB / 10), 1e-14)
    rise_db = 10 * np.log10((after + quiet) / (before + quiet))
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(rise_db, _APART), 2 * _APART + 1)
    steepest = (rise_db >= _RISE_DB) & (nearby.argmax(axis=1) == _APART)
    found = (first + at[steepest]) * step
    return [int(sample) for sample in found if max(span.start, 0) <= sample < span.end]


def nearest_onset(sound: Sound, sample: int, *, reach_s: float = 0.2) -> int | None:
    reach = round(reach_s * sound.rate_hz)
    onsets = find_onsets(sound, Span(sample - reach, sample + reach))
    return min(onsets, key=lambda onset: abs(onset - sample), default=None)


def burst_at(sound: Sound, sample: int, *, taken: Collection[Span] = ()) -> Span:
    """The burst that was sounding at `sample`, or had just sounded; 0.3 s from there if none.

    It starts at a recent onset outside the spans in `taken`: the one that stands out most from what
    came before it. It ends once it has fallen 30 dB, or where an equally loud burst begins.
    """
    rate_hz = sound.rate_hz
    slack, ahead = round(0.03 * rate_hz), round(0.1 * rate_hz)
    for back_s in _LOOK_BACK_S:
        recent = find_onsets(sound, Span(sample - round(back_s * rate_hz), sample + ahead))
        if free := [at for at in recent if not any(a <= at + slack < b for a, b in taken)]:
            break
    else:
        start = min(max(sample, 0), sound.frames - 1)
        return Span(start, min(start + round(_USUAL_S * rate_hz), sound.frames))

    step = max(1, round(0.01 * rate_hz))

    def attack(onset: int) -> float:
        return float(_power(sound, onset, 5, step).mean())

    loudest = max(map(attack, free))

    def contrast(onset: int) -> float:
        """A cough rises out of a pause; its own voiced phase rises out of a short dip."""
        before = float(_power(sound, onset - 13 * step, 12, step).mean())
        return attack(onset) / (before + loudest / 1000)

    start = max(free, key=contrast)
    shortest, longest = round(_SHORTEST_S * rate_hz), round(_LONGEST_S * rate_hz)
    power = _power(sound, start, longest // step, step)
    floor = max(power[:15].max() * 10 ** (-_DECAY_DB / 10), 2 * np.percentile(power, 10))
    quiet = np.convolve(power < floor, np.ones(3), "valid") == 3
    ends = [start + int(at) * step for at in np.flatnonzero(quiet) if at * step >= shortest]
    later = find_onsets(sound, Span(start + 2 * shortest, start + longest))
    ends += [onset for onset in later if attack(onset) > attack(start) / 4]
    return Span(start, min([*ends, start + longest, sound.frames]))


def _power(sound: Sound, start: int, count: int, step: int) -> NDArray[np.float64]:
    """Mean square of `count` frames of `step` samples, less the stretch's constant offset."""
    samples = sound.read(start, start + count * step).astype(np.float64)
    inside = samples[max(-start, 0) : max(sound.frames - start, 0)]
    if inside.size:
        inside -= inside.mean()
    power: NDArray[np.float64] = np.square(samples).reshape(count, step).mean(axis=1)
    return power
