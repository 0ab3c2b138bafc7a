"""Colours that follow the system's choice of light or dark."""

import sys
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

from coughlab.palette import set_colour


@dataclass(frozen=True)
class Theme:
    background: str
    panel: str
    text: str
    muted: str
    grid: str
    waveform: str
    accent: str
    playhead: str
    warning: str


LIGHT = Theme(
    "#ffffff",
    "#f3f4f6",
    "#1b1f24",
    "#59636e",
    "#d9dde3",
    "#33506e",
    "#1a73e8",
    "#d1242f",
    "#fff3cd",
)
DARK = Theme(
    "#16191d",
    "#20242a",
    "#e6e8eb",
    "#9aa4af",
    "#363c45",
    "#8fb4dc",
    "#6cb0ff",
    "#ff7b72",
    "#4d3f12",
)


def current_theme() -> Theme:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def follow_system() -> None:
    """Give the controls the colours of the timeline, now and whenever the system changes."""
    hints = QGuiApplication.styleHints()

    def apply(scheme: Qt.ColorScheme) -> None:
        if scheme != Qt.ColorScheme.Unknown:
            use_theme(DARK if scheme == Qt.ColorScheme.Dark else LIGHT)
            return
        QApplication.setPalette(QPalette())
        if sys.platform != "win32":  # There it means high contrast, whose colours must stay.
            use_theme(current_theme())

    hints.colorSchemeChanged.connect(apply)
    apply(hints.colorScheme())


def use_theme(theme: Theme) -> None:
    QApplication.setPalette(palette := palette_of(theme))
    if theme is DARK:  # Or an empty box is too small to be seen.
        palette.setColor(QPalette.ColorRole.Base, QColor(LIGHT.muted))
        for kind in ("QCheckBox", "QRadioButton"):
            QApplication.setPalette(palette, kind)  # type: ignore[arg-type, unused-ignore]


def palette_of(theme: Theme) -> QPalette:
    role, dark = QPalette.ColorRole, theme is DARK
    palette = QPalette(QColor(theme.grid if dark else theme.panel), QColor(theme.panel))
    texts = role.WindowText, role.Text, role.ButtonText
    for colour, roles in (
        (theme.text, (*texts, role.ToolTipText)),
        (theme.background, (role.HighlightedText, role.ToolTipBase)),
        # Fusion outlines in a darker shade, which is lost on dark: there a field must be lighter.
        ("#343a43" if dark else theme.background, (role.Base,)),
        ("#2c3139" if dark else theme.panel, (role.AlternateBase,)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.grid, (role.Mid,)),
        (theme.accent, (role.Highlight, role.Accent, role.Link)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(
            QPalette.ColorGroup.Disabled, each, QColor("#737c86" if dark else "#9aa1a9")
        )
    return palette


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def swatch(colour_index: int) -> QIcon:
    """A segment set's colour, to stand beside its name."""
    image = QPixmap(32, 32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(set_colour(colour_index)))
        painter.drawRoundedRect(4, 4, 24, 24, 6, 6)
    return QIcon(image)
