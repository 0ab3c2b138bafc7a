"""Times as people write them, and as we do."""

import re

from coughlab.errors import CoughLabError

MAX_TIME_S = 1e8

_DECIMAL = r"[+\-−]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_CLOCK = r"[0-9]{1,5}(?::[0-5]?[0-9]){1,2}(?:[.,][0-9]*)?"
TIME = re.compile(f"{_CLOCK}|{_DECIMAL}")
# How a workbook's durations of 24 hours and more are spelled.
_DAYS = re.compile(r"([0-9]{1,4}) days?, (.*)")


def seconds(text: str, place: object) -> float:
    """`1.5`, `1,5`, `2:01.5` (m:ss) or `1:02:01.5` (h:mm:ss). `place` starts the message."""
    text = text.removesuffix(" s")
    if not TIME.fullmatch(text):
        if days := _DAYS.fullmatch(text):
            return 86_400 * int(days[1]) + seconds(days[2][:30], place)
        found = repr(text[:40]) if text else "an empty cell"
        raise CoughLabError(f"{place}: expected seconds or h:mm:ss, not {found}")
    total = 0.0
    for part in text.replace(",", ".").replace("−", "-").split(":"):
        total = 60 * total + float(part)
    return total


def check_times(start_s: float, end_s: float, place: object) -> None:
    if not (abs(start_s) <= MAX_TIME_S and abs(end_s) <= MAX_TIME_S):
        raise CoughLabError(f"{place}: a time is beyond the limit of {MAX_TIME_S:,.0f} s")
    if end_s < start_s:
        times = f"ends ({spelled(end_s)} s) before it starts ({spelled(start_s)} s)"
        raise CoughLabError(f"{place}: the label {times}")


def spelled(time_s: float) -> str:
    """To the nanosecond, which tells samples apart at any rate, and never with an exponent."""
    text = f"{time_s:z.9f}".rstrip("0")
    return f"{text}0" if text.endswith(".") else text
