"""Endless variations on the clips, so that the network learns coughs and not recordings.

Pitch, reverberation and overload are applied to the samples, for a few clips at each step. The
rest is done to mel power, where sounds add and filters multiply, at a fraction of the cost.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import soxr
from numpy.typing import NDArray

from coughlab.segmenters.learned.features import BANDS, HOP, OVERHANG, RATE_HZ, features, mel_power
from coughlab.sound import Samples
from coughlab.training._rooms import reverberant
from coughlab.training.clips import Clip

FRAMES = 400

_COUGH_SHARE = 0.55
_RENEWED_PER_BATCH = 2
_ONSET_SPREAD_FRAMES = 2.0
_NOISE_S = 60
_BAND = np.linspace(0, 1, BANDS, dtype=np.float32)
_RIPPLES = np.cos(np.pi * np.arange(1, 9, dtype=np.float32)[:, None] * _BAND)


class _Version(NamedTuple):
    """One clip as it might have sounded. Times are in frames."""

    power: Samples  # 1 in the loudest frame, with a silent frame at each end
    coughs: NDArray[np.float64]
    interest: NDArray[np.float64]  # cumulative: where scenes should be centred


class Scenes:
    def __init__(self, clips: Sequence[Clip], rng: np.random.Generator) -> None:
        self._clips = clips
        self._rng = rng
        self._versions = [self._version(clip) for clip in clips]
        self._with_coughs = [index for index, clip in enumerate(clips) if clip.coughs]
        self._without = [index for index, clip in enumerate(clips) if not clip.coughs]
        noise = mel_power(rng.standard_normal(_NOISE_S * RATE_HZ, np.float32))
        self._noise = noise / noise.mean(axis=0)

    def batch(self, count: int) -> tuple[Samples, Samples]:
        """Features, [scene, frame, band, 2], and the right answers, [scene, frame, 2]."""
        for index in self._rng.integers(len(self._clips), size=_RENEWED_PER_BATCH):
            self._versions[index] = self._version(self._clips[index])
        powers, targets = zip(*(self._scene() for _ in range(count)), strict=True)
        return features(np.stack(powers)), np.stack(targets)

    def _scene(self) -> tuple[Samples, Samples]:
        rng = self._rng
        has_coughs = not self._without or self._chance(_COUGH_SHARE)
        power, coughs = self._excerpt(self._with_coughs if has_coughs else self._without)
        if self._without and self._chance(0.35):
            power += self._excerpt(self._without)[0] * self._gain(-35, 0)
        if self._chance(0.12):
            power += self._knocks() * self._gain(-20, 5)
        if self._chance(0.6):
            power += self._steady_noise() * self._gain(-60, -12 if has_coughs else -3)
        if self._chance(0.8):
            power *= self._microphone()
        if self._chance(0.2):  # Automatic gain control, or a noise gate.
            power *= (power.sum(axis=1, keepdims=True) + 1e-6) ** rng.uniform(-0.35, 0.25)
        return power, _targets(coughs)

    def _version(self, clip: Clip) -> _Version:
        rng = self._rng
        samples, stretch = clip.samples, 1.0
        if self._chance(0.8):
            stretch = float(np.exp(rng.uniform(-0.2, 0.16)))
            samples = soxr.resample(samples, RATE_HZ, RATE_HZ * stretch, "MQ")
        samples = np.pad(samples, (OVERHANG, OVERHANG + HOP))
        if self._chance(0.3):
            rt60_s, direct_db = rng.uniform(0.15, 0.8), rng.uniform(-4, 14)
            samples = reverberant(samples, RATE_HZ, rng, rt60_s=rt60_s, direct_db=direct_db)
        if self._chance(0.12):
            samples = np.tanh(samples * (rng.uniform(1, 6) / (float(abs(samples).max()) + 1e-9)))
        power = np.pad(mel_power(samples), ((1, 1), (0, 0)))
        power /= power.sum(axis=1).max() + 1e-20
        coughs = np.reshape(clip.coughs, (-1, 2)) * stretch / HOP + 1
        interest = power.sum(axis=1, dtype=np.float64) ** 0.3 + 1e-3
        return _Version(power, coughs, np.cumsum(interest))

    def _excerpt(self, among: Sequence[int]) -> tuple[Samples, NDArray[np.float64]]:
        """Around a loud moment of some clip, at another tempo; and its coughs, in frames."""
        rng = self._rng
        version = self._versions[among[int(rng.integers(len(among)))]]
        moment = np.searchsorted(version.interest, rng.random() * version.interest[-1])
        tempo = np.exp(rng.uniform(-0.2, 0.2))
        first = moment - rng.uniform(0.15, 0.85) * FRAMES * tempo
        frames = np.floor(first + (np.arange(FRAMES) + 0.5) * tempo).astype(int)
        return version.power.take(frames, axis=0, mode="clip"), (version.coughs - first) / tempo

    def _steady_noise(self) -> Samples:
        """Of any colour, with a mean power of 1."""
        colour = self._colour(5) * 10 ** (self._rng.uniform(-3, 1) * _BAND)
        noise: Samples = self._white_noise() * (colour / colour.sum())
        return noise

    def _knocks(self) -> Samples:
        """Clicks, claps and bangs: a sudden start, then a steady decay, quicker at high pitch."""
        rng = self._rng
        decay_frames = np.exp(rng.uniform(-1, 1.6)) / (1 + rng.uniform(0, 2) * _BAND)
        shape = np.exp(-np.minimum(np.arange(-1, 59)[:, None] / decay_frames, 40))
        shape[0] = rng.uniform(0, 0.3)
        envelope = np.zeros((FRAMES + len(shape), BANDS), np.float32)
        for at in rng.integers(FRAMES, size=rng.integers(1, 6)):
            envelope[at : at + len(shape)] += shape * self._gain(-10, 0)
        return envelope[:FRAMES] * self._steady_noise()

    def _white_noise(self) -> Samples:
        first = self._rng.integers(len(self._noise) - FRAMES)
        noise: Samples = self._noise[first : first + FRAMES]
        return noise

    def _microphone(self) -> Samples:
        """A gain for each band: ripples, and at times a lost end or a notch."""
        rng = self._rng
        gains = self._colour(4)
        if self._chance(0.25):
            gains *= 10 ** (-rng.uniform(0, 4) * np.maximum(0, 1 - _BAND / rng.uniform(0.05, 0.25)))
        if self._chance(0.25):
            gains *= 10 ** (-rng.uniform(0, 12) * np.maximum(0, _BAND - rng.uniform(0.6, 1)))
        if self._chance(0.25):
            first = rng.integers(BANDS)
            gains[first : first + rng.integers(1, 6)] *= self._gain(-25, 0)
        return gains

    def _colour(self, spread_db: float) -> Samples:
        sizes_db = self._rng.normal(0, spread_db, len(_RIPPLES)) / np.arange(1, 9) ** 0.7
        return np.asarray(10 ** (sizes_db @ _RIPPLES / 10), np.float32)

    def _gain(self, least_db: float, most_db: float) -> float:
        return float(10 ** (self._rng.uniform(least_db, most_db) / 10))

    def _chance(self, share: float) -> bool:
        return self._rng.random() < share


def _targets(coughs: NDArray[np.float64]) -> Samples:
    """[frame, 2]: the share of each frame that is inside a cough, and a bell at each onset."""
    middles = np.arange(FRAMES)[:, None] + 0.5
    starts, ends = coughs.T
    inside = np.clip(np.minimum(middles - starts, ends - middles) + 0.5, 0, 1).sum(axis=1)
    distance = np.abs(middles - starts).min(axis=1, initial=10 * _ONSET_SPREAD_FRAMES)
    onset = np.exp(-0.5 * (distance / _ONSET_SPREAD_FRAMES) ** 2)
    return np.stack([inside.clip(0, 1), np.where(onset > 1e-4, onset, 0)], 1).astype(np.float32)
