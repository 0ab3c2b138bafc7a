"""Turn the AUDIO arguments of a command into files, spelled as they were given."""

import os
from collections.abc import Iterator
from pathlib import Path

from coughlab.audio.discovery import find_audio


def given_recordings(given: list[str], *, clips: Path | None = None) -> tuple[list[str], list[str]]:
    """Each recording once, spelled as it was given, and a line per folder that holds none."""
    files: dict[Path, str] = {}
    failures = []
    for name in given:
        found = list(_inside(name, clips)) if os.path.isdir(name) else [name]  # noqa: PTH112
        if not found:
            failures.append(f"{name}: holds no recordings")
        for file in found:
            files.setdefault(Path(file), file)
    return list(files.values()), failures


def _inside(name: str, clips: Path | None) -> Iterator[str]:
    """A folder's recordings, without the clips that an earlier run cut into a subfolder."""
    folder = Path(name)
    real, real_clips = Path(os.path.realpath(name)), clips and Path(os.path.realpath(clips))
    for path in find_audio([folder]):
        relative = path.relative_to(folder)
        if real == real_clips or (real / relative).parent != real_clips:
            # `Path` would drop a leading "./".
            yield os.path.join(name, *relative.parts)  # noqa: PTH118
