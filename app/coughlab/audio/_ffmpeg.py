"""Decode a file front to back with FFmpeg, through PyAV, counting the frames that come out."""

import os
from collections.abc import Iterator
from io import FileIO
from typing import IO, Any

import av

from coughlab.audio._readers import ENCODINGS, Layout, Unreadable, cut_short
from coughlab.audio._wav import Wav
from coughlab.progress import Progress

# Only containers that hold their own audio, and no way to open anything else: a playlist that
# poses as a recording cannot make FFmpeg read another file or an address.
_CONFINED = {
    "format_whitelist": "aac,ac3,aiff,amr,asf,au,avi,caf,flac,matroska,mov,mp3,ogg,w64,wav,wv",
    "protocol_whitelist": "none",
}
_PACKED = {"PCM_U8": "u8", "PCM_16": "s16", "PCM_32": "s32", "FLOAT": "flt", "DOUBLE": "dbl"}
_COMPACT_ABOVE_BYTES = 1 << 30
_LENGTH_TOLERANCE_S = 0.15
_MAX_LOST_PACKET_S = 1.0
_MAX_JITTER_S = 0.08
_MAX_OGG_PAGE_BYTES = 65_307
_MAX_VORBIS_PADDING = 2048
_LOW_BYTES_PER_S = 4000
_AUDIO_MARKS = (b"ID3", b"OggS", b"fLaC", b"#!AMR", b"\x1aE\xdf\xa3")


def decode(file: FileIO, out: IO[bytes], *, wav: Wav | None, progress: Progress) -> Layout:
    """Write the first audio track of `file` to `out` as interleaved PCM, and describe it."""
    source = _Source(file, wav)
    options = _CONFINED | ({"ignore_length": "1"} if wav else {})
    progress(0.0)
    try:
        with av.open(source, "r", container_options=options, metadata_errors="ignore") as box:
            track = _Track(box, source, out)
            for count, packet in enumerate(track.packets()):
                track.decode(packet)
                if count % 64 == 0:
                    progress(min(max(packet.pos or source.tell(), 0) / source.size, 1.0))
            layout = track.finish(wav)
    except av.FFmpegError as error:
        raise Unreadable(source.why_unreadable()) from error
    progress(1.0)
    return layout


class _Source:
    """A file without its name, so that FFmpeg goes by content; a WAV ends with its samples."""

    def __init__(self, file: FileIO, wav: Wav | None) -> None:
        self._file = file
        self.size = wav.offset_bytes + wav.held_bytes if wav else file.seek(0, os.SEEK_END)
        self.tell = file.tell
        file.seek(0)

    def read(self, count: int) -> bytes:
        return self._file.read(max(0, min(count, self.size - self.tell())))

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            return self._file.seek(offset, whence)
        except OSError:  # A damaged index points anywhere.
            return -1

    def _at(self, offset: int, count: int) -> bytes:
        self.seek(offset)
        return self.read(count)

    def states_frame_count(self) -> bool:
        """Whether an MP3 has a Xing or VBRI header. Without one, its duration is a guess."""
        head, tag_bytes = self._at(0, 10), 0
        if head.startswith(b"ID3"):
            tag_bytes = 10 + sum(byte << 7 * place for place, byte in enumerate(head[:5:-1]))
        first_frame = self._at(tag_bytes, 64)
        return any(mark in first_frame for mark in (b"Xing", b"Info", b"VBRI"))

    def last_ogg_position(self) -> int | None:
        """The sample count on the last page (RFC 3533, section 6); None if that page is cut."""
        tail = self._at(max(self.size - _MAX_OGG_PAGE_BYTES, 0), _MAX_OGG_PAGE_BYTES)
        page = tail[tail.rfind(b"OggS\0") :]
        segments = int.from_bytes(page[26:27])
        whole = len(page) >= 27 + segments + sum(page[27 : 27 + segments])
        return int.from_bytes(page[6:14], "little") if whole else None

    def why_unreadable(self) -> str:
        head = self._at(0, 12)
        if head[4:8] == b"ftyp":
            return "is damaged or unfinished: this MP4 or M4A file has no index to its audio"
        if head.startswith(_AUDIO_MARKS):
            return "holds no audio: it is empty or damaged after its header"
        return "is not audio, or not in a format that CoughLab reads"


