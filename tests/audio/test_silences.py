"""Silence that a file stands for: a triggered AudioMoth's pauses, and a video's late sound."""

import struct
from fractions import Fraction

import av
import numpy as np
import pytest

from coughlab.audio.discovery import find_audio
from coughlab.audio.file import open_audio, open_stored

RATE_HZ = 16_000
TRIGGERED = b"Recorded at 22:00:00 04/03/2026 (UTC) by AudioMoth 0. Amplitude threshold was 512."


def audiomoth(path, pieces, comment=TRIGGERED):
    """A piece is samples, or a number of quiet blocks. Gives what was heard, and what is held."""
    heard, held = [np.zeros(12)], [np.zeros(12)]  # These complete the header's block.
    for piece in pieces:
        quiet = isinstance(piece, int)
        heard.append(np.zeros(256 * piece) if quiet else piece)
        bits = [1 if piece >> bit & 1 else -1 for bit in range(32)] if quiet else []
        held.append(bits + [0] * 224 if quiet else piece)
    samples = np.concatenate(held).astype("<i2")
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 1, RATE_HZ, 2 * RATE_HZ, 2, 16)
    info = struct.pack("<4sI8sI424s", b"LIST", 436, b"INFOICMT", 424, comment)
    body = b"WAVE" + form + info + struct.pack("<4sI", b"data", samples.nbytes) + samples.tobytes()
    path.write_bytes(struct.pack("<4sI", b"RIFF", len(body)) + body)
    return np.concatenate(heard) / 32768, samples / 32768


def noise(blocks):
    return np.random.default_rng(blocks).integers(-9000, 9000, 256 * blocks)


@pytest.mark.parametrize("comment", [TRIGGERED, b"By AudioMoth 0. Frequency trigger (4.0kHz)."])
def test_a_triggered_audiomoth_has_its_true_length_and_times(tmp_path, comment):
    not_a_count = np.r_[np.ones(32), np.zeros(223), 5]
    pieces = [63, noise(64), 1000, 2, noise(3), not_a_count, 1, noise(2), 129]
    heard, _ = audiomoth(tmp_path / "renamed.wav", pieces, comment)
    for _ in ("found", "from the cache"):
        with open_audio(tmp_path / "renamed.wav") as audio:
            assert (audio.frames, audio.warnings) == (len(heard), [])
            for start in range(0, len(heard), 997):
                end = min(start + 3000, len(heard))
                assert np.array_equal(audio.read(start, end)[:, 0], heard[start:end])


def test_another_recorders_samples_are_never_taken_for_a_pause(tmp_path):
    _, held = audiomoth(tmp_path / "20260304_220000T.WAV", [noise(1), 500], b"A threshold test")
    with open_audio(tmp_path / "20260304_220000T.WAV") as audio:
        assert audio.frames == len(held)


def test_a_stored_length_chooses_the_timeline(tmp_path):
    heard, held = audiomoth(tmp_path / "a.wav", [625, noise(8)])
    with open_stored(tmp_path / "a.wav", frames=len(held)) as audio:
        assert np.array_equal(audio.read(0, audio.frames)[:, 0], held)
        assert "leave out 9.98 s of silence" in audio.warnings[0]
    with open_stored(tmp_path / "a.wav", frames=len(heard)) as audio:
        assert (audio.frames, audio.warnings) == (len(heard), [])


def video(path, form, codec, *, sound_from_s, picture_from_s=0, seconds=2, pictures="mpeg4"):
    """Its sound is silent for 1 s, then a tone."""
    with av.open(str(path), "w", format=form) as box:
        picture = box.add_stream(pictures, rate=2, width=16, height=16)
        options = {"aac_pns": "0", "aac_coder": "fast"} if codec == "aac" else {}
        sound = box.add_stream(codec, rate=RATE_HZ, layout="mono", options=options)
        for number in range(2 * picture_from_s, 2 * seconds + 4):
            frame = av.VideoFrame.from_ndarray(np.zeros((24, 16), "u1"), "yuv420p")
            frame.pts = number
            box.mux(picture.encode(frame))
        samples = np.zeros((1, seconds * RATE_HZ), np.float32)
        samples[0, RATE_HZ:][:4000] = 0.5 * np.cos(np.arange(4000) / 3)
        frame = av.AudioFrame.from_ndarray(samples, "flt", "mono")
        frame.sample_rate, frame.time_base = RATE_HZ, Fraction(1, RATE_HZ)
        frame.pts = round(sound_from_s * RATE_HZ)
        box.mux(picture.encode(None) + sound.encode(frame) + sound.encode(None))
    return path


def onset_s(audio):
    return np.argmax(audio.sound().read(0, audio.frames) > 0.25) / audio.rate_hz


@pytest.mark.parametrize("delay_s", [0, 1.5])
@pytest.mark.parametrize(
    ("form", "codec", "seconds"),
    [
        ("mov", "pcm_s16le", 2),
        ("mp4", "aac", 2),
        ("mp4", "aac", 32),
        ("matroska", "flac", 2),
        ("matroska", "libopus", 2),
    ],
)
def test_a_videos_sound_keeps_its_delay(tmp_path, form, codec, seconds, delay_s):
    path = video(tmp_path / "a", form, codec, sound_from_s=delay_s, seconds=seconds)
    for _ in ("decoded", "from the cache"):
        with open_audio(path) as audio:
            assert (onset_s(audio), audio.warnings) == (pytest.approx(1 + delay_s, abs=0.002), [])


@pytest.mark.parametrize(
    ("name", "form", "codec", "pictures"),
    [
        ("a.MTS", "mpegts", "mp2", "mpeg4"),
        ("a.mpg", "mpeg", "mp2", "mpeg4"),
        ("a.flv", "flv", "aac", "flv"),
    ],
)
def test_a_camcorders_stream_is_found_and_keeps_its_delay(tmp_path, name, form, codec, pictures):
    video(tmp_path / name, form, codec, sound_from_s=1.5, pictures=pictures)
    (path,) = find_audio([tmp_path])
    with open_audio(path) as audio:
        assert (onset_s(audio), audio.warnings) == (pytest.approx(2.5, abs=0.002), [])


def test_the_delay_counts_from_the_first_picture(tmp_path):
    path = video(tmp_path / "a", "matroska", "flac", sound_from_s=1.5, picture_from_s=1)
    with open_audio(path) as audio:
        assert onset_s(audio) == 1.5


def test_the_samples_of_recorders_and_cameras(corpus):
    with open_audio(corpus / "sheets/9-audiomoth/20260304_220000T.WAV") as audio:
        assert audio.duration_s == 60.41675
    with open_audio(corpus / "sheets/9-sound-starts-late.mov") as audio:
        assert audio.duration_s == 11.5
    found = find_audio([corpus / "sheets/9-folder"])
    assert [path.name for path in found] == ["plain.wav", "ward.mkv", "ward2.avi"]
