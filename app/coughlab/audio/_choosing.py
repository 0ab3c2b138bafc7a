"""Choose the reader of a file by its content."""

import json
import os
import stat
from contextlib import ExitStack, suppress
from dataclasses import replace
from io import FileIO
from pathlib import Path

from coughlab.audio import cache
from coughlab.audio._bytes import Excerpt
from coughlab.audio._decoded import open_decoded
from coughlab.audio._readers import PcmReader, Reader, Unreadable
from coughlab.audio._silences import Silence, SpacedReader, audiomoth_silences, is_triggered
from coughlab.audio._wav import Wav, read_wav_header
from coughlab.progress import Progress

_SNDFILE_MARKS = (b"fLaC", b"FORM", b"RIFX", b"riff", b"caff", b".snd", b"NIST")
_PAUSES = "silence that the recorder did not store"
_DELAY = "video before the sound begins"
_NOTICEABLE_S = 0.005


def choose_reader(path: Path, *, frames: int | None, progress: Progress) -> Reader:
    """`frames` is the length that a project has stored for this file, if any."""
    _check_is_file(path)
    with ExitStack() as cleanup:
        file = cleanup.enter_context(FileIO(path))
        untagged = Excerpt(file, Excerpt(file).id3_bytes())  # Taggers put ID3 before anything.
        head = untagged.at(0, 12)
        wav = None
        reader: Reader
        if head[:4] in (b"RIFF", b"RF64", b"BW64") and head[8:] == b"WAVE":
            wav = read_wav_header(untagged)
            if wav.encoding:
                pauses = _pauses(path, untagged, wav, progress)
                cleanup.pop_all()
                return _spaced(PcmReader(file, wav.layout()), pauses, frames=frames, what=_PAUSES)
        elif head[:4] in _SNDFILE_MARKS and not untagged.start:
            from coughlab.audio._sndfile import SndfileReader

            with suppress(Unreadable):  # FFmpeg can still save what a cut-off file holds.
                reader = SndfileReader(file)
                cleanup.pop_all()
                return reader
        reader = open_decoded(path, file, wav=wav, frames=frames, progress=progress)
        delay = reader.layout.delay_frames
        return _spaced(reader, [Silence(0, 0, delay)] if delay else [], frames=frames, what=_DELAY)


def _spaced(held: Reader, silences: list[Silence], *, frames: int | None, what: str) -> Reader:
    """With its silences, unless the stored length shows that labels were made without them."""
    if not silences:
        return held
    spaced, layout = SpacedReader(held, silences), held.layout
    if frames != layout.frames or frames == spaced.layout.frames:
        return spaced
    if (lost_s := (spaced.layout.frames - layout.frames) / layout.rate_hz) >= _NOTICEABLE_S:
        remark = (
            f"its times in this project leave out {lost_s:.2f} s of {what}, so its clock times "
            "and rates are wrong; open it in the window and choose Correct the times"
        )
        held.layout = replace(layout, remarks=(*layout.remarks, remark), lacks_silence=True)
    return held


def _pauses(path: Path, file: Excerpt, wav: Wav, progress: Progress) -> list[Silence]:
    """Those of a triggered AudioMoth. Finding them takes the whole file, so they are cached."""
    if not is_triggered(file, wav):
        return []
    key = cache.cache_key(path, "pauses", 1)
    if entry := cache.find_entry(key):
        with suppress(OSError, ValueError, TypeError):
            return [Silence(**fields) for fields in json.loads(entry.read_bytes())]
    pauses = audiomoth_silences(file, wav, progress)
    with suppress(OSError), cache.new_entry(key) as draft:
        draft.write_bytes(json.dumps([pause._asdict() for pause in pauses]).encode())
    return pauses


def _check_is_file(path: Path) -> None:
    try:
        status = path.stat()
    except (FileNotFoundError, ValueError) as error:
        raise Unreadable("no such file") from error
    if stat.S_ISDIR(status.st_mode):
        os.scandir(path).close()  # Raises the better message if the folder cannot be listed.
        raise Unreadable("is a folder, not a recording")
    if not stat.S_ISREG(status.st_mode):
        raise Unreadable("is a pipe or a device, not a file")
    if not status.st_size:
        raise Unreadable("is empty")
