"""Choosing a format, against a stand-in for sounddevice."""

import sys
from types import SimpleNamespace

import pytest

from coughlab.audio.playback import Player


class Refusal(Exception):
    pass


@pytest.fixture
def accepted(monkeypatch):
    """The (rate, channels) pairs that a six-channel device, at 96 kHz by default, will take."""
    formats = set()

    def stream(*, samplerate, channels, **_):
        if (samplerate, channels) not in formats:
            raise Refusal("Invalid sample rate")
        idle = {"start": lambda: None, "close": lambda ignore_errors: None}
        return SimpleNamespace(samplerate=samplerate, channels=channels, latency=0.1, **idle)

    device = {"hostapi": 0, "default_samplerate": 96_000.0, "max_output_channels": 6}
    library = SimpleNamespace(
        PortAudioError=Refusal,
        RawOutputStream=stream,
        default=SimpleNamespace(device=(0, 0)),
        query_devices=lambda kind: device,
        query_hostapis=lambda index: {"name": "ALSA"},
        _initialized=False,
        _initialize=lambda: None,
    )
    monkeypatch.setitem(sys.modules, "sounddevice", library)
    interval_s = sys.getswitchinterval()
    yield formats
    sys.setswitchinterval(interval_s)


@pytest.mark.parametrize("only", [(96_000, 2), (44_100, 2), (48_000, 6), (16_000, 1)])
def test_a_refusing_device_is_named_then_used_in_whatever_format_it_takes(accepted, only):
    player = Player()
    player.prepare()
    assert "cannot be opened (Invalid sample rate)" in player.problem
    accepted.add(only)
    player.prepare()
    assert (player.problem, player.latency_s) == (None, 0.1)
    player.close()