class _Track:
    """One audio track on its way to PCM, in the rate and channels of its first frame."""

    def __init__(self, box: Any, source: _Source, out: IO[bytes]) -> None:
        if not box.streams.audio:
            raise Unreadable("holds no audio track")
        self._box, self._source, self._out = box, source, out
        self._stream = box.streams.audio[0]
        if self._stream.codec_context is None:
            raise Unreadable("holds audio in an encoding that CoughLab does not read")
        self._first: Any = None
        self._converter: Any = None
        self._shape: tuple[str, str, int] | None = None
        self._encoding = "FLOAT"
        self._frame_bytes = 0
        self._frames = 0
        self._lost_s = 0.0
        self._due_s: float | None = None
        self._remarks: dict[str, str] = {}
        if (count := len(box.streams.audio)) > 1:
            self._remarks["tracks"] = f"has {count} audio tracks; only the first is used"

    @property
    def _held_s(self) -> float:
        return float(self._frames / self._first.sample_rate) if self._first else 0.0

    def packets(self) -> Iterator[Any]:
        try:
            yield from self._box.demux(self._stream)
        except (av.FFmpegError, IndexError):  # PyAV's IndexError: a track began in mid-file.
            self._note_broken_end()

    def _note_broken_end(self) -> None:
        self._remarks["end"] = f"is cut short: nothing after {self._held_s:.2f} s can be read"

    def decode(self, packet: Any) -> None:
        try:
            frames = packet.decode()
        except av.FFmpegError:
            if self._first:
                lost_s = float((packet.duration or 0) * (packet.time_base or 0))
                self._lost_s += min(lost_s, _MAX_LOST_PACKET_S)
            return
        for frame in frames:
            self._notice_gap(frame)
            self._bridge_damage()
            self._convert(frame)

    def _notice_gap(self, frame: Any) -> None:
        """Demuxers step over damage in silence; only the time stamps show it.

        The gap is not filled, because browsers also leave one where recording was paused.
        """
        due_s = self._due_s
        self._due_s = None if frame.time is None else frame.time + frame.samples / frame.sample_rate
        if due_s is not None and frame.time is not None:
            gap_s = frame.time - due_s - self._lost_s
            if gap_s > _MAX_JITTER_S:
                remark = f"skips {gap_s:.2f} s at {self._held_s:.2f} s; later times leave that out"
                self._remarks.setdefault("gap", remark)

    def _bridge_damage(self) -> None:
        """Put silence for undecodable packets, so that what follows keeps its time."""
        if self._lost_s:
            remark = f"is damaged, first at {self._held_s:.2f} s; later times may be a little off"
            self._remarks.setdefault("damage", remark)
            count, self._lost_s = round(self._lost_s * self._first.sample_rate), 0.0
            zero = b"\x80" if self._encoding == "PCM_U8" else b"\0"
            self._out.write(zero * count * self._frame_bytes)
            self._frames += count

    def _convert(self, frame: Any) -> None:
        shape = (frame.format.name, frame.layout.name, frame.sample_rate)
        if shape != self._shape:
            self._change_shape(frame)
            self._shape = shape
        frame.pts = None
        self._write(self._converter.resample(frame))

    def _change_shape(self, frame: Any) -> None:
        if self._first is None:
            self._first = frame
            self._encoding = self._choose_encoding(frame)
            self._frame_bytes = frame.layout.nb_channels * ENCODINGS[self._encoding][0]
        else:
            self._write(self._converter.resample(None))
            self._remarks.setdefault(
                "shape",
                f"changes its sample rate or channels at {self._held_s:.2f} s; "
                "the rest is converted to match the start",
            )
        first = self._first
        self._converter = av.AudioResampler(
            _PACKED[self._encoding], first.layout, first.sample_rate
        )

    def _choose_encoding(self, frame: Any) -> str:
        """The decoder's own, except that hours of lossy audio are kept in 16 bits."""
        stated_s = (self._box.duration or 0) / av.time_base
        expected_s = stated_s or self._source.size / _LOW_BYTES_PER_S
        expected_bytes = expected_s * frame.sample_rate * frame.layout.nb_channels * 4
        if expected_bytes > _COMPACT_ABOVE_BYTES and not self._stream.codec_context.codec.lossless:
            return "PCM_16"
        by_format = {packed: encoding for encoding, packed in _PACKED.items()}
        return by_format.get(frame.format.packed.name, "FLOAT")

    def _write(self, frames: list[Any]) -> None:
        for frame in frames:
            self._out.write(memoryview(frame.planes[0])[: frame.samples * self._frame_bytes])
            self._frames += frame.samples

    def finish(self, wav: Wav | None) -> Layout:
        if self._first is None:
            raise Unreadable("holds no audio that can be decoded")
        self._write(self._converter.resample(None))
        stated_s = self._stated_s()
        if wav:
            self._remarks.update({remark: remark for remark in wav.remarks(self._held_s)})
        elif self._held_s < stated_s - _LENGTH_TOLERANCE_S and "gap" not in self._remarks:
            self._remarks.setdefault("end", cut_short(self._held_s, stated_s))
        elif self._lost_s > _LENGTH_TOLERANCE_S:
            self._note_broken_end()
        elif self._box.format.name == "ogg":
            self._finish_ogg()
        return Layout(
            rate_hz=self._first.sample_rate,
            channels=self._first.layout.nb_channels,
            frames=self._frames,
            encoding=self._encoding,
            remarks=tuple(self._remarks.values()),
        )

    def _finish_ogg(self) -> None:
        position = self._source.last_ogg_position()
        if position is None:
            self._note_broken_end()
        elif self._stream.codec_context.name == "vorbis" and (
            0 < self._frames - position <= _MAX_VORBIS_PADDING
        ):
            # FFmpeg leaves the encoder's padding on a clip that fits in one page.
            self._frames = position
            self._out.truncate(self._out.seek(position * self._frame_bytes))

    def _stated_s(self) -> float:
        """The duration that the file itself states, or 0 where FFmpeg has only estimated one."""
        name = self._box.format.name
        guessed = name == "mp3" and not self._source.states_frame_count()
        if guessed or name in ("aac", "ac3", "amr", "asf"):
            return 0.0
        if self._stream.duration:
            return float(self._stream.duration * self._stream.time_base)
        alone = len(self._box.streams) == 1
        return float((self._box.duration or 0) / av.time_base) if alone else 0.0
