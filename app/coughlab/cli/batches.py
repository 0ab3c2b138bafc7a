"""Commands over many recordings: which files are meant, and working through them."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from coughlab.audio.discovery import find_audio
from coughlab.batch import run_batch
from coughlab.cli.options import ProgressLine
from coughlab.cli.output import complain
from coughlab.progress import Progress

R = TypeVar("R")


def for_each_file(
    title: str,
    files: Sequence[str],
    work: Callable[[str, Progress], R],
    show: Callable[[str, R], None],
) -> int:
    """Run `work` on all cores and `show` each result, in order. Gives how many files failed."""
    failed = 0
    with ProgressLine(title) as line, closing(run_batch(work, files, progress=line)) as outcomes:
        for file, result, error in outcomes:
            line.clear()
            if result is None:
                failed += 1
                complain(str(error))
            else:
                show(file, result)
    return failed


def given_recordings(given: list[str], *, written: Path | None = None) -> tuple[list[str], int]:
    """Each recording once, spelled as it was given, and how many folders held none."""
    files: dict[Path, str] = {}
    empty = 0
    for name in given:
        found = list(_inside(name, written)) if os.path.isdir(name) else [name]  # noqa: PTH112
        if not found:
            empty += 1
            complain(f"{name}: holds no recordings")
        for file in found:
            files.setdefault(Path(file), file)
    return list(files.values()), empty


def _inside(name: str, written: Path | None) -> Iterator[str]:
    """A folder's recordings, without those that an earlier run wrote into a subfolder."""
    folder = Path(name)
    real, real_written = Path(os.path.realpath(name)), written and Path(os.path.realpath(written))
    for path in find_audio([folder]):
        relative = path.relative_to(folder)
        if real == real_written or (real / relative).parent != real_written:
            # `Path` would drop a leading "./".
            yield os.path.join(name, *relative.parts)  # noqa: PTH118
