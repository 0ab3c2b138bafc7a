"""Long MP3 and AAC files, read on demand, against their front-to-back decode."""

import os
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO, FileIO

import av
import numpy as np
import pytest

from coughlab.audio import _framing, _indexing, _pcm, cache
from coughlab.audio._ffmpeg import decode
from coughlab.audio.file import open_audio, open_stored
from coughlab.errors import CoughLabError
from coughlab.progress import Cancelled, unwatched
from tests.support.lossy import repeated

BARE = {"write_xing": "0", "id3v2_version": "0"}
LOW = {"rate_hz": 8000, "channels": 1, "bit_rate": 8000}
KINDS = {
    "constant": ("mp3", {}),
    "constant, no header": ("mp3", {"muxer": BARE}),
    "variable": ("mp3", {"abr": "1"}),
    "variable, no header": ("mp3", {"abr": "1", "muxer": BARE, "rate_hz": 48_000}),
    "8 kHz": ("mp3", LOW),
    "frames of 24 bytes": ("mp3", {"rate_hz": 24_000, "bit_rate": 8000}),
    "variable, 16 kHz": ("mp3", {"abr": "1", "rate_hz": 16_000, "channels": 1, "bit_rate": 24_000}),
    "adts": ("adts", {}),
    "adts, 8 kHz": ("adts", LOW),
    "m4a": ("ipod", {}),
    "m4a, 16 kHz": ("ipod", {"rate_hz": 16_000, "channels": 1, "bit_rate": 24_000}),
    "m4a in fragments": ("ipod", {"muxer": {"movflags": "empty_moov", "frag_duration": "900000"}}),
}


@pytest.fixture(autouse=True)
def _index_short_files(monkeypatch):
    monkeypatch.setattr(_indexing, "SHORTEST_S", 1)
    monkeypatch.setattr(_framing, "_FIRST_BYTES", 1 << 15)
    monkeypatch.setattr(_framing, "_MOST_BYTES", 1 << 16)


def make(tmp_path, kind, seconds=16):
    form, settings = KINDS[kind]
    return repeated(tmp_path / "long", form, seconds, **settings)


def front_to_back(path):
    with FileIO(path) as file:
        layout = decode(file, out := BytesIO(), wav=None, progress=unwatched)
    if layout.encoding == "PCM_16":
        samples = np.frombuffer(out.getvalue(), "<i2") / 32768
    else:
        samples = np.frombuffer(out.getvalue(), "<f4")
    return samples.reshape(-1, layout.channels), [f"{path}: {it}" for it in layout.remarks]


def check(path, reads):
    """Gives whether the file was only indexed, its warnings, and those of the whole decode."""
    expected, remarks = front_to_back(path)
    random = np.random.default_rng(0)
    with open_audio(path) as audio:
        assert audio.frames == len(expected)
        for start in [len(expected) - 9, 0, *random.integers(0, len(expected), reads)]:
            end = min(start + int(2 ** random.uniform(0, 14)), len(expected))
            getattr(audio._reader, "_blocks", {}).clear()  # Each read starts a decoder anew.
            assert np.array_equal(audio.read(start, end), expected[start:end]), start
        assert np.array_equal(audio.read(0, audio.frames), expected)
        return cache.cache_size_bytes() < path.stat().st_size, audio.warnings, remarks


@pytest.mark.parametrize("kind", KINDS)
def test_random_reads_are_those_of_a_whole_decode(tmp_path, kind):
    assert check(make(tmp_path, kind), 200) == (True, [], [])


@pytest.mark.parametrize("kind", ["constant, no header", "variable, no header", "adts"])
def test_a_chain_runs_through_every_piece_and_stops_at_damage(tmp_path, kind):
    """Were it to stop early, the answers would stay right and only be slow."""
    with av.open(str(path := make(tmp_path, kind, seconds=30))) as box:
        packets = [bytes(it) for it in box.demux() if it.size]
    edges = np.cumsum([0, *map(len, packets)]).tolist()
    framing = (_framing.adts_framing if kind == "adts" else _framing.mp3_framing)(packets[0])
    for whole in (len(packets), *range(700, 300, -23)):
        with FileIO(path, "r+") as file:
            file.seek(edges[whole])
            file.write(bytes(8))
            batches = list(_framing.chain(file, 0, framing, len(packets[0])))
        assert [0, *np.concatenate([it[1:] for it in batches])] == edges[: whole + 1]
        assert len(batches) > 1


