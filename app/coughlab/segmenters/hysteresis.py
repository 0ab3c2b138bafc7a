"""The hysteresis comparator of Orlandic et al. (2021), as Atmaja et al. (2023) used it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from coughlab.analysis.spectra import decibels
from coughlab.progress import Progress, part, unwatched
from coughlab.segmenters._comparator import compare
from coughlab.segmenters._pooling import greatest_of_each, level_curve, pooling_step
from coughlab.segmenters._resampling import resampled
from coughlab.segmenters._statistic import StatisticBlocks, block_setting
from coughlab.segmenters._survey import Survey
from coughlab.segmenters.curve import Curve, Threshold
from coughlab.segmenters.protocol import Detection, Trial
from coughlab.settings import Settings, setting
from coughlab.sound import BLOCK_FRAMES, Samples, Sound, Span

_KEPT_SAMPLES = 1 << 22  # 16 MB: over four minutes at 16 kHz
_CURVE_STEP_S = 0.005


@dataclass(frozen=True, kw_only=True)
class HysteresisSettings(Settings):
    high_factor: float = setting(
        2.0,
        "Start threshold",
        "A segment starts where a squared sample exceeds this multiple of the recording's RMS. "
        "Lower it to find weaker coughs.",
        unit="× RMS",
        maximum=100,
        step=0.1,
    )
    low_factor: float = setting(
        0.1,
        "End threshold",
        "A segment ends once the squared samples stay below this multiple of the RMS. Lower it to "
        "keep more of each cough's tail. It is capped at the start threshold.",
        unit="× RMS",
        maximum=100,
        step=0.01,
    )
    tolerance_s: float = setting(
        0.01,
        "Tolerated dip",
        "A dip below the end threshold must last longer than this to end a segment. "
        "Raise it if coughs come out in pieces.",
        unit="s",
        maximum=5,
        step=0.005,
    )
    min_duration_s: float = setting(
        0.2,
        "Shortest segment",
        "Only segments longer than this, before padding, are kept.",
        unit="s",
        maximum=60,
        step=0.01,
    )
    padding_s: float = setting(
        0.0,
        "Padding",
        "Added before and after each segment that is kept.",
        unit="s",
        maximum=10,
        step=0.01,
    )
    normalise: bool = setting(
        False,
        "Normalise peak",
        "Scale the peak to full level first. Without this, quiet recordings give fewer segments.",
    )
    statistic_block_s: float = block_setting()
    rate_hz: int = setting(
        16_000,
        "Analysis rate",
        "The audio is resampled to this rate before it is compared.",
        unit="Hz",
        minimum=1000,
        maximum=192_000,
        step=1000,
    )


class _Hysteresis:
    name = "hysteresis"
    title = "Hysteresis"
    summary = (
        "Starts a segment at a loud sample and ends it when the sound dies away; "
        "cuts tightly, but misses short or weak coughs."
    )
    settings_type = HysteresisSettings

    def segment(
        self,
        sound: Sound,
        settings: HysteresisSettings,
        *,
        progress: Progress = unwatched,
        block_frames: int = BLOCK_FRAMES,
    ) -> list[Detection]:
        return _Trial(sound, block_frames, keep=False).segment(settings, progress=progress)

    def trial(self, sound: Sound) -> Trial:
        return _Trial(sound, BLOCK_FRAMES, keep=True)


class _Trial:
    """With `keep`, work stays for the next settings: even the squared samples, if few."""

    def __init__(self, sound: Sound, block_frames: int, *, keep: bool) -> None:
        self._sound, self._block_frames, self._keep = sound, block_frames, keep
        self._power: dict[int, list[Samples]] = {}
        self._peaks_db: dict[int, NDArray[np.floating]] = {}
        self._levels: dict[tuple[int, StatisticBlocks, bool], list[float]] = {}

    def segment(
        self, settings: HysteresisSettings, *, progress: Progress = unwatched
    ) -> list[Detection]:
        levels, survey = self._survey(settings, part(progress, 0, 2))
        if survey and survey.can_replay:
            again = survey.replay(part(progress, 1, 2))
        else:
            again = self._blocks(settings).split(self._squares(settings, part(progress, 1, 2)))
        low, high = _factors(settings)
        spans = compare(
            ((piece, low * levels[index], high * levels[index]) for index, piece in again),
            pause=round(settings.tolerance_s * settings.rate_hz) + 1,
        )
        return list(_kept(spans, self._length(settings), self._sound, settings))

    def curve(self, settings: HysteresisSettings, *, progress: Progress = unwatched) -> Curve:
        rate_hz, blocks = settings.rate_hz, self._blocks(settings)
        step = pooling_step(self._length(settings), round(_CURVE_STEP_S * rate_hz))
        if rate_hz not in self._peaks_db:
            squares = self._squares(settings, part(progress, 0, 2))
            self._peaks_db = {rate_hz: decibels(greatest_of_each(squares, step))}
        levels = np.array(self._survey(settings, part(progress, 1, 2))[0], np.float32)
        scale = self._sound.rate_hz / rate_hz
        starts = [round(index * blocks.length * scale) for index in range(blocks.count)]
        thresholds = [
            Threshold(name, decibels(np.float32(factor) * levels).tolist(), starts)
            for name, factor in zip(("end", "start"), _factors(settings), strict=True)
        ]
        peaks_db = self._peaks_db[rate_hz]
        return level_curve("Power", peaks_db, step * scale / 2, step * scale, thresholds)

    def _length(self, settings: HysteresisSettings) -> int:
        return _convert(self._sound.frames, self._sound.rate_hz, settings.rate_hz)

    def _blocks(self, settings: HysteresisSettings) -> StatisticBlocks:
        return StatisticBlocks.covering(
            self._length(settings), block_s=settings.statistic_block_s, rate_hz=settings.rate_hz
        )

    def _squares(self, settings: HysteresisSettings, progress: Progress) -> Iterable[Samples]:
        rate_hz = settings.rate_hz
        if rate_hz in self._power:
            return self._power[rate_hz]
        pieces = resampled(self._sound, rate_hz, block_frames=self._block_frames, progress=progress)
        squares = (np.square(piece, out=piece) for piece in pieces)
        if self._keep and self._length(settings) <= _KEPT_SAMPLES:
            self._power = {rate_hz: list(squares)}
        return self._power.get(rate_hz, squares)

    def _survey(
        self, settings: HysteresisSettings, progress: Progress
    ) -> tuple[list[float], Survey | None]:
        """Each block's level, and the first pass if one had to be made for that."""
        blocks = self._blocks(settings)
        key = settings.rate_hz, blocks, settings.normalise
        if key in self._levels:
            return self._levels[key], None
        survey = Survey(blocks, low_factor=_factors(settings)[0], normalise=settings.normalise)
        for index, piece in blocks.split(self._squares(settings, progress)):
            survey.add(index, piece)
        self._levels = {key: survey.levels()}
        return self._levels[key], survey


def _factors(settings: HysteresisSettings) -> tuple[float, float]:
    return min(settings.low_factor, settings.high_factor), settings.high_factor


def _kept(
    spans: Iterable[Span], length: int, sound: Sound, settings: HysteresisSettings
) -> Iterator[Detection]:
    """The spans that are long enough, padded, in samples of the original recording."""
    shortest = round(settings.min_duration_s * settings.rate_hz)
    padding = round(settings.padding_s * settings.rate_hz)

    def original(position: int) -> int:
        if position >= length:
            return sound.frames
        return _convert(max(position, 0), settings.rate_hz, sound.rate_hz)

    for span in spans:
        if span.end - span.start > shortest:
            start, end = original(span.start - padding), original(span.end + padding)
            if start < end:
                yield Detection(start, end)


def _convert(position: int, from_hz: int, to_hz: int) -> int:
    """The nearest sample at another rate; halves round up."""
    return (2 * position * to_hz + from_hz) // (2 * from_hz)


SEGMENTER = _Hysteresis()
