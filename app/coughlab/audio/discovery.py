"""Find recordings in folders, and recognise one that has moved or changed."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from coughlab.files import is_hidden
from coughlab.names import natural_key

AUDIO_SUFFIXES = (
    ".wav", ".wave", ".bwf", ".rf64", ".w64", ".flac", ".aif", ".aiff", ".aifc", ".caf", ".au",
    ".mp3", ".ogg", ".oga", ".opus", ".webm", ".weba", ".mka", ".wma",
    ".m4a", ".aac", ".mp4", ".mov", ".3gp", ".3ga", ".amr",
    ".mkv", ".avi", ".m4v", ".m4b", ".qt", ".3g2", ".3gpp", ".wmv", ".asf", ".ogv",
    ".mpg", ".mpeg", ".mts", ".m2ts", ".ts", ".flv",
    ".mp2", ".adts", ".ac3", ".awb", ".wv",
)  # fmt: skip

_WHOLE_BYTES = 8 << 20
_PROBES = 256
_PROBE_BYTES = 1 << 14


def find_audio(paths: Iterable[Path]) -> list[Path]:
    """Files as given, and the recordings under each folder in natural order (2 before 10).

    Hidden files and folders, and recycle bins, are skipped. A path that is missing, or a folder
    that cannot be listed, stays in the result so that opening it reports the cause. No path comes
    twice.
    """
    found: list[Path] = []
    visited: set[str] = set()
    for path in paths:
        found.extend(_under(path, visited) if os.path.isdir(path) else [path])  # noqa: PTH112
    return list(dict.fromkeys(found))


def fingerprint(path: str | Path) -> str:
    """A file's size and a hash: of all of it up to 8 MiB, else of 256 evenly spaced pieces.

    It survives copying and renaming, and is as quick for a day as for a minute. An edit that keeps
    the size and falls between the pieces goes unseen. Projects store it, so it may never change.
    """
    digest = hashlib.sha256()
    with Path(path).open("rb") as file:
        size = file.seek(0, os.SEEK_END)
        if size <= _WHOLE_BYTES:
            file.seek(0)
            digest.update(file.read(size))
        else:
            for index in range(_PROBES):
                file.seek((size - _PROBE_BYTES) * index // (_PROBES - 1))
                digest.update(file.read(_PROBE_BYTES))
    return f"{size}-{digest.hexdigest()[:32]}"


def _under(folder: Path, visited: set[str]) -> Iterator[Path]:
    real = os.path.realpath(folder)
    if real in visited:  # Links can form a loop.
        return
    visited.add(real)
    try:
        children = sorted(folder.iterdir(), key=lambda path: (natural_key(path.stem), path.name))
    except OSError:
        yield folder
        return
    for child in children:
        if is_hidden(child.name):
            continue
        if os.path.isdir(child):  # noqa: PTH112 (`Path.is_dir` can raise)
            yield from _under(child, visited)
        elif child.suffix.lower() in AUDIO_SUFFIXES:
            yield child