@pytest.mark.parametrize("kind", ["variable", "m4a"])
def test_hours_are_rounded_to_16_bits_as_their_decoded_copy_is(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(_pcm, "_COMPACT_ABOVE_BYTES", 1000)
    assert check(make(tmp_path, kind), 20)[0]


def test_threads_read_side_by_side(tmp_path):
    expected = front_to_back(path := make(tmp_path, "variable", 40))[0]
    starts = np.random.default_rng(0).integers(0, len(expected) - 50_000, 60)
    with open_audio(path) as audio, ThreadPoolExecutor(4) as pool:
        for start, got in zip(starts, pool.map(audio.read, starts, starts + 50_000), strict=True):
            assert np.array_equal(got, expected[start : start + 50_000])


def damage(content, how, random):
    at = int(random.integers(len(content) // 4, len(content) * 3 // 4))
    if how == "flipped bytes":
        for place in random.integers(len(content) // 4, len(content) * 3 // 4, 30):
            content[place] ^= 0xFF
    elif how == "a zeroed sector":
        content[at : at + 1024] = bytes(1024)
    elif how == "junk":
        content[at : at + 700] = random.bytes(700)
    elif how == "lost bytes":
        del content[at : at + 333]
    elif how == "cut off":
        del content[at:]
    elif how == "tags at the end":
        content += b"APETAGEX" + bytes(24) + b"TAG" + bytes(125)
    elif how == "two files in one":
        content *= 2
    return content


DAMAGE = [
    "flipped bytes", "a zeroed sector", "junk", "lost bytes", "cut off", "tags at the end",
    "two files in one",
]  # fmt: skip


@pytest.mark.parametrize("how", DAMAGE)
@pytest.mark.parametrize("kind", ["constant", "variable, no header", "8 kHz", "adts"])
def test_damage_gives_the_samples_and_times_of_a_whole_decode(tmp_path, kind, how):
    path = make(tmp_path, kind)
    path.write_bytes(damage(bytearray(path.read_bytes()), how, np.random.default_rng(1)))
    indexed, warnings, remarks = check(path, 40)
    if how in ("a zeroed sector", "cut off", "tags at the end") and kind != "adts":
        assert indexed
    if how == "flipped bytes":  # Some of that shows only when it is read.
        assert len(warnings) == len(remarks)
    else:
        assert warnings == remarks


@pytest.mark.parametrize("how", DAMAGE[:3])
def test_damage_in_an_m4a(tmp_path, how):
    path = make(tmp_path, "m4a")
    path.write_bytes(damage(bytearray(path.read_bytes()), how, np.random.default_rng(1)))
    assert "is damaged" in check(path, 40)[1][0]


def test_a_change_of_channels_is_decoded_whole(tmp_path):
    parts = [
        repeated(tmp_path / "a", "mp3", 5, channels=n, muxer=BARE).read_bytes() for n in (2, 1)
    ]
    (tmp_path / "a").write_bytes(b"".join(parts))
    indexed, (warning,), _ = check(tmp_path / "a", 20)
    assert not indexed
    assert "changes its sample rate or channels" in warning


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("form", ["adts", "ipod"])
def test_noise_substitution_is_decoded_whole_on_opening(tmp_path, form, channels):
    path = repeated(tmp_path / "a", form, 8, channels=channels, bit_rate=48_000, aac_pns="1")
    open_audio(path).close()
    assert cache.cache_size_bytes() > path.stat().st_size
    check(path, 20)


def test_noise_substitution_that_opening_missed_is_still_exact(tmp_path, monkeypatch):
    monkeypatch.setattr(_indexing._Indexer, "_look_for_noise", lambda *_: None)
    path = repeated(tmp_path / "a", "adts", 8, channels=1, bit_rate=48_000, aac_pns="1")
    open_audio(path).close()
    assert cache.cache_size_bytes() < path.stat().st_size
    assert not check(path, 20)[0]


def test_a_stored_length_that_the_index_does_not_give_is_decoded_whole(tmp_path):
    path = make(tmp_path, "8 kHz")
    with open_audio(path) as audio:
        frames = audio.frames
    open_stored(path, frames=frames, progress=lambda _: pytest.fail("indexed again")).close()
    assert cache.cache_size_bytes() < path.stat().st_size
    open_stored(path, frames=frames + 576).close()
    assert cache.cache_size_bytes() > path.stat().st_size


@pytest.mark.parametrize("kind", ["8 kHz", "adts, 8 kHz"])
def test_an_index_needs_no_cache_folder(tmp_path, home, kind):
    (home / "cache").write_text("in the way")
    path = make(tmp_path, kind)
    with open_audio(path) as audio:
        assert np.array_equal(audio.read(0, audio.frames), front_to_back(path)[0])


def test_a_cancel_leaves_no_index(tmp_path):
    def cancel(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        open_audio(make(tmp_path, "constant"), progress=cancel)
    assert cache.cache_size_bytes() == 0


def test_a_file_that_shrinks_while_open_says_so(tmp_path):
    with open_audio(path := make(tmp_path, "8 kHz")) as audio:
        os.truncate(path, 2000)
        with pytest.raises(CoughLabError, match="has become shorter"):
            audio.read(90_000, 91_000)
