"""See, segment, rate and measure cough audio."""

from coughlab.errors import CoughLabError
from coughlab.version import __version__

__all__ = ["CoughLabError", "__version__"]
