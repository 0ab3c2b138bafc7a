"""Write decoded frames as interleaved PCM, in the rate and channels of the first."""

from typing import IO, Any

import av

from coughlab.audio._limits import check_limits
from coughlab.audio._readers import ENCODINGS, Layout

_PACKED = {"PCM_U8": "u8", "PCM_16": "s16", "PCM_32": "s32", "FLOAT": "flt", "DOUBLE": "dbl"}
_COMPACT_ABOVE_BYTES = 1 << 30
_SILENCE_FRAMES = 1 << 16


class PcmWriter:
    """`remarks` keeps the first warning of each kind. `rate_hz` is 0 until `begin`."""

    def __init__(self, out: IO[bytes]) -> None:
        self.rate_hz = 0
        self.frames = 0
        self.remarks: dict[str, str] = {}
        self._out = out
        self._channels: Any = None
        self._converter: Any = None
        self._shape: tuple[str, str, int] | None = None
        self._encoding = "FLOAT"
        self._frame_bytes = 0

    @property
    def held_s(self) -> float:
        return self.frames / self.rate_hz if self.rate_hz else 0.0

    def begin(self, frame: Any, *, expected_s: float, lossless: bool) -> None:
        """Take on the decoder's format, except that hours of lossy audio are kept in 16 bits."""
        self.rate_hz, self._channels = frame.sample_rate, frame.layout
        count = frame.layout.nb_channels
        if expected_s * self.rate_hz * count * 4 > _COMPACT_ABOVE_BYTES and not lossless:
            self._encoding = "PCM_16"
        else:
            by_format = {packed: encoding for encoding, packed in _PACKED.items()}
            self._encoding = by_format.get(frame.format.packed.name, "FLOAT")
        self._frame_bytes = count * ENCODINGS[self._encoding][0]

    def check_limits(self, duration_s: float) -> None:
        if self.rate_hz:
            channels = self._channels.nb_channels
            check_limits(channels=channels, rate_hz=self.rate_hz, duration_s=duration_s)

    def add(self, frame: Any) -> None:
        shape = (frame.format.name, frame.layout.name, frame.sample_rate)
        if shape != self._shape:
            self.flush()
            if shape[1:] != (self._channels.name, self.rate_hz):
                self.remarks.setdefault(
                    "shape",
                    f"changes its sample rate or channels at {self.held_s:.2f} s; "
                    "the rest is converted to match the start",
                )
            packed = _PACKED[self._encoding]
            self._converter = av.AudioResampler(packed, self._channels, self.rate_hz)
            self._shape = shape
        frame.pts = None
        self._write(self._converter.resample(frame))

    def add_silence(self, duration_s: float) -> None:
        self.check_limits(self.held_s + duration_s)
        count = round(duration_s * self.rate_hz)
        zero = (b"\x80" if self._encoding == "PCM_U8" else b"\0") * self._frame_bytes
        for done in range(0, count, _SILENCE_FRAMES):
            self._out.write(zero * min(count - done, _SILENCE_FRAMES))
        self.frames += count

    def flush(self) -> None:
        if self._shape:
            self._shape = None
            self._write(self._converter.resample(None))

    def drop_last(self, duration_s: float) -> None:
        self.frames -= min(round(duration_s * self.rate_hz), self.frames)
        self._out.truncate(self._out.seek(self.frames * self._frame_bytes))

    def layout(self) -> Layout:
        return Layout(
            rate_hz=self.rate_hz,
            channels=self._channels.nb_channels,
            frames=self.frames,
            encoding=self._encoding,
            remarks=tuple(self.remarks.values()),
        )

    def _write(self, frames: list[Any]) -> None:
        for frame in frames:
            self._out.write(memoryview(frame.planes[0])[: frame.samples * self._frame_bytes])
            self.frames += frame.samples
