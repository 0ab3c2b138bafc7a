"""Synthetic signals whose segments are known, and a short way to segment them."""

import numpy as np
from hypothesis import strategies as st

from coughlab.segmenters.registry import segmenter
from coughlab.sound import BLOCK_FRAMES, ArraySound


def bursts(rate_hz, duration_s, *sounds):
    """Digital silence with a 1 kHz tone for each `(start_s, end_s, amplitude)`."""
    samples = np.zeros(round(duration_s * rate_hz), np.float32)
    for start_s, end_s, amplitude in sounds:
        index = np.arange(round(start_s * rate_hz), round(end_s * rate_hz))
        samples[index] = amplitude * np.cos(2 * np.pi * 1000 * index / rate_hz)
    return samples


def steps(levels, longest):
    """A strategy for lists that hold one of `levels` for up to `longest` samples at a time."""
    step = st.tuples(st.sampled_from(levels), st.one_of(st.just(1), st.integers(1, longest)))
    return st.lists(step, min_size=1, max_size=30).map(
        lambda held: [level for level, count in held for _ in range(count)]
    )


def spans(name, samples, rate_hz, /, *, block_frames=BLOCK_FRAMES, **values):
    method = segmenter(name)
    sound = ArraySound(np.asarray(samples, np.float32), rate_hz)
    found = method.segment(sound, method.settings_type(**values), block_frames=block_frames)
    return [(each.start, each.end) for each in found]


def times_s(name, samples, rate_hz, /, **values):
    return np.array(spans(name, samples, rate_hz, **values)).reshape(-1, 2) / rate_hz
