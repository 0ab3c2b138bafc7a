import re
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage


def export(editor, path):
    editor.press("M")
    editor.wait(lambda: editor.inspect.timeline.settled)
    with editor.answering("Choose file…", path):
        editor.press("Ctrl+Shift+F")
    return path


def test_a_png_has_the_size_and_resolution_of_print(editor, tmp_path):
    image = QImage(str(export(editor, tmp_path / "figure.png")))
    assert (image.width(), image.height(), image.dotsPerMeterX()) == (2126, 1299, 11811)
    assert image.pixelColor(2, 2).name() == "#ffffff"
    assert image.pixelColor(1000, 800).lightness() < 200


def test_an_svg_keeps_its_words_as_text(editor, tmp_path):
    root = ElementTree.parse(export(editor, tmp_path / "figure.svg")).getroot()
    assert (root.get("width"), root.get("height")) == ("180mm", "110mm")
    assert {"Time (s)", "Frequency (Hz)", "manual"} <= {text.strip() for text in root.itertext()}


def test_a_pdf_is_one_page_of_that_size(editor, tmp_path):
    content = export(editor, tmp_path / "figure.pdf").read_bytes()
    ((width, height),) = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", content)
    assert (float(width), float(height)) == pytest.approx((180 * 72 / 25.4, 110 * 72 / 25.4), abs=1)
