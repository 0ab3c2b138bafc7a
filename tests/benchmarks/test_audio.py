import time
from statistics import median

import numpy as np
import soundfile

from coughlab.audio.file import open_audio
from coughlab.sound import BLOCK_FRAMES, blocks
from tests.audio.test_portaudio import needs_pulseaudio, run_scene


def best_s(work):
    times_s = []
    for _ in range(5):
        began = time.process_time()
        work()
        times_s.append(time.process_time() - began)
    return min(times_s)


def test_streaming_a_wav_is_no_slower_than_soundfile(tmp_path):
    path = tmp_path / "hour.wav"
    soundfile.write(path, np.random.default_rng(0).integers(-99, 99, 3600 * 16_000, "i2"), 16_000)
    with open_audio(path) as audio:
        ours_s = best_s(lambda: sum(map(len, blocks(audio.sound()))))
    theirs_s = best_s(lambda: sum(map(len, soundfile.blocks(path, BLOCK_FRAMES, dtype="float32"))))
    print(f"\n1 h at 16 kHz: {ours_s:.3f} s; soundfile {theirs_s:.3f} s; {theirs_s / ours_s:.1f}x")
    assert ours_s <= theirs_s


@needs_pulseaudio
def test_a_clip_starts_within_50_ms_of_the_output_latency():
    result = run_scene("timing")
    delay_s, lead_s = median(result["delays_s"]), median(result["leads_s"])
    print(f"\nplay to first sample: {delay_s:.3f} s (worst {max(result['delays_s']):.3f} s)")
    print(f"output latency: {result['latency_s']:.3f} s; the cursor leads by {lead_s:.3f} s")
    assert delay_s <= result["latency_s"] + 0.05
    assert abs(lead_s) <= 0.03
