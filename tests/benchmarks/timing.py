"""Stopwatches, and the bare pyqtgraph plot that drawing is measured against."""

import time

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QApplication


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
