"""Stopwatches, peak memory, and the bare pyqtgraph plot that drawing is measured against."""

import os
import subprocess
import sys
import time

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtWidgets import QApplication

DAY_H = float(os.environ.get("COUGHLAB_DAY_HOURS", "24"))
"""The targets are for 24. A shorter day only shows that a benchmark runs."""

# A child starts out with its parent's peak, so it is started by a small process of its own.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak if sys.platform == "darwin" else peak * 1024)
"""
needs_rusage = pytest.mark.skipif(os.name == "nt", reason="Windows has no getrusage")


def python(*words):
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def peak_mb(*words):
    return int(python("-c", _PEAK, sys.executable, *words)) / 1e6


def seconds(work, *arguments):
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def frame_s(change, *arguments):
    """From a change until it has been painted once."""
    began = time.perf_counter()
    change(*arguments)
    QApplication.processEvents()
    took = time.perf_counter() - began
    QApplication.processEvents()  # A plot paints a second time, which would flatter us.
    return took


def bare_plot(qtbot, size):
    """One curve and one image. Gives the function that pans them."""
    view = pg.GraphicsLayoutWidget()
    qtbot.addWidget(view)
    random, width = np.random.default_rng(0), size.width()
    curve, picture = view.addPlot(row=0, col=0), view.addPlot(row=1, col=0)
    curve.plot(np.linspace(0, width, 2 * width), random.normal(size=2 * width))
    image = pg.ImageItem(random.random((513, width)), axisOrder="row-major", levels=(0, 1))
    image.setColorMap(pg.colormap.get("magma"))
    picture.addItem(image)
    picture.setXLink(curve)
    view.resize(size)
    with qtbot.waitExposed(view):
        view.show()
    return lambda step: view.getItem(0, 0).setXRange(step % 60, step % 60 + width - 60, 0)
