"""Decode a file front to back with FFmpeg, through PyAV, counting the frames that come out."""

import re
from collections.abc import Iterator
from dataclasses import replace
from io import FileIO
from typing import IO, Any

import av

from coughlab.audio import _structure
from coughlab.audio._bytes import Excerpt
from coughlab.audio._pcm import PcmWriter
from coughlab.audio._readers import Layout, Unreadable, cut_short, damaged
from coughlab.audio._wav import Wav
from coughlab.progress import Progress

# Only containers that hold their own audio, and no way to open anything else: a playlist that
# poses as a recording cannot make FFmpeg read another file or an address.
_CONFINED = {
    "format_whitelist": (
        "aac,ac3,aiff,amr,asf,au,avi,caf,flac,flv,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv"
    ),
    "protocol_whitelist": "none",
}
# Tags that are not UTF-8 must not refuse a file. From 19 on, PyAV allows them and has no option.
_ANY_TAGS: dict[str, Any] = (
    {"metadata_errors": "ignore"} if int(av.__version__.partition(".")[0]) < 19 else {}
)
MAX_JITTER_S = 0.08
_LENGTH_TOLERANCE_S = 0.15
_MAX_LOST_PACKET_S = 1.0
_MAX_LOST_FLAC_S = 3600.0
_MAX_PADDING_FRAMES = 4096
_LOW_BYTES_PER_S = 4000
_LEAST_BYTES_PER_S = 50
_AMR_FRAME_S = 0.02
# By decoder, the frame types that stand for a pause in speech (RFC 4867, section 3.6).
_AMR_PAUSES = {"amrnb": (8, 15), "amrwb": (9, 15)}
_AUDIO_MARKS = (b"ID3", b"OggS", b"fLaC", b"#!AMR", b"\x1aE\xdf\xa3")


class _NoTrack(Unreadable):
    """One part has nothing to decode. Others may."""


def decode(file: FileIO, out: IO[bytes], *, wav: Wav | None, progress: Progress) -> Layout:
    """Write the first audio track of `file` to `out` as interleaved PCM, and describe it."""
    progress(0.0)
    pcm, sources = PcmWriter(out), _sources(file, wav)
    size = sources[-1].start + sources[-1].size
    delay_frames = 0
    for source in sources:
        try:
            with open_container(source, ignore_length=bool(wav)) as box:
                track = Track(box, source, pcm)
                for count, packet in enumerate(track.packets()):
                    track.decode(packet)
                    if count % 64 == 0:
                        pcm.check_limits(pcm.held_s)
                        done = source.tell() if packet.pos is None else max(packet.pos, 0)
                        progress(min((source.start + done) / size, 1.0))
                track.finish(wav)
                if source is sources[0]:
                    delay_frames = track.delay_frames()
        except (av.FFmpegError, _NoTrack) as error:
            if source is sources[-1] and not pcm.frames:
                if isinstance(error, _NoTrack):
                    raise
                raise Unreadable(_why_unreadable(source)) from error
            pcm.remarks.setdefault("part", f"has a part at {pcm.held_s:.2f} s that cannot be read")
    if not pcm.frames:
        raise Unreadable("holds no audio that can be decoded")
    progress(1.0)
    return replace(pcm.layout(), delay_frames=delay_frames)


def open_container(source: Excerpt, form: str | None = None, *, ignore_length: bool = False) -> Any:
    """FFmpeg's view of `source`. It goes by the content unless `form` names a demuxer."""
    options = _CONFINED | ({"ignore_length": "1"} if ignore_length else {})
    return av.open(source, "r", format=form, container_options=options, **_ANY_TAGS)


def _sources(file: FileIO, wav: Wav | None) -> list[Excerpt]:
    """The parts to decode in turn. FFmpeg gives up where an Ogg chain changes its format."""
    whole = Excerpt(file)
    if wav:
        return [Excerpt(file, whole.id3_bytes(), wav.offset_bytes + wav.held_bytes)]
    if whole.at(0, 4) == b"OggS":
        return [Excerpt(file, start, end) for start, end in _structure.ogg_links(whole)]
    wrong = _structure.wrong_size(whole)
    return [Excerpt(file, mend=wrong.mend) if wrong and not wrong.cut_short else whole]


def _why_unreadable(source: Excerpt) -> str:
    head = source.at(0, 12)
    if head[4:8] == b"ftyp":
        return "is damaged or unfinished: this MP4, M4A or 3GP file has no index to its audio"
    if head.startswith(_AUDIO_MARKS):
        return "holds no audio: it is empty or damaged after its header"
    return "is not audio, or not in a format that CoughLab reads"


