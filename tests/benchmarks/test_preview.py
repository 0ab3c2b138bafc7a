"""From changing a segmenter's setting to its lane and curve drawn again, on 20 s of real coughs."""

import time

import numpy as np
import pytest
import soundfile
from PySide6.QtWidgets import QApplication

SETTINGS = {
    "hysteresis": "high_factor",
    "rms": "threshold",
    "silence": "range_db",
    "learned": "sensitivity",
}


@pytest.mark.parametrize("method", SETTINGS)
def test_a_changed_setting_is_drawn_within_five_bare_repaints(
    bare_ms, user, corpus, tmp_path, method
):
    paths = sorted((corpus / "coughvid" / "cough").glob("*.flac"))[:4]
    samples = np.concatenate([soundfile.read(path, always_2d=True)[0][:, 0] for path in paths])
    soundfile.write(tmp_path / "20s.flac", samples[: 20 * 48_000], 48_000)
    user.open(tmp_path / "20s.flac")
    finder = user.inspect.panel("Find")
    finder.show_method(method)
    finder.live.setChecked(True)
    user.wait(lambda: finder.preview.ready and user.inspect.timeline.settled)
    box, times_ms = finder.forms[method].controls[SETTINGS[method]], []
    for step in range(30):
        shown, began = finder.preview.curve.curve, time.perf_counter()
        box.stepBy(1 if step % 2 else -1)
        while finder.preview.curve.curve is shown:
            time.sleep(0.0002)
            QApplication.processEvents()
        for _ in range(2):  # The scene asks for the repaint, and the view then does it.
            QApplication.processEvents()
        times_ms.append(1000 * (time.perf_counter() - began))
    ratio = np.median(times_ms) / bare_ms
    print(f"\n{method}: {np.median(times_ms):.1f} ms, {ratio:.1f} bare repaints")
    assert ratio <= 5
