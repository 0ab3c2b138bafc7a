"""The largest recording that is opened. Beyond these, a header is damaged or hostile."""

from coughlab.audio._readers import Unreadable

MAX_CHANNELS = 64
MAX_RATE_HZ = 1_000_000
MAX_DAYS = 31

_DAY_S = 86_400


def check_limits(*, channels: int, rate_hz: int, duration_s: float) -> None:
    if channels > MAX_CHANNELS:
        raise Unreadable(f"has {channels} channels; the limit is {MAX_CHANNELS}")
    if rate_hz > MAX_RATE_HZ:
        raise Unreadable(f"has a sample rate of {rate_hz} Hz; the limit is {MAX_RATE_HZ}")
    if duration_s > MAX_DAYS * _DAY_S:
        raise Unreadable(f"lasts {duration_s / _DAY_S:.1f} days; the limit is {MAX_DAYS}")
