"""Long recordings with known coughs, built from the corpus and kept between runs."""

import getpass
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest


def built_day(corpus, hours, rate_hz=8000):
    """A WAV of ``hours``, with its coughs in a .txt beside it. Read it; never change it.

    It is kept under $COUGHLAB_DAYS, or else in the system's temporary folder.
    """
    default = Path(tempfile.gettempdir()) / f"coughlab-days-{getpass.getuser()}"
    folder = Path(os.environ.get("COUGHLAB_DAYS") or default)
    rate = "" if rate_hz == 8000 else f"-{rate_hz}"
    day = folder / f"day{hours:g}{rate}.wav"
    if day.exists() and day.with_suffix(".txt").exists():
        return day
    builder = corpus.parent / "tools" / "make_day.py"
    if not builder.exists():
        pytest.skip(f"{builder}, which builds long recordings, is absent")
    folder.mkdir(parents=True, exist_ok=True)
    # Workers may race. Each builds the same bytes apart, and the audio appears last and whole.
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        draft = Path(scratch) / day.name
        words = [builder, corpus / "coughvid", draft, "--hours", hours, "--rate", rate_hz]
        subprocess.run([sys.executable, *map(str, words)], check=True)
        for suffix in (".txt", ".wav"):
            if not day.with_suffix(suffix).exists():
                draft.with_suffix(suffix).replace(day.with_suffix(suffix))
    return day
