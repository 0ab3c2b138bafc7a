"""Long MP3 and AAC files: opening, the cache, reading straight through, and the first picture."""

import os
import shutil
import subprocess
import time

import pytest

from coughlab.audio import _indexing
from coughlab.audio.cache import cache_size_bytes, clear_cache
from coughlab.audio.file import open_audio
from coughlab.sound import blocks
from tests.benchmarks.test_days import first_pictures_s
from tests.benchmarks.timing import DAY_H
from tests.support.lossy import repeated

pytestmark = pytest.mark.timeout(1800)

KINDS = {
    "MP3, constant": ("mp3", {}),
    "MP3, variable, no header": ("mp3", {"abr": "1", "muxer": {"write_xing": "0"}}),
    "ADTS": ("adts", {}),
    "M4A": ("ipod", {}),
}


def processor_s(work, *arguments):
    began = time.process_time()
    work(*arguments)
    return time.process_time() - began


def read_the_middle(path):
    with open_audio(path) as audio:
        assert audio.read(audio.frames // 2, audio.frames // 2 + audio.rate_hz).any()


def read_through(path):
    with open_audio(path) as audio:
        assert sum(map(len, blocks(audio.sound()))) == audio.frames


@pytest.mark.skipif(os.name == "nt" or not shutil.which("ffmpeg"), reason="needs ffmpeg and Unix")
@pytest.mark.parametrize("kind", KINDS)
def test_opening_an_hour_takes_a_third_of_one_ffmpeg_decode(tmp_path, kind):
    form, settings = KINDS[kind]
    path = repeated(tmp_path / "hour", form, 3600, **settings)
    before = os.times()
    subprocess.run(["ffmpeg", "-v", "error", "-i", path, "-f", "null", "-"], check=True)
    theirs_s = sum(os.times()[2:4]) - sum(before[2:4])
    ours_s, again_s = processor_s(read_the_middle, path), processor_s(read_the_middle, path)
    share = cache_size_bytes() / path.stat().st_size
    print(
        f"\n{kind}: {ours_s:.2f} s, ffmpeg {theirs_s:.2f} s: {ours_s / theirs_s:.3f}; "
        f"again {again_s:.3f} s; cache {share:.1%} of the file"
    )
    assert ours_s <= theirs_s / 3
    assert share < 1


@pytest.mark.parametrize("kind", ["MP3, constant", "M4A"])
def test_reading_through_is_no_slower_than_by_way_of_a_decoded_copy(tmp_path, monkeypatch, kind):
    path = repeated(tmp_path / "long", KINDS[kind][0], 900)
    indexed_s = processor_s(read_through, path)
    clear_cache()
    monkeypatch.setattr(_indexing, "SHORTEST_S", float("inf"))
    copied_s, again_s = processor_s(read_through, path), processor_s(read_through, path)
    print(f"\n{kind}: {indexed_s:.2f} s; decoded copy {copied_s:.2f} s, then {again_s:.2f} s")
    assert indexed_s <= copied_s


@pytest.mark.parametrize(
    "settings",
    [{"rate_hz": 16_000, "channels": 1, "bit_rate": 32_000}, {"bit_rate": 128_000}],
    ids=["32k", "128k"],
)
def test_the_first_picture_of_a_day_is_within_three_of_ten_seconds(
    qtbot, tmp_path, monkeypatch, settings
):
    bare = {"write_xing": "0", "id3v2_version": "0"}
    short = repeated(tmp_path / "short.mp3", "mp3", 10, muxer=bare, **settings)
    content = short.read_bytes()
    with (day := tmp_path / "day.mp3").open("wb") as file:
        file.writelines(content for _ in range(round(DAY_H * 360)))
    try:
        short_s, day_s = first_pictures_s(qtbot, monkeypatch, short=short, day=day)
    finally:
        day.unlink()
    assert day_s <= 3 * short_s
