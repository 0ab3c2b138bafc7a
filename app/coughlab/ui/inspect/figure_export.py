"""Save what the timeline shows as a figure for a paper."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from coughlab.errors import CoughLabError
from coughlab.files import safe_name, whole_file
from coughlab.settings import Settings, setting
from coughlab.ui.inspect.state import InspectState
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.preferences import recall_settings, remember
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.timeline.view import Timeline

_KINDS = {"PDF document": ".pdf", "SVG drawing": ".svg", "PNG image": ".png"}
_MM_PER_INCH = 25.4
_SVG_DPI = 127  # Five units to the millimetre, so that Qt's whole-number size is exact.


@dataclass(frozen=True, kw_only=True)
class FigureSize(Settings):
    width_mm: int = setting(
        180,
        "Width",
        "On the page. Two columns are about 180 mm.",
        unit="mm",
        minimum=40,
        maximum=400,
        step=10,
    )
    height_mm: int = setting(
        110, "Height", "On the page.", unit="mm", minimum=30, maximum=400, step=10
    )
    dpi: int = setting(300, "Resolution", "Of a PNG image.", unit="dpi", choices=(150, 300, 600))


def ask_and_save(state: InspectState, timeline: Timeline) -> None:
    if not timeline.settled:
        raise CoughLabError("The picture is still filling in. Export it once it is complete.")
    session, form = state.session, SettingsForm(recall_settings("figure", FigureSize))
    if dialogs.ask(session.window, "Export the view as a figure", form, verb="Choose file…"):
        size = form.settings
        remember("figure", size.values())
        name = safe_name(Path(state.require_recording().name).stem)
        if path := dialogs.ask_save(session.window, "Export figure", name, _KINDS):
            save_figure(timeline, path, size, overwrite=True)
            session.notices.tell(f"Wrote {path}")


def save_figure(
    timeline: Timeline, path: Path, size: FigureSize, *, overwrite: bool = False
) -> None:
    """PDF, SVG or PNG, by the suffix. In the first two all but the spectrogram is vector."""
    with whole_file(path, overwrite=overwrite) as draft:
        device = _device(draft, size)
        painter = QPainter(device)
        try:
            timeline.render_figure(painter, QRectF(0, 0, device.width(), device.height()))
        finally:
            written = painter.end()
        if isinstance(device, QImage):
            written = device.save(str(draft))
        del device  # Qt closes the file with its writer.
        if not written:
            raise CoughLabError(f"{path}: cannot be written")


def _device(path: Path, size: FigureSize) -> QPaintDevice:
    def pixels(dpi: int) -> QSize:
        return (QSizeF(size.width_mm, size.height_mm) * dpi / _MM_PER_INCH).toSize()

    if path.suffix.lower() == ".pdf":
        pdf = QPdfWriter(str(path))
        sides = QSizeF(size.width_mm, size.height_mm)
        exact = QPageSize.SizeMatchPolicy.ExactMatch
        pdf.setPageSize(QPageSize(sides, QPageSize.Unit.Millimeter, "", exact))
        pdf.setPageMargins(QMarginsF())
        pdf.setCreator("CoughLab")
        return pdf
    if path.suffix.lower() == ".svg":
        svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default version cannot clip.
        svg.setFileName(str(path))
        svg.setResolution(_SVG_DPI)
        svg.setSize(pixels(_SVG_DPI))
        svg.setViewBox(QRectF(0, 0, svg.width(), svg.height()))
        return svg
    image = QImage(pixels(size.dpi), QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(size.dpi * 1000 / _MM_PER_INCH))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image
