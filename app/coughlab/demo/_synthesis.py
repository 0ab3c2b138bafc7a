"""Synthetic coughs and other sounds. They are made to look and sound right, not to be studied."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 48_000

Signal = NDArray[np.float64]

_FORMANTS = ((620, 130, 1.0), (1350, 190, 0.6), (2500, 300, 0.35), (3700, 500, 0.2))
"""Centre and bandwidth in Hz, and gain, of an open vocal tract."""


class Event(NamedTuple):
    """Samples `start` up to `end` hold a `cough`, `knock` or `speech`."""

    kind: str
    start: int
    end: int
    voiced: int | None = None


class Scene(NamedTuple):
    """A recording's plan. `script` holds each sound's kind, start in seconds and peak level."""

    title: str
    duration_s: float
    pitch_hz: float
    noise: float
    script: Sequence[tuple[str, float, float]]


def render(scene: Scene, rng: np.random.Generator) -> tuple[Signal, list[Event]]:
    """The scene's samples, and where its sounds truly are. Each ends by the start of the next."""
    frames = round(scene.duration_s * RATE_HZ)
    samples = scene.noise * _unit(_shaped(rng.standard_normal(frames), _room))
    events = []
    next_starts_s = [*(start_s for _, start_s, _ in scene.script[1:]), scene.duration_s]
    for (kind, start_s, level), next_s in zip(scene.script, next_starts_s, strict=True):
        pitch_hz, start = scene.pitch_hz * rng.uniform(0.92, 1.08), round(start_s * RATE_HZ)
        voiced = None
        if kind == "cough":
            sound, voicing = _cough(rng, pitch_hz)
            voiced = start + voicing
        else:
            sound = _knock(rng) if kind == "knock" else _speech(rng, 0.6 * pitch_hz)
        sound = sound[: round(next_s * RATE_HZ) - start]
        samples[start : start + len(sound)] += level * sound / np.abs(sound).max()
        events.append(Event(kind, start, start + len(sound), voiced))
    return samples, events


def _cough(rng: np.random.Generator, pitch_hz: float) -> tuple[Signal, int]:
    """An explosive burst, a breathy middle and a voiced end; and where the voicing starts."""
    length_s = rng.uniform(0.31, 0.39)
    time_s = _times(length_s)
    voicing_s, size = length_s * rng.uniform(0.55, 0.65), rng.uniform(0.92, 1.1)
    burst = _unit(_shaped(rng.standard_normal(len(time_s)), lambda hz: _tract(hz, size, 3.5)))
    breath = _unit(_shaped(rng.standard_normal(len(time_s)), lambda hz: _tract(hz, size, 1.5)))
    phase = np.clip((time_s - voicing_s) / (length_s - voicing_s), 0, 1)
    voice = _voice(rng, pitch_hz * (1.1 - 0.35 * phase), size)
    sound = (
        burst * np.exp(-time_s / 0.04)
        + 0.25 * breath * np.exp(-time_s / 0.25)
        + 0.5 * voice * np.sin(np.pi * phase**0.6) ** 2
    )
    fades = np.minimum(1, np.minimum(time_s / 0.004, (length_s - time_s) / 0.03))
    return sound * fades, round(voicing_s * RATE_HZ)


def _speech(rng: np.random.Generator, pitch_hz: float) -> Signal:
    """Two syllables of an open vowel."""
    time_s = _times(0.75)
    phase = time_s / time_s[-1]
    voice = _voice(rng, pitch_hz * (1.15 - 0.3 * phase + 0.05 * np.sin(4 * np.pi * phase)), 1.1)
    loudness: Signal = np.abs(np.sin(np.pi * phase)) ** 0.5 * (
        1 + 0.4 * np.cos(4 * np.pi * phase + 3)
    )
    return voice * loudness


def _knock(rng: np.random.Generator) -> Signal:
    """A click and the ringing of a door."""
    time_s = _times(0.4)
    sound = 0.5 * rng.standard_normal(len(time_s)) * np.exp(-time_s / 0.004)
    for hz, decay_s in ((95, 0.09), (170, 0.07), (310, 0.04), (720, 0.015)):
        sound += np.sin(2 * np.pi * hz * time_s) * np.exp(-time_s / decay_s)
    return sound * np.minimum(1, (0.4 - time_s) / 0.05)


def _voice(rng: np.random.Generator, pitch_hz: Signal, size: float) -> Signal:
    """Uneven glottal pulses through the vocal tract."""
    cycles = np.cumsum(pitch_hz) / RATE_HZ
    pulses = np.diff(np.floor(cycles), prepend=0) * rng.uniform(0.8, 1.2, len(cycles))
    return _unit(_shaped(pulses, lambda hz: _tract(hz, size, 1) / (1 + hz / 1500)))


def _tract(hz: Signal, size: float, damping: float) -> Signal:
    gain = np.zeros_like(hz)
    for centre_hz, width_hz, level in _FORMANTS:
        gain += level / np.hypot(1, 2 * (hz - centre_hz * size) / (width_hz * damping))
    shaped: Signal = gain * hz / np.hypot(hz, 150) / (1 + (hz / 9000) ** 4)
    return shaped


def _room(hz: Signal) -> Signal:
    return np.sqrt(hz / (hz + 40) ** 2 / (1 + hz / 300))


def _shaped(samples: Signal, gain: Callable[[Signal], Signal]) -> Signal:
    size = 1 << len(samples).bit_length()
    hz = np.linspace(0, RATE_HZ / 2, size // 2 + 1, dtype=np.float64)
    return np.fft.irfft(np.fft.rfft(samples, size) * gain(hz))[: len(samples)]


def _unit(samples: Signal) -> Signal:
    return samples / float(samples.std())


def _times(length_s: float) -> Signal:
    return np.arange(round(length_s * RATE_HZ)) / RATE_HZ
