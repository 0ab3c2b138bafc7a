"""Where the samples of a WAV or RF64 file are, whatever its header claims.

A recorder writes the sizes last, so after a crash they are zero or stale; in a plain WAV over
4 GiB they have wrapped round. libsndfile believes them and drops the rest without a word.
"""

import re
import struct
from dataclasses import dataclass

from coughlab.audio._bytes import Excerpt
from coughlab.audio._readers import Layout, Unreadable, cut_short

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_ENCODINGS = {
    (_PCM, 1): "PCM_U8",
    (_PCM, 2): "PCM_16",
    (_PCM, 3): "PCM_24",
    (_PCM, 4): "PCM_32",
    (_FLOAT, 4): "FLOAT",
    (_FLOAT, 8): "DOUBLE",
}
_CHUNK_NAME = re.compile(rb"[A-Za-z_][ -~]{3}")
_TAG = re.compile(rb"ID3[\x02-\x04]\x00|APETAGEX")
_ID3V1_BYTES = 128
_MAX_CHUNKS = 10_000
_UNKNOWN_BYTES = 0xFFFF_FFFF
_NO_AUDIO = "holds no audio: the WAV file ends before its first sample"


@dataclass(frozen=True, kw_only=True)
class Wav:
    """`encoding` is None for compressed audio. `held_bytes` is the true length of the audio."""

    rate_hz: int
    channels: int
    encoding: str | None
    frame_bytes: int
    offset_bytes: int
    stated_bytes: int
    held_bytes: int

    def remarks(self, held_s: float) -> tuple[str, ...]:
        if self.held_bytes // self.frame_bytes == self.stated_bytes // self.frame_bytes:
            return ()
        if self.stated_bytes in (0, _UNKNOWN_BYTES):
            return (f"its header states no length; all {held_s:.2f} s in the file are used",)
        stated_s = held_s * self.stated_bytes / max(self.held_bytes, 1)
        if self.held_bytes < self.stated_bytes:
            return (cut_short(held_s, stated_s),)
        return (f"its header states {stated_s:.2f} s, but it holds {held_s:.2f} s; all is used",)

    def layout(self) -> Layout:
        assert self.encoding
        frames = self.held_bytes // self.frame_bytes
        return Layout(
            rate_hz=self.rate_hz,
            channels=self.channels,
            frames=frames,
            encoding=self.encoding,
            offset_bytes=self.offset_bytes,
            remarks=self.remarks(frames / self.rate_hz),
        )


def read_wav_header(file: Excerpt) -> Wav:
    chunks, offset, stated = _chunks_before_data(file)
    form = chunks.get(b"fmt ", b"")
    if len(form) < 16:
        raise Unreadable("is damaged: its WAV header does not describe the audio")
    tag, channels, rate_hz, _, frame_bytes, bits = struct.unpack_from("<HHIIHH", form)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(form[24:26], "little")
    if not channels or not rate_hz:
        raise Unreadable(f"is damaged: its header states {channels} channels at {rate_hz} Hz")
    if tag in (_PCM, _FLOAT):
        # Some writers get the frame size wrong; the sample size is the one to believe.
        width = 4 if bits == 24 and frame_bytes == 4 * channels else (bits + 7) // 8
        frame_bytes = width * channels
    if stated == _UNKNOWN_BYTES and b"ds64" in chunks:
        stated = int.from_bytes(chunks[b"ds64"][8:16], "little")
    return Wav(
        rate_hz=rate_hz,
        channels=channels,
        encoding=_ENCODINGS.get((tag, frame_bytes // channels)),
        frame_bytes=max(frame_bytes, 1),
        offset_bytes=file.start + offset,
        stated_bytes=stated,
        held_bytes=_end_of_audio(file, offset + stated, file.size) - offset,
    )


def _chunks_before_data(file: Excerpt) -> tuple[dict[bytes, bytes], int, int]:
    """The start of each chunk by name, then the offset and stated size of the samples."""
    chunks: dict[bytes, bytes] = {}
    offset = 12
    for _ in range(_MAX_CHUNKS):
        head = file.at(offset, 48)
        if len(head) < 8:
            break
        name, length = struct.unpack_from("<4sI", head)
        if name == b"data":
            return chunks, offset + 8, length
        chunks.setdefault(name, head[8 : 8 + length])
        offset = _after_padding(file, offset + 8 + length)
    raise Unreadable(_NO_AUDIO)


def _after_padding(file: Excerpt, offset: int) -> int:
    """Chunks of odd length are padded with a zero, which some writers forget."""
    return offset + (offset % 2 == 1 and file.at(offset, 1) == b"\0")


def _end_of_audio(file: Excerpt, stated_end: int, size: int) -> int:
    for end in range(stated_end, size + 1, 1 << 32):
        if _only_metadata_from(file, end, size):
            return end
    return size


def _only_metadata_from(file: Excerpt, offset: int, size: int) -> bool:
    """Whether what follows is chunks and tags, rather than samples that the header left out."""
    riff_end = int.from_bytes(file.at(4, 4), "little") + 8
    for index in range(_MAX_CHUNKS):
        if size - offset <= 1:
            return True
        offset = _after_padding(file, offset)
        head = file.at(offset, 8)
        if _TAG.match(head) or (head[:3] == b"TAG" and size - offset == _ID3V1_BYTES):
            return True
        end = offset + 8 + int.from_bytes(head[4:], "little")
        if not _CHUNK_NAME.match(head) or end > size:
            # Samples can look like one chunk by chance, but not like one that ends the RIFF.
            return head[:4] in (b"LIST", b"id3 ") or (index > 0 and offset == riff_end)
        if head[:4] in (b"LIST", b"id3 ", b"cue ", b"bext", b"iXML"):
            return True
        offset = end
    return True
