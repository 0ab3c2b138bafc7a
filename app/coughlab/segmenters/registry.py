"""The segmenters by name. Each is the `SEGMENTER` of the module that bears its name."""

from importlib import import_module

from coughlab.errors import CoughLabError
from coughlab.segmenters.protocol import Segmenter

METHODS: tuple[str, ...] = ("hysteresis", "rms", "silence")


def segmenter(name: str) -> Segmenter:
    """The method called `name`. No other method is imported."""
    if name not in METHODS:
        raise CoughLabError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    found: Segmenter = import_module(f"coughlab.segmenters.{name}").SEGMENTER
    return found
