"""Trials of native libraries, which the doctor runs in child processes because they may crash."""

import io
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

FLAG = "--probe"
"""A bundle has no `python -m`: its launcher comes here when this is its first argument."""


def _qt(platform: str) -> str:
    core, widgets = import_module("PySide6.QtCore"), import_module("PySide6.QtWidgets")
    graphs = import_module("pyqtgraph")
    widgets.QApplication(["coughlab", "-platform", platform])
    return f"Qt {core.qVersion()}, pyqtgraph {graphs.__version__}"


def _soundfile() -> str:
    import soundfile

    if absent := {"WAV", "FLAC", "OGG", "MP3"} - set(soundfile.available_formats()):
        raise OSError(f"libsndfile cannot read {', '.join(sorted(absent))}")
    return f"libsndfile {soundfile.__libsndfile_version__}"


def _av() -> str:
    import av

    for name in ("mp3", "aac", "opus", "vorbis"):
        av.Codec(name, "r")
    return f"PyAV {av.__version__}"


def _soxr() -> str:
    import soxr

    return f"soxr {soxr.__version__}"


def _portaudio() -> str:
    import sounddevice

    return str(sounddevice.get_portaudio_version()[1])


def _output() -> str:
    import sounddevice

    return str(sounddevice.query_devices(kind="output")["name"])


_PROBES: dict[str, Callable[..., str]] = {
    "qt": _qt,
    "soundfile": _soundfile,
    "av": _av,
    "soxr": _soxr,
    "portaudio": _portaudio,
    "output": _output,
}


def main(words: Sequence[str]) -> int:
    """`words` are a probe's name and its arguments. The last line printed is its finding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        print(_PROBES[words[0]](*words[1:]))
    except Exception as error:
        print(str(error).strip() or type(error).__name__, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
