"""The settings of the pitch and linear prediction analyses."""

from dataclasses import dataclass

from coughlab.errors import CoughLabError
from coughlab.settings import Settings, setting

MOST_POLES = 40


@dataclass(frozen=True, kw_only=True)
class AcousticSettings(Settings):
    order: int = setting(
        14,
        "Model order",
        "Past samples that predict each sample. Five formants need at least 10.",
        minimum=2,
        maximum=MOST_POLES,
    )
    pre_emphasis: bool = setting(
        True, "Pre-emphasis", "Lift the high frequencies by 6 dB per octave before prediction."
    )
    high_pass: bool = setting(False, "High-pass", "Remove rumble before prediction.")
    hann: bool = setting(False, "Hann window", "Taper each frame before prediction.")
    emphasis: float = setting(
        0.95, "Pre-emphasis factor", "The m of the filter 1 - m/z.", maximum=1, step=0.01
    )
    high_pass_hz: int = setting(
        100,
        "High-pass cut-off",
        "The corner of the 4th-order Butterworth high-pass.",
        unit="Hz",
        minimum=10,
        maximum=2000,
        step=10,
    )
    frame_ms: float = setting(
        45.0,
        "Frame length",
        "Each frame has its own model. A shorter segment is not measured.",
        unit="ms",
        minimum=10,
        maximum=200,
        step=5,
    )
    hop_ms: float = setting(
        15.0, "Frame step", "From one frame to the next.", unit="ms", minimum=5, maximum=200, step=5
    )
    formant_max_hz: int = setting(
        10_000,
        "Highest formant",
        "Poles above this are not formants.",
        unit="Hz",
        minimum=1000,
        maximum=24_000,
        step=500,
    )
    f0_min_hz: int = setting(
        80, "Lowest F0", "The search starts here.", unit="Hz", minimum=40, maximum=2000, step=10
    )
    f0_max_hz: int = setting(
        800, "Highest F0", "The search ends here.", unit="Hz", minimum=50, maximum=2000, step=50
    )
    voicing_threshold: float = setting(
        0.25,
        "Voicing threshold",
        "A sound whose autocorrelation peak is lower than this is unvoiced.",
        maximum=1,
        step=0.05,
    )
    low_pass_hz: int = setting(
        1000,
        "F0 low-pass",
        "The corner of the 9th-order Butterworth low-pass that comes before clipping.",
        unit="Hz",
        minimum=200,
        maximum=3900,
        step=100,
    )
    clip_percent: float = setting(
        60.0,
        "Centre clipping",
        "The share of the smaller of the peaks in the first and last thirds that is taken away.",
        unit="%",
        maximum=95,
        step=5,
    )
    tie_percent: float = setting(
        2.0,
        "Peak tolerance",
        "Among autocorrelation peaks this close to the highest, the shortest lag gives F0.",
        unit="%",
        maximum=50,
    )
    f0_order: int = setting(
        10,
        "Predicted F0 order",
        "The order of the prediction from which the second F0 is taken.",
        minimum=2,
        maximum=MOST_POLES,
    )
    contour_ms: float = setting(
        80.0,
        "F0 contour frame",
        "The frame of the F0 contour; 80 ms is 1,764 samples at 22,050 Hz.",
        unit="ms",
        minimum=30,
        maximum=200,
        step=5,
    )
    rate_hz: int = setting(
        22_050,
        "Analysis rate",
        "Sound is resampled to this rate first.",
        unit="Hz",
        minimum=8000,
        maximum=48_000,
        step=1000,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.f0_min_hz >= self.f0_max_hz:
            raise CoughLabError("the lowest F0 must be below the highest")

    def samples(self, milliseconds: float) -> int:
        """A duration at the analysis rate."""
        return round(milliseconds * self.rate_hz / 1000)

    @property
    def preparation(self) -> str:
        """The pre-processing in words, in the order in which it is applied."""
        steps = {
            "high-pass": self.high_pass,
            "pre-emphasis": self.pre_emphasis,
            "Hann window": self.hann,
        }
        return " + ".join(name for name, on in steps.items() if on) or "none"
