"""What the user can choose about the reduction."""

from dataclasses import dataclass

from coughlab.settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class ReductionSettings(Settings):
    median_hz: float = setting(
        200.0,
        "Median above",
        "A frame is kept only if its median frequency is above this. Lower keeps more.",
        unit="Hz",
        maximum=4000,
        step=10,
    )
    power_db: float = setting(
        5.0,
        "Power above",
        "A frame is kept only if its power is this far above the background. Lower keeps more.",
        unit="dB",
        minimum=-20,
        maximum=100,
    )
    before_s: float = setting(
        0.2,
        "Keep before",
        "Audio kept before each such frame, for the attack.",
        unit="s",
        maximum=10,
        step=0.02,
    )
    after_s: float = setting(
        0.2,
        "Keep after",
        "Audio kept after each such frame, for the decay.",
        unit="s",
        maximum=10,
        step=0.02,
    )
    gap_s: float = setting(
        0.1,
        "Close gaps under",
        "A shorter gap between two kept parts is kept too.",
        unit="s",
        maximum=10,
        step=0.05,
    )
    background_percentile: float = setting(
        20.0,
        "Background",
        "The background is this percentile of the frames' power in a block.",
        unit="%",
        maximum=100,
        step=5,
    )
    block_min: float = setting(
        15.0,
        "Block length",
        "The recording is cut into equal blocks of at most this length, each with its own "
        "background.",
        unit="min",
        minimum=0.1,
        maximum=30,
    )
