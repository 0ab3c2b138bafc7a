"""The icon in each system's format."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

_SIDE_PX = 1024


def render(drawing: Path, folder: Path) -> Path:
    """Write icon.png, icon.ico and icon.icns; give the first."""
    image = QImage(_SIDE_PX, _SIDE_PX, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(drawing)).render(painter)
    picture = Image.frombytes("RGBA", (_SIDE_PX, _SIDE_PX), bytes(image.constBits()))
    folder.mkdir(parents=True, exist_ok=True)
    picture.save(folder / "icon.ico")
    picture.save(folder / "icon.icns")
    picture.resize((256, 256), Image.Resampling.LANCZOS).save(folder / "icon.png")
    return folder / "icon.png"
