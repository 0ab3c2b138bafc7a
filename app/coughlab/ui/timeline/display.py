"""How the waveform and the spectrogram are drawn."""

import math
from dataclasses import dataclass

from coughlab.errors import CoughLabError
from coughlab.settings import Settings, setting

_FFT_SIZES = tuple(1 << power for power in range(6, 14))
_AUTOMATIC_WINDOW_S = 0.025


@dataclass(frozen=True, kw_only=True)
class DisplaySettings(Settings):
    fft_size: int = setting(
        0,
        "FFT size",
        "Samples per spectrum. More separate frequencies better, fewer separate moments better. "
        "Automatic is about 25 ms at any sample rate.",
        choices=(0, *_FFT_SIZES),
        zero_means="Automatic",
    )
    low_hz: int = setting(
        0, "Lowest frequency", "The bottom of the spectrogram.", unit="Hz", maximum=192000, step=100
    )
    high_hz: int = setting(
        12000,
        "Highest frequency",
        "The top of the spectrogram. It is never above half the sample rate.",
        unit="Hz",
        maximum=192000,
        step=1000,
        zero_means="All",
    )
    range_db: int = setting(
        80,
        "Dynamic range",
        "How far below the recording's strongest component the colours reach.",
        unit="dB",
        minimum=10,
        maximum=150,
        step=5,
    )
    colour_map: str = setting(
        "Magma",
        "Colour map",
        "The colours of the spectrogram. Grey is dark on white, as in print.",
        choices=("Magma", "Inferno", "Viridis", "Cividis", "Grey"),
    )
    show_median: bool = setting(
        True,
        "Show median frequency",
        "Draw the frequency that halves the power. It is left out where sound is over 40 dB below "
        "the recording's loudest, or does not stand 12 dB above its background.",
    )
    fit_waveform: bool = setting(
        True, "Fit waveform to its peak", "Scale to the recording's peak instead of to full scale."
    )
    gain_db: int = setting(
        0,
        "Magnify waveform",
        "Draw the waveform taller, to see quiet coughs beside loud sounds. It sounds the same.",
        unit="dB",
        maximum=60,
        step=6,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.high_hz and self.low_hz >= self.high_hz:
            raise CoughLabError("the lowest frequency must be below the highest")

    def fft_size_at(self, rate_hz: int) -> int:
        automatic = 1 << max(round(math.log2(rate_hz * _AUTOMATIC_WINDOW_S)), 0)
        return self.fft_size or min(max(automatic, _FFT_SIZES[0]), _FFT_SIZES[-1])

    def band_hz(self, rate_hz: int) -> tuple[float, float]:
        """The frequencies to show of a recording, which may not reach those asked for."""
        high_hz = min(self.high_hz or math.inf, rate_hz / 2)
        return self.low_hz if self.low_hz < high_hz else 0, high_hz
