"""The default output device, through PortAudio."""

import math
import sys
import threading
from collections.abc import Callable
from itertools import product
from time import monotonic
from typing import Any, Protocol

from coughlab.errors import CoughLabError

Fill = Callable[[memoryview, float | None], None]
"""Fills a buffer of interleaved float32 that will be heard after so many seconds, if known."""

# Long enough to ride out a repaint that holds Python's lock, short enough to feel immediate.
_LATENCY_S = 0.08
_BLOCK_S = 0.02
_RECOVERY_BLOCKS = 3
_BLOCKS_BETWEEN_RECOVERIES = 10
_MAX_DELAY_S = 5.0
_FALLBACK_RATES_HZ = (48_000, 44_100, 32_000, 16_000, 8000)
# The callback needs Python's lock, and waits this long for it behind each busy thread.
_SWITCH_INTERVAL_S = 0.001

# PortAudio is one per process. It calls into a stream until that is closed, so each must be kept
# alive; and it may be restarted, to see new devices, only while there is none.
_portaudio_lock = threading.Lock()
_open_streams: set["_PortAudioStream"] = set()


class Stream(Protocol):
    """An output that asks for samples from `start` until `close`."""

    rate_hz: int
    channels: int
    latency_s: float

    def start(self) -> None: ...

    def close(self) -> None: ...


OpenStream = Callable[[Fill, Callable[[], None]], Stream]
"""Takes the callback and a function to call when the stream ends. Raises `CoughLabError`."""


def open_default_output(fill: Fill, ended: Callable[[], None]) -> Stream:
    """The `OpenStream` of the system's default device, at that device's own rate."""
    try:
        import sounddevice
    except (OSError, ImportError) as error:
        raise CoughLabError(f"No sound: PortAudio is not installed. {_install_advice()}") from error
    with _portaudio_lock:
        try:
            if not _open_streams and sounddevice.default.device[1] < 0:
                _rescan(sounddevice)
            return _open(sounddevice, fill, ended)
        except sounddevice.PortAudioError:
            pass
        try:
            if not _open_streams:
                _rescan(sounddevice)
            return _open(sounddevice, fill, ended)
        except sounddevice.PortAudioError as error:
            raise CoughLabError(_device_advice(sounddevice, error)) from error


def _rescan(sounddevice: Any) -> None:
    """PortAudio lists devices only as it starts, and sounddevice has no public restart."""
    if sounddevice._initialized:
        sounddevice._terminate()
    sounddevice._initialize()


def _open(sounddevice: Any, fill: Fill, ended: Callable[[], None]) -> Stream:
    device = sounddevice.query_devices(kind="output")
    wasapi = "WASAPI" in sounddevice.query_hostapis(device["hostapi"])["name"]

    most = device["max_output_channels"]
    rates_hz = dict.fromkeys((round(device["default_samplerate"]), *_FALLBACK_RATES_HZ))
    refusals = []
    for rate_hz, channels in product(rates_hz, dict.fromkeys((min(most, 2), 1, most))):
        try:
            raw = sounddevice.RawOutputStream(
                samplerate=rate_hz,
                blocksize=round(_BLOCK_S * rate_hz),
                channels=channels,
                dtype="float32",
                latency=_LATENCY_S,
                extra_settings=sounddevice.WasapiSettings(auto_convert=True) if wasapi else None,
                callback=_Callback(fill),
                finished_callback=ended,
            )
        except sounddevice.PortAudioError as error:
            refusals.append(error)
        else:
            return _PortAudioStream(sounddevice, raw)
    raise refusals[0]


class _Callback:
    """PortAudio's callback, which turns a starved device into a pause instead of a loss.

    When Python's lock is held so long that the device runs dry, PortAudio restarts it and drops the
    next blocks. They may be a cough's onset, so it is given silence to drop.
    """

    def __init__(self, fill: Fill) -> None:
        self._fill = fill
        self._dry_at_s = math.inf
        self._since_recovery = _BLOCKS_BETWEEN_RECOVERIES

    def __call__(self, out: Any, _frames: int, time: Any, _status: object) -> None:
        now_s, delay_s = monotonic(), time.outputBufferDacTime - time.currentTime
        known = 0 < delay_s < _MAX_DELAY_S
        self._since_recovery += 1
        if now_s > self._dry_at_s and self._since_recovery > _BLOCKS_BETWEEN_RECOVERIES:
            self._since_recovery = 0
        # Each block lasts a little longer than its due, so that clock drift never adds up to dry.
        full_s = max(delay_s if known else 0, _LATENCY_S)
        self._dry_at_s = min(max(self._dry_at_s, now_s) + 1.01 * _BLOCK_S, now_s + full_s)
        if self._since_recovery < _RECOVERY_BLOCKS:
            out[:] = bytes(len(out))
        else:
            self._fill(memoryview(out), delay_s if known else None)


class _PortAudioStream:
    def __init__(self, sounddevice: Any, raw: Any) -> None:
        self._sounddevice, self._raw = sounddevice, raw
        self.rate_hz = round(raw.samplerate)
        self.channels = int(raw.channels)
        self.latency_s = float(raw.latency)
        _open_streams.add(self)
        sys.setswitchinterval(min(sys.getswitchinterval(), _SWITCH_INTERVAL_S))

    def start(self) -> None:
        try:
            self._raw.start()
        except self._sounddevice.PortAudioError as error:
            raise CoughLabError(_device_advice(self._sounddevice, error)) from error

    def close(self) -> None:
        with _portaudio_lock:
            self._raw.close(ignore_errors=True)
            _open_streams.discard(self)


def _install_advice() -> str:
    if sys.platform == "linux":
        return (
            "Install it (Debian and Ubuntu: sudo apt install libportaudio2; "
            "Fedora: sudo dnf install portaudio), then play again."
        )
    return "Run: python -m pip install --force-reinstall sounddevice"


def _device_advice(sounddevice: Any, error: Exception) -> str:
    if sounddevice.default.device[1] < 0:
        return "No sound: there is no output device. Connect speakers or headphones and play again."
    return (
        f"No sound: the output device cannot be opened ({error.args[0]}). Close other programs "
        "that use it, or choose another in the system's sound settings, and play again."
    )
