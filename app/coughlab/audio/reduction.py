"""Write the positive and negative records of a reduction, and the map back to original time."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from coughlab.analysis.reduction.stretches import between, shared, total
from coughlab.analysis.squeezed import held_spans
from coughlab.audio._writer import exact_block, open_wav
from coughlab.audio.file import AudioFile
from coughlab.errors import CoughLabError
from coughlab.files import AlreadyExists, safe_name, whole_file
from coughlab.formats.tables import write_table
from coughlab.progress import Progress, unwatched
from coughlab.sound import BLOCK_FRAMES, Span
from coughlab.wording import TIME_DECIMALS

_COLUMNS = (
    "record", "record_start_s", "record_end_s", "start_s", "end_s",
    "record_start_sample", "start_sample", "end_sample", "sample_rate",
)  # fmt: skip


class Records(NamedTuple):
    """What is kept, what is removed, and the table that says where each stretch came from."""

    positive: Path
    negative: Path
    map: Path


def record_paths(recording: Path, folder: Path) -> Records:
    stem = safe_name(recording.stem)
    return Records(
        *(folder / f"{stem}_{end}" for end in ("positive.wav", "negative.wav", "map.csv"))
    )


def check_destination(recording: Path, folder: Path, *, overwrite: bool) -> None:
    """Raise what `write_records` would raise before it writes."""
    if folder.is_file():
        raise CoughLabError(f"{folder}: is a file, not a folder")
    for path in filter(os.path.lexists, record_paths(recording, folder)):
        if path.is_dir():
            raise CoughLabError(f"{path}: is a folder; use another place for the records")
        if os.path.realpath(path) == os.path.realpath(recording):
            raise CoughLabError(f"{path}: a record would replace the recording; use another folder")
        if not overwrite:
            raise AlreadyExists(f"{path}: already exists")


def write_records(
    audio: AudioFile,
    kept: Sequence[Span],
    folder: Path,
    *,
    overwrite: bool = False,
    progress: Progress = unwatched,
) -> Records:
    """Part the audio by `kept`, which is in order. A failure or a cancel leaves no new file.

    The records have the audio's rate, channels and sample format, and every sample once.
    Gaps and excluded time are in neither.
    """
    import soundfile

    if kept and kept[-1].end > audio.frames:
        raise CoughLabError(f"{audio.path}: has become shorter since it was reduced")
    check_destination(audio.path, folder, overwrite=overwrite)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CoughLabError(f"{folder}: cannot be made: {error.strerror}") from error
    paths = record_paths(audio.path, folder)
    held = held_spans(audio.sound())
    records = {
        "positive": shared(kept, held),
        "negative": shared(between(kept, audio.frames), held),
    }
    stretches = sorted((span, name) for name, spans in records.items() for span in spans)
    try:
        with ExitStack() as drafts, ExitStack() as open_files:
            *sounds, table = (
                drafts.enter_context(whole_file(p, overwrite=overwrite)) for p in paths
            )
            outs = {
                name: open_files.enter_context(open_wav(draft, audio, total(spans)))
                for draft, (name, spans) in zip(sounds, records.items(), strict=True)
            }
            for span, name in stretches:
                _copy(audio, span, outs[name], progress)
            for out in outs.values():
                out.flush()  # A full disk must show now, before either record takes its place.
            write_table(table, _COLUMNS, _map_rows(stretches, audio.rate_hz), overwrite=True)
            progress(1.0)
    except soundfile.SoundFileError as error:
        raise CoughLabError(
            f"{folder}: the records cannot be written; is the disk full?"
        ) from error
    return paths


def _copy(audio: AudioFile, span: Span, out: Any, progress: Progress) -> None:
    step = BLOCK_FRAMES // audio.channels
    for start in range(span.start, span.end, step):
        progress(start / audio.frames)
        out.write(exact_block(audio, start, min(start + step, span.end)))


def _map_rows(stretches: Sequence[tuple[Span, str]], rate_hz: int) -> Iterator[tuple[object, ...]]:
    lengths = {"positive": 0, "negative": 0}
    for (start, end), name in stretches:
        at, lengths[name] = lengths[name], lengths[name] + end - start
        seconds = (
            round(sample / rate_hz, TIME_DECIMALS) for sample in (at, lengths[name], start, end)
        )
        yield name, *seconds, at, start, end, rate_hz
