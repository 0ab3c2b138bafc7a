"""A few seconds of an excerpt as they might have sounded, and what is known of each frame.

Only overload is applied to the samples. Tempo and pitch come free with the mel bands.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from coughlab.segmenters.learned.network import MEL
from coughlab.sound import Samples
from coughlab.training._colours import Colours
from coughlab.training.excerpts import Excerpt
from coughlab.training.sources import Labelled

_ONSET_SPREAD_FRAMES = 2.0
_ONSET_WEIGHT = 4.0
_ONSET_FRAMES = 13
_GUESS_WEIGHT = 0.5
_LOUD, _SILENT = 10 ** (-15 / 10), 10 ** (-38 / 10)
_PITCH_STEP = 0.025


class Take(NamedTuple):
    """Everything is by frame. `answers` and `weights` are for "inside" and for "starts here"."""

    power: Samples  # at most 1 in its loudest 50 ms
    answers: Samples
    weights: Samples
    loud: NDArray[np.bool_]
    origin: NDArray[np.int64]  # the excerpt's own frame


class Material:
    """An excerpt, with what training has learned of it. Times are in its frames."""

    def __init__(self, excerpt: Excerpt) -> None:
        self.excerpt = excerpt
        self.coughs = np.reshape(excerpt.coughs, (-1, 2)) / MEL.hop
        self.rejected = np.reshape(excerpt.rejected, (-1, 2)) / MEL.hop
        self.frames = len(excerpt.samples) // MEL.hop
        samples = excerpt.samples[: self.frames * MEL.hop].astype(np.float32)
        # Less most of the sample before, so that rumble does not count as loud.
        samples[1:] -= 0.9 * samples[:-1]
        level = uniform_filter1d(np.square(samples).reshape(-1, MEL.hop).mean(axis=1), 5).clip(0)
        self.level = level / (level.max() + 1e-9)
        self.likely = np.zeros(self.frames, bool)
        """If untimed: where the network itself is sure of a cough, when it hears it unspoilt."""
        self.onsets: Samples | None = None
        """If untimed: its own probability of an onset, once it has learned enough to be asked."""
        floor = min(2 * float(np.percentile(self.level, 15)), 0.01)
        self.silent = maximum_filter1d(self.level, 15) < max(_SILENT, floor)
        if len(self.coughs):
            interest = _covered(np.arange(self.frames) + 0.5, self.coughs) + 1e-3
        else:
            interest = self.level ** (1.0 if excerpt.has_coughs else 0.4) + 1e-6
        self._interest = np.cumsum(interest, dtype=float)

    def moment(self, rng: np.random.Generator) -> int:
        """A frame in a cough, or else more likely a loud one than a quiet one."""
        return int(np.searchsorted(self._interest, rng.random() * self._interest[-1]))

    def unspoilt(self) -> Samples:
        return MEL.power(self._samples(0, self.frames))

    def take(self, moment: int, frames: float, colours: Colours) -> Take:
        """About `frames` around `moment`. Other sounds vary more than coughs do."""
        rng, has_coughs = colours.rng, self.excerpt.has_coughs
        start = moment - rng.uniform(0.15, 0.85) * frames
        first, last = self._whole_coughs(int(start), int(start + frames) + 1)
        samples = self._samples(first, last)
        if colours.chance(0.12):
            samples = np.tanh(samples * (colours.ratio(1, 10) / (float(abs(samples).max()) + 1e-9)))
        spread = 0.22 if has_coughs else 0.36
        hop = round(MEL.hop * np.exp(rng.uniform(-spread, spread)))
        steps = round(rng.triangular(-1.2 * spread, 0, 1.4 * spread) / _PITCH_STEP)
        power = MEL.power(samples, hop=hop, pitch=float(np.exp(steps * _PITCH_STEP)))
        if colours.chance(0.35):
            power = colours.in_a_room(power)
        power *= colours.ripples(3.5)
        if colours.chance(0.25):
            power *= colours.muffling()
        times = first + 0.5 + np.arange(len(power)) * hop / MEL.hop
        origin = np.minimum(times.astype(np.int64), last - 1)
        level = np.where(times < last, self.level[origin], 0)
        # A faint part stays fainter, but not by much: far from loud sound, features are as large.
        loudest = float(uniform_filter1d(power.sum(axis=1), 5).max())
        power *= float(level.max() + 1e-9) ** float(rng.uniform(0, 0.4)) / (loudest + 1e-12)
        answers, weights = self._known(times, origin, first, last, hop / MEL.hop)
        return Take(power, answers, weights, level > _LOUD * level.max(), origin)

    def _known(
        self, times: Samples, origin: NDArray[np.int64], first: int, last: int, tempo: float
    ) -> tuple[Samples, Samples]:
        answers = np.zeros((len(times), 2), np.float32)
        weights = np.tile(np.array([1, _ONSET_WEIGHT], np.float32), (len(times), 1))
        coughs = self.coughs[(self.coughs[:, 1] > first + 1) & (self.coughs[:, 0] < last - 1)]
        if len(coughs):
            answers[:, 0] = _covered(times, coughs)
            distance = np.abs(times[:, None] - coughs[:, 0]).min(axis=1) / tempo
            bell = np.exp(-0.5 * (distance / _ONSET_SPREAD_FRAMES) ** 2)
            answers[:, 1] = np.where(bell > 1e-4, bell, 0)
        if self.excerpt.labelled is Labelled.UNTIMED:
            # Never a gap in a sound, nor an onset as certain: the network would split ever more.
            answers[:, 0] = likely = self.likely[origin] & (times < last)
            weights *= (self.silent[origin] & ~likely)[:, None]
            weights[likely, 0] = _GUESS_WEIGHT
            if self.onsets is not None:
                near = maximum_filter1d(likely, _ONSET_FRAMES) & (times < last)
                answers[near, 1] = self.onsets[origin[near]]
                weights[near, 1] = _GUESS_WEIGHT * _ONSET_WEIGHT
        elif self.excerpt.labelled is Labelled.PARTLY:
            marks = np.concatenate([coughs + np.array([-4, 0]), self.rejected])
            weights *= _covered(times, marks)[:, None]
        return answers, weights

    def _whole_coughs(self, first: int, last: int) -> tuple[int, int]:
        """Widened so as to cut no cough in two."""
        if self.excerpt.labelled is Labelled.UNTIMED:
            before = self.level[max(0, first - 40) : max(0, first) + 1]
            after = self.level[last : last + 40]
            first -= int(before[::-1].argmin())
            last += int(after.argmin()) if len(after) else 0
        for start, end in self.coughs:
            if start - 3 < first < end:
                first = int(start) - 3
            if start < last < end + 2:
                last = int(end) + 2
        return max(0, first), min(self.frames, last)

    def _samples(self, first: int, last: int) -> Samples:
        """Faded in and out, with the overhang that the first and the last frame need."""
        samples = np.zeros((last - first) * MEL.hop + 2 * MEL.window, np.float32)
        middle = samples[MEL.overhang :][: (last - first) * MEL.hop]
        middle[:] = self.excerpt.samples[first * MEL.hop : last * MEL.hop]
        fade = np.linspace(0, 1, MEL.hop, dtype=np.float32)
        middle[: MEL.hop] *= fade
        middle[-MEL.hop :] *= fade[::-1]
        return samples[: len(middle) + MEL.window]


def _covered(times: Samples, spans: Samples) -> Samples:
    """The share of each frame, given by its middle, that lies inside a span."""
    starts, ends = spans.T
    depth = np.minimum(times[:, None] - starts, ends - times[:, None])
    share: Samples = np.clip(depth + 0.5, 0, 1).sum(axis=1).clip(0, 1)
    return share
