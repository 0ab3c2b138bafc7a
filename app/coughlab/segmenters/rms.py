"""The RMS threshold method of Atmaja et al. (2023)."""

from collections.abc import Iterable
from dataclasses import dataclass

from coughlab.segmenters._frames import FrameMethod, Framing
from coughlab.segmenters._statistic import block_setting
from coughlab.segmenters.protocol import Detection
from coughlab.settings import Settings, setting
from coughlab.sound import Sound, Span

_PAPER_RATE_HZ = 48_000


@dataclass(frozen=True, kw_only=True)
class RmsSettings(Settings):
    threshold: float = setting(
        0.09,
        "Threshold",
        "Frames above this level are sound, where 0 is the quietest frame and 1 the loudest. "
        "Lower it to find weaker coughs; raise it to separate the coughs of a bout.",
        maximum=1,
        step=0.01,
    )
    min_duration_s: float = setting(
        0.3,
        "Shortest segment",
        "Segments shorter than this, padding included, are dropped.",
        unit="s",
        maximum=60,
        step=0.01,
    )
    max_duration_s: float = setting(
        3.0,
        "Longest segment",
        "Segments longer than this, padding included, are dropped.",
        unit="s",
        maximum=3600,
        step=0.1,
        zero_means="no limit",
    )
    padding_frames: int = setting(
        3,
        "Padding",
        "Frame steps added before and after each run of loud frames.",
        unit="frames",
        maximum=1000,
    )
    statistic_block_s: float = block_setting()
    frame_samples: int = setting(
        2048,
        "Frame length",
        "The level is measured over this many samples at 48 kHz (2048 is 42.7 ms), "
        "and over the same time at other rates. Longer frames smooth more.",
        unit="samples",
        minimum=48,
        maximum=48_000,
        step=256,
    )
    hop_samples: int = setting(
        512,
        "Frame step",
        "Frames are this many samples apart at 48 kHz (512 is 10.7 ms), "
        "and the same time apart at other rates.",
        unit="samples",
        minimum=48,
        maximum=48_000,
        step=64,
    )


class _Rms(FrameMethod[RmsSettings]):
    name = "rms"
    title = "RMS threshold"
    summary = (
        "Keeps the parts that are louder than a share of the loudest moment; "
        "works at any recording level, but also marks other sounds."
    )
    settings_type = RmsSettings

    def framing(self, settings: RmsSettings, rate_hz: int) -> Framing:
        frame = max(1, round(settings.frame_samples * rate_hz / _PAPER_RATE_HZ))
        hop = max(1, round(settings.hop_samples * rate_hz / _PAPER_RATE_HZ))
        return Framing(frame, hop, settings.statistic_block_s)

    def threshold(self, settings: RmsSettings, quietest: float, loudest: float) -> float:
        return quietest + settings.threshold * (loudest - quietest)

    def detections(
        self, settings: RmsSettings, runs: Iterable[Span], hop: int, sound: Sound
    ) -> list[Detection]:
        found = (
            Detection(
                max(0, (run.start - settings.padding_frames) * hop),
                min(sound.frames, (run.end - 1 + settings.padding_frames) * hop),
            )
            for run in runs
        )
        shortest = max(1, round(settings.min_duration_s * sound.rate_hz))
        longest = round(settings.max_duration_s * sound.rate_hz) or sound.frames
        return [each for each in found if shortest <= each.end - each.start <= longest]


SEGMENTER = _Rms()
