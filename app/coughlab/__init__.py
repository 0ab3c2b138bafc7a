"""See, segment, rate and measure cough audio.

These names are the public API. Each is imported on first use, so that the command line
starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from coughlab.errors import CoughLabError
from coughlab.version import __version__

if TYPE_CHECKING:
    from coughlab.audio.file import open_audio
    from coughlab.formats.labels import read_labels
    from coughlab.formats.ratings import read_ratings
    from coughlab.segmenters.registry import segment
    from coughlab.sound import ArraySound, Span
    from coughlab.stats.agreement import Rating, summarise
    from coughlab.stats.scoring import MatchRule, score

_HOMES = {
    "ArraySound": "sound",
    "MatchRule": "stats.scoring",
    "Rating": "stats.agreement",
    "Span": "sound",
    "open_audio": "audio.file",
    "read_labels": "formats.labels",
    "read_ratings": "formats.ratings",
    "score": "stats.scoring",
    "segment": "segmenters.registry",
    "summarise": "stats.agreement",
}

__all__ = [
    "ArraySound",
    "CoughLabError",
    "MatchRule",
    "Rating",
    "Span",
    "__version__",
    "open_audio",
    "read_labels",
    "read_ratings",
    "score",
    "segment",
    "summarise",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'coughlab' has no attribute {name!r}")
    return getattr(import_module(f"coughlab.{_HOMES[name]}"), name)
