"""Find the frames of an MP3 or ADTS stream about as fast as the file can be read.

Each header gives the length of its frame, so frames form a chain. Following it one frame at a time
takes seconds for a day. Here numpy follows it from hundreds of guessed starts at once, and a guess
counts only if the chain before it arrives exactly there.

Sources: ISO 11172-3 and 13818-3 (MPEG audio), ISO 14496-3 (ADTS).
"""

from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from io import FileIO
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coughlab.audio._structure import mp3_frame_bytes

Numbers = NDArray[np.int64]

_WORD_BYTES = 8
_FIRST_BYTES = 1 << 18
_MOST_BYTES = 1 << 24
_OVERLAP_BYTES = 1 << 14
_LANE_FRAMES = 64
_GUESSES = 3


class Framing(NamedTuple):
    """Frames like a stream's first: the same version, layer, sample rate and channel count.

    All begin with `mark`. `sizes` takes the first 8 bytes of each as a little-endian number, and
    gives its length, or 0 for anything but such a frame.
    """

    mark: bytes
    sizes: Callable[[Numbers], Numbers]


def mp3_framing(frame: bytes) -> Framing:
    by_third = [mp3_frame_bytes(frame[:2] + bytes([third, 0])) for third in range(256)]
    same_rate = np.arange(256) & 0x0C == frame[2] & 0x0C
    same_channels = (np.arange(256) >= 0xC0) == (frame[3] >= 0xC0)
    lengths: Numbers = np.outer(same_channels, same_rate * by_third).ravel()
    mark = int.from_bytes(frame[:2], "little")
    return Framing(
        frame[:2], lambda words: lengths[words >> 16 & 0xFFFF] * (words & 0xFFFF == mark)
    )


def adts_framing(frame: bytes) -> Framing:
    fixed = 0x0003_0000_C0FF_FFFF  # The format, and the count of further blocks in the frame.
    wanted = int.from_bytes(frame[:4], "little") & fixed

    def sizes(words: Numbers) -> Numbers:
        lengths = (words >> 13 & 0x1800) | (words >> 29 & 0x7F8) | (words >> 45 & 7)
        found: Numbers = lengths * ((words & fixed == wanted) & (lengths > 7))
        return found

    return Framing(frame[:3], sizes)


def chain(file: FileIO, start: int, framing: Framing, usual_bytes: int) -> Iterator[Numbers]:
    """The edges of whole frames from `start` until the chain breaks, in batches that share one."""
    with closing(_pieces(file, start)) as pieces:
        for place, space, count in pieces:
            if start < place:
                return
            edges = _follow(space, start - place, count, framing, usual_bytes * _LANE_FRAMES)
            if len(edges) < 2:
                return
            yield edges + start
            start += int(edges[-1])
            usual_bytes = int(edges[-1]) // (len(edges) - 1)


def _pieces(file: FileIO, place: int) -> Generator[tuple[int, bytearray, int], None, None]:
    """Each piece's place, bytes and length. The next is read while this one is in use.

    They overlap by more than any frame, and are small at first, in case of more damage.
    """

    def read(space: bytearray, place: int) -> int:
        file.seek(place)
        return file.readinto(space) or 0

    space, spare = bytearray(_FIRST_BYTES), bytearray()
    count = read(space, place)
    with ThreadPoolExecutor(1, "frames") as reader:
        while count > _OVERLAP_BYTES:
            if len(spare) < _MOST_BYTES:
                spare = bytearray(min(4 * len(space), _MOST_BYTES))
            coming = reader.submit(read, spare, place + count - _OVERLAP_BYTES)
            yield place, space, count
            place += count - _OVERLAP_BYTES
            space, spare, count = spare, space, coming.result()
    yield place, space, count


def _follow(space: bytearray, first: int, count: int, framing: Framing, lane_bytes: int) -> Numbers:
    """The edges of the frames that follow one another in `space[first:count]`, from 0."""
    count -= first
    last = count - _WORD_BYTES
    if last < 0:
        return np.zeros(1, np.int64)
    words: Numbers = np.ndarray(last + 1, "<i8", space, offset=first, strides=1)
    size = int(framing.sizes(words[:1])[0])
    if not size:
        return np.zeros(1, np.int64)
    # At a constant bit rate, and any sample rate but 44.1 kHz and its halves, all are alike.
    even = words[::size]
    if all((framing.sizes(some.copy()) == size).all() for some in (even[:_LANE_FRAMES], even)):
        return np.arange(0, min(len(even) * size, count) + 1, size)
    starts = np.arange(0, last + 1, lane_bytes)
    doubtful = np.arange(1, len(starts))
    for _ in range(_GUESSES):
        after = (first + 1 + starts[doubtful]).tolist()
        found = [space.find(framing.mark, at, first + last) for at in after]
        guesses = np.maximum(np.array(found, np.int64) - first, -1)
        starts[doubtful] = guesses
        sizes = framing.sizes(words[guesses])
        followed = framing.sizes(words[np.minimum(guesses + sizes, last)]) > 0
        doubtful = doubtful[(guesses >= 0) & ~followed]
    starts[doubtful] = 0
    starts = np.unique(np.maximum(starts, 0))
    ends = np.append(starts[1:], last)
    steps, octets = [starts], np.frombuffer(space, np.uint8, offset=first)
    while True:
        at = steps[-1]
        octets.take(at, mode="clip")  # Brings them into the cache faster than the next line would.
        sizes = framing.sizes(words[np.minimum(at, last)]) * (at < ends)
        if not sizes.any():
            break
        steps.append(at + sizes)
    joined = int(np.append(steps[-1][:-1] == starts[1:], False).argmin()) + 1
    lanes = np.array(steps)[:, :joined].T
    edges: Numbers = np.append(0, lanes[:, 1:][lanes[:, 1:] != lanes[:, :-1]])
    return edges[:-1] if edges[-1] > count else edges