class Track:
    """One audio track on its way to PCM, and what is amiss with it."""

    def __init__(self, box: Any, source: Excerpt, pcm: PcmWriter) -> None:
        if not box.streams.audio:
            raise _NoTrack("holds no audio track")
        self._box, self._source, self._pcm = box, source, pcm
        self.stream = box.streams.audio[0]
        if self.stream.codec_context is None:
            raise _NoTrack("holds audio in an encoding that CoughLab does not read")
        self.container = box.format.name.partition(",")[0]
        self.codec = self.stream.codec_context.name
        if self.codec == "flac":
            self.stream.codec_context.options = {"err_detect": "crccheck+explode"}
        self._flac_block_frames = _structure.flac_block_frames(source)
        self._began_s = pcm.held_s
        self._first_s: float | None = None
        self._lost_s = 0.0
        self._pause_s = 0.0
        self._due_s: float | None = 0.0 if self.container == "flac" else None
        self._last_packet: Any = None
        self._last_failed = False
        self._broke_off = False
        if (count := len(box.streams.audio)) > 1:
            pcm.remarks["tracks"] = f"has {count} audio tracks; only the first is used"

    @property
    def owes_silence(self) -> bool:
        """Whether packets have failed, whose time is made up for before the next good one."""
        return self._lost_s > 0

    def delay_frames(self) -> int:
        """How long a video has run when its sound begins. A cover picture is no video."""
        cover = av.stream.Disposition.attached_pic
        starts = [
            video.start_time * video.time_base
            for video in self._box.streams.video
            if video.start_time is not None and not video.disposition & cover
        ]
        if not starts or self._first_s is None:
            return 0
        return max(round((self._first_s - float(min(starts))) * self._pcm.rate_hz), 0)

    def jump(self, timestamp: int) -> None:
        """Go on from `timestamp` or earlier, without taking that for a gap."""
        self._box.seek(timestamp, stream=self.stream)
        self._due_s = None

    def packets(self) -> Iterator[Any]:
        """Every packet that can be reached: after an error, FFmpeg often finds its feet again."""
        fruitless = 0
        while fruitless < 8:
            try:
                for packet in self._box.demux(self.stream):
                    if packet.size:
                        fruitless, self._broke_off = 0, False
                    yield packet
                return
            except (av.FFmpegError, IndexError):  # PyAV's IndexError: a track began in mid-file.
                fruitless, self._broke_off = fruitless + 1, True

    def decode(self, packet: Any) -> None:
        if packet.size:
            self._last_packet, self._last_failed = packet, False
            if self.codec in _AMR_PAUSES and bytes(packet)[0] >> 3 in _AMR_PAUSES[self.codec]:
                self._pause_s += _AMR_FRAME_S  # FFmpeg decodes speech only.
                return
        try:
            frames = self.stream.decode(self._untrimmed(packet))
        except av.FFmpegError:
            self._last_failed |= packet.size > 0
            if self._pcm.rate_hz:
                self._lost_s += min(_packet_s(packet), _MAX_LOST_PACKET_S)
            return
        time_s = self._flac_time_s(packet)
        for frame in frames:
            if not self._pcm.rate_hz:
                self._begin(frame)
            self._notice_gap(frame, frame.time if time_s is None else time_s)
            time_s = None if time_s is None else self._due_s
            self._bridge()
            self._pcm.add(frame)

    def _untrimmed(self, packet: Any) -> Any:
        """FFmpeg trims too much from a Vorbis clip of one page; `_padding_s` does it instead."""
        if (self.container, self.codec) == ("ogg", "vorbis") and (
            packet.size and packet.has_sidedata("skip_samples")
        ):
            return av.Packet(bytes(packet))
        return packet

    def _begin(self, frame: Any) -> None:
        self._first_s = frame.time
        stated_s, size = self._stated_s(), self._source.size
        expected_s = (self._box.duration or 0) / av.time_base or size / _LOW_BYTES_PER_S
        lossless = self.stream.codec_context.codec.lossless
        self._pcm.begin(frame, expected_s=expected_s, lossless=lossless)
        # A length that the file is too small to hold is only a fault of its header.
        self._pcm.check_limits(stated_s if stated_s * _LEAST_BYTES_PER_S < size else 0.0)

    def _flac_time_s(self, packet: Any) -> float | None:
        """The time that a block itself states. FFmpeg's can leave damage out."""
        if self.container != "flac" or not packet.size:
            return None
        number = _structure.flac_block_number(bytes(packet)[:16])
        rate_hz = self.stream.codec_context.sample_rate
        if number is None or not rate_hz:
            return None
        return float(number * self._flac_block_frames / rate_hz)

    def _notice_gap(self, frame: Any, time_s: float | None) -> None:
        """Demuxers step over damage in silence; only the time stamps show it.

        The gap is filled only in FLAC, because browsers also leave one where recording was paused.
        """
        due_s, time_s = self._due_s, self._due_s if time_s is None else time_s
        if time_s is None:
            return
        self._due_s = time_s + frame.samples / frame.sample_rate
        if due_s is None:
            return
        gap_s = time_s - due_s - self._pause_s
        if self.container == "flac" and gap_s < _MAX_LOST_FLAC_S and (due_s or self._stated_s()):
            self._lost_s = gap_s if gap_s * frame.sample_rate > 0.5 else 0.0
        elif (skip_s := gap_s - self._lost_s) > MAX_JITTER_S:
            remark = f"skips {skip_s:.2f} s at {self._pcm.held_s:.2f} s; later times leave that out"
            self._pcm.remarks.setdefault("gap", remark)

    def _bridge(self) -> None:
        """Put silence for pauses and undecodable packets, so that what follows keeps its time."""
        if self._lost_s:
            at_s = self._pcm.held_s
            inexact = f"is damaged, first at {at_s:.2f} s; later times may be a little off"
            exact = self.container == "flac"
            self._pcm.remarks.setdefault("damage", damaged(at_s) if exact else inexact)
        if self._lost_s or self._pause_s:
            self._pcm.add_silence(self._lost_s + self._pause_s)
            self._lost_s = self._pause_s = 0.0

    def finish(self, wav: Wav | None) -> None:
        pcm = self._pcm
        if not pcm.rate_hz:
            return
        pcm.flush()
        pcm.add_silence(self._pause_s)
        held_s, stated_s = pcm.held_s - self._began_s, self._stated_s()
        if wav:
            pcm.remarks.update({remark: remark for remark in wav.remarks(held_s)})
        elif self.notice_shortfall():
            return
        elif self._ends_abruptly():
            pcm.remarks.setdefault("end", f"is cut short: it breaks off at {pcm.held_s:.2f} s")
        elif self.container == "ogg" and not _structure.ogg_has_end_mark(self._source):
            pcm.remarks.setdefault("end", f"has no end mark; it may be cut at {pcm.held_s:.2f} s")
        elif self.container == "flac" and 0 < stated_s < held_s - _LENGTH_TOLERANCE_S:
            remark = f"its header states {stated_s:.2f} s, but it holds {held_s:.2f} s; all is used"
            pcm.remarks["end"] = remark
        elif padding_s := self._padding_s(held_s, stated_s):
            pcm.drop_last(padding_s)

    def notice_shortfall(self) -> bool:
        """Whether there is less than the file states, and no gap to explain it. Remarks on that."""
        pcm, stated_end_s = self._pcm, self._began_s + self._stated_s()
        short = pcm.held_s < stated_end_s - _LENGTH_TOLERANCE_S and "gap" not in pcm.remarks
        if short and (not self._began_s or "end" not in pcm.remarks):
            pcm.remarks["end"] = cut_short(pcm.held_s, stated_end_s)
        return short

    def _ends_abruptly(self) -> bool:
        """Whether the last frame, page or element is visibly incomplete."""
        source, packet = self._source, self._last_packet
        if self._broke_off or self._lost_s > _LENGTH_TOLERANCE_S or packet is None:
            return True
        if self.container == "mp3":  # Tags at its end also fail to decode, and do no harm.
            return _structure.mp3_frame_is_cut(bytes(packet))
        if self.container == "ogg":
            return _structure.last_ogg_position(source) is None
        if self.container == "matroska":
            return _structure.webm_is_cut(source)
        if self.container == "mov" and _structure.mp4_is_cut(source):
            return True
        if self.container == "aac" and source.at((packet.pos or 0) + packet.size, 1) == b"\xff":
            return True
        return self._last_failed or bool(packet.is_corrupt and self.container in ("aac", "mov"))

    def _padding_s(self, held_s: float, stated_s: float) -> float:
        """What the encoder added to fill its last frame, where FFmpeg has left that on."""
        rate_hz, excesses_s = self.stream.codec_context.sample_rate or self._pcm.rate_hz, []
        if self.container == "ogg" and self.codec == "vorbis":
            excesses_s = [held_s - (_structure.last_ogg_position(self._source) or 0) / rate_hz]
        elif self.container == "mov" and self.codec == "aac":
            # The track's duration may be rounded up to milliseconds; the last packet's is exact.
            last = self._last_packet
            end_s = float((last.pts or 0) * last.time_base) + _packet_s(last)
            excesses_s = [held_s - stated_s, (self._due_s or 0.0) - end_s]
        most_s = _MAX_PADDING_FRAMES / rate_hz
        return max([0.0, *(each for each in excesses_s if each <= most_s and each < held_s)])

    def _stated_s(self) -> float:
        """The duration that the file itself states, or 0 where FFmpeg has only estimated one."""
        guessed = self.container == "mp3" and not _structure.mp3_states_length(self._source)
        if guessed or self.container in ("aac", "ac3", "amr", "asf", "flv", "mpeg", "mpegts"):
            return 0.0
        if self.stream.duration:
            return float(self.stream.duration * self.stream.time_base)
        if len(self._box.streams) == 1:
            return float((self._box.duration or 0) / av.time_base)
        tag = self.stream.metadata.get("DURATION", "")
        if clock := re.fullmatch(r"(\d{1,6}):(\d\d):(\d\d\.\d+)", tag):
            start_s = float((self.stream.start_time or 0) * self.stream.time_base)
            return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3]) - start_s
        return 0.0


def _packet_s(packet: Any) -> float:
    return float((packet.duration or 0) * (packet.time_base or 0))
