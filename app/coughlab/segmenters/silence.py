"""Splitting at relative silences: a first cut for a person to correct."""

from collections.abc import Iterable
from dataclasses import dataclass

from coughlab.segmenters._frames import FrameMethod, Framing
from coughlab.segmenters._statistic import block_setting
from coughlab.segmenters.protocol import Detection
from coughlab.settings import Settings, setting
from coughlab.sound import Sound, Span, bunches


@dataclass(frozen=True, kw_only=True)
class SilenceSettings(Settings):
    range_db: float = setting(
        30.0,
        "Range below peak",
        "Frames within this range of the loudest frame are sound; the rest is silence. "
        "Lower it for noisy recordings, or to separate the coughs of a bout.",
        unit="dB",
        minimum=1,
        maximum=120,
    )
    min_duration_s: float = setting(
        0.15,
        "Shortest segment",
        "Sounds shorter than this, before padding, are dropped.",
        unit="s",
        maximum=60,
        step=0.01,
    )
    min_silence_s: float = setting(
        0.0,
        "Shortest silence",
        "Sounds with less silence than this between them are joined.",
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
    statistic_block_s: float = block_setting()
    frame_s: float = setting(
        0.032,
        "Frame length",
        "The level is measured over this time. Longer frames smooth more.",
        unit="s",
        minimum=0.001,
        maximum=1,
        step=0.001,
    )
    hop_s: float = setting(
        0.008,
        "Frame step",
        "The time from one frame to the next. Segments start and end on these steps.",
        unit="s",
        minimum=0.001,
        maximum=1,
        step=0.001,
    )


class _Silence(FrameMethod[SilenceSettings]):
    name = "silence"
    title = "Split at silences"
    summary = "Keeps every sound between silences, cough or not; a first cut to correct by hand."
    settings_type = SilenceSettings

    def framing(self, settings: SilenceSettings, rate_hz: int) -> Framing:
        frame = max(1, round(settings.frame_s * rate_hz))
        return Framing(frame, max(1, round(settings.hop_s * rate_hz)), settings.statistic_block_s)

    def threshold(self, settings: SilenceSettings, quietest: float, loudest: float) -> float:
        return loudest * 10 ** (-settings.range_db / 20)

    def detections(
        self, settings: SilenceSettings, runs: Iterable[Span], hop: int, sound: Sound
    ) -> list[Detection]:
        sounds = (Span(run.start * hop, min(sound.frames, run.end * hop)) for run in runs)
        shortest = max(1, round(settings.min_duration_s * sound.rate_hz))
        padding = round(settings.padding_s * sound.rate_hz)
        return [
            Detection(max(0, start - padding), min(sound.frames, end + padding))
            for (start, end), _ in bunches(
                sounds, gap=round(settings.min_silence_s * sound.rate_hz)
            )
            if end - start >= shortest
        ]


SEGMENTER = _Silence()
