"""Colours, sizes and the room that text takes."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF

WRAP = Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class Theme:
    dark: bool
    window: str
    surface: str
    text: str
    muted: str
    grid: str
    border: str
    accent: str
    selection: str
    warning: str
    warning_surface: str

    def ink(self, colour: str, opacity: float = 1.0) -> QColor:
        """A data colour, lightened for a dark background."""
        result = QColor(colour)
        if self.dark:  # all of them, so that a dark and a light blue stay apart
            lightness = max(min(result.lightnessF() + 0.12, 0.8), 0.42)
            result.setHslF(max(result.hslHueF(), 0.0), result.hslSaturationF() * 0.9, lightness, result.alphaF())
        result.setAlphaF(result.alphaF() * opacity)
        return result

    @property
    def veil(self) -> QColor:
        """Over results that are waiting for newer ones."""
        colour = QColor(self.surface)
        colour.setAlphaF(0.6)
        return colour


LIGHT = Theme(
    dark=False,
    window="#F2F4F7",
    surface="#FFFFFF",
    text="#1B2430",
    muted="#5A6675",
    grid="#E9ECF1",
    border="#D3D9E1",
    accent="#0B66B0",
    selection="#E1EEFA",
    warning="#7A4A00",
    warning_surface="#FFF3D6",
)
DARK = Theme(
    dark=True,
    window="#14181E",
    surface="#1D232B",
    text="#E7EBF0",
    muted="#9DA9B8",
    grid="#2A323D",
    border="#3A4452",
    accent="#5AAEF2",
    selection="#223B54",
    warning="#FFD98A",
    warning_surface="#40341A",
)


@dataclass(frozen=True)
class Style:
    """Sizes in the painter's units, which on screen are device-independent pixels."""

    text: float = 12.0
    line: float = 2.0
    title: bool = True

    def font(self, scale: float = 1.0, *, bold: bool = False) -> QFont:
        font = QFont()
        font.setPixelSize(max(round(self.text * scale), 6))
        font.setBold(bold)
        return font

    @property
    def title_font(self) -> QFont:
        return self.font(1.25, bold=True)


def text_height(metrics: QFontMetricsF, text: str, width: float) -> float:
    return metrics.boundingRect(QRectF(0, 0, width, 1e5), WRAP, text).height() if text else 0.0
