"""Progress reports and cancellation for long work."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done, 0 to 1. It cancels the work by raising `Cancelled`."""


class Cancelled(Exception):
    """The user stopped the work."""


def unwatched(share: float) -> None:
    """The `Progress` of work that nobody follows."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """The `Progress` of step `index` among `count` equal steps."""
    return lambda share: progress((index + share) / count)
