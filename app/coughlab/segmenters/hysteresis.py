"""The hysteresis comparator of Orlandic et al. (2021), as Atmaja et al. (2023) used it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from coughlab.progress import Progress, part, unwatched
from coughlab.segmenters._comparator import compare
from coughlab.segmenters._resampling import resampled
from coughlab.segmenters._statistic import StatisticBlocks, block_setting
from coughlab.segmenters._survey import Survey
from coughlab.segmenters.protocol import Detection
from coughlab.settings import Settings, setting
from coughlab.sound import BLOCK_FRAMES, Samples, Sound, Span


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
        rate_hz = settings.rate_hz
        length = _convert(sound.frames, sound.rate_hz, rate_hz)
        blocks = StatisticBlocks.covering(
            length, block_s=settings.statistic_block_s, rate_hz=rate_hz
        )

        def power(progress: Progress) -> Iterator[tuple[int, Samples]]:
            pieces = resampled(sound, rate_hz, block_frames=block_frames, progress=progress)
            return blocks.split(np.square(piece, out=piece) for piece in pieces)

        low, high = min(settings.low_factor, settings.high_factor), settings.high_factor
        survey = Survey(blocks, low_factor=low, normalise=settings.normalise)
        for index, piece in power(part(progress, 0, 2)):
            survey.add(index, piece)
        levels = survey.levels()
        again = (survey.replay if survey.can_replay else power)(part(progress, 1, 2))
        spans = compare(
            ((piece, low * levels[index], high * levels[index]) for index, piece in again),
            pause=round(settings.tolerance_s * rate_hz) + 1,
        )
        return list(_kept(spans, length, sound, settings))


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
